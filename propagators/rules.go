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

// A throttle runs a costly rule only as often as it pays. Every call earns one
// credit and a run costs runPrice, so a rule that finds nothing runs on a small
// share of the calls. Conflicts earn more, and keep a useful rule running. It
// counts and never looks at a clock, so runs repeat exactly.
type throttle struct {
	debt int32
	off  bool // the rule always runs
}

const (
	runPrice       = 64
	maxDebt        = 32 * runPrice
	conflictReward = 16 * runPrice
	// A pruning earns less than its run cost. So a rule cannot keep itself running
	// by moving a bound through a huge domain in tiny steps.
	pruningReward = runPrice / 2
)

// allows reports whether the rule may run at this call.
func (t *throttle) allows() bool {
	if t.off {
		return true
	}
	t.earn(1)
	if t.debt > maxDebt {
		return false
	}
	t.debt += runPrice
	return true
}

func (t *throttle) earn(credit int32) { t.debt = max(t.debt-credit, 0) }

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
			s.earn(conflictReward)
			return false
		case pruned:
			s.earn(pruningReward)
			return true
		case unchanged:
		}
	}
	return true
}

// newSteps returns a step for each of the rules, cheapest first.
func newSteps(e *engine.Engine, constraint string, rules Rules, unthrottled bool) []step {
	var steps []step
	for _, r := range []struct {
		rule Rules
		name string
	}{
		{Overload, "overload"},
		{DetectablePrecedences, "detectable precedences"},
		{EdgeFinding, "edge finding"},
		{NotFirstNotLast, "not-first/not-last"},
		{TimeTableEdgeFinding, "time-table edge finding"},
	} {
		if rules&r.rule != 0 {
			steps = append(steps, step{r.rule, e.Rule(constraint + " " + r.name), throttle{off: unthrottled}})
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
