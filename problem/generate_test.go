package problem_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/problem"
)

func generate(t testing.TB, g problem.Generator) *problem.Instance {
	t.Helper()
	in, err := g.Generate()
	require.NoError(t, err)
	return in
}

func fingerprint(t *testing.T, generators ...problem.Generator) string {
	t.Helper()
	var text []byte
	for _, g := range generators {
		in := generate(t, g)
		text = fmt.Appendln(text, in.Machines, in.Conflicts)
		for _, job := range in.Jobs {
			text = fmt.Appendln(text, job.Setup, job.Processing)
		}
		for _, m := range in.Maintenance {
			text = fmt.Appendln(text, m.Duration, m.EarliestStart, m.LatestStart)
		}
	}
	return fmt.Sprintf("%.8x", sha256.Sum256(text))
}

// Users publish seeds in place of files. Never update these values.
func TestSeedsKeepTheirInstances(t *testing.T) {
	var grid, rules []problem.Generator
	for _, entry := range append(problem.Grid(1, 10, 10), problem.Grid(1, 15, 10)...) {
		grid = append(grid, entry.Generator)
	}
	assert.Equal(t, "391a8cc3dbe7413e", fingerprint(t, grid...))

	for _, rule := range []problem.SetupRule{problem.SetupUpToProcessing, problem.SetupInRange, problem.SetupShort, problem.SetupBalanced} {
		rules = append(rules, problem.Generator{
			Seed: math.MaxUint64, Jobs: 3000, Machines: 4, Density: 0.0003, MaxProcessing: 1e7,
			Setups: rule, MinSetup: 5, MaxSetup: 9, MaintenanceDuration: 30,
		})
	}
	assert.Equal(t, "39a719080284c635", fingerprint(t, rules...))
}

func TestEachPairConflictsWithTheDensity(t *testing.T) {
	const jobs, draws = 6, 4000
	for _, density := range []float64{0, 1e-300, 0.02, 0.3, 0.9, 1} {
		counts := map[[2]int]float64{}
		g := problem.PublishedGenerator(jobs, 2, density, 10)
		for g.Seed = range uint64(draws) {
			for _, pair := range generate(t, g).Conflicts {
				counts[pair]++
			}
		}
		for a := range jobs {
			for b := a + 1; b < jobs; b++ {
				assert.InDelta(t, density*draws, counts[[2]int{a, b}], 4*math.Sqrt(draws*density*(1-density))+1e-9, "pair %d, %d at %v", a, b, density)
				delete(counts, [2]int{a, b})
			}
		}
		assert.Empty(t, counts, "pairs out of order")
	}
}

func TestSparseConflictsAmongManyJobs(t *testing.T) {
	in := generate(t, problem.PublishedGenerator(100_000, 3, 2e-5, 50))
	assert.InDelta(t, 100_000, len(in.Conflicts), 1500)
}

func TestTimesFillTheirRanges(t *testing.T) {
	for rule, want := range map[problem.SetupRule][2]int64{
		problem.SetupUpToProcessing: {1, 20}, problem.SetupInRange: {0, 3}, problem.SetupShort: {1, 2}, problem.SetupBalanced: {1, 10},
	} {
		g := problem.Generator{Jobs: 5000, Machines: 3, MinProcessing: 7, MaxProcessing: 20, Setups: rule, MaxSetup: 3}
		setups, processing := [2]int64{99, 0}, [2]int64{99, 0}
		for _, job := range generate(t, g).Jobs {
			setups = [2]int64{min(setups[0], job.Setup), max(setups[1], job.Setup)}
			processing = [2]int64{min(processing[0], job.Processing), max(processing[1], job.Processing)}
			require.LessOrEqual(t, job.Setup, max(job.Processing, 10))
		}
		assert.Equal(t, want, setups, rule)
		assert.Equal(t, [2]int64{7, 20}, processing, rule)
	}
}

func TestPublishedMaintenanceRoundsUp(t *testing.T) {
	g := problem.PublishedGenerator(5, 3, 0, 2)
	g.MinProcessing = 2
	assert.Equal(t, []problem.Maintenance{{Duration: 1, LatestStart: 4}}, generate(t, g).Maintenance)
	g.MaintenanceDuration = 0
	assert.Empty(t, generate(t, g).Maintenance)
}

func TestGeneratorRefusesBadSettings(t *testing.T) {
	for want, change := range map[string]func(*problem.Generator){
		"number of jobs is -1":       func(g *problem.Generator) { g.Jobs = -1 },
		"number of machines is 0":    func(g *problem.Generator) { g.Machines = 0 },
		"density is 30":              func(g *problem.Generator) { g.Density = 30 },
		"density is NaN":             func(g *problem.Generator) { g.Density = math.NaN() },
		"conflicts, over the limit":  func(g *problem.Generator) { g.Jobs = 100_000 },
		"is above the longest":       func(g *problem.Generator) { g.MinProcessing = 11 },
		"setup time is negative":     func(g *problem.Generator) { g.Setups, g.MinSetup = problem.SetupInRange, -1 },
		"longest processing time is": func(g *problem.Generator) { g.MaxProcessing = math.MaxInt64 },
		"total time over the limit":  func(g *problem.Generator) { g.MaxProcessing = problem.MaxTime },
		"maintenance is negative":    func(g *problem.Generator) { g.MaintenanceDuration = -1 },
		`setups "normal"`:            func(g *problem.Generator) { g.Setups = "normal" },
	} {
		g := problem.PublishedGenerator(10, 2, 0.3, 10)
		change(&g)
		_, err := g.Generate()
		assert.ErrorContains(t, err, want)
	}
}

func TestGrid(t *testing.T) {
	grid := problem.Grid(7, 15, 10)
	require.Len(t, grid, 180)
	assert.Equal(t, "n15-m5-d50-b50-10", grid[179].Name)
	assert.Subset(t, grid, problem.Grid(7, 15, 2))
	seeds := map[uint64]bool{}
	for _, entry := range append(grid, problem.Grid(8, 15, 10)...) {
		seeds[entry.Generator.Seed] = true
	}
	assert.Len(t, seeds, 360)
}

func BenchmarkGenerateSparse(b *testing.B) {
	for _, jobs := range []int{1000, 10_000, 100_000} {
		b.Run(fmt.Sprintf("jobs=%d", jobs), func(b *testing.B) {
			for b.Loop() {
				generate(b, problem.PublishedGenerator(jobs, 3, 10/float64(jobs), 50))
			}
		})
	}
}
