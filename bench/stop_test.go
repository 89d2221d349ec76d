package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	"github.com/dovetail/dovetail/problem"
)

// stopCase is a solve that would go on for far longer than it is allowed to.
type stopCase struct {
	jobs    int
	density float64
	method  string
	flags   []string
}

func stopCases() []stopCase {
	cases := []stopCase{{60, 0.5, "auto", nil}, {2000, 0.5, "auto", nil}}
	if *fullFlag {
		for _, jobs := range []int{200, 2000} {
			cases = append(cases,
				stopCase{jobs, 0.1, "auto", nil},
				stopCase{jobs, 0.5, "cp", []string{"--method", "cp", "--no-warm-start"}},
				stopCase{jobs, 0.5, "cp-paper", []string{"--method", "cp", "--model", "paper", "--no-warm-start"}},
				stopCase{jobs, 0.5, "sequence", []string{"--method", "sequence", "--no-warm-start"}},
				stopCase{jobs, 0.5, "anneal", []string{"--method", "anneal"}},
				stopCase{jobs, 0.5, "anneal-paper", []string{"--method", "anneal", "--anneal-preset", "paper"}})
		}
	}
	return cases
}

// stopMoments are spread so that a stop falls in reading, in setting up and in
// searching.
func stopMoments() []time.Duration {
	moments := []time.Duration{50 * time.Millisecond, 150 * time.Millisecond, 400 * time.Millisecond, time.Second}
	if *fullFlag {
		moments = append(moments, 250*time.Millisecond, 2*time.Second, 5*time.Second)
	}
	return moments
}

// BenchmarkStop measures how late the whole process ends after Ctrl-C, after
// SIGTERM and after its time limit, with its result printed and written as a
// page and a workbook. It reports the worst and the mean over several moments,
// the share of runs that had a schedule, and the share that ended before their
// moment and so measured nothing.
func BenchmarkStop(b *testing.B) {
	program := buildCommand(b, "dovetail")
	for _, c := range stopCases() {
		b.Run(fmt.Sprintf("jobs=%d/density=%g/method=%s", c.jobs, c.density, c.method), func(b *testing.B) {
			dir := b.TempDir()
			command := slices.Concat([]string{program, "solve", c.write(b, dir), "--json",
				"-o", filepath.Join(dir, "plan.html"), "-o", filepath.Join(dir, "plan.xlsx")}, c.flags)
			b.Run("by=ctrl-c", func(b *testing.B) { measureStops(b, command, os.Interrupt) })
			b.Run("by=time-limit", func(b *testing.B) { measureStops(b, command, nil) })
			if *fullFlag {
				b.Run("by=sigterm", func(b *testing.B) { measureStops(b, command, syscall.SIGTERM) })
			}
		})
	}
}

// write stores an instance with so many machines that the conflicts decide the
// makespan, which no bound then meets.
func (c stopCase) write(b *testing.B, dir string) string {
	b.Helper()
	generator := problem.PublishedGenerator(c.jobs, int(6/c.density), c.density, 1000)
	generator.Setups, generator.MinSetup, generator.MaxSetup = problem.SetupInRange, 1, 10
	in, err := generator.Generate()
	require.NoError(b, err)
	var text bytes.Buffer
	_, err = (&format.Document{Instance: in}).Write(&text, format.DZN)
	require.NoError(b, err)
	path := filepath.Join(dir, "instance.dzn")
	require.NoError(b, os.WriteFile(path, text.Bytes(), 0o600))
	return path
}

// measureStops stops the command by a signal, or by its time limit if that is nil.
func measureStops(b *testing.B, command []string, signal os.Signal) {
	b.Helper()
	if signal != nil && runtime.GOOS == "windows" {
		b.Skip("Windows cannot send a signal to a process")
	}
	var worst, total time.Duration
	var runs, scheduled, early float64
	for b.Loop() {
		for _, moment := range stopMoments() {
			late, status := stopOnce(b, command, signal, moment)
			runs++
			if status != "unknown" {
				scheduled++
			}
			if late < 0 {
				early++
			}
			worst, total = max(worst, late), total+max(late, 0)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(worst.Seconds()*1000, "worst-ms")
	b.ReportMetric(total.Seconds()*1000/max(runs-early, 1), "mean-ms")
	b.ReportMetric(scheduled/runs, "with-schedule")
	b.ReportMetric(early/runs, "ended-early")
}

func stopOnce(b *testing.B, command []string, signal os.Signal, moment time.Duration) (late time.Duration, status string) {
	b.Helper()
	timeLimit := moment
	if signal != nil {
		timeLimit = time.Minute
	}
	var stdout, stderr bytes.Buffer
	process := exec.Command(command[0], slices.Concat(command[1:], []string{"--time-limit", timeLimit.String()})...)
	process.Stdout, process.Stderr = &stdout, &stderr
	start := time.Now()
	require.NoError(b, process.Start())
	if signal != nil {
		timer := time.AfterFunc(moment-time.Since(start), func() { _ = process.Process.Signal(signal) })
		defer timer.Stop()
	}
	_ = process.Wait() // exit code 4, for a stop before any schedule, is an answer too
	late = time.Since(start) - moment
	if signal != nil && !process.ProcessState.Exited() && moment == stopMoments()[0] {
		return late, "unknown" // on a busy machine the program had not begun yet
	}
	var result struct{ Status string }
	require.NoError(b, json.Unmarshal(stdout.Bytes(), &result), "%s: %s", process.ProcessState, &stderr)
	return late, result.Status
}
