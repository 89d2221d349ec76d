package peer

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	statistics = `{"type": "statistics", "statistics": {"flatTime": 9}}
{"type": "statistics", "statistics": {"failures": 401, "time": 0.5, "solveTime": 0.25}}
`
	solution = `{"type": "solution", "output": {"default": "makespan = 45;", "json": {"st": [1], "_objective": 45}}}
{"type": "statistics", "statistics": {"nSolutions": 1}}
`
	optimal = `{"type": "status", "status": "OPTIMAL_SOLUTION"}`
)

func TestParse(t *testing.T) {
	for stream, want := range map[string]Outcome{
		statistics + solution + optimal:                 {Found: true, Objective: 45, Proved: true, Solve: time.Second / 4, Conflicts: 401},
		statistics + solution:                           {Found: true, Objective: 45, Solve: time.Second, Conflicts: 401},
		`{"type": "status", "status": "UNKNOWN"}`:       {Solve: time.Second},
		`{"type": "status", "status": "UNSATISFIABLE"}`: {Proved: true},
	} {
		got, err := parse(strings.NewReader(stream), time.Second)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestParseRefusesWhatWouldGiveAFalseFigure(t *testing.T) {
	for stream, want := range map[string]string{
		solution + optimal: "no solveTime",
		`{"type": "error", "message": "no such file"}`: "no such file",
		statistics + "=====ERROR=====":                 "reading MiniZinc's output",
	} {
		_, err := parse(strings.NewReader(stream), time.Second)
		assert.ErrorContains(t, err, want)
	}
}

func TestFindSaysWhatToInstall(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	assert.ErrorContains(t, Find(Chuffed), "install the MiniZinc bundle")
}
