package engine

import "slices"

// A Shifter is an Explainer whose lazy inferences can act like edges, such as
// x + d <= y, which pushes y along with x. The engine then detects cycles through
// it too, where bounds would otherwise creep through the whole domain.
type Shifter interface {
	Explainer
	// Sources appends the variables that the inference of a bound on v with this
	// note follows one for one. For each source, the reason of v >= bound, less its
	// literals on the source, must imply v - source >= bound - x.Lower(source).
	Sources(into []Var, v Var, note int64) []Var
}

// firstShiftCheck is how often Shifters may infer something within one
// propagation before the engine looks for a cycle.
const firstShiftCheck = 6

type cycles struct {
	visited []int64 // by signed variable: the last visit that met it
	visit   int64
	path    []int32 // events, each pushed by the next
	sources []Var
	// shifts counts the runs of Shifters that inferred something since the last
	// fixpoint. Cycles are looked for at ever longer gaps.
	shifts, nextCheck, gap int64
}

// beginVisit makes every variable count as not visited.
func (e *Engine) beginVisit() {
	e.visited = append(e.visited, make([]int64, len(e.vars)-len(e.visited))...)
	e.visit++
}

// noteShift is called after a Shifter has inferred something.
func (e *Engine) noteShift() {
	if e.shifts == 0 {
		e.nextCheck, e.gap = firstShiftCheck, firstShiftCheck
	}
	if e.shifts++; e.shifts == e.nextCheck {
		e.acyclic(int32(len(e.trail) - 1))
		e.gap += 1 + e.gap/4
		e.nextCheck += e.gap
	}
}

// pusherOf returns the event that event i followed one for one, or none.
func (e *Engine) pusherOf(i int32) int32 {
	ev := &e.trail[i]
	if ev.kind == byEdge {
		return int32(ev.note)
	}
	pusher := int32(none)
	if ev.kind != byLazy || e.propagators[ev.source].shifter == nil {
		return pusher
	}
	e.explanation.open = true
	e.sources = e.propagators[ev.source].shifter.Sources(e.sources[:0], ev.v, ev.note)
	e.explanation.open = false
	e.work += int64(len(e.sources) >> 1)
	for _, v := range e.sources {
		if e.known(v) {
			k := e.vars[v].last
			for k >= i {
				k = e.trail[k].previous
			}
			pusher = max(pusher, k)
		}
	}
	return pusher
}

// acyclic follows the pushes that led to an event. Under its conditions, each
// keeps the two variables at least as far apart as their bounds then were. Bounds
// only rise, so if a variable comes up twice, the distances in between have a
// positive sum, and their conditions conflict.
func (e *Engine) acyclic(last int32) bool {
	e.beginVisit()
	e.path = e.path[:0]
	for i := last; i != none && e.trail[i].level == e.trail[last].level; i = e.pusherOf(i) {
		v := e.trail[i].v
		e.path = append(e.path, i)
		e.work++
		if e.visited[v] == e.visit {
			return e.failCycle(e.path[slices.IndexFunc(e.path, func(k int32) bool { return e.trail[k].v == v }):])
		}
		e.visited[v] = e.visit
	}
	return true
}

// failCycle reports the conflict of a path whose ends are on one variable.
func (e *Engine) failCycle(path []int32) bool {
	e.conflict = e.conflict[:0]
	for k, i := range path[:len(path)-1] {
		ev, from := &e.trail[i], e.trail[path[k+1]].v
		switch {
		case len(e.levels) == 0: // every condition is a fact
		case ev.kind == byEdge:
			e.conflict = append(e.conflict, e.literal[e.edges[ev.source].condition])
		default:
			e.stack = e.explain(e.stack[:0], Lit{ev.v, ev.bound}, ev.cause(), i)
			e.conflict = append(e.conflict, slices.DeleteFunc(e.stack, func(l Lit) bool { return l.Var == from })...)
		}
	}
	if e.checks != nil {
		e.checkCycle(path, e.conflict)
	}
	return e.fail()
}
