package propagators

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// Maximum posts that result is the greatest of vars, which must not be empty.
// For a minimum, negate the result and every variable.
func Maximum(e *engine.Engine, result engine.Var, vars []engine.Var) {
	if len(vars) == 0 {
		e.Reject("Maximum needs at least one variable")
		return
	}
	vars = slices.Compact(slices.Sorted(slices.Values(vars)))
	for _, v := range vars {
		Precedence(e, v, result, 0)
	}
	if slices.Contains(vars, result) {
		return
	}
	if len(vars) == 1 {
		Precedence(e, result, vars[0], 0)
		return
	}
	spec := engine.Spec{Name: "maximum", Priority: engine.Fast}
	if e.Checking() {
		spec.Checker = maximumChecker(result, vars)
	}
	id := e.Register(&maximum{result, vars}, spec)
	e.WatchLower(id, result)
	for _, v := range vars {
		e.WatchLower(id, v.Neg())
	}
}

// maximum propagates that some variable reaches the result; edges keep the
// result above them all. So the result is at most the greatest upper bound, and
// if only one variable can reach the result's lower bound, it must.
type maximum struct {
	result engine.Var
	vars   []engine.Var
}

// maximumCapped is the note of an upper bound on the result. Any other note is
// the lower bound that the result had.
const maximumCapped = engine.MaxValue + 1

func (p *maximum) Propagate(e *engine.Engine) bool {
	e.Spend(len(p.vars) / 4)
	var highest engine.Var
	first, second := int64(-engine.MaxValue-1), int64(-engine.MaxValue-1)
	for _, v := range p.vars {
		if high := e.Upper(v); high > first {
			highest, first, second = v, high, first
		} else {
			second = max(second, high)
		}
	}
	if !e.InferLazily(p.result.AtMost(first), maximumCapped) {
		return false
	}
	low := e.Lower(p.result)
	return second >= low || e.InferLazily(highest.AtLeast(low), low)
}

func (p *maximum) Explain(x *engine.Explanation, l engine.Lit, note int64) {
	if note == maximumCapped {
		for _, v := range p.vars {
			x.Add(v.AtMost(-l.Bound))
		}
		return
	}
	x.Add(p.result.AtLeast(note))
	for _, v := range p.vars {
		if v != l.Var {
			x.Add(v.AtMost(note - 1))
		}
	}
}

// maximumChecker refutes a box in which no variable can reach the result.
func maximumChecker(result engine.Var, vars []engine.Var) engine.Checker {
	return func(box *engine.Box) bool {
		return !slices.ContainsFunc(vars, func(v engine.Var) bool { return box.Upper(v) >= box.Lower(result) })
	}
}
