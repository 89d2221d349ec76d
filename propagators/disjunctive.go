package propagators

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// DisjunctiveOptions tune a disjunctive resource. Fields may be added, so set them by name.
type DisjunctiveOptions struct {
	// Rules are any of Overload, DetectablePrecedences, EdgeFinding and
	// NotFirstNotLast. None means all four.
	Rules Rules
	// Unthrottled runs every rule at every change. Otherwise a rule that the
	// constraint does not depend on runs only as often as it pays.
	Unthrottled bool
	// Orders, if set, adds an order Boolean for each pair of tasks. That takes
	// O(n²) memory, and pays up to some hundred tasks.
	Orders *Orders
	// Redundant promises that other constraints already keep the tasks apart, so
	// that every rule may be throttled. If they do not, tasks may overlap.
	Redundant bool
	// Strict forbids a task of duration 0 to lie strictly inside another.
	Strict bool
}

// Disjunctive posts that no two of the tasks overlap. Their demands are ignored.
// A run of a rule takes O(n log n), by the algorithms in Vilím's thesis "Global
// constraints in scheduling" (2007).
func Disjunctive(e *engine.Engine, tasks []Task, options DisjunctiveOptions) {
	rules := chooseRules(e, "disjunctive", options.Rules, Overload|DetectablePrecedences|EdgeFinding|NotFirstNotLast)
	tasks = slices.Clone(tasks)
	for i := range tasks {
		tasks[i].Demand, tasks[i].DemandVar = 1, engine.Zero
	}
	tasks, ok := admit(e, tasks)
	if !ok {
		return
	}
	orderPairs(e, tasks, options)
	// Edge finding goes first, since it saves the most search and finds overloads too.
	steps := newSteps(e, rules, options.Unthrottled,
		ruleTerms{EdgeFinding, "disjunctive edge finding", worth{conflict: 128, pruning: 8}},
		ruleTerms{Overload, "disjunctive overload", worth{conflict: 128}},
		ruleTerms{DetectablePrecedences, "disjunctive detectable precedences", worth{conflict: 16, pruning: 1}},
		ruleTerms{NotFirstNotLast, "disjunctive not-first/not-last", worth{conflict: 16, pruning: 1}})
	if options.Orders == nil && !options.Redundant {
		// One rule must enforce the constraint, at best the one that does what pairs do.
		steps[max(slices.IndexFunc(steps, func(s step) bool { return s.rule == DetectablePrecedences }), 0)].off = true
	}
	postDisjunctive(e, "disjunctive", withoutEmpty(e, tasks), steps)
}

// orderPairs posts the order Booleans that the options call for. The rules
// ignore empty tasks, so the strict form needs Booleans for those in any case.
func orderPairs(e *engine.Engine, tasks []Task, options DisjunctiveOptions) {
	orders := options.Orders
	if orders == nil {
		if !options.Strict {
			return
		}
		orders = &Orders{}
	}
	for i, a := range tasks {
		for _, b := range tasks[i+1:] {
			switch {
			case !options.Strict:
				orders.separate(e, a, b, a.Present, b.Present, a.lasts(1), b.lasts(1))
			case options.Orders != nil || !e.IsTrue(a.lasts(1)) || !e.IsTrue(b.lasts(1)):
				orders.separate(e, a, b, a.Present, b.Present)
			}
		}
	}
}

// disjunctive propagates a resource that holds one task at a time.
type disjunctive struct {
	steps    []step
	now      pair[timeline]
	loaded   pair[bool]
	past     *pair[timeline] // for lazy explanations; nil if all are eager
	theta    thetaTree
	lambda   lambdaTree
	leaf     []int32  // by task
	admitted [2]int32 // the last task put into theta, and the one before it
}

// lazyFrom is the number of tasks from which it is cheaper to read old bounds for
// the few reasons that are needed than to write down all of them.
const lazyFrom = 4

func postDisjunctive(e *engine.Engine, name string, tasks []Task, steps []step) {
	if len(tasks) < 2 {
		return
	}
	p := &disjunctive{steps: steps, now: newTimelines(e, tasks)}
	if len(tasks) >= lazyFrom && independent(tasks) {
		past := newTimelines(e, tasks)
		p.past = &past
	}
	spec := engine.Spec{Name: name, Priority: engine.Slow, Checker: resourceChecker(tasks, engine.Zero, 1)}
	watchTasks(e, e.Register(p, spec), tasks)
}

func newTimelines(e *engine.Engine, tasks []Task) pair[timeline] {
	return pair[timeline]{newTimeline(e, tasks, false), newTimeline(e, tasks, true)}
}

// independent reports whether no variable occurs twice in the tasks. Then a
// run's inferences change nothing that its later ones rest on, and a reason can
// be found again from the bounds at the moment of the inference.
func independent(tasks []Task) bool {
	indices := make([]int, 0, len(tasks))
	for _, t := range tasks {
		for _, v := range [...]engine.Var{t.Start, t.DurationVar, t.Present.Var} {
			if v.Index() != 0 {
				indices = append(indices, v.Index())
			}
		}
	}
	slices.Sort(indices)
	return len(slices.Compact(indices)) == len(indices)
}

func (p *disjunctive) Propagate(e *engine.Engine) bool {
	p.loaded = pair[bool]{}
	return runSteps(e, p.steps, p)
}

func (p *disjunctive) run(e *engine.Engine, rule Rules, mirrored bool) outcome {
	t := p.now.side(mirrored)
	if loaded := p.loaded.side(mirrored); !*loaded {
		t.load(e)
		*loaded = true
	}
	e.Spend(t.treeWork())
	p.leaf = t.leaves(p.leaf)
	switch {
	case rule == Overload || tooLong(t.spans):
		return p.overload(e, t)
	case rule == DetectablePrecedences:
		return p.detectablePrecedences(e, t)
	case rule == EdgeFinding:
		return p.edgeFinding(e, t)
	default:
		return p.notLast(e, t)
	}
}

// tooLong reports whether the present tasks are longer than all the time there
// is. Their sum could overflow in any rule but the overload check, which fails
// before it gets that far.
func tooLong(spans []span) bool {
	var total int64
	for i := range spans {
		if spans[i].present {
			if total += spans[i].length; total > 3*engine.MaxValue {
				return true
			}
		}
	}
	return false
}
