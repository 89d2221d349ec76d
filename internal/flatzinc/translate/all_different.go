package translate

import (
	"maps"
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

// maxValueLiterals is the most pairs of a variable and a value to which one
// all_different gives a literal. With more it reasons on bounds alone.
const maxValueLiterals = 1 << 17

// postAllDifferent lets at most one variable take each value. If there are only as
// many values as variables, each value must also be taken.
func (t *translator) postAllDifferent(xs []integer.View) {
	var size int64
	for _, x := range xs {
		size = min(size+x.Upper(t.e)-x.Lower(t.e)+1, integer.Beyond)
	}
	if size > maxValueLiterals {
		for i, x := range xs {
			for _, y := range xs[:i] {
				t.isNotZero(t.newSum(weighted{1, x}, weighted{-1, y}), engine.True())
			}
		}
		return
	}
	takers := map[int64][]engine.Lit{}
	for _, x := range xs {
		for value := range t.sharedValues(x, x) {
			if l := t.equals(x, value); !t.e.IsFalse(l) {
				takers[value] = append(takers[value], l)
			}
		}
	}
	for _, value := range slices.Sorted(maps.Keys(takers)) {
		integer.AtMostOne(t.e, takers[value])
		if len(takers) <= len(xs) {
			t.e.AddClause(takers[value]...)
		}
	}
}

// postPrecedeChain lets a variable take a value of the chain only if an earlier
// variable has the value before it.
func (t *translator) postPrecedeChain(chain []fzn.Term, xs []integer.View) {
	for k := 1; k < len(chain) && t.ctx.Err() == nil; k++ {
		seen := engine.False()
		for _, x := range xs {
			t.e.AddClause(seen, t.equals(x, chain[k].Value).Not())
			seen = t.either(seen, t.equals(x, chain[k-1].Value))
		}
	}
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
