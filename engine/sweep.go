package engine

// sweepSlack keeps small models from ever sweeping.
const sweepSlack = 1 << 10

// Edges are pushed first in, first out. When many bounds along one chain move at
// once, that sends a wave down the chain from each, at a quadratic cost. So once
// a propagation has pushed more often than there are variables, a sweep pushes
// all edges in topological order, after Goldberg and Radzik.
type sweeper struct {
	pushes int // since the last fixpoint or sweep
	frames []frame
	order  []Var
}

// A frame is a variable whose arcs the depth-first search has tried up to next.
type frame struct {
	v    Var
	next int32
}

func (e *Engine) sweepDue() bool { return e.pushes > len(e.vars)+sweepSlack }

func (e *Engine) sweep() {
	e.beginVisit()
	e.order = e.order[:0]
	for v := range e.vars {
		if e.visited[v] != e.visit && len(e.listsOf(Var(v)).arcs) > 0 {
			e.orderFrom(Var(v))
		}
	}
	e.work += int64(len(e.vars)+len(e.edges))>>1 + 2*int64(len(e.order))
	for i := len(e.order) - 1; i >= 0 && !e.conflicted; i-- {
		e.pushArcs(e.order[i])
	}
	e.pushes = 0
}

// orderFrom appends to e.order the new variables that root reaches by edges that
// are on and have no slack, each after all those that it reaches.
func (e *Engine) orderFrom(root Var) {
	e.visited[root] = e.visit
	e.frames = append(e.frames[:0], frame{root, 0})
	for len(e.frames) > 0 {
		top := &e.frames[len(e.frames)-1]
		arcs := e.listsOf(top.v).arcs
		if int(top.next) == len(arcs) {
			e.order = append(e.order, top.v)
			e.frames = e.frames[:len(e.frames)-1]
			continue
		}
		a := arcs[top.next]
		top.next++
		if e.visited[a.to] != e.visit && e.truth[a.condition] == isTrue && e.lower[top.v]+a.lag >= e.lower[a.to] {
			e.visited[a.to] = e.visit
			e.frames = append(e.frames, frame{a.to, 0})
		}
	}
}
