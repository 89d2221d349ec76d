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
	var earlier []engine.Lit
	for k := 0; k < len(chain) && t.ctx.Err() == nil; k++ {
		later := make([]engine.Lit, len(xs))
		for i, x := range xs {
			later[i] = t.equals(x, chain[k].Value)
		}
		if k > 0 {
			propagators.Precede(t.e, earlier, later)
		}
		earlier = later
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
