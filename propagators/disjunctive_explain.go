package propagators

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// An inference names what a disjunctive rule concluded of one task. Its reason
// is found again from the bounds, for no more than the conflict needs of it.
type inference struct {
	rule Rules
	task int32
	last int32 // for edge finding: the task whose latest end closes the window
}

const (
	noTask   = -1
	taskBits = 28 // an engine has no more variables than this numbers
)

func (in inference) note(mirrored bool) int64 {
	note := (int64(in.rule)<<taskBits|int64(in.task))<<taskBits | int64(in.last)
	if mirrored {
		return -note
	}
	return note
}

func inferenceOf(note int64) (in inference, mirrored bool) {
	const mask = 1<<taskBits - 1
	mirrored, note = note < 0, max(note, -note)
	return inference{Rules(note >> (2 * taskBits)), int32(note >> taskBits & mask), int32(note & mask)}, mirrored
}

// move infers that a task starts no earlier than start or, for not-last, no later.
func (p *disjunctive) move(e *engine.Engine, t *timeline, in inference, start int64) outcome {
	s := &t.spans[in.task]
	bound, noRoom := s.startsFrom(start), s.startsFrom(s.lst+1)
	if in.rule == NotFirstNotLast {
		bound, noRoom = s.startsBy(start), s.startsBy(s.est-1)
	}
	bound.Bound = min(bound.Bound, noRoom.Bound)
	switch {
	case s.present && p.past != nil:
		return outcomeOf(e.InferLazily(bound, in.note(t.mirrored)))
	case s.present:
		t.explain(in, bound)
		return outcomeOf(e.Infer(bound, t.reason...))
	case bound == noRoom:
		t.explain(in, bound)
		t.reason = append(t.reason, bound.Not())
		if !inferAbsent(e, t, in.task) {
			return failed
		}
	}
	return unchanged
}

// inferAbsent infers that task i is absent, from a reason that cannot hold if it is present.
func inferAbsent(e *engine.Engine, t *timeline, i int32) bool {
	e.Spend(len(t.spans) / 4)
	t.dropPresence(i)
	return e.Infer(t.tasks[i].Present.Not(), t.reason...)
}

func (p *disjunctive) Explain(x *engine.Explanation, l engine.Lit, note int64) {
	in, mirrored := inferenceOf(note)
	t := p.past.side(mirrored)
	t.loadPast(x)
	t.explain(in, l)
	for _, r := range t.reason {
		x.Add(r)
	}
}

// explain sets the reason why l, a bound on the start of the inference's task, holds.
func (t *timeline) explain(in inference, l engine.Lit) {
	t.reason = t.reason[:0]
	switch s := &t.spans[in.task]; in.rule {
	case DetectablePrecedences:
		t.explainPrecedences(in.task, l.Bound+s.shift)
	case EdgeFinding:
		t.explainEdge(in.task, l.Bound+s.shift, t.spans[in.last].lft())
	default:
		t.explainNotLast(in.task, s.shift-l.Bound+s.length)
	}
}

// A selection is the present tasks, but for one, that must start or end by a time.
type selection struct {
	except int32
	by     int64
	ends   bool
}

func (t *timeline) selects(sel selection, j int32) bool {
	s := &t.spans[j]
	if sel.ends {
		return s.present && j != sel.except && s.lft() <= sel.by
	}
	return s.present && j != sel.except && s.lst <= sel.by
}

// block returns the fewest last tasks by earliest start among which the selected
// ones, with the task extra unless that is noTask, cannot end before end. It also
// returns their total length. A rule has seen that there are such tasks.
func (t *timeline) block(sel selection, extra int32, end int64) (block []event, total int64) {
	order := t.sorted(byEST)
	for k, ev := range slices.Backward(order) {
		if ev.task == extra {
			extra = noTask
		} else if !t.selects(sel, ev.task) {
			continue
		}
		if total += t.spans[ev.task].length; extra == noTask && ev.time+total >= end {
			return order[k:], total
		}
	}
	return order, total
}

// blameBlock adds that the selected tasks of a block start from from, and start
// or end by by.
func (t *timeline) blameBlock(block []event, sel selection, from, by int64) {
	for _, ev := range block {
		switch {
		case !t.selects(sel, ev.task):
		case sel.ends:
			t.blame(ev.task, from, by-t.spans[ev.task].length)
		default:
			t.blame(ev.task, from, by)
		}
	}
}

// explainWindow blames the tasks that end by the time by, with the earliest start
// of task i unless that is noTask, for not fitting before by. It returns the latest
// time before which they still do not fit, which is all that it asks of them.
func (t *timeline) explainWindow(i int32, by int64) int64 {
	sel := selection{i, by, true}
	block, total := t.block(sel, i, by+1)
	from := block[0].time
	end := from + total - 1
	t.blameBlock(block, sel, from, end)
	if i != noTask {
		t.blame(i, from, never)
	}
	return end
}

func failOverload(e *engine.Engine, t *timeline, by int64) outcome {
	t.reason = t.reason[:0]
	t.explainWindow(noTask, by)
	return outcomeOf(e.Fail(t.reason...))
}

// explainEdge says that task i ends after a window, and so follows tasks which
// end within it and cannot all end before start.
func (t *timeline) explainEdge(i int32, start, by int64) {
	end := t.explainWindow(i, by)
	sel := selection{i, by, true}
	block, total := t.block(sel, noTask, start)
	t.blameBlock(block, sel, start-total, end)
}

// explainPrecedences says that some tasks start before task i can end, and
// cannot all end before start.
func (t *timeline) explainPrecedences(i int32, start int64) {
	s := &t.spans[i]
	sel := selection{i, s.eft() - 1, false}
	block, total := t.block(sel, noTask, start)
	t.blameBlock(block, sel, start-total, sel.by)
	t.blame(i, s.est, never)
}

// explainNotLast says that some tasks start by end, and cannot all end before task i starts.
func (t *timeline) explainNotLast(i int32, end int64) {
	sel := selection{i, end, false}
	block, total := t.block(sel, noTask, t.spans[i].lst+1)
	from := block[0].time
	t.blameBlock(block, sel, from, end)
	t.blame(i, never, from+total-1)
}
