package translate

import (
	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
)

// wanted returns the truth that a logical constraint wants of the terms of an argument.
func wanted(c *fzn.Constraint, arg int) bool { return c.Kind != fzn.Clause || arg == 0 }

func (t *translator) postLogic(c *fzn.Constraint) {
	var lits []engine.Lit
	for i, arg := range c.Args {
		lits = t.lits(lits, arg.Terms, wanted(c, i))
	}
	if c.Kind == fzn.And {
		t.postAll(c, lits)
	} else {
		t.postAny(c, lits)
	}
}

func (t *translator) postAll(c *fzn.Constraint, lits []engine.Lit) {
	control := t.lit(c.Control)
	if c.Mode == fzn.Reified {
		t.reifyAll(control, lits)
		return
	}
	for _, l := range lits {
		t.e.AddClause(control.Not(), l)
	}
}

func (t *translator) postAny(c *fzn.Constraint, lits []engine.Lit) {
	if control := t.lit(c.Control); c.Mode == fzn.Reified {
		t.reifyAll(control.Not(), negated(lits))
	} else {
		t.e.AddClause(append(lits, control.Not())...)
	}
}

// postBooleanComparison translates =, !=, <= and < between two Booleans.
func (t *translator) postBooleanComparison(c *fzn.Constraint) {
	a, b := t.lit(c.Args[0].Term()), t.lit(c.Args[1].Term())
	switch c.Kind {
	case fzn.Less:
		t.postAll(c, []engine.Lit{a.Not(), b})
	case fzn.LessEqual:
		t.postAny(c, []engine.Lit{a.Not(), b})
	default:
		b = signed(b, c.Kind == fzn.Equal)
		control := t.lit(c.Control)
		t.equateIf(control, a, b)
		if c.Mode == fzn.Reified {
			t.equateIf(control.Not(), a, b.Not())
		}
	}
}

func negated(lits []engine.Lit) []engine.Lit {
	opposite := make([]engine.Lit, len(lits), len(lits)+1)
	for i, l := range lits {
		opposite[i] = l.Not()
	}
	return opposite
}

// reifyAll posts that all holds exactly when each of the literals does.
func (t *translator) reifyAll(all engine.Lit, lits []engine.Lit) {
	for _, l := range lits {
		t.e.AddClause(all.Not(), l)
	}
	t.e.AddClause(append(negated(lits), all)...)
}

// postXor chains the parities of ever longer prefixes.
func (t *translator) postXor(c *fzn.Constraint) {
	odd := engine.False()
	for _, term := range c.Args[0].Terms {
		odd = t.differ(odd, t.lit(term))
	}
	t.control(c, odd)
}

// differ returns a literal that holds when exactly one of a and b does.
func (t *translator) differ(a, b engine.Lit) engine.Lit {
	if t.e.IsFalse(a) {
		return b
	}
	d := t.e.NewBool()
	t.equateIf(d, a, b.Not())
	t.equateIf(d.Not(), a, b)
	return d
}

// equateIf posts: if condition, then a and b are both true or both false.
func (t *translator) equateIf(condition, a, b engine.Lit) {
	t.e.AddClause(condition.Not(), a.Not(), b)
	t.e.AddClause(condition.Not(), a, b.Not())
}

// control ties a constraint's control to a literal that holds exactly when the constraint does.
func (t *translator) control(c *fzn.Constraint, holds engine.Lit) {
	if c.Mode == fzn.Reified || t.mayReify(c) {
		t.define(c.Control, holds)
	} else {
		t.e.AddClause(t.lit(c.Control).Not(), holds)
	}
}
