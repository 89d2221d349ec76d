package heuristics

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/internal/enumerate"
	"github.com/dovetail/dovetail/problem"
)

func newAnnealer(t testing.TB, in *problem.Instance, options Options) *Annealer {
	t.Helper()
	a, err := NewAnnealer(in, options)
	require.NoError(t, err)
	return a
}

// checkedBest is the makespan of the best schedule, which must be valid.
func checkedBest(t testing.TB, in *problem.Instance, a *Annealer) int64 {
	t.Helper()
	makespan, found := a.Makespan()
	require.True(t, found)
	best := a.Best()
	require.Empty(t, problem.Check(in, best, nil))
	require.Equal(t, makespan, best.Makespan())
	return makespan
}

func cancelled() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func TestTunedAgainstEnumeration(t *testing.T) {
	for name, generate := range map[string]func(uint64) *problem.Instance{"core": enumerate.Core, "shop": enumerate.Shop} {
		t.Run(name, func(t *testing.T) {
			count, missed := enumerate.Count(1500, 50_000), 0
			for seed := range uint64(count) {
				in := generate(seed)
				optimum, feasible := enumerate.Optimum(in)
				a := newAnnealer(t, in, Options{Seed: seed})
				if !feasible {
					a.Run(t.Context(), 10_000, 0)
					require.Nil(t, a.Best(), "seed %d", seed)
					require.Nil(t, Construct(t.Context(), in), "seed %d", seed)
					continue
				}
				if s := Construct(t.Context(), in); s != nil {
					require.Empty(t, problem.Check(in, s, nil), "seed %d", seed)
				}
				a.Run(t.Context(), 300_000, optimum)
				makespan := checkedBest(t, in, a)
				require.GreaterOrEqual(t, makespan, optimum, "seed %d", seed)
				if makespan > optimum {
					missed++
					t.Logf("seed %d: %d, optimum %d", seed, makespan, optimum)
				}
			}
			assert.LessOrEqual(t, missed, count/200)
		})
	}
}

func TestPaperAgainstEnumeration(t *testing.T) {
	for seed := range uint64(enumerate.Count(500, 50_000)) {
		in := enumerate.Core(seed)
		optimum, _ := enumerate.Optimum(in)
		a := newAnnealer(t, in, Options{Preset: Paper, Seed: seed})
		a.Run(t.Context(), 10_000, optimum)
		require.GreaterOrEqual(t, checkedBest(t, in, a), optimum, "seed %d", seed)
	}
}
