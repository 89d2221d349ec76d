package search

import "github.com/dovetail/dovetail/engine"

// objective keeps branch and bound from improving one unit at a time. While
// solutions keep coming, the search assumes an improvement of a step that
// doubles with each, up to half the gap. A step that is refuted raises the lower
// bound, so the gap is then bisected. A step that is neither met nor refuted by
// the next restart is cut back.
type objective struct {
	cost     engine.Var // minimised
	sign     int64      // the objective is sign * cost
	excluded int64      // costs from here up are ruled out
	step     int64
	streak   int // solutions since a restart last ran out
}

// freeSolutions is how many solutions in a row are taken as they come.
const freeSolutions = 2

func (o *objective) init(options Options) {
	o.cost, o.sign, o.excluded = options.Objective, 1, engine.MaxValue+1
	if options.Goal == Maximize {
		o.cost, o.sign = o.cost.Neg(), -1
	}
}

// costOf turns a value of the objective into a cost, at most one beyond any domain.
func (o *objective) costOf(value int64) int64 {
	return o.sign * min(max(value, -engine.MaxValue-1), engine.MaxValue+1)
}

// target returns the improvement to assume, if any.
func (o *objective) target(e *engine.Engine) (engine.Lit, bool) {
	low, high := e.RootLower(o.cost), e.RootUpper(o.cost)
	o.step = min(o.step, (high-low+1)/2)
	return o.cost.AtMost(high - o.step), o.step > 0
}

func (o *objective) update(how ending) {
	switch how {
	case improved:
		if o.streak++; o.streak > freeSolutions {
			o.step = min(2*o.step+1, engine.MaxValue)
		}
	case ranOut:
		o.step /= 4
		o.streak = min(o.streak, freeSolutions)
	case refuted, interrupted:
	}
}

// Bound returns the proved bound of the objective: no solution is below it for
// Minimize, or above it for Maximize. Solutions that were found or excluded
// count too, so it ends at the optimum. If the model has no solution at all, it
// ends beyond engine.MaxValue.
func (s *Search) Bound() int64 {
	o := &s.objective
	if s.engine.Infeasible() {
		return o.sign * o.excluded
	}
	return o.sign * min(s.engine.RootLower(o.cost), o.excluded)
}

// Exclude says that a solution with this value of the objective is known, so
// that only better ones are sought. It does nothing for Satisfy.
func (s *Search) Exclude(value int64) {
	o := &s.objective
	if cost := o.costOf(value); s.options.Goal != Satisfy && cost < o.excluded {
		o.excluded = cost
		s.tighten(o.cost.AtMost(cost - 1))
	}
}

// SetBound says that value is proved to be a bound in the sense of Bound. It
// does nothing for Satisfy.
func (s *Search) SetBound(value int64) {
	if o := &s.objective; s.options.Goal != Satisfy {
		s.tighten(o.cost.AtLeast(o.costOf(value)))
	}
}

func (s *Search) tighten(l engine.Lit) {
	if s.engine.RootLower(l.Var) < l.Bound {
		s.restart(interrupted)
		s.engine.AddClause(l)
	}
}

// Offer gives Minimize or Maximize a solution found elsewhere, with a value for
// every variable. If it is no worse than any known, it becomes Best, guides the
// branching and the neighbourhoods, and is excluded. It is not checked. With the
// values of only some variables, call Prefer and Exclude instead.
func (s *Search) Offer(solution engine.Assignment) {
	if s.options.Goal == Satisfy || len(solution) != s.engine.NumVars() {
		s.engine.Reject("Offer needs an objective and a value for each of the %d variables", s.engine.NumVars())
	}
	if o := &s.objective; s.engine.Err() == nil && o.costOf(solution.Value(s.options.Objective)) <= o.excluded {
		s.best = append(s.best[:0], solution...)
		s.admitVars()
		s.adopt()
	}
}
