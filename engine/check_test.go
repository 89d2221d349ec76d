package engine_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/engine"
)

// Each propagator claims to enforce x + 2 <= y.
func TestCheckingModeCatchesWrongExplanations(t *testing.T) {
	const x, y = engine.Var(2), engine.Var(4)
	eager := func(lag, weaken int64) rule {
		return rule{propagate: func(e *engine.Engine) bool {
			return e.Lower(x) == 0 || e.Infer(y.AtLeast(e.Lower(x)+lag), x.AtLeast(e.Lower(x)-weaken))
		}}
	}
	lazy := func(weaken int64) rule {
		return rule{
			propagate: func(e *engine.Engine) bool { return e.Lower(x) == 0 || e.InferLazily(y.AtLeast(e.Lower(x)+2), 0) },
			explain:   func(why *engine.Explanation, l engine.Lit) { why.Add(x.AtLeast(l.Bound - 2 - weaken)) },
		}
	}
	cases := map[string]struct {
		rule rule
		want error
	}{
		"right":                   {eager(2, 0), nil},
		"right and lazy":          {lazy(0), nil},
		"too strong":              {eager(3, 0), engine.ErrUnsound},
		"reason too weak":         {eager(2, 1), engine.ErrUnsound},
		"lazy reason too weak":    {lazy(1), engine.ErrUnsound},
		"reason that is not true": {eager(2, -1), engine.ErrMisuse},
		"failure without cause": {rule{propagate: func(e *engine.Engine) bool {
			return e.Lower(x) == 0 || e.Fail(x.AtLeast(1))
		}}, engine.ErrUnsound},
	}
	for name, c := range cases {
		for _, size := range []int64{20, 1e12} {
			e := engine.New(engine.Options{Check: true})
			e.NewVar(0, size)
			e.NewVar(0, size)
			id := e.Register(c.rule, engine.Spec{Name: "gap", Checker: func(box *engine.Box) bool {
				return box.None([]engine.Var{x, y}, func(a engine.Assignment) bool { return a.Value(x)+2 <= a.Value(y) })
			}})
			e.WatchLower(id, x)
			decide(t, e, x.AtLeast(5))
			assert.ErrorIs(t, e.Err(), c.want, name)
		}
	}
}

func TestCheckingModeGuardsTheExpectedSolution(t *testing.T) {
	model := func() (*engine.Engine, engine.Lit, engine.Lit) {
		e := engine.New(engine.Options{Check: true})
		a, b := e.NewBool(), e.NewBool()
		id := e.Register(rule{propagate: func(e *engine.Engine) bool {
			return !e.IsTrue(a) || !e.IsTrue(b) || e.Fail(a, b)
		}}, engine.Spec{Checker: func(*engine.Box) bool { return true }})
		e.WatchLower(id, a.Var, b.Var)
		e.ExpectSolution(engine.Assignment{0, 1, 1})
		return e, a, b
	}
	e, a, b := model()
	require.Equal(t, engine.Conflict, decide(t, e, a, b))
	assert.False(t, e.Learn())
	require.ErrorIs(t, e.Err(), engine.ErrUnsound)

	e, a, b = model()
	e.AddClause(a)
	e.AddClause(b)
	assert.Equal(t, engine.Stopped, e.Propagate())
	assert.False(t, e.Infeasible())
	require.ErrorIs(t, e.Err(), engine.ErrUnsound)

	e, a, _ = model()
	e.AddClause(a.Not())
	assert.Equal(t, engine.Fixpoint, e.Propagate(), "the caller may cut the solution off")
}

func TestMisuseIsAnErrorAndNoPanic(t *testing.T) {
	const x, stranger = engine.Var(2), engine.Var(99)
	inside := func(do func(e *engine.Engine)) func(e *engine.Engine) {
		return func(e *engine.Engine) {
			e.Register(rule{
				propagate: func(e *engine.Engine) bool {
					do(e)
					return true
				},
				explain: func(*engine.Explanation, engine.Lit) { e.Infer(x.AtLeast(3)) },
			}, engine.Spec{})
		}
	}
	cases := map[string]func(e *engine.Engine){
		"huge domain":          func(e *engine.Engine) { e.NewVar(0, math.MaxInt64) },
		"unknown bound":        func(e *engine.Engine) { e.Upper(-5) },
		"unknown root bound":   func(e *engine.Engine) { e.RootUpper(stranger) },
		"unknown in clause":    func(e *engine.Engine) { e.AddClause(stranger.AtLeast(1)) },
		"unknown in edge":      func(e *engine.Engine) { e.AddEdge(x, stranger, 1, engine.True()) },
		"unknown decision":     func(e *engine.Engine) { e.Decide(stranger.AtLeast(1)) },
		"unknown core":         func(e *engine.Engine) { e.Core(stranger.AtLeast(1), nil) },
		"unknown propagator":   func(e *engine.Engine) { e.WatchBounds(3, x) },
		"nil propagator":       func(e *engine.Engine) { e.Register(nil, engine.Spec{}) },
		"unknown priority":     func(e *engine.Engine) { e.Register(rule{}, engine.Spec{Priority: 9}) },
		"false decision":       func(e *engine.Engine) { e.Decide(x.AtLeast(10)) },
		"early decision":       func(e *engine.Engine) { e.Decide(x.AtLeast(1)); e.Decide(x.AtLeast(2)) },
		"negative level":       func(e *engine.Engine) { e.Backtrack(-1) },
		"nothing to learn":     func(e *engine.Engine) { e.Learn() },
		"core of an open one":  func(e *engine.Engine) { e.Core(x.AtLeast(1), nil) },
		"inference outside":    func(e *engine.Engine) { e.Infer(x.AtLeast(1)) },
		"solution, unchecked":  func(e *engine.Engine) { e.ExpectSolution(engine.Assignment{0, 0}) },
		"variable inside":      inside(func(e *engine.Engine) { e.NewVar(0, 1) }),
		"clause inside":        inside(func(e *engine.Engine) { e.AddClause(x.AtLeast(1)) }),
		"propagation inside":   inside(func(e *engine.Engine) { e.Propagate() }),
		"unknown rule":         inside(func(e *engine.Engine) { e.Enter(77) }),
		"unknown reason":       inside(func(e *engine.Engine) { e.Fail(stranger.AtLeast(1)) }),
		"inference in Explain": inside(func(e *engine.Engine) { e.InferLazily(engine.False(), 0) }),
		"silent failure": func(e *engine.Engine) {
			e.Register(rule{propagate: func(*engine.Engine) bool { return false }}, engine.Spec{})
		},
		"reason from the future": func(e *engine.Engine) {
			y := e.NewVar(0, 9)
			e.WatchLower(e.Register(rule{
				propagate: func(e *engine.Engine) bool {
					return e.Lower(x) == 0 || e.InferLazily(y.AtLeast(1), 0) && e.Fail(x.AtLeast(1), y.AtLeast(1))
				},
				explain: func(why *engine.Explanation, l engine.Lit) { why.Add(l) },
			}, engine.Spec{}), x)
			decide(t, e, x.AtLeast(1))
			e.Learn()
		},
	}
	for name, misuse := range cases {
		e := engine.New(engine.Options{})
		e.NewVar(0, 9)
		misuse(e)
		assert.Equal(t, engine.Stopped, e.Propagate(), name)
		assert.ErrorIs(t, e.Err(), engine.ErrMisuse, name)
		assert.False(t, e.Infeasible(), name)
	}
}
