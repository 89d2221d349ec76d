package propagators

import "github.com/dovetail/dovetail/engine"

// Orders makes the Booleans that order pairs of tasks, and shares them among
// the resources of one engine. A search that decides and learns who goes first
// needs far fewer conflicts than one on start times, whatever the time scale.
// The zero value is ready to use.
type Orders struct {
	edges map[[2]engine.Var][]orderEdge
}

// An orderEdge says that the literal puts at least lag between two variables.
type orderEdge struct {
	lag int64
	lit engine.Lit
}

// Before returns a literal under which a ends before b starts. It is the one
// that the resources posted so far use for this, if there is one and a has a
// fixed duration.
func (o *Orders) Before(e *engine.Engine, a, b Task) engine.Lit {
	if !canOrder(e, a, b) {
		return engine.False()
	}
	if a.DurationVar != engine.Zero {
		l := e.NewBool()
		LinearIf(e, l, []Term{{1, a.Start}, {1, a.DurationVar}, {-1, b.Start}}, -lagBetween(a, b))
		return l
	}
	l, ok := o.find(a, b)
	if !ok {
		l = e.NewBool()
		o.Use(e, l, a, b)
	}
	return l
}

// Use posts that a ends before b starts if l holds, and lets resources posted
// later order the two by l. The duration of a must be fixed.
func (o *Orders) Use(e *engine.Engine, l engine.Lit, a, b Task) {
	if !canOrder(e, a, b) {
		return
	}
	if !e.Fixed(a.DurationVar) {
		e.Reject("Orders.Use needs a task of fixed duration")
		return
	}
	lag := lagBetween(a, b) + e.Lower(a.DurationVar)
	e.AddEdge(a.Start, b.Start, lag, l)
	for _, back := range o.edges[[2]engine.Var{b.Start, a.Start}] {
		if lag+back.lag > 0 {
			e.AddClause(l.Not(), back.lit.Not())
		}
	}
	if o.edges == nil {
		o.edges = map[[2]engine.Var][]orderEdge{}
	}
	key := [2]engine.Var{a.Start, b.Start}
	o.edges[key] = append(o.edges[key], orderEdge{lag, l})
}

// canOrder returns to the root, and rejects tasks whose lag could overflow.
func canOrder(e *engine.Engine, a, b Task) bool {
	if e.Backtrack(0); !a.inRange(e) || !b.inRange(e) {
		e.Reject("a task to be ordered reaches beyond ±2^60")
	}
	return e.Err() == nil
}

func lagBetween(a, b Task) int64 { return a.Offset + a.Duration - b.Offset }

func (o *Orders) find(a, b Task) (engine.Lit, bool) {
	for _, edge := range o.edges[[2]engine.Var{a.Start, b.Start}] {
		if edge.lag == lagBetween(a, b) {
			return edge.lit, true
		}
	}
	return engine.Lit{}, false
}

// separate posts that one of two tasks ends before the other starts, if all the
// conditions hold. Where nothing is conditional, one Boolean serves both orders.
func (o *Orders) separate(e *engine.Engine, a, b Task, conditions ...engine.Lit) {
	var clause []engine.Lit
	for _, c := range conditions {
		if e.IsFalse(c) {
			return
		}
		if !e.IsTrue(c) {
			clause = append(clause, c.Not())
		}
	}
	aFirst := o.Before(e, a, b)
	if _, known := o.find(b, a); !known && len(clause) == 0 && b.DurationVar == engine.Zero {
		o.Use(e, aFirst.Not(), b, a)
		return
	}
	e.AddClause(append(clause, aFirst, o.Before(e, b, a))...)
}
