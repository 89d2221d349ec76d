package translate

import (
	"slices"

	"github.com/dovetail/dovetail/internal/flatzinc/integer"
	"github.com/dovetail/dovetail/propagators"
)

// Each move of a bound passes over the literals of the values in between. So the
// variables of an all_different get literals only if there are few enough in all, and
// their domains are narrow or have little room to spare.
const (
	maxValueLiterals = 1 << 18
	narrowDomain     = 64
)

// postAllDifferent lets at most one variable take each value. If there are only as
// many values as variables, each value must also be taken. Hall intervals, which no
// single value shows, are found by taking the variables for tasks of length 1.
func (t *translator) postAllDifferent(xs []integer.View) {
	if !t.suitValueLiterals(xs) {
		propagators.AllDifferent(t.e, t.plains(xs))
		return
	}
	takers := supports{}
	tasks := make([]propagators.Task, len(xs))
	for i, x := range xs {
		tasks[i] = propagators.Task{Start: x.Var, Offset: x.Offset, Duration: 1}
		for value := range t.sharedValues(x, x) {
			if l := t.equals(x, value); !t.e.IsFalse(l) {
				takers.add(value, l)
			}
		}
	}
	for _, value := range takers.values() {
		integer.AtMostOne(t.e, takers[value])
		if len(takers) <= len(xs) {
			t.e.AddClause(takers[value]...)
		}
	}
	propagators.Disjunctive(t.e, tasks, propagators.DisjunctiveOptions{Rules: propagators.EdgeFinding, Redundant: true})
}

func (t *translator) suitValueLiterals(xs []integer.View) bool {
	n := int64(len(xs))
	width := min(max(narrowDomain, 3*n/2), maxValueLiterals/max(n, 1))
	return !slices.ContainsFunc(xs, func(x integer.View) bool { return x.Upper(t.e)-x.Lower(t.e) >= width })
}
