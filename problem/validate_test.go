package problem_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/problem"
)

func TestValidateNamesThePlaceAndTheCause(t *testing.T) {
	type instance = *problem.Instance
	for _, test := range []struct {
		list   string
		index  int
		cause  string
		change func(instance)
	}{
		{"", 0, "0 machines", func(in instance) { in.Machines = 0 }},
		{"", 0, "machines are over the limit", func(in instance) { in.Machines = problem.MaxMachines + 1 }},
		{"", 0, "-1 servers", func(in instance) { in.Servers = -1 }},
		{"", 0, "1 machine names", func(in instance) { in.MachineNames = []string{"x"} }},
		{"machines", 1, `both called "x"`, func(in instance) { in.MachineNames = []string{"x", "x"} }},
		{"machines", 0, "empty name", func(in instance) { in.MachineNames = []string{"", "x"} }},
		{"jobs", 3, `jobs 1 and 4 are both called "a"`, func(in instance) { in.Jobs[3].Name = "a" }},
		{"jobs", 3, `both called "4"`, func(in instance) { in.Jobs[0].Name, in.Jobs[3].Name = "4", "" }},
		{"jobs", 1, `job "b": setup is negative`, func(in instance) { in.Jobs[1].Setup = -1 }},
		{"jobs", 1, "processing is over the limit", func(in instance) { in.Jobs[1].Processing = math.MaxInt64 }},
		{"jobs", 0, "deadline is negative", func(in instance) { *in.Jobs[0].Deadline = -1 }},
		{"jobs", 2, "total time over the limit", func(in instance) { in.Jobs[2].Processing = problem.MaxTime }},
		{"jobs", 2, "after job 6", func(in instance) { in.Jobs[2].After[0] = 5 }},
		{"jobs", 2, "lists machine 3", func(in instance) { in.Jobs[2].Machines[0] = 2 }},
		{"jobs", 1, "tool with an empty name", func(in instance) { in.Jobs[1].Tools[0] = "" }},
		{"conflicts", 1, "names job 0", func(in instance) { in.Conflicts[1][1] = -1 }},
		{"conflicts", 2, "with itself", func(in instance) { in.Conflicts[2][0] = 0 }},
		{"maintenance", 0, "later than latest_start", func(in instance) { in.Maintenance[0].EarliestStart = 6 }},
		{"maintenance", 0, "total time over the limit", func(in instance) { in.Maintenance[0].Duration = problem.MaxTime }},
		{"maintenance", 0, "takes 2 servers, but the shop has 1", func(in instance) { in.Servers = 0 }},
	} {
		in, _ := shop()
		test.change(in)
		var invalid *problem.InvalidError
		require.ErrorAs(t, in.Validate(), &invalid, test.cause)
		assert.Contains(t, invalid.Error(), test.cause)
		assert.Equal(t, test.list, invalid.List, test.cause)
		assert.Equal(t, test.index, invalid.Index, test.cause)
	}
}

func TestRulesThatCannotHoldAreStillValid(t *testing.T) {
	in, _ := shop()
	in.Jobs[0].After, in.Jobs[0].Release = []int{0, 2}, 100
	require.NoError(t, in.Validate())
	require.Error(t, (*problem.Instance)(nil).Validate())
}
