package translate

import "github.com/dovetail/dovetail/internal/flatzinc/fzn"

// noteDisjunctions finds the clauses of two literals that each imply a difference,
// which is how "a ends before b starts, or b before a" reaches a solver.
func (t *translator) noteDisjunctions() {
	implies := map[side]difference{}
	for c := range t.constraints() {
		control := t.classes.find(c.Control)
		if !t.classes.isBinary(control) {
			continue
		}
		if d, ok := t.differenceOf(c); ok {
			implies[control.side(true)] = d
			if c.Mode == fzn.Reified {
				implies[control.side(false)] = d.not()
			}
		}
	}
	var sides []difference
	for c := range t.constraints() {
		if c.Kind != fzn.Or && c.Kind != fzn.Clause || !c.IsEnforced() {
			continue
		}
		size := 0
		sides = sides[:0]
		for i, arg := range c.Args {
			size += len(arg.Terms)
			for _, term := range arg.Terms[:min(len(arg.Terms), 2)] {
				a := t.classes.find(term)
				if d, ok := implies[a.side(wanted(c, i))]; ok && a.sign != 0 {
					sides = append(sides, d)
				}
			}
		}
		if size == 2 && len(sides) == 2 {
			t.noteEither(sides[0], sides[1])
		}
	}
}

// differenceOf returns the difference that a constraint states between two integers.
// It passes over Booleans, whose forms are not to be made yet.
func (t *translator) differenceOf(c *fzn.Constraint) (difference, bool) {
	var relation fzn.Kind
	t.summands, relation, _ = c.Linear(t.summands[:0])
	if relation != fzn.LinearLessEqual || len(t.summands) > 3 {
		return difference{}, false
	}
	for _, s := range t.summands {
		if t.classes.isBinary(t.classes.find(s.Term)) {
			return difference{}, false
		}
	}
	s, _ := t.sumOf(t.summands).reduce()
	return s.difference()
}
