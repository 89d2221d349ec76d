package propagators

import "github.com/dovetail/dovetail/engine"

// Rules is a set of the filtering rules of a resource. Any rule alone is enough
// for a correct answer: the choice changes only the speed.
type Rules uint32

// The rules. Each constraint says which of them it has.
const (
	// Overload fails when the tasks that lie within a window need more than it holds.
	Overload Rules = 1 << iota
	// DetectablePrecedences starts a task after all those that cannot follow it.
	DetectablePrecedences
	// NotFirstNotLast moves a task that cannot come before, or after, all of a set.
	NotFirstNotLast
	// EdgeFinding moves a task that must come before, or after, all of a set.
	EdgeFinding
	// TimeTable keeps a task from the times at which others surely leave it no room.
	TimeTable
	// TimeTableEdgeFinding limits how far a task reaches into a crowded window.
	TimeTableEdgeFinding
)

// chooseRules returns the chosen rules, or all that a constraint has if none is
// chosen. It returns none if the constraint lacks one.
func chooseRules(e *engine.Engine, constraint string, chosen, all Rules) Rules {
	switch {
	case chosen == 0:
		return all
	case chosen&^all != 0:
		e.Reject("%s does not have the rules %#x", constraint, uint32(chosen&^all))
		return 0
	}
	return chosen
}

// An outcome is what one run of a rule did.
type outcome int

const (
	unchanged outcome = iota
	pruned            // a start moved, which wakes the propagator again
	failed
)

func outcomeOf(ok bool) outcome {
	if ok {
		return pruned
	}
	return failed
}

// A step is one rule of a propagator that has several.
type step struct {
	rule    Rules
	counter engine.Rule
	throttle
}

// A ruleRunner applies one of its rules in one direction of time.
type ruleRunner interface {
	run(e *engine.Engine, rule Rules, mirrored bool) outcome
}

// runSteps applies the rules in turn until one has an effect, so that each sees
// current bounds and cheaper propagators go first.
func runSteps(e *engine.Engine, steps []step, r ruleRunner) bool {
	for i := range steps {
		s := &steps[i]
		if !s.allows() {
			continue
		}
		e.Enter(s.counter)
		result := r.run(e, s.rule, false)
		if result == unchanged && s.rule != Overload { // an overload is its own mirror image
			result = r.run(e, s.rule, true)
		}
		switch result {
		case failed:
			s.earn(s.conflict)
			return false
		case pruned:
			s.pruned(e.Level())
			return true
		case unchanged:
		}
	}
	return true
}

// A ruleTerms says what a rule is called and what its results are worth.
type ruleTerms struct {
	rule Rules
	name string
	worth
}

// newSteps returns a step for each of the chosen rules, in the order of the terms.
func newSteps(e *engine.Engine, chosen Rules, unthrottled bool, terms ...ruleTerms) []step {
	var steps []step
	for _, t := range terms {
		if chosen&t.rule != 0 {
			steps = append(steps, step{t.rule, e.Rule(t.name), newThrottle(t.worth, unthrottled)})
		}
	}
	return steps
}

// pair holds something for both directions of time.
type pair[T any] struct{ forward, backward T }

func (p *pair[T]) side(mirrored bool) *T {
	if mirrored {
		return &p.backward
	}
	return &p.forward
}
