package engine

import (
	"fmt"
	"slices"
)

// checks is the state of the checking mode. Its code judges reasons from the
// constraints' definitions, apart from the code that made them.
type checks struct {
	solutions []Assignment
	box       Box
	reason    []Lit
}

// Checking reports whether the checking mode is on, so that a constraint can
// save building its Checker.
func (e *Engine) Checking() bool { return e.checks != nil }

// ExpectSolution tells the checking mode a solution of the finished model, with
// a value for every variable. From then on it is an error to learn a clause or a
// root bound that cuts it off. A later AddClause that it breaks, such as a bound
// on the objective, withdraws it. There may be several.
func (e *Engine) ExpectSolution(solution Assignment) {
	if e.checks == nil || len(solution) != e.NumVars() {
		e.Reject("ExpectSolution needs the checking mode and a value for each of the %d variables", e.NumVars())
		return
	}
	for v := range e.root {
		if l := (Lit{Var(v), e.root[v]}); e.infeasible || !solution.Holds(l) {
			e.unsound("the model already rules out the expected solution %v", solution)
			return
		}
	}
	e.checks.solutions = append(e.checks.solutions, slices.Clone(solution))
}

func (e *Engine) unsound(format string, args ...any) {
	e.stop(fmt.Errorf("%w: %s", ErrUnsound, fmt.Sprintf(format, args...)))
}

// mayHold reports whether the clause holds in s, or is on a variable newer than s.
func mayHold(s Assignment, clause []Lit) bool {
	return slices.ContainsFunc(clause, func(l Lit) bool { return !s.Has(l.Var) || s.Holds(l) })
}

// admit withdraws the solutions that a clause from outside cuts off.
func (c *checks) admit(clause []Lit) {
	c.solutions = slices.DeleteFunc(c.solutions, func(s Assignment) bool { return !mayHold(s, clause) })
}

func (e *Engine) checkLearnt(clause []Lit) {
	for _, s := range e.checks.solutions {
		if !mayHold(s, clause) {
			e.unsound("the learnt clause %v cuts off the solution %v", clause, s)
			return
		}
	}
}

func (e *Engine) checkRoot() {
	for i := range e.trail {
		e.checkLearnt([]Lit{{e.trail[i].v, e.trail[i].bound}})
	}
}

// checkInference verifies an inference as it is made, since analysis may never ask for it.
func (e *Engine) checkInference(l Lit, c cause) {
	work := e.work
	e.checks.reason = e.explain(e.checks.reason[:0], l, c, int32(len(e.trail)))
	e.work = work
}

// boxOf returns the root domains narrowed by lits, or nil if that leaves nothing.
func (e *Engine) boxOf(lits []Lit, last Lit) *Box {
	box := &e.checks.box
	box.lower = append(box.lower[:0], e.root...)
	for _, l := range append(slices.Clip(lits), last) {
		box.lower[l.Var] = max(box.lower[l.Var], l.Bound)
		if box.Lower(l.Var) > box.Upper(l.Var) {
			return nil
		}
	}
	return box
}

// checkReason verifies that reason was true before the event at, and implies l.
func (e *Engine) checkReason(reason []Lit, l Lit, c cause, at int32) {
	if e.err != nil {
		return
	}
	for _, r := range reason {
		if e.lowerAt(r.Var, at) < r.Bound {
			e.unsound("%s explains %v by %v, which was not true yet", e.nameOf(c), l, r)
			return
		}
	}
	if box := e.boxOf(reason, l.Not()); box != nil && !e.refutes(box, c) {
		e.unsound("%s infers %v from %v, which does not follow", e.nameOf(c), l, reason)
	}
}

// refutes reports whether the constraint behind c has no solution in the box.
func (e *Engine) refutes(box *Box, c cause) bool {
	switch c.kind {
	case byClause:
		return !slices.ContainsFunc(e.atomsOf(clauseRef(c.source)), func(a atom) bool {
			return !box.IsTrue(e.literal[a].Not())
		})
	case byEdge, byBlocked:
		d := e.edges[c.source]
		return box.IsTrue(e.literal[d.condition]) && box.Lower(d.from)+d.lag > box.Upper(d.to)
	default:
		return e.propagators[c.source].checker(box)
	}
}

// checkCycle verifies that under the conditions each step of the path keeps its
// two variables apart by the difference of their bounds, and that these
// differences cannot add up to 0. A step is tried at three places in the domain.
func (e *Engine) checkCycle(path []int32, conditions []Lit) {
	if first, last := e.trail[path[0]], e.trail[path[len(path)-1]]; first.v != last.v || first.bound <= last.bound {
		e.unsound("the path under %v is no positive cycle", conditions)
	}
	for k, i := range path[:len(path)-1] {
		to, from := e.trail[i], e.trail[path[k+1]]
		for _, at := range []int64{e.RootLower(from.v), from.bound, e.RootUpper(from.v)} {
			tooClose := to.v.AtMost(at + to.bound - from.bound - 1)
			box := e.boxOf(append(slices.Clip(conditions), from.v.AtLeast(at)), tooClose)
			if box != nil && !e.refutes(box, to.cause()) {
				e.unsound("under %v, %s does not keep %v above %v by %d", conditions, e.nameOf(to.cause()), to.v, from.v, to.bound-from.bound)
			}
		}
	}
}
