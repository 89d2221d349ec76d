package format_test

import (
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	"github.com/dovetail/dovetail/problem"
)

// The files under testdata are as the first release wrote them. Every later one
// must open them whole, so they are never written again.

func storedDocument() *format.Document {
	return &format.Document{Scale: format.Scale{PerUnit: 2, Unit: "min"}, Instance: &problem.Instance{
		Machines: 2, MachineNames: []string{"Press A", "Press B"}, Servers: 2,
		Jobs: []problem.Job{
			{Name: "0042", Setup: 3, Processing: 16, Tools: []string{"mould-a"}},
			{Name: "Türblech", Setup: 4, Processing: 10, Release: 8, Deadline: new(int64(60)), Machines: []int{0}},
			{Name: "=1+1", Setup: 2, Processing: 13, After: []int{0}, Tools: []string{"mould-a"}},
		},
		Conflicts:   [][2]int{{0, 1}},
		Maintenance: []problem.Maintenance{{Duration: 4, EarliestStart: 40, LatestStart: 50, Servers: 2}, {Duration: 2, LatestStart: 80}},
	}}
}

func storedResult() format.Result {
	return format.Result{Status: "optimal", LowerBound: 34, Elapsed: 400 * time.Microsecond, Schedule: &problem.Schedule{
		Jobs: []problem.Placement{
			{Machine: 1, Server: 0, SetupStart: 0, ProcessingStart: 3, End: 19},
			{Machine: 0, Server: 1, SetupStart: 15, ProcessingStart: 19, End: 29},
			{Machine: 1, Server: 0, SetupStart: 19, ProcessingStart: 21, End: 34},
		},
		Maintenance: []problem.Stop{{Start: 40, End: 44, Servers: []int{0, 1}}, {Start: 0, End: 2, Servers: []int{1}}},
	}}
}

// storedShop supplies what the stored tables lack.
var storedShop = format.Options{Machines: "Press A,Press B", Servers: 2, Maintenance: []string{"2@20..25x2", "1@40"}}

func TestStoredInstancesOpenWhole(t *testing.T) {
	core := &format.Document{Instance: coreInstance(), Scale: format.Scale{PerUnit: 1}}
	for name, c := range map[string]struct {
		options format.Options
		want    *format.Document
	}{
		"instance.json":     {format.Options{}, storedDocument()},
		"instance.csv":      {storedShop, storedDocument()},
		"instance.tsv":      {storedShop, storedDocument()},
		"instance.xlsx":     {storedShop, storedDocument()},
		"instance.dzn":      {format.Options{}, core},
		"instance-dzn.json": {format.Options{}, core},
	} {
		doc, err := format.ReadFile(t.Context(), "testdata/"+name, c.options)
		require.NoError(t, err)
		require.Equal(t, c.want.Instance, doc.Instance, name)
		require.Equal(t, c.want.Scale, doc.Scale, name)
		require.Empty(t, doc.Warnings)
	}
}

func TestStoredSchedulesOpenWhole(t *testing.T) {
	for _, name := range []string{"schedule.json", "schedule.csv", "schedule.tsv", "schedule.xlsx"} {
		plan, err := storedDocument().ReadPlanFile(t.Context(), "testdata/"+name, format.Options{})
		require.NoError(t, err)
		require.Empty(t, plan.Check(), name)
		require.Empty(t, plan.Warnings, name)
		schedule, _ := plan.Start()
		require.Equal(t, storedResult().Schedule, schedule, name)
	}
}

func TestResultsKeepTheirStoredForm(t *testing.T) {
	for _, f := range []format.Format{format.JSON, format.CSV} {
		want, err := os.ReadFile("testdata/schedule." + string(f))
		require.NoError(t, err)
		require.Equal(t, string(want), writeResult(t, storedDocument(), f, storedResult()))
	}
}

func TestAMissingFileIsTheSystemsError(t *testing.T) {
	_, err := format.ReadFile(t.Context(), "testdata/missing.json", format.Options{})
	require.ErrorIs(t, err, os.ErrNotExist)
}
