package ranges

import (
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

// maxPassedOn limits how often the narrowing of one variable is passed on to its
// constraints, since bounds on an infinite domain can creep for ever.
const maxPassedOn = 16

// inference narrows intervals by the enforced constraints. Every bound that it
// derives holds in all solutions over the unbounded integers. A bound is infinite
// or within ±integer.Beyond: one further out is weakened to one of the two.
type inference struct {
	model      *fzn.Model
	low, high  []int64
	uses       [][]int32 // the constraints on each variable
	passedOn   []uint8
	queue      []int32
	queued     []bool
	infeasible bool
	sum        []fzn.Summand
	suffix     []int64
}

func newInference(m *fzn.Model) *inference {
	n := len(m.Variables)
	f := &inference{
		model: m, low: make([]int64, n), high: make([]int64, n), uses: make([][]int32, n),
		passedOn: make([]uint8, n), queued: make([]bool, len(m.Constraints)),
	}
	for i, v := range m.Variables {
		if len(v.Domain) == 0 {
			f.infeasible = true
		} else {
			f.low[i], f.high[i] = v.Domain.Min(), v.Domain.Max()
		}
	}
	for i := range m.Constraints {
		if c := &m.Constraints[i]; c.IsEnforced() {
			f.enqueue(int32(i))
			c.EachTerm(func(t fzn.Term) {
				if t.Variable {
					f.uses[t.Value] = append(f.uses[t.Value], int32(i))
				}
			})
		}
	}
	return f
}

func (f *inference) enqueue(constraint int32) {
	if !f.queued[constraint] {
		f.queued[constraint] = true
		f.queue = append(f.queue, constraint)
	}
}

func (f *inference) run() {
	for len(f.queue) > 0 && !f.infeasible {
		i := f.queue[0]
		f.queue, f.queued[i] = f.queue[1:], false
		f.apply(&f.model.Constraints[i])
	}
}

func (f *inference) bounds(t fzn.Term) (low, high int64) {
	if t.Variable {
		return f.low[t.Value], f.high[t.Value]
	}
	return t.Value, t.Value
}

// magnitude bounds |t| from above, with integer.Beyond for no bound.
func (f *inference) magnitude(t fzn.Term) int64 {
	low, high := f.bounds(t)
	return min(max(negate(low), high), integer.Beyond)
}

func (f *inference) narrow(t fzn.Term, low, high int64) {
	oldLow, oldHigh := f.bounds(t)
	low, high = max(oldLow, weaken(low)), min(oldHigh, negate(weaken(negate(high))))
	if low > high {
		f.infeasible = true
		return
	}
	if low == oldLow && high == oldHigh {
		return
	}
	f.low[t.Value], f.high[t.Value] = low, high
	closed := low != oldLow && oldLow == fzn.MinusInfinity || high != oldHigh && oldHigh == fzn.Infinity
	if closed || f.passedOn[t.Value] < maxPassedOn {
		f.passedOn[t.Value]++
		for _, c := range f.uses[t.Value] {
			f.enqueue(c)
		}
	}
}

func (f *inference) limitMagnitude(t fzn.Term, limit int64) { f.narrow(t, -limit, limit) }

// weaken returns a lower bound that the given one implies and that is safe to compute with.
func weaken(low int64) int64 {
	if low <= -integer.Beyond {
		return fzn.MinusInfinity
	}
	return min(low, integer.Beyond)
}

// negate maps the two infinities to each other.
func negate(v int64) int64 {
	if v == fzn.MinusInfinity || v == fzn.Infinity {
		return ^v
	}
	return -v
}
