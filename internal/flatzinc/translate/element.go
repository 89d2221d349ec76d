package translate

import (
	"maps"
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

func (t *translator) postElement(c *fzn.Constraint) {
	index, array, result := t.view(c.Args[0].Term()), c.Args[1].Terms, t.view(c.Args[2].Term())
	t.restrict(index, fzn.Interval(1, int64(len(array))))
	var choices []integer.Choice
	constant := true
	for i := max(index.Lower(t.e), 1); i <= min(index.Upper(t.e), int64(len(array))); i++ {
		if selected := t.equals(index, i); !t.e.IsFalse(selected) {
			value := t.view(array[i-1])
			choices = append(choices, integer.Choice{Selected: selected, Value: value})
			constant = constant && t.e.Fixed(value.Var)
		}
	}
	if constant {
		t.lookUp(choices, result)
	} else {
		integer.Element(t.e, choices, result)
	}
}

// lookUp posts an element of a constant array as clauses that leave no value without
// support: the result has a value exactly when one of that value's places is selected.
func (t *translator) lookUp(choices []integer.Choice, result integer.View) {
	places := map[int64][]engine.Lit{}
	for _, c := range choices {
		value := c.Value.Lower(t.e)
		places[value] = append(places[value], c.Selected)
	}
	values := slices.Sorted(maps.Keys(places))
	t.restrict(result, fzn.SetOf(slices.Clone(values)))
	for _, value := range values {
		t.reifyAll(t.equals(result, value).Not(), negated(places[value]))
	}
}
