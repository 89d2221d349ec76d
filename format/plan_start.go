package format

import (
	"fmt"
	"slices"

	"github.com/dovetail/dovetail/problem"
)

// Start is the plan as a schedule to start a search from, in the document's
// time units. A job that the plan lacks has a SetupStart of -1. The warnings
// tell which jobs were added, removed or changed since the plan was made, and
// whether it breaks a rule.
func (p *Plan) Start() (schedule *problem.Schedule, warnings []string) {
	// Rounding all times down keeps a valid plan valid: durations and limits are
	// whole units, so a + d <= b implies floor(a) + d <= floor(b).
	down := func(t int64) int64 { return max(t, 0) / p.factor }
	schedule = p.schedule.Clone()
	var added, changed []string
	for j := range schedule.Jobs {
		at, job := &schedule.Jobs[j], &p.in.Jobs[j]
		if !p.placed[j] {
			added = append(added, p.in.JobName(j))
			*at = problem.Placement{SetupStart: -1, ProcessingStart: -1, End: -1}
			continue
		}
		if at.ProcessingStart-at.SetupStart != job.Setup || at.End-at.ProcessingStart != job.Processing {
			changed = append(changed, p.in.JobName(j))
		}
		at.Machine = max(at.Machine, 0)
		at.SetupStart, at.ProcessingStart, at.End = down(at.SetupStart), down(at.ProcessingStart), down(at.End)
	}
	for i := range schedule.Maintenance {
		at := &schedule.Maintenance[i]
		at.Start, at.End = down(at.Start), down(at.End)
	}
	return schedule, p.startWarnings(added, changed)
}

func (p *Plan) startWarnings(added, changed []string) (warnings []string) {
	const asHint = "; its order of jobs is used as a hint"
	for _, difference := range [...]struct {
		names []string
		text  string
	}{
		{p.unknown, "removed since the earlier schedule: %s"},
		{added, "added since the earlier schedule: %s" + asHint},
		{changed, "changed since the earlier schedule: the times of %s" + asHint},
	} {
		if len(difference.names) > 0 {
			warnings = append(warnings, fmt.Sprintf(difference.text, some(difference.names, quote)))
		}
	}
	broken := slices.DeleteFunc(p.broken(), func(f problem.Finding) bool { return f.Rule == problem.RuleDuration && len(f.Jobs) > 0 })
	if len(broken) > 0 {
		text := broken[0].Text
		if len(broken) > 1 {
			text += fmt.Sprintf(", and %d more", len(broken)-1)
		}
		warnings = append(warnings, "the earlier schedule is not valid ("+text+")"+asHint)
	}
	return warnings
}
