package propagators

import "github.com/dovetail/dovetail/engine"

// Order posts the disjunction a + lagA <= b or b + lagB <= a, and returns a new
// Boolean that chooses the first if true and the second if false.
//
// With durations as lags, two tasks do not overlap. A task of duration 0 still
// cannot lie strictly inside the other: if it may, post nothing for it.
func Order(e *engine.Engine, a engine.Var, lagA int64, b engine.Var, lagB int64) engine.Lit {
	aFirst := e.NewBool()
	e.AddEdge(a, b, lagA, aFirst)
	e.AddEdge(b, a, lagB, aFirst.Not())
	return aFirst
}
