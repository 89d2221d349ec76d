package format_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/format"
	"github.com/dovetail/dovetail/problem"
)

func TestMaintenanceOption(t *testing.T) {
	for _, c := range []struct {
		specs []string
		unit  string
		scale format.Scale
		want  []problem.Maintenance
	}{
		{[]string{"none"}, "", format.Scale{PerUnit: 1}, nil},
		{[]string{"30@240..300", "5@60x2"}, "", format.Scale{PerUnit: 1}, []problem.Maintenance{
			{Duration: 30, EarliestStart: 240, LatestStart: 300}, {Duration: 5, LatestStart: 60, Servers: 2},
		}},
		{[]string{"0.5@1.25..2"}, "", format.Scale{PerUnit: 4}, []problem.Maintenance{{Duration: 2, EarliestStart: 5, LatestStart: 8}}},
		{[]string{"15@4:00..4:30"}, "", format.Scale{PerUnit: 1, Unit: "min"}, []problem.Maintenance{{Duration: 15, EarliestStart: 240, LatestStart: 270}}},
		{[]string{"0:20@4"}, "h", format.Scale{PerUnit: 3, Unit: "h"}, []problem.Maintenance{{Duration: 1, LatestStart: 12}}},
	} {
		doc := read(t, "x.dzn", cleanDZN, format.Options{Servers: 2, Maintenance: c.specs, Unit: c.unit})
		require.Equal(t, c.want, doc.Instance.Maintenance)
		require.Equal(t, c.scale, doc.Scale)
		require.Equal(t, 4*c.scale.PerUnit, doc.Instance.Jobs[0].Processing)
		require.Equal(t, 2, doc.Instance.Servers)
	}
}

func TestReplacedMaintenanceLeavesNoTraceInTheScale(t *testing.T) {
	doc := read(t, "x.dzn", changeDZN("Up = 1", "Up = 0.001"), format.Options{Maintenance: []string{"none"}})
	require.Equal(t, format.Scale{PerUnit: 1}, doc.Scale)
}

func TestPublishedLatestStartFollowsTheMachines(t *testing.T) {
	latest := func(content, machines string) string {
		doc := read(t, "x.dzn", content, format.Options{Machines: machines})
		return doc.Scale.Format(doc.Instance.Maintenance[0].LatestStart)
	}
	require.Equal(t, "4", latest(changeDZN("T = 8;", ""), "4"))
	require.Equal(t, "5", latest(changeDZN("T = 8;", "", "m = 2;", ""), "3"))
	require.Equal(t, "8", latest(cleanDZN, "4"))
	require.Equal(t, "6", latest(changeDZN("T = 8;", "", "[4,", "[4.5,"), "3"))
}

func TestMachinesOptionWithNamedMachines(t *testing.T) {
	const content = `{"machines": ["A", "B", "4"], "jobs": [{"processing": 1, "machines": ["B"]}]}`
	for machines, want := range map[string][]string{"2": {"A", "B"}, "5": {"A", "B", "4", "5", "6"}, "B,C": {"B", "C"}, "B,": {"B"}} {
		in := read(t, "x.json", content, format.Options{Machines: machines}).Instance
		require.Equal(t, want, in.MachineNames)
		require.Equal(t, "B", in.MachineName(in.Jobs[0].Machines[0]))
	}
	require.ErrorContains(t, readError(t, "x.json", content, format.Options{Machines: "1"}), `with --machines "1" there is no machine "B"`)
}

func TestWrongOptions(t *testing.T) {
	for flag, list := range map[string][]format.Options{
		"--machines":     {{Machines: "0"}, {Machines: "x"}, {Machines: "100001"}, {Machines: "a,a"}, {Machines: "a,,b"}},
		"--servers":      {{Servers: -1}, {Servers: problem.MaxServers + 1}},
		"--input-format": {{Format: "yaml"}},
		"--encoding":     {{Encoding: "morse"}},
		"--delimiter":    {{Delimiter: "ab"}, {Delimiter: `"`}},
		"--decimal":      {{Decimal: "x"}},
		"--unit":         {{Unit: "weeks"}},
		"--round":        {{Round: "0"}, {Round: "x"}},
		"--totals":       {{Totals: "yes"}},
		"--maintenance": {
			{Maintenance: []string{"30"}}, {Maintenance: []string{"30@"}}, {Maintenance: []string{"-1@5"}}, {Maintenance: []string{"1@5x0"}},
			{Maintenance: []string{"1@9..5"}}, {Maintenance: []string{"1@5x2"}}, {Maintenance: []string{"none", "1@5"}},
			{Maintenance: []string{"1@1e13"}},
		},
	} {
		for _, o := range list {
			var wrong *format.OptionError
			require.ErrorAs(t, readError(t, "x.dzn", cleanDZN, o), &wrong, "%+v", o)
			require.Equal(t, flag, wrong.Flag)
			require.ErrorContains(t, wrong, flag)
		}
	}
}

func TestFormatOptionOverridesTheName(t *testing.T) {
	require.Equal(t, coreInstance(), read(t, "x.csv", cleanDZN, format.Options{Format: format.DZN}).Instance)
}

func TestScaleFormat(t *testing.T) {
	for _, c := range []struct {
		perUnit, time int64
		want          string
	}{{0, 7, "7"}, {4, 6, "1.5"}, {4, -1, "-0.25"}, {1024, 1, "0.0009765625"}, {3, 4, "1.33"}, {3600, 1, "0.00028"}, {60, 90, "1.5"}} {
		require.Equal(t, c.want, format.Scale{PerUnit: c.perUnit}.Format(c.time))
	}
}
