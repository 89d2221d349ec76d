package dovetail_test

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail"
	"github.com/dovetail/dovetail/problem"
)

// workedExample is the paper's; its optimum is 29.
func workedExample() *problem.Instance {
	in := &problem.Instance{
		Machines:    2,
		Conflicts:   [][2]int{{0, 5}, {1, 8}, {3, 4}, {2, 3}, {2, 4}},
		Maintenance: []problem.Maintenance{{Duration: 1, LatestStart: 19}},
	}
	processing := []int64{3, 1, 2, 10, 4, 1, 2, 3, 10, 1}
	for j, setup := range []int64{3, 1, 1, 5, 2, 1, 2, 2, 2, 1} {
		in.Jobs = append(in.Jobs, problem.Job{Setup: setup, Processing: processing[j]})
	}
	return in
}

// hard has the server and the machines about equally loaded, and dense conflicts.
func hard(tb testing.TB) *problem.Instance {
	tb.Helper()
	in, err := problem.PublishedGenerator(45, 3, 0.6, 50).Generate()
	require.NoError(tb, err)
	return in
}

func solve(tb testing.TB, in *problem.Instance, options dovetail.Options) *dovetail.Result {
	tb.Helper()
	result, err := dovetail.Solve(context.Background(), in, options)
	require.NoError(tb, err)
	if result.Schedule != nil {
		require.Empty(tb, problem.Check(in, result.Schedule, nil))
		require.Equal(tb, result.Schedule.Makespan(), result.Makespan)
		require.Equal(tb, result.Status == dovetail.Optimal, result.LowerBound == result.Makespan)
	}
	return result
}

func exactMethods() map[string]dovetail.Options {
	return map[string]dovetail.Options{
		"auto":       {},
		"auto cold":  {NoWarmStart: true},
		"compact":    {Method: dovetail.CP, NoWarmStart: true},
		"paper":      {Method: dovetail.CP, Model: dovetail.PaperModel, NoWarmStart: true},
		"warm paper": {Method: dovetail.CP, Model: dovetail.PaperModel, AnnealPreset: dovetail.PaperPreset},
		"sequence":   {Method: dovetail.Sequence, NoWarmStart: true},
	}
}

func TestProvesTheWorkedExample(t *testing.T) {
	for name, options := range exactMethods() {
		for _, options.Workers = range []int{1, 5} {
			in := workedExample()
			result := solve(t, in, options)
			assert.Equal(t, dovetail.Optimal, result.Status, name)
			assert.EqualValues(t, 29, result.Makespan, name)
			assert.Equal(t, workedExample(), in, "the instance was changed")
		}
	}
}

func TestNoJobsTakeNoTime(t *testing.T) {
	for name, options := range exactMethods() {
		result := solve(t, &problem.Instance{Machines: 1, Maintenance: []problem.Maintenance{{Duration: 3}}}, options)
		assert.Equal(t, dovetail.Optimal, result.Status, name)
		assert.Zero(t, result.Makespan, name)
	}
}

func TestOneWorkerRepeatsItselfExactly(t *testing.T) {
	for name, options := range exactMethods() {
		options.Workers, options.Seed, options.Stats, options.WorkLimit = 1, 7, true, 300_000
		if name == "auto" {
			options.WorkLimit = 4_000_000
		}
		var runs [2]*dovetail.Result
		for i := range runs {
			runs[i] = solve(t, hard(t), options)
			runs[i].Elapsed = 0
			for k := range runs[i].Stats.Methods {
				runs[i].Stats.Methods[k].Seconds = 0
			}
			for k := range runs[i].Stats.Rules {
				runs[i].Stats.Rules[k].Seconds = 0
			}
		}
		assert.NotEqual(t, dovetail.Optimal, runs[0].Status, name)
		assert.GreaterOrEqual(t, runs[0].Stats.Work, options.WorkLimit, name)
		assert.Equal(t, runs[0], runs[1], name)
	}
}

