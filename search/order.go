package search

import (
	"math"

	"github.com/dovetail/dovetail/engine"
)

const (
	activityDecay = 0.95
	noValue       = math.MinInt64
	// wideDomain is the width from which a variable that has been in a conflict is
	// bisected, since trying its values in turn could take for ever.
	wideDomain = 1 << 10
)

// candidate is what branching knows of a variable.
type candidate struct {
	guide   int64 // the value to try first, or noValue
	pivot   int64 // the last conflict was about its being at least this, or noValue
	primary bool  // branched on by activity
}

// parked is a variable that left the heap because it was fixed at a level.
type parked struct {
	index, level int32
}

// order chooses decisions by activity: a variable's activity rises when it takes
// part in a conflict, and fades with every later one.
type order struct {
	heap       heap
	candidates []candidate
	parked     []parked
	increment  float64
	cost       engine.Var
}

// Variables that no conflict has met come in this order. The activities are
// negative, so that they stay below all others when those are scaled.
const (
	booleanActivity = -2 * (iota + 1)
	integerActivity
	costActivity
	secondaryActivity
)

// admitVars brings the variables made since the last call into the order.
func (s *Search) admitVars() {
	e, o := s.engine, &s.order
	first := len(o.candidates)
	if first == e.NumVars() {
		return
	}
	for range e.NumVars() - first {
		o.candidates = append(o.candidates, candidate{noValue, noValue, s.options.Vars == nil})
	}
	if first == 0 {
		o.increment, o.cost = 1, s.objective.cost
		for _, v := range s.options.Vars {
			o.candidates[v.Index()].primary = true
		}
		if s.options.Goal != Satisfy {
			o.candidates[o.cost.Index()].primary = false
		}
	}
	for i := first; i < len(o.candidates); i++ {
		o.heap.grow(s.firstActivity(engine.VarAt(i)))
	}
	e.Spend(len(o.candidates) - first)
}

func (s *Search) firstActivity(v engine.Var) float64 {
	activity := float64(secondaryActivity)
	switch primary := s.order.candidates[v.Index()].primary; {
	case primary && s.engine.RootUpper(v)-s.engine.RootLower(v) == 1:
		activity = booleanActivity
	case primary:
		activity = integerActivity
	case v.Index() == s.order.cost.Index():
		activity = costActivity
	}
	if s.options.Seed != 0 {
		activity += s.random.Float64()
	}
	return activity
}

// bump credits the variables of the conflict that was just analysed.
func (o *order) bump(e *engine.Engine) {
	involved := e.Involved()
	e.Spend(len(involved))
	for _, l := range involved {
		i := l.Var.Index()
		c := &o.candidates[i]
		if c.pivot = l.Bound; l.Var.Negated() {
			c.pivot = l.Not().Bound
		}
		if c.primary {
			o.heap.raise(int32(i), o.increment)
		}
	}
	const ceiling = 1e100
	if o.increment /= activityDecay; o.increment > ceiling {
		o.heap.scale(1 / ceiling)
		o.increment /= ceiling
	}
}

// restore puts back the variables that backtracking to level has freed.
func (o *order) restore(level int) {
	n := len(o.parked)
	for ; n > 0 && int(o.parked[n-1].level) > level; n-- {
		o.heap.push(o.parked[n-1].index)
	}
	o.parked = o.parked[:n]
}

// next returns a decision on the most active variable that is not fixed.
func (o *order) next(e *engine.Engine) (engine.Lit, bool) {
	for !o.heap.empty() {
		v := engine.VarAt(int(o.heap.top()))
		e.Spend(3)
		if !e.Fixed(v) {
			return o.split(e, v), true
		}
		o.parked = append(o.parked, parked{o.heap.pop(), int32(e.Level())})
	}
	return engine.Lit{}, false
}

// split divides the domain of v, and returns the part with the preferred value.
func (o *order) split(e *engine.Engine, v engine.Var) engine.Lit {
	c := &o.candidates[v.Index()]
	low, high := e.Lower(v), e.Upper(v)
	want := low
	switch {
	case v.Neg() == o.cost:
		want = high
	case !c.primary:
	case c.guide != noValue:
		want = min(max(c.guide, low), high)
	case high-low == 1:
		want = min(max(e.LastValue(v), low), high)
	}
	pivot := c.pivot
	switch {
	case pivot != noValue && high-low > wideDomain:
		pivot = low + (high-low+1)/2
	case c.primary && low < pivot && pivot <= high:
	case want == high:
		pivot = high
	default:
		pivot = want + 1
	}
	if want >= pivot {
		return v.AtLeast(pivot)
	}
	return v.AtMost(pivot - 1)
}

func (o *order) prefer(v engine.Var, value int64) {
	value = min(max(value, -engine.MaxValue), engine.MaxValue)
	if v.Negated() {
		value = -value
	}
	o.candidates[v.Index()].guide = value
}

// follow makes a solution the guide.
func (o *order) follow(solution engine.Assignment) {
	for i, value := range solution {
		o.candidates[i].guide = value
	}
}
