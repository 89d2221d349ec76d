package propagators

import (
	"math/bits"
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// A span is a task as the bounds show it at one moment, at its least duration
// and demand. Rules may reason on spans alone: a schedule stays valid when its
// tasks shrink, so it is also a schedule of the spans.
type span struct {
	est, lst int64 // earliest and latest start
	length   int64 // 0 if the task is absent or may be empty
	height   int64
	shift    int64 // the span starts at start + shift
	start    engine.Var
	present  bool // it is known to be present, and is not empty
}

func (s *span) eft() int64 { return s.est + s.length } // earliest finish time
func (s *span) lft() int64 { return s.lst + s.length } // latest finish time

func (s *span) startsFrom(time int64) engine.Lit { return s.start.AtLeast(time - s.shift) }
func (s *span) startsBy(time int64) engine.Lit   { return s.start.AtMost(time - s.shift) }

// The times by which a timeline orders its spans.
type timeKind int

const (
	byEST timeKind = iota
	byLST
	byEFT
	byLFT
	timeKinds
)

// A timeline holds the spans of a resource's tasks. In a mirrored one time runs
// backward, so that a rule which raises earliest starts lowers latest ends.
type timeline struct {
	tasks    []Task
	spans    []span
	mirrored bool
	sized    bool // only the starts can change
	orders   [timeKinds][]event
	inOrder  [timeKinds]bool
	reason   []engine.Lit // the explanation being built
}

func newTimeline(e *engine.Engine, tasks []Task, mirrored bool) timeline {
	t := timeline{tasks: tasks, spans: make([]span, len(tasks)), mirrored: mirrored, sized: true}
	for i := range tasks {
		t.sized = t.sized && tasks[i].sized()
	}
	t.loadSizes(e)
	return t
}

func (t *timeline) loadSizes(b bounds) {
	for i := range t.tasks {
		task, s := &t.tasks[i], &t.spans[i]
		s.length, s.height = task.Duration+b.Lower(task.DurationVar), task.Demand+b.Lower(task.DemandVar)
		if absent := task.Present.Not(); b.Lower(absent.Var) >= absent.Bound {
			s.length = 0
		}
		s.present = s.length > 0 && s.height > 0 && b.Lower(task.Present.Var) >= task.Present.Bound
		s.start, s.shift = task.Start, task.Offset
		if t.mirrored {
			s.start, s.shift = task.Start.Neg(), -task.Offset-s.length
		}
	}
}

// load reads the current bounds.
func (t *timeline) load(e *engine.Engine) {
	if !t.sized {
		t.loadSizes(e)
		e.Spend(len(t.spans) / 2)
	}
	for i := range t.spans {
		s := &t.spans[i]
		s.est, s.lst = e.Lower(s.start)+s.shift, e.Upper(s.start)+s.shift
	}
	t.inOrder = [timeKinds]bool{}
}

// loadPast reads the bounds that held at the inference to explain.
func (t *timeline) loadPast(x *engine.Explanation) {
	if !t.sized {
		t.loadSizes(x)
	}
	for i := range t.spans {
		s := &t.spans[i]
		s.est, s.lst = x.Lower(s.start)+s.shift, x.Upper(s.start)+s.shift
	}
	t.inOrder = [timeKinds]bool{}
}

// sorted returns all tasks in rising order of one of their times.
func (t *timeline) sorted(kind timeKind) []event {
	if t.inOrder[kind] {
		return t.orders[kind]
	}
	if t.orders[kind] == nil {
		t.orders[kind] = make([]event, len(t.spans))
		for i := range t.spans {
			t.orders[kind][i].task = int32(i)
		}
	}
	events := t.orders[kind]
	for k := range events {
		s := &t.spans[events[k].task]
		time := s.est
		if kind == byLST || kind == byLFT {
			time = s.lst
		}
		if kind >= byEFT {
			time += s.length
		}
		events[k].time = time
	}
	resort(events)
	t.inOrder[kind] = true
	return events
}

// treeWork is the work of passing all tasks through a thetaTree. A lambdaTree takes twice that.
func (t *timeline) treeWork() int { return len(t.spans) * bits.Len(uint(len(t.spans))) / 2 }

// leaves overwrites into with the position of each task by earliest start.
func (t *timeline) leaves(into []int32) []int32 {
	into = slices.Grow(into[:0], len(t.spans))[:len(t.spans)]
	for k, ev := range t.sorted(byEST) {
		into[ev.task] = int32(k)
	}
	return into
}

// blame adds to the reason that task i has the size of its span, and starts
// between from and by.
func (t *timeline) blame(i int32, from, by int64) {
	s := &t.spans[i]
	t.reason = t.tasks[i].appendSize(t.reason, s.length, s.height)
	if from != never {
		t.reason = append(t.reason, s.startsFrom(from))
	}
	if by != never {
		t.reason = append(t.reason, s.startsBy(by))
	}
}

// never stands for a bound that a reason does not need.
const never = noEnvelope

// dropPresence removes from the reason that task i is present, when the
// inference is that it is not.
func (t *timeline) dropPresence(i int32) {
	for k, l := range t.reason {
		if l == t.tasks[i].Present {
			t.reason[k] = engine.True()
		}
	}
}
