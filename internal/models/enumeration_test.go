package models

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/internal/enumerate"
	"github.com/dovetail/dovetail/problem"
)

// smallWork is the work within which an instance of a few jobs must be solved,
// whatever the size of its times.
const smallWork = 3_000_000

// solve runs a solver until it is done, and checks every schedule on the way.
func solve(t testing.TB, in *problem.Instance, s *Solver, label ...any) {
	t.Helper()
	for !s.Done() {
		s.Run(t.Context(), 5000)
		require.NoError(t, s.Err(), label...)
		require.Less(t, s.Stats().Work, int64(smallWork), label...)
		if s.Best() != nil {
			require.Empty(t, problem.Check(in, s.Best(), nil), label...)
		}
	}
}

func requireOptimum(t *testing.T, in *problem.Instance, config Config, optimum int64, feasible bool) {
	t.Helper()
	label := []any{"model %d, seed %d", config.Kind, config.Seed}
	s, err := New(t.Context(), in, config)
	require.NoError(t, err, label...)
	solve(t, in, s, label...)
	require.Equal(t, feasible, s.Best() != nil, label...)
	if feasible {
		require.Equal(t, optimum, s.Best().Makespan(), label...)
		require.Equal(t, optimum, s.Lower(), label...)
	}
}

func TestCoreAgainstEnumeration(t *testing.T) {
	for seed := range uint64(enumerate.Count(400, 50_000)) {
		in := enumerate.Core(seed)
		optimum, _ := enumerate.Optimum(in)
		for _, kind := range []Kind{Compact, Paper} {
			requireOptimum(t, in, Config{Kind: kind, Seed: seed, Upper: -1, check: true}, optimum, true)
		}
	}
}

func TestShopAgainstEnumeration(t *testing.T) {
	for seed := range uint64(enumerate.Count(1500, 20_000)) {
		in := enumerate.Shop(seed)
		optimum, feasible := enumerate.Optimum(in)
		requireOptimum(t, in, Config{Seed: seed, Upper: -1, check: true}, optimum, feasible)
	}
}