func TestCancellingKeepsTheBestScheduleAndNoGoroutine(t *testing.T) {
	before := runtime.NumGoroutine()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var last dovetail.Progress
	schedules := 0
	result, err := dovetail.Solve(ctx, hard(t), dovetail.Options{Workers: 4, Progress: func(p dovetail.Progress) {
		assert.GreaterOrEqual(t, p.LowerBound, last.LowerBound)
		if last.Schedule != nil {
			assert.LessOrEqual(t, p.Makespan, last.Makespan)
		}
		if p.Schedule != last.Schedule {
			schedules++
		}
		if last = p; schedules == 3 {
			cancel()
		}
	}})
	require.NoError(t, err)
	assert.Equal(t, dovetail.Feasible, result.Status)
	assert.Equal(t, last.Schedule, result.Schedule)
	assert.Equal(t, last.LowerBound, result.LowerBound)
	// A goroutine that has signalled its end may not have left the count yet.
	for range 1000 {
		if runtime.NumGoroutine() > before {
			time.Sleep(time.Millisecond)
		}
	}
	assert.LessOrEqual(t, runtime.NumGoroutine(), before)
}

func TestTheEarliestLimitStillGivesASchedule(t *testing.T) {
	for _, options := range []dovetail.Options{{TimeLimit: time.Nanosecond}, {WorkLimit: 1}, {WorkLimit: 1, Method: dovetail.CP}} {
		assert.Equal(t, dovetail.Feasible, solve(t, hard(t), options).Status)
		options.NoWarmStart = true
		assert.Equal(t, dovetail.Unknown, solve(t, hard(t), options).Status)
	}
}

func TestNeverWorseThanAValidStart(t *testing.T) {
	in := hard(t)
	good := solve(t, in, dovetail.Options{Workers: 1, WorkLimit: 1_000_000})
	for name, options := range exactMethods() {
		options.From, options.WorkLimit = good.Schedule, 5000
		result := solve(t, in, options)
		require.NotNil(t, result.Schedule, name)
		assert.LessOrEqual(t, result.Makespan, good.Makespan, name)
	}
}

func TestAnInvalidStartIsOnlyAHint(t *testing.T) {
	for _, from := range []*problem.Schedule{{}, {Jobs: make([]problem.Placement, 10)}, {Jobs: make([]problem.Placement, 99)}} {
		assert.EqualValues(t, 29, solve(t, workedExample(), dovetail.Options{From: from}).Makespan)
	}
}

func TestAMethodOverTheMemoryLimitSaysSo(t *testing.T) {
	result := solve(t, hard(t), dovetail.Options{Workers: 1, MemoryLimit: 10_000, WorkLimit: 3_000_000, Stats: true})
	assert.Equal(t, dovetail.Feasible, result.Status)
	aside := map[string]string{}
	for _, method := range result.Stats.Methods {
		aside[method.Name] = method.SteppedAside
	}
	assert.Contains(t, aside["sequence forward"], "memory")
	assert.Contains(t, aside["cp"], "memory")
}

func TestRefusesWhatItCannotDo(t *testing.T) {
	twoServers := workedExample()
	twoServers.Servers = 2
	for _, options := range []dovetail.Options{
		{Method: dovetail.Sequence}, {Method: dovetail.CP, Model: dovetail.PaperModel}, {AnnealPreset: dovetail.PaperPreset},
	} {
		_, err := dovetail.Solve(context.Background(), twoServers, options)
		var refusal *dovetail.OptionError
		require.ErrorAs(t, err, &refusal)
		assert.Equal(t, "servers", refusal.Rule)
		assert.ErrorContains(t, err, `"servers"`)
	}
	for _, options := range []dovetail.Options{
		{Method: "x"}, {Model: "x"}, {AnnealPreset: "x"}, {TimeLimit: -1}, {WorkLimit: -1}, {MemoryLimit: -1}, {Workers: -1},
		{Method: dovetail.Anneal, NoWarmStart: true},
	} {
		_, err := dovetail.Solve(context.Background(), workedExample(), options)
		require.ErrorAs(t, err, new(*dovetail.OptionError))
	}
	_, err := dovetail.Solve(context.Background(), nil, dovetail.Options{})
	require.ErrorAs(t, err, new(*problem.InvalidError))
}
