package engine

// An Explanation collects the reason of one lazy inference, and shows the
// bounds as they were just before it. It is valid only during Explain.
type Explanation struct {
	engine *Engine
	lits   []Lit
	at     int32
	open   bool
}

// Add puts l into the reason.
func (x *Explanation) Add(l Lit) { x.lits = append(x.lits, l) }

// Lower returns the lower bound that v had.
func (x *Explanation) Lower(v Var) int64 {
	if !x.open || !x.engine.known(v) {
		return 0
	}
	return x.engine.lowerAt(v, x.at)
}

// Upper returns the upper bound that v had.
func (x *Explanation) Upper(v Var) int64 { return -x.Lower(v ^ 1) }

// IsTrue reports whether l was true.
func (x *Explanation) IsTrue(l Lit) bool { return x.Lower(l.Var) >= l.Bound }

// RootLower returns the lower bound of v that holds without any decision, and
// so needs no place in the reason.
func (x *Explanation) RootLower(v Var) int64 {
	if !x.open {
		return 0
	}
	return x.engine.RootLower(v)
}

// explain appends to into the reason why c implied l just before the event at.
func (e *Engine) explain(into []Lit, l Lit, c cause, at int32) []Lit {
	start := len(into)
	switch c.kind {
	case byDecision:
		return into
	case byClause:
		for _, a := range e.atomsOf(clauseRef(c.source)) {
			if other := e.literal[a^1]; other.Var != l.Var^1 {
				into = append(into, other)
			}
		}
	case byEdge:
		d := &e.edges[c.source]
		into = append(into, Lit{d.from, l.Bound - d.lag})
		if d.condition != trueAtom {
			into = append(into, e.literal[d.condition])
		}
	case byBlocked:
		// note is a bound of the tail that was enough to overshoot the head.
		d := &e.edges[c.source]
		into = append(into, Lit{d.from, c.note}, d.to.AtMost(c.note+d.lag-1))
		l = e.literal[d.condition^1]
	case byReason:
		into = e.vet(append(into, e.reasons[c.note>>32:uint32(c.note)]...), start, c)
	case byLazy:
		x := &e.explanation
		x.lits, x.at, x.open = into, at, true
		e.propagators[c.source].explainer.Explain(x, l, c.note)
		into, x.lits, x.open = x.lits, nil, false
		into = e.vet(into, start, c)
	}
	e.work += 1 + int64(len(into)-start)>>1
	if e.checks != nil {
		e.checkReason(into[start:], l, c, at)
	}
	return into
}

// vet drops a propagator's reason, lits[start:], with an error if a literal of
// it is not true. Analysis could not follow it.
func (e *Engine) vet(lits []Lit, start int, c cause) []Lit {
	for _, l := range lits[start:] {
		if uint(l.Var) >= uint(len(e.lower)) || e.lower[l.Var] < l.Bound {
			e.Reject("the propagator %q gave the reason %v, which is not true", e.nameOf(c), l)
			return lits[:start]
		}
	}
	return lits
}

// nameOf names the rule or propagator behind a cause.
func (e *Engine) nameOf(c cause) string {
	switch c.kind {
	case byReason, byLazy:
		return e.rules[e.propagators[c.source].rule].Name
	case byEdge, byBlocked:
		return e.rules[edgeRule].Name
	default:
		return e.rules[clauseRule].Name
	}
}
