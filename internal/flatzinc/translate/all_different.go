package translate

import (
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
	"github.com/dovetail/dovetail/propagators"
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
		propagators.AllDifferent(t.e, t.plains(xs))
		return
	}
	takers := supports{}
	for _, x := range xs {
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
}
