package bench

import (
	"cmp"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkFlatZinc runs the same MiniZinc models with Chuffed and with
// fzn-dovetail, on one core each. It reports Dovetail's total solve time as a
// share of Chuffed's, and how many of Chuffed's proofs it missed. A quick run
// takes a few instances for 2 s; with -full it takes all for 20 s.
func BenchmarkFlatZinc(b *testing.B) {
	for _, c := range []struct {
		model, set string
		flags      []string
		quickStep  int
	}{
		{"paper", "paper10", nil, 31},
		{"tuned", "paper10", []string{"-f"}, 31},
		{"jobshop", "minizinc-jobshop", []string{"-f"}, 9},
		{"rcpsp", "minizinc-rcpsp", []string{"-f"}, 8},
	} {
		b.Run("model="+c.model, func(b *testing.B) {
			var set []*instance
			for i, in := range loadSet(b, c.set) {
				if i%cmp.Or(*everyFlag, share(c.quickStep, 1)) == 0 {
					set = append(set, in)
				}
			}
			chuffed := solver{
				name: "chuffed", model: "models/" + c.model + ".mzn", flags: c.flags,
				limit: limit(share(2*time.Second, 20*time.Second)),
			}
			ours := chuffed
			ours.name, ours.backend = "dovetail", installFlatZinc(b)
			theirs := measure(b, chuffed, set)
			measure(b, ours, set, func(b *testing.B, r record) { reportAgainst(b, r, theirs) })
		})
	}
}

// installFlatZinc returns the solver configuration of a newly built fzn-dovetail.
func installFlatZinc(tb testing.TB) string {
	tb.Helper()
	dir := filepath.Join(scratch, "solvers")
	output, err := exec.CommandContext(tb.Context(), buildCommand(tb, "fzn-dovetail"), "--install", dir).CombinedOutput()
	require.NoError(tb, err, "%s", output)
	return filepath.Join(dir, "dovetail.msc")
}

func reportAgainst(b *testing.B, ours, chuffed record) {
	b.Helper()
	if len(chuffed) == 0 {
		return
	}
	var missed float64
	for in, answers := range ours {
		missed += oneIf(chuffed[in][0].proved() && !answers[0].proved())
	}
	b.ReportMetric(ours.mean(solveTime)/chuffed.mean(solveTime), "share-of-chuffed")
	b.ReportMetric(missed, "missed-proofs")
}
