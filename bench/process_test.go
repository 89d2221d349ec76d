package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

// scratch is a folder that lasts for the whole run.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "dovetail-bench"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

// buildCommand builds a command as "make build" does, once in a run, and
// returns the path of the program.
func buildCommand(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(scratch, name)
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	if _, err := os.Stat(path); err != nil {
		build := exec.Command("go", "build", "-trimpath", "-o", path, "../cmd/"+name)
		build.Env = append(os.Environ(), "CGO_ENABLED=0")
		output, err := build.CombinedOutput()
		require.NoError(tb, err, "%s", output)
	}
	return path
}
