package fzn

// Summand is a term times a constant.
type Summand struct {
	Coefficient int64
	Term        Term
}

// Linear states a comparison or a sum as one relation between a sum and 0, which it
// appends to into. The relation is LinearEqual, LinearNotEqual or LinearLessEqual;
// ok is false for a constraint of another kind.
func (c *Constraint) Linear(into []Summand) (sum []Summand, relation Kind, ok bool) {
	switch c.Kind {
	case LinearEqual, LinearNotEqual, LinearLessEqual:
		for i, term := range c.Args[1].Terms {
			into = append(into, Summand{c.Args[0].Terms[i].Value, term})
		}
		return append(into, Summand{-1, c.Args[2].Term()}), c.Kind, true
	case Plus:
		into = append(into, Summand{1, c.Args[0].Term()}, Summand{1, c.Args[1].Term()})
		return append(into, Summand{-1, c.Args[2].Term()}), LinearEqual, true
	case Equal:
		relation = LinearEqual
	case NotEqual:
		relation = LinearNotEqual
	case LessEqual:
		relation = LinearLessEqual
	case Less:
		relation, into = LinearLessEqual, append(into, Summand{1, Term{Value: 1}})
	default:
		return into, c.Kind, false
	}
	return append(into, Summand{1, c.Args[0].Term()}, Summand{-1, c.Args[1].Term()}), relation, true
}

// EachTerm visits the terms of the arguments, but not the control.
func (c *Constraint) EachTerm(visit func(Term)) {
	for _, arg := range c.Args {
		for _, term := range arg.Terms {
			visit(term)
		}
	}
}

// IsEnforced reports whether the constraint must hold whatever the variables' values.
func (c *Constraint) IsEnforced() bool { return !c.Control.Variable && c.Control.Value == 1 }
