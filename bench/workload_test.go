package bench

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail"
	"github.com/dovetail/dovetail/bench/internal/known"
	"github.com/dovetail/dovetail/problem"
)

// BenchmarkWorkload solves the paper's grids inside the test process, where
// -cpuprofile and -memprofile can see it. The time is that of a whole set.
func BenchmarkWorkload(b *testing.B) {
	for _, w := range []struct {
		set, method string
		options     dovetail.Options
	}{
		{"paper10", "auto", dovetail.Options{}},
		{"paper15", "auto", dovetail.Options{}},
		{"paper10", "cp", dovetail.Options{Method: dovetail.CP, NoWarmStart: true}},
	} {
		b.Run("set="+w.set+"/method="+w.method, func(b *testing.B) {
			w.options.Workers, w.options.TimeLimit = 1, limit(10*time.Second)
			files := loadSet(b, w.set)
			var instances []*problem.Instance
			for _, file := range files {
				instances = append(instances, readInstance(b, file.path))
			}
			b.ReportAllocs()
			for b.Loop() {
				for i, in := range instances {
					result, err := dovetail.Solve(b.Context(), in, w.options)
					require.NoError(b, err)
					require.NotNil(b, result.Schedule)
					files[i].accept(b, w.method, known.Bounds{Lower: result.LowerBound, Upper: result.Makespan})
				}
			}
		})
	}
}
