package engine_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/dovetail/dovetail/engine"
)

// BenchmarkConflictAnalysis learns from a chain of tasks that overshoots its
// deadline. Every link is an edge under a decision of its own, so analysis walks
// the whole chain and the clause has a literal for each task. ns/learn is the
// part spent in Learn; the rest makes the decisions.
func BenchmarkConflictAnalysis(b *testing.B) {
	for _, tasks := range []int{10, 100, 1000} {
		b.Run(fmt.Sprintf("tasks=%d", tasks), func(b *testing.B) {
			e := engine.New(engine.Options{})
			first := e.NewVar(0, 1e15)
			last, links := first, []engine.Lit{}
			for range tasks - 1 {
				next, link := e.NewVar(0, e.Upper(last)+1), e.NewBool()
				e.AddEdge(last, next, 1, link)
				last, links = next, append(links, link)
			}
			// Each clause rules out one release, and the next round takes the one before.
			release := int64(1e14)
			e.WatchLower(e.Register(rule{propagate: func(e *engine.Engine) bool {
				return e.Lower(first) < release || e.Fail(first.AtLeast(release), last.AtLeast(release+int64(tasks-1)))
			}}, engine.Spec{Name: "deadline"}), first)

			var learning time.Duration
			b.ReportAllocs()
			for b.Loop() {
				release--
				e.AddClause(first.AtMost(release)) // retires the last clause
				for _, link := range links {
					e.Propagate()
					e.Decide(link)
				}
				e.Propagate()
				e.Decide(first.AtLeast(release))
				outcome := e.Propagate()
				start := time.Now()
				if outcome != engine.Conflict || !e.Learn() {
					b.Fatal("no conflict to learn from: ", e.Err())
				}
				learning += time.Since(start)
			}
			b.ReportMetric(float64(learning.Nanoseconds())/float64(b.N), "ns/learn")
		})
	}
}
