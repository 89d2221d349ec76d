package translate

import (
	"iter"
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

// A task is one interval of a disjunctive or a cumulative.
type task struct {
	start, duration, demand integer.View
	present                 engine.Lit
	// exempt are literals of which each frees the task from the resource: it is absent,
	// has no demand, or has no length where that counts. None is false.
	exempt []engine.Lit
	// While it is not exempt, the task has at least this duration and this demand.
	leastDuration, leastDemand int64
}

// A resource is the tasks of one constraint that are not exempt for good.
// A disjunctive has a capacity of 1.
type resource struct {
	tasks    []task
	capacity integer.View
}

func (t *translator) resourceOf(c *fzn.Constraint) resource {
	r := resource{capacity: integer.Constant(1)}
	if c.Kind == fzn.Cumulative {
		r.capacity = t.view(c.Args[3].Term())
	}
	for i, start := range c.Args[0].Terms {
		k := task{start: t.view(start), duration: t.view(c.Args[1].Terms[i]), demand: integer.Constant(1)}
		if c.Kind == fzn.Cumulative {
			k.demand = t.view(c.Args[2].Terms[i])
		} else if len(c.Args) > 2 {
			k.present = t.lit(c.Args[2].Terms[i])
		}
		for _, x := range []integer.View{k.duration, k.demand, r.capacity} {
			t.e.AddClause(x.AtLeast(0))
		}
		k.exempt = []engine.Lit{k.present.Not(), k.demand.AtMost(0)}
		k.leastDuration, k.leastDemand = k.duration.Lower(t.e), max(k.demand.Lower(t.e), 1)
		if c.Kind != fzn.DisjunctiveStrict {
			k.exempt = append(k.exempt, k.duration.AtMost(0))
			k.leastDuration = max(k.leastDuration, 1)
		}
		if k.exempt = slices.DeleteFunc(k.exempt, t.e.IsFalse); !slices.ContainsFunc(k.exempt, t.e.IsTrue) {
			r.tasks = append(r.tasks, k)
		}
	}
	return r
}

// clashes yields the pairs of tasks that together need more than the capacity.
func (t *translator) clashes(r resource) iter.Seq2[task, task] {
	return func(yield func(a, b task) bool) {
		for i, a := range r.tasks {
			for _, b := range r.tasks[i+1:] {
				if a.leastDemand+b.leastDemand > r.capacity.Upper(t.e) && !yield(a, b) {
					return
				}
			}
		}
	}
}

// surelyBefore returns the difference that holds whenever a ends before b starts.
func surelyBefore(a, b task) difference { return before(a.start.Plus(a.leastDuration), b.start) }

// isExclusive reports whether exactly one of two clashing tasks must come first.
func isExclusive(a, b task) bool {
	return len(a.exempt)+len(b.exempt) == 0 && a.leastDuration+b.leastDuration > 0
}

// separate posts that two tasks do not overlap, unless one is exempt.
func (t *translator) separate(a, b task) {
	if isExclusive(a, b) {
		first := t.differenceLit(surelyBefore(a, b))
		t.endsBefore(a, b, first)
		t.endsBefore(b, a, first.Not())
		return
	}
	t.e.AddClause(slices.Concat(a.exempt, b.exempt, []engine.Lit{t.firstLit(a, b), t.firstLit(b, a)})...)
}

// firstLit returns a literal that can be true exactly when a ends before b starts.
func (t *translator) firstLit(a, b task) engine.Lit {
	if a.duration.Upper(t.e) == a.leastDuration && a.duration.Lower(t.e) == a.leastDuration {
		return t.differenceLit(surelyBefore(a, b))
	}
	first := t.e.NewBool()
	t.endsBefore(a, b, first)
	return first
}

// endsBefore posts: if condition, then a, which is not exempt, ends before b starts.
func (t *translator) endsBefore(a, b task, condition engine.Lit) {
	t.postDifference(surelyBefore(a, b), condition)
	if a.duration.Upper(t.e) > a.leastDuration {
		s, _ := t.newSum(weighted{1, a.start}, weighted{1, a.duration}, weighted{-1, b.start}).reduce()
		t.atMostZero(s, condition)
	}
}
