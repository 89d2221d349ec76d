package translate

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
	"github.com/dovetail/dovetail/propagators"
)

// postPrecedeChain lets a variable take a value of the chain only if an earlier
// variable has the value before it.
func (t *translator) postPrecedeChain(chain []fzn.Term, xs []integer.View) {
	if t.coversUpperValues(chain, xs) {
		propagators.ValuePrecedence(t.e, t.plains(xs), chain[0].Value)
		return
	}
	for k := 1; k < len(chain) && t.ctx.Err() == nil; k++ {
		seen := engine.False()
		for _, x := range xs {
			t.e.AddClause(seen, t.equals(x, chain[k].Value).Not())
			seen = t.either(seen, t.equals(x, chain[k-1].Value))
		}
	}
}

// coversUpperValues reports whether a chain counts up by one, and no variable can pass its end.
func (t *translator) coversUpperValues(chain []fzn.Term, xs []integer.View) bool {
	for k := 1; k < len(chain); k++ {
		if chain[k].Value != chain[k-1].Value+1 {
			return false
		}
	}
	return len(chain) > 0 && !slices.ContainsFunc(xs, func(x integer.View) bool {
		return x.Upper(t.e) > chain[len(chain)-1].Value
	})
}

// either returns a literal that holds exactly when a or b does.
func (t *translator) either(a, b engine.Lit) engine.Lit {
	switch {
	case t.e.IsFalse(a) || t.e.IsTrue(b):
		return b
	case t.e.IsFalse(b) || t.e.IsTrue(a):
		return a
	}
	l := t.e.NewBool()
	t.reifyAll(l.Not(), []engine.Lit{a.Not(), b.Not()})
	return l
}
