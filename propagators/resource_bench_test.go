package propagators_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/propagators"
)

// A workload is a constraint on tasks whose windows surround a planted schedule.
type workload struct {
	name     string
	capacity int64
	longest  int64 // of the durations, or machineChoice
	post     resource
}

// machineChoice makes the variables choose among ten machines, instead of being starts.
const machineChoice = 0

func workloads() []workload {
	starts := func(post func(*engine.Engine, []engine.Var)) resource {
		return func(e *engine.Engine, tasks []task, _ int64) {
			vars := make([]engine.Var, len(tasks))
			for i, t := range tasks {
				vars[i] = t.Start
			}
			post(e, vars)
		}
	}
	return []workload{
		{"disjunctive/rule=overload", 1, 9, disjunctiveWith(propagators.Overload)},
		{"disjunctive/rule=detectable-precedences", 1, 9, disjunctiveWith(propagators.DetectablePrecedences)},
		{"disjunctive/rule=not-first-not-last", 1, 9, disjunctiveWith(propagators.NotFirstNotLast)},
		{"disjunctive/rule=edge-finding", 1, 9, disjunctiveWith(propagators.EdgeFinding)},
		{"cumulative/rule=time-table", 3, 9, cumulativeWith(propagators.TimeTable)},
		{"cumulative/rule=overload", 3, 9, cumulativeWith(propagators.Overload)},
		{"cumulative/rule=time-table-edge-finding", 3, 9, cumulativeWith(propagators.TimeTableEdgeFinding)},
		{"all-different", 1, 1, starts(propagators.AllDifferent)},
		{"value-precedence", 1, machineChoice, starts(func(e *engine.Engine, vars []engine.Var) { propagators.ValuePrecedence(e, vars, 0) })},
		{"fixed-order", 1, 9, starts(func(e *engine.Engine, vars []engine.Var) { propagators.FixedOrder(e, vars, 1) })},
	}
}

// stepper returns a function that fixes one task at its planted start, propagates,
// and goes back to the root after every eighth.
func (w workload) stepper(tb testing.TB, e *engine.Engine, n int) func() {
	tb.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	tasks, planted, ends := make([]task, n), make([]int64, n), make([]int64, w.capacity)
	for i := range tasks {
		if w.longest == machineChoice {
			tasks[i].Start, planted[i] = e.NewVar(0, 9), int64(i%10)
			continue
		}
		end := &ends[i%len(ends)]
		start := e.NewVar(max(*end-random.Int64N(3*w.longest), 0), *end+random.Int64N(3*w.longest))
		tasks[i], planted[i] = task{Start: start, Duration: 1 + random.Int64N(w.longest), Demand: 1}, *end
		*end += tasks[i].Duration
	}
	w.post(e, tasks, w.capacity)
	e.SetLimit(context.Background(), math.MaxInt64)
	require.Equal(tb, engine.Fixpoint, e.Propagate())
	order, calls := random.Perm(n), 0
	return func() {
		i := order[calls%n]
		for _, l := range [...]engine.Lit{tasks[i].Start.AtLeast(planted[i]), tasks[i].Start.AtMost(planted[i])} {
			if e.Decide(l); e.Propagate() != engine.Fixpoint {
				tb.Fatal("the planted schedule was lost", e.Err())
			}
		}
		if calls++; calls%8 == 0 {
			e.Backtrack(0)
		}
	}
}

// BenchmarkGlobal measures fixing one start and propagating to the fixpoint. The
// cumulative rules include the time-tabling under them.
func BenchmarkGlobal(b *testing.B) {
	for _, w := range workloads() {
		for _, n := range []int{10, 100, 1000} {
			b.Run(fmt.Sprintf("%s/tasks=%d", w.name, n), func(b *testing.B) {
				e := engine.New(engine.Options{})
				step := w.stepper(b, e, n)
				for range 40 {
					step()
				}
				b.ReportAllocs()
				before := e.Work()
				for b.Loop() {
					step()
				}
				b.ReportMetric(float64(e.Work()-before)/float64(b.N), "work/op")
			})
		}
	}
}

func TestGlobalsAllocateNothingOnceWarm(t *testing.T) {
	const n = 40
	for _, w := range workloads() {
		step := w.stepper(t, engine.New(engine.Options{}), n)
		cycle := func() {
			for range n {
				step()
			}
		}
		assert.Zero(t, testing.AllocsPerRun(1, cycle), w.name)
	}
}
