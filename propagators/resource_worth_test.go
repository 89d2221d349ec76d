package propagators_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/propagators"
	"github.com/dovetail/dovetail/search"
)

// A variant is a choice of options for the resources of a problem.
type variant struct {
	name                string
	rules               rules
	unthrottled, single bool // single: no order Booleans
}

func (v variant) orders() *propagators.Orders {
	if v.single {
		return nil
	}
	return &propagators.Orders{}
}

// postJobShop posts 8 jobs that visit 10 machines, the first five before the rest.
func postJobShop(e *engine.Engine, random *rand.Rand, makespan engine.Var, v variant) {
	machines := make([][]task, 10)
	for range 8 {
		var previous task
		for step, k := range append(random.Perm(5), random.Perm(5)...) {
			t := task{Start: e.NewVar(0, e.Upper(makespan)), Duration: 1 + random.Int64N(99)}
			propagators.Precedence(e, previous.Start, t.Start, previous.Duration)
			k += step / 5 * 5
			machines[k], previous = append(machines[k], t), t
		}
		propagators.Precedence(e, previous.Start, makespan, previous.Duration)
	}
	options := propagators.DisjunctiveOptions{Rules: v.rules, Unthrottled: v.unthrottled, Orders: v.orders()}
	for _, tasks := range machines {
		propagators.Disjunctive(e, tasks, options)
	}
}

// postProject posts 15 tasks with up to two predecessors each, on three resources.
func postProject(e *engine.Engine, random *rand.Rand, makespan engine.Var, v variant) {
	tasks := make([]task, 15)
	for i := range tasks {
		tasks[i] = task{Start: e.NewVar(0, e.Upper(makespan)), Duration: 1 + random.Int64N(10)}
		propagators.Precedence(e, tasks[i].Start, makespan, tasks[i].Duration)
		for range 2 {
			if j := random.IntN(len(tasks)); j < i {
				propagators.Precedence(e, tasks[j].Start, tasks[i].Start, tasks[j].Duration)
			}
		}
	}
	options := propagators.CumulativeOptions{Rules: v.rules, Unthrottled: v.unthrottled, Orders: v.orders()}
	for range 3 {
		for i := range tasks {
			tasks[i].Demand = 1 + random.Int64N(9)
		}
		propagators.Cumulative(e, tasks, e.NewVar(15, 15), options)
	}
}

// BenchmarkWorth proves 10 generated problems with one rule or device left out at a
// time. Its conflicts and work do not depend on the machine.
func BenchmarkWorth(b *testing.B) {
	const unary = propagators.Overload | propagators.DetectablePrecedences | propagators.EdgeFinding | propagators.NotFirstNotLast
	for _, problem := range []struct {
		name     string
		post     func(*engine.Engine, *rand.Rand, engine.Var, variant)
		variants []variant
	}{
		{"job-shop", postJobShop, []variant{
			{name: "overload", rules: unary &^ propagators.Overload},
			{name: "detectable-precedences", rules: unary &^ propagators.DetectablePrecedences},
			{name: "not-first-not-last", rules: unary &^ propagators.NotFirstNotLast},
			{name: "edge-finding", rules: unary &^ propagators.EdgeFinding},
		}},
		{"project", postProject, []variant{
			{name: "overload", rules: propagators.TimeTableEdgeFinding},
			{name: "time-table-edge-finding", rules: propagators.Overload},
		}},
	} {
		common := []variant{{name: "nothing"}, {name: "throttle", unthrottled: true}, {name: "orders", single: true}}
		for _, v := range append(common, problem.variants...) {
			b.Run(problem.name+"/without="+v.name, func(b *testing.B) {
				var conflicts, work int64
				for b.Loop() {
					conflicts, work = 0, 0
					for seed := range uint64(10) {
						e := engine.New(engine.Options{})
						makespan := e.NewVar(0, 10_000)
						problem.post(e, rand.New(rand.NewPCG(seed, 2)), makespan, v)
						stats := prove(b, e, makespan, math.MaxInt64)
						conflicts, work = conflicts+stats.Conflicts, work+stats.Work
					}
				}
				b.ReportMetric(float64(conflicts), "conflicts")
				b.ReportMetric(float64(work), "work")
			})
		}
	}
}

// prove minimises the makespan, and fails the test if that takes more than the work.
func prove(tb testing.TB, e *engine.Engine, makespan engine.Var, work int64) search.Stats {
	tb.Helper()
	s := search.New(e, search.Options{Goal: search.Minimize, Objective: makespan})
	status := search.Found
	for status == search.Found {
		status = s.Run(tb.Context(), work-e.Work())
	}
	require.Equal(tb, search.Exhausted, status)
	return s.Stats()
}
