package translate

import (
	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
)

func (t *translator) noteTasks() {
	for c := range t.constraints() {
		if c.Kind != fzn.Disjunctive && c.Kind != fzn.DisjunctiveStrict && c.Kind != fzn.Cumulative {
			continue
		}
		for a, b := range t.clashes(t.resourceOf(c)) {
			if isExclusive(a, b) {
				t.noteEither(surelyBefore(a, b), surelyBefore(b, a))
			}
		}
	}
}

func (t *translator) postDisjunctive(c *fzn.Constraint) {
	for a, b := range t.clashes(t.resourceOf(c)) {
		t.separate(a, b)
	}
}

// postCumulative bounds the load at the start of each task, since it rises nowhere else.
func (t *translator) postCumulative(c *fzn.Constraint) {
	r := t.resourceOf(c)
	unary := r.capacity.Lower(t.e) == 1 && r.capacity.Upper(t.e) == 1
	for a, b := range t.clashes(r) {
		t.separate(a, b)
	}
	for _, a := range r.tasks {
		unary = unary && a.demand.Upper(t.e) == 1
	}
	if unary {
		return
	}
	for _, a := range r.tasks {
		terms := []weighted{{-1, r.capacity}}
		for _, b := range r.tasks {
			ended, _ := t.newSum(weighted{1, b.start}, weighted{1, b.duration}, weighted{-1, a.start}).reduce()
			load := t.newRange(0, b.demand.Upper(t.e))
			idle := t.either(t.differenceLit(before(b.start, a.start)).Not(), t.atMostZeroLit(ended))
			t.notAbove(b.demand, load, idle.Not())
			terms = append(terms, weighted{1, load})
		}
		s, _ := t.newSum(terms...).reduce()
		t.atMostZero(s, engine.True())
	}
}
