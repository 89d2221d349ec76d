package dovetail_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail"
	"github.com/dovetail/dovetail/internal/enumerate"
	"github.com/dovetail/dovetail/search/sequence"
)

// proofWork is far more than any small instance needs, and far less than a search
// would that crept through times of 10^8.
const proofWork = 100_000_000

func TestCoreAgreesWithEnumeration(t *testing.T) {
	t.Parallel()
	for seed := range uint64(enumerate.Count(500, 50_000)) {
		in := enumerate.Core(seed)
		optimum, _ := enumerate.Optimum(in)
		for name, options := range exactMethods() {
			options.Workers, options.Seed, options.WorkLimit = 1, seed, proofWork
			result := solve(t, in, options)
			require.LessOrEqual(t, result.LowerBound, optimum, "%s, seed %d", name, seed)
			require.GreaterOrEqual(t, result.Makespan, optimum, "%s, seed %d", name, seed)
			if name != "sequence" || sequence.Complete(in) {
				require.Equal(t, dovetail.Optimal, result.Status, "%s, seed %d", name, seed)
			}
		}
		for _, preset := range []dovetail.Preset{dovetail.TunedPreset, dovetail.PaperPreset} {
			result := solve(t, in, dovetail.Options{Method: dovetail.Anneal, AnnealPreset: preset, Workers: 1, WorkLimit: 3000})
			require.LessOrEqual(t, result.LowerBound, optimum, "%s, seed %d", preset, seed)
			require.GreaterOrEqual(t, result.Makespan, optimum, "%s, seed %d", preset, seed)
		}
	}
}

func TestShopAgreesWithEnumeration(t *testing.T) {
	t.Parallel()
	infeasible := 0
	for seed := range uint64(enumerate.Count(1000, 20_000)) {
		in := enumerate.Shop(seed)
		optimum, feasible := enumerate.Optimum(in)
		for _, options := range []dovetail.Options{{}, {Method: dovetail.CP, NoWarmStart: true}} {
			options.Workers, options.WorkLimit = 1+int(seed%3), proofWork
			result := solve(t, in, options)
			if feasible {
				require.Equal(t, dovetail.Optimal, result.Status, "seed %d", seed)
				require.Equal(t, optimum, result.Makespan, "seed %d", seed)
				continue
			}
			infeasible++
			require.Equal(t, dovetail.Infeasible, result.Status, "seed %d", seed)
			require.NotEmpty(t, result.Explanation.Rules, "seed %d", seed)
			require.True(t, result.Explanation.Minimal, "seed %d", seed)
		}
		result := solve(t, in, dovetail.Options{Method: dovetail.Anneal, Workers: 1, WorkLimit: 3000})
		if feasible {
			require.NotEqual(t, dovetail.Infeasible, result.Status, "seed %d", seed)
			require.LessOrEqual(t, result.LowerBound, optimum, "seed %d", seed)
		}
	}
	require.Positive(t, infeasible)
}
