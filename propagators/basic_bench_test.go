package propagators_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/propagators"
)

const basicHorizon = 1_000_000

// A basicLoad posts constraints on the starts of some tasks, and returns a
// decision whose propagation reaches them all.
type basicLoad func(e *engine.Engine, starts []engine.Var) engine.Lit

func precedenceLoad(e *engine.Engine, starts []engine.Var) engine.Lit {
	for i := range starts[1:] {
		propagators.Precedence(e, starts[i], starts[i+1], 3)
	}
	return starts[0].AtLeast(50)
}

func reifiedPrecedenceLoad(e *engine.Engine, starts []engine.Var) engine.Lit {
	for _, start := range starts[1:] {
		propagators.PrecedenceIff(e, e.NewBool(), starts[0], start, 3)
	}
	return starts[0].AtLeast(basicHorizon - 1)
}

func orderLoad(e *engine.Engine, starts []engine.Var) engine.Lit {
	for _, start := range starts[1:] {
		propagators.Order(e, starts[0], 5, start, 3)
	}
	return starts[0].AtMost(2)
}

func weightedStarts(starts []engine.Var) []propagators.Term {
	terms := make([]propagators.Term, len(starts))
	for i, start := range starts {
		terms[i] = propagators.Term{Coefficient: int64(1 + i%3), Var: start}
	}
	return terms
}

func linearLoad(e *engine.Engine, starts []engine.Var) engine.Lit {
	propagators.Linear(e, weightedStarts(starts), basicHorizon)
	return starts[0].AtLeast(50)
}

func reifiedLinearLoad(e *engine.Engine, starts []engine.Var) engine.Lit {
	condition := e.NewBool()
	propagators.LinearIff(e, condition, weightedStarts(starts), 1000)
	return condition
}

func maximumLoad(e *engine.Engine, starts []engine.Var) engine.Lit {
	result := e.NewVar(0, basicHorizon)
	propagators.Maximum(e, result, starts)
	return result.AtMost(50)
}

// prepare returns a function that makes the decision, propagates and undoes it.
func (load basicLoad) prepare(tb testing.TB, tasks int) func() {
	tb.Helper()
	e := engine.New(engine.Options{})
	starts := make([]engine.Var, tasks)
	for i := range starts {
		starts[i] = e.NewVar(0, basicHorizon)
	}
	decision := load(e, starts)
	require.Equal(tb, engine.Fixpoint, e.Propagate())
	return func() {
		e.Decide(decision)
		if e.Propagate() != engine.Fixpoint {
			tb.Fatal("no fixpoint: ", e.Err())
		}
		e.Backtrack(0)
	}
}

func (load basicLoad) benchmark(b *testing.B) {
	b.Helper()
	for _, tasks := range []int{10, 100, 1000} {
		b.Run(fmt.Sprintf("tasks=%d", tasks), func(b *testing.B) {
			once := load.prepare(b, tasks)
			once()
			b.ReportAllocs()
			for b.Loop() {
				once()
			}
		})
	}
}

func BenchmarkPrecedence(b *testing.B)        { basicLoad(precedenceLoad).benchmark(b) }
func BenchmarkReifiedPrecedence(b *testing.B) { basicLoad(reifiedPrecedenceLoad).benchmark(b) }
func BenchmarkOrder(b *testing.B)             { basicLoad(orderLoad).benchmark(b) }
func BenchmarkLinear(b *testing.B)            { basicLoad(linearLoad).benchmark(b) }
func BenchmarkReifiedLinear(b *testing.B)     { basicLoad(reifiedLinearLoad).benchmark(b) }
func BenchmarkMaximum(b *testing.B)           { basicLoad(maximumLoad).benchmark(b) }

func TestBasicPropagatorsDoNotAllocate(t *testing.T) {
	for i, load := range []basicLoad{
		precedenceLoad, reifiedPrecedenceLoad, orderLoad, linearLoad, reifiedLinearLoad, maximumLoad,
	} {
		assert.Zero(t, testing.AllocsPerRun(3, load.prepare(t, 100)), "load %d", i)
	}
}
