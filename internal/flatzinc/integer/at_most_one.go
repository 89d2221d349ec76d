package integer

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// maxPairwise is the most literals for which a clause for each pair is the cheaper way.
const maxPairwise = 24

// AtMostOne posts that no two of the literals hold: one that is true makes the others false.
func AtMostOne(e *engine.Engine, lits []engine.Lit) {
	if len(lits) <= maxPairwise {
		for i, a := range lits {
			for _, b := range lits[:i] {
				e.AddClause(a.Not(), b.Not())
			}
		}
		return
	}
	p := atMostOne(slices.Clone(lits))
	id := e.Register(p, engine.Spec{Name: "at-most-one", Idempotent: true, Checker: p.check})
	for _, l := range lits {
		e.WatchLower(id, l.Var)
	}
}

type atMostOne []engine.Lit

func (p atMostOne) Propagate(e *engine.Engine) bool {
	e.Spend(len(p) / 2)
	chosen := slices.IndexFunc(p, e.IsTrue)
	if chosen < 0 {
		return true
	}
	for i, l := range p {
		if i != chosen && !e.IsFalse(l) && !e.Infer(l.Not(), p[chosen]) {
			return false
		}
	}
	return true
}

func (p atMostOne) check(box *engine.Box) bool {
	count := 0
	for _, l := range p {
		if box.IsTrue(l) {
			count++
		}
	}
	return count > 1
}
