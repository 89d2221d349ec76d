// Package mzntest finds the MiniZinc programs that tests compare with.
package mzntest

import (
	"os"
	"os/exec"
	"testing"
)

// Require skips a test unless MiniZinc is installed with Gecode. In CI it fails instead.
func Require(t *testing.T) {
	t.Helper()
	if err := exec.CommandContext(t.Context(), "minizinc", "--solver-json", "gecode").Run(); err != nil {
		const message = "this test needs minizinc on the PATH, with Gecode: "
		if os.Getenv("CI") != "" {
			t.Fatal(message, err)
		}
		t.Skip(message, err)
	}
}
