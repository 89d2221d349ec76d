package propagators

import "github.com/dovetail/dovetail/engine"

// Precedence posts before + lag <= after. The lag may be negative.
func Precedence(e *engine.Engine, before, after engine.Var, lag int64) {
	e.AddEdge(before, after, lag, engine.True())
}

// PrecedenceIf posts that before + lag <= after if condition holds.
func PrecedenceIf(e *engine.Engine, condition engine.Lit, before, after engine.Var, lag int64) {
	e.AddEdge(before, after, lag, condition)
}

// PrecedenceIff posts that before + lag <= after exactly if condition holds.
func PrecedenceIff(e *engine.Engine, condition engine.Lit, before, after engine.Var, lag int64) {
	// No two values are further apart, so this changes nothing but keeps 1 - lag in range.
	lag = max(lag, -2*engine.MaxValue)
	e.AddEdge(before, after, lag, condition)
	e.AddEdge(after, before, 1-lag, condition.Not())
}
