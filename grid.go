package dovetail

import "github.com/dovetail/dovetail/problem"

// grid is a step of which every duration and earliest start is a multiple, such as
// a planner's quarter of an hour. Counting in steps makes every bound round up to
// one, and keeps the schedules on the grid.
//
// Nothing is lost. Rounding every start of a valid schedule down to the grid keeps
// it valid, since each rule holds two starts a whole number of steps apart, or
// holds one after a step or before some time.
type grid int64

// coarse returns the instance counted in steps.
func (g grid) coarse(in *problem.Instance) *problem.Instance {
	if g == 1 {
		return in
	}
	step, out := int64(g), in.Clone()
	for j := range out.Jobs {
		job := &out.Jobs[j]
		job.Setup, job.Processing, job.Release = job.Setup/step, job.Processing/step, job.Release/step
		if job.Deadline != nil {
			*job.Deadline /= step
		}
	}
	for i := range out.Maintenance {
		m := &out.Maintenance[i]
		m.Duration, m.EarliestStart, m.LatestStart = m.Duration/step, m.EarliestStart/step, m.LatestStart/step
	}
	return out
}

// inSteps rounds a schedule down to steps. A negative time stays negative.
func (g grid) inSteps(s *problem.Schedule) *problem.Schedule {
	return withTimes(s, func(t int64) int64 { return min(t, t/int64(g)) })
}

// inTime turns a schedule in steps back.
func (g grid) inTime(s *problem.Schedule) *problem.Schedule {
	if g == 1 {
		return s
	}
	return withTimes(s, func(t int64) int64 { return t * int64(g) })
}

func withTimes(s *problem.Schedule, change func(int64) int64) *problem.Schedule {
	if s == nil {
		return nil
	}
	out := s.Clone()
	for j := range out.Jobs {
		at := &out.Jobs[j]
		at.SetupStart, at.ProcessingStart, at.End = change(at.SetupStart), change(at.ProcessingStart), change(at.End)
	}
	for i := range out.Maintenance {
		at := &out.Maintenance[i]
		at.Start, at.End = change(at.Start), change(at.End)
	}
	return out
}
