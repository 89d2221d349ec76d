package propagators

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// A Task holds a resource during a half-open interval of time. A task that is
// absent, or has a duration or demand of 0, overlaps nothing. Fields may be
// added, so set them by name.
//
// A field of type Var that is left out is engine.Zero, the constant 0. So a
// fixed size needs only its number, and a variable one only its variable.
// Posting a task also posts that its duration and demand are not negative.
type Task struct {
	// The task starts at Start + Offset.
	Start  engine.Var
	Offset int64
	// It lasts Duration + DurationVar.
	Duration    int64
	DurationVar engine.Var
	// It takes Demand + DemandVar of a cumulative resource.
	Demand    int64
	DemandVar engine.Var
	// It is absent unless Present holds, which the zero Lit always does. The
	// start of an absent task is free.
	Present engine.Lit
}

// bounds are those of an engine, or those that an explanation shows.
type bounds interface{ Lower(engine.Var) int64 }

func (t *Task) startsFrom(time int64) engine.Lit { return t.Start.AtLeast(time - t.Offset) }
func (t *Task) startsBy(time int64) engine.Lit   { return t.Start.AtMost(time - t.Offset) }
func (t *Task) lasts(length int64) engine.Lit    { return t.DurationVar.AtLeast(length - t.Duration) }
func (t *Task) takes(height int64) engine.Lit    { return t.DemandVar.AtLeast(height - t.Demand) }

// sized reports whether only the task's start is open.
func (t *Task) sized() bool {
	return t.DurationVar == engine.Zero && t.DemandVar == engine.Zero && t.Present == engine.True()
}

// appendSize appends that the task is present with at least this length and height.
func (t *Task) appendSize(reason []engine.Lit, length, height int64) []engine.Lit {
	if t.sized() {
		return reason
	}
	return append(reason, t.Present, t.lasts(length), t.takes(height))
}

// admit returns a copy of the tasks in which what is fixed is a constant and
// those that are absent are left out. It reports whether all are within range.
func admit(e *engine.Engine, tasks []Task) ([]Task, bool) {
	e.Backtrack(0)
	admitted := make([]Task, 0, len(tasks))
	for i, t := range tasks {
		if !t.inRange(e) {
			e.Reject("the start, duration or demand of task %d reaches beyond ±2^60", i+1)
			return nil, false
		}
		settleSize(e, &t.DurationVar, &t.Duration)
		settleSize(e, &t.DemandVar, &t.Demand)
		if e.IsTrue(t.Present) {
			t.Present = engine.True()
		}
		if !e.IsFalse(t.Present) {
			admitted = append(admitted, t)
		}
	}
	return admitted, e.Err() == nil && !e.Infeasible()
}

func (t *Task) inRange(e *engine.Engine) bool {
	return sumInRange(e, t.Start, t.Offset) && sumInRange(e, t.DurationVar, t.Duration) && sumInRange(e, t.DemandVar, t.Demand)
}

func sumInRange(e *engine.Engine, v engine.Var, constant int64) bool {
	return max(constant, e.Upper(v)+constant) <= engine.MaxValue && min(constant, e.Lower(v)+constant) >= -engine.MaxValue
}

func settleSize(e *engine.Engine, v *engine.Var, constant *int64) {
	e.AddClause(v.AtLeast(-*constant))
	if e.Fixed(*v) {
		*v, *constant = engine.Zero, *constant+e.Lower(*v)
	}
}

// withoutEmpty removes the tasks that can never take any of the resource.
func withoutEmpty(e *engine.Engine, tasks []Task) []Task {
	return slices.DeleteFunc(tasks, func(t Task) bool { return e.IsFalse(t.lasts(1)) || e.IsFalse(t.takes(1)) })
}

// watchTasks wakes a propagator whenever one of the tasks is left less room or needs more.
func watchTasks(e *engine.Engine, id engine.ID, tasks []Task) {
	for _, t := range tasks {
		e.WatchLower(id, t.Start, t.Start.Neg(), t.DurationVar, t.DemandVar, t.Present.Var)
	}
}
