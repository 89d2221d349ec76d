package problem_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/dovetail/dovetail/problem"
)

// shop uses every rule, and its schedule meets most of them with nothing to spare.
//
//	time       0 1 2 3 4 5 6 7 8 9
//	machine 1  s a a a s c c
//	machine 2    s s s b     s d
//	server 1   a b b b c M M d
func shop() (*problem.Instance, *problem.Schedule) {
	in := &problem.Instance{
		Machines: 2, Servers: 2,
		Jobs: []problem.Job{
			{Name: "a", Setup: 1, Processing: 3, Tools: []string{"mould", "mould"}, Deadline: new(int64(4))},
			{Name: "b", Setup: 3, Processing: 1, Tools: []string{"mould"}, Release: 1},
			{Name: "c", Setup: 1, Processing: 2, After: []int{0}, Machines: []int{0}},
			{Name: "d", Setup: 1, Processing: 1},
			{Name: "empty"},
		},
		Conflicts:   [][2]int{{1, 2}, {2, 1}, {4, 0}},
		Maintenance: []problem.Maintenance{{Duration: 2, EarliestStart: 3, LatestStart: 5, Servers: 2}},
	}
	s := &problem.Schedule{Jobs: make([]problem.Placement, 5), Maintenance: []problem.Stop{{Start: 5, End: 7, Servers: []int{1, 0}}}}
	for j, at := range [][2]int{{0, 0}, {1, 1}, {0, 4}, {1, 7}, {0, 2}} {
		s.Jobs[j].Machine = at[0]
		move(in, s, j, int64(at[1]))
	}
	return in, s
}

func move(in *problem.Instance, s *problem.Schedule, j int, start int64) {
	at := &s.Jobs[j]
	at.SetupStart, at.ProcessingStart, at.End = start, start+in.Jobs[j].Setup, start+in.Jobs[j].Length()
}

func TestCheckAcceptsTouchingAndEmptyIntervals(t *testing.T) {
	in, s := shop()
	assert.Empty(t, problem.Check(in, s, nil))
	assert.EqualValues(t, 9, s.Makespan())
}

func TestCheckNamesEachBrokenRule(t *testing.T) {
	type instance = *problem.Instance
	type schedule = *problem.Schedule
	for _, test := range []struct {
		rule   problem.Rule
		text   string
		change func(instance, schedule)
	}{
		{problem.RuleShape, "has 4 jobs", func(_ instance, s schedule) { s.Jobs = s.Jobs[:4] }},
		{problem.RuleShape, "has 0 maintenances", func(_ instance, s schedule) { s.Maintenance = nil }},
		{problem.RuleShape, "not valid", func(in instance, _ schedule) { in.Conflicts[0][0] = 9 }},
		{problem.RuleShape, "before time 0", func(in instance, s schedule) { move(in, s, 4, -1) }},
		{problem.RuleShape, "machine 3, but there are 2", func(_ instance, s schedule) { s.Jobs[3].Machine = 2 }},
		{problem.RuleShape, "server 0", func(_ instance, s schedule) { s.Jobs[3].Server = -1 }},
		{problem.RuleShape, "stops server 3", func(_ instance, s schedule) { s.Maintenance[0].Servers[0] = 2 }},
		{problem.RuleShape, "twice", func(_ instance, s schedule) { s.Maintenance[0].Servers = []int{0, 1, 1} }},
		{problem.RuleDuration, "setup takes 1", func(_ instance, s schedule) { s.Jobs[3].ProcessingStart, s.Jobs[3].End = 9, 10 }},
		{problem.RuleDuration, "but takes 1", func(_ instance, s schedule) { s.Jobs[3].End = math.MinInt64 }},
		{problem.RuleDuration, "but takes 2", func(_ instance, s schedule) { s.Maintenance[0].End = 6 }},
		{problem.RuleRelease, `"b" starts at 1, but is released at 2`, func(in instance, _ schedule) { in.Jobs[1].Release = 2 }},
		{problem.RuleDeadline, `"a" ends at 4, but is due at 3`, func(in instance, _ schedule) { *in.Jobs[0].Deadline = 3 }},
		{problem.RuleAfter, `must follow "b", which ends at 5`, func(in instance, _ schedule) { in.Jobs[2].After = []int{1} }},
		{problem.RuleMachines, "not one of its machines", func(in instance, _ schedule) { in.Jobs[2].Machines = []int{1} }},
		{problem.RuleMaintenance, "from 3 to 4", func(in instance, _ schedule) { in.Maintenance[0].LatestStart = 4 }},
		{problem.RuleMaintenance, "from 6 to 6", func(in instance, _ schedule) { in.Maintenance[0].EarliestStart, in.Maintenance[0].LatestStart = 6, 6 }},
		{problem.RuleMaintenance, "must stop 2", func(_ instance, s schedule) { s.Maintenance[0].Servers = []int{0} }},
		{problem.RuleMachineCapacity, `"b" from 1 to 5 and "d" from 4 to 6`, func(in instance, s schedule) { move(in, s, 3, 4); s.Jobs[3].Server = 1 }},
		{problem.RuleServerCapacity, `maintenance 1 from 5 to 7 and "d" from 6 to 7`, func(in instance, s schedule) { move(in, s, 3, 6) }},
		{problem.RuleConflict, `"b" from 4 to 6 and "c" from 5 to 7`, func(in instance, s schedule) { in.Jobs[1].Processing++; move(in, s, 1, 1) }},
		{problem.RuleTool, `tool "mould"`, func(in instance, s schedule) { in.Jobs[1].Setup--; move(in, s, 1, 1) }},
	} {
		in, s := shop()
		test.change(in, s)
		found := problem.Check(in, s, nil)
		require.Len(t, found, 1, test.text)
		assert.Equal(t, test.rule, found[0].Rule, test.text)
		assert.Contains(t, found[0].Text, test.text)
	}
}

func TestCheckNamesEveryJobUnderALongOne(t *testing.T) {
	in := &problem.Instance{Machines: 1, Jobs: []problem.Job{{Processing: 9}, {Processing: 1}, {Name: "\x1b[2J", Processing: 1}}}
	s := &problem.Schedule{Jobs: make([]problem.Placement, 3)}
	for j := range 3 {
		move(in, s, j, int64(3*j))
	}
	found := problem.Check(in, s, func(t int64) string { return fmt.Sprintf("%d min", t) })
	require.Len(t, found, 2)
	assert.Equal(t, []int{0, 2}, found[1].Jobs)
	assert.Contains(t, found[1].Text, `"\x1b[2J" from 6 min to 7 min`)
}

func TestClonesShareNothing(t *testing.T) {
	in, s := shop()
	otherIn, otherS := in.Clone(), s.Clone()
	require.Equal(t, in, otherIn)
	require.Equal(t, s, otherS)
	*otherIn.Jobs[0].Deadline, otherIn.Jobs[0].Tools[0], otherIn.Jobs[2].After[0], otherIn.Jobs[2].Machines[0] = 0, "x", 1, 1
	otherIn.Conflicts[0][0], otherIn.Maintenance[0].Duration, otherS.Jobs[0].End, otherS.Maintenance[0].Servers[0] = 3, 0, 0, 5
	wantIn, wantS := shop()
	assert.Equal(t, wantIn, in)
	assert.Equal(t, wantS, s)
}
