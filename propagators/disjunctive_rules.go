package propagators

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// In this file EFT(Ω) is the envelope of a set Ω of present tasks: one machine
// cannot finish them earlier. The sets that move a task hold only present tasks.
// A task that may be absent is never moved, but is absent if it would have no room.

func (s *span) leaf() thetaNode { return leafNode(s.est, s.length) }

// overload fails if EFT(Ω) > b for the tasks Ω that end by some time b, and makes
// absent a task that would cause this.
func (p *disjunctive) overload(e *engine.Engine, t *timeline) outcome {
	p.theta.reset(len(t.spans))
	optional := false
	for _, ev := range t.sorted(byLFT) {
		s := &t.spans[ev.task]
		if !s.present {
			optional = optional || s.length > 0
			continue
		}
		if p.theta.set(p.leaf[ev.task], s.leaf()); p.theta.envelope() > ev.time {
			return failOverload(e, t, ev.time)
		}
	}
	if optional {
		return p.overloadOptional(e, t)
	}
	return unchanged
}

func (p *disjunctive) overloadOptional(e *engine.Engine, t *timeline) outcome {
	e.Spend(t.treeWork())
	p.lambda.reset(len(t.spans))
	for _, ev := range t.sorted(byLFT) {
		if s := &t.spans[ev.task]; s.length > 0 {
			p.lambda.set(p.leaf[ev.task], s.colouredLeaf())
		}
		for p.lambda.greyEnvelope() > ev.time {
			i := p.takeGrey(t)
			t.reason = t.reason[:0]
			end := t.explainWindow(i, ev.time)
			t.blame(i, never, end-t.spans[i].length)
			if !inferAbsent(e, t, i) {
				return failed
			}
		}
	}
	return unchanged
}

func (s *span) colouredLeaf() lambdaNode {
	if s.present {
		return whiteNode(s.leaf())
	}
	return greyNode(s.leaf())
}

// takeGrey removes the task behind the grey envelope from the tree, and returns it.
func (p *disjunctive) takeGrey(t *timeline) int32 {
	leaf := p.lambda.greyLeaf()
	p.lambda.set(leaf, whiteNode(emptyNode()))
	return t.sorted(byEST)[leaf].task
}

// detectablePrecedences starts task i no earlier than EFT(Ω), where Ω are the
// other tasks that must start before i can end. None of them can follow i.
func (p *disjunctive) detectablePrecedences(e *engine.Engine, t *timeline) outcome {
	p.theta.reset(len(t.spans))
	result, waiting := unchanged, t.sorted(byLST)
	for _, ev := range t.sorted(byEFT) {
		waiting = p.admitStartingBefore(t, waiting, ev.time)
		s := &t.spans[ev.task]
		if s.length == 0 || p.theta.envelope() <= s.est {
			continue
		}
		if start := p.theta.envelopeWithout(p.leaf[ev.task]); start > s.est {
			if result = max(result, p.move(e, t, inference{DetectablePrecedences, ev.task, 0}, start)); result == failed {
				break
			}
		}
	}
	return result
}

// admitStartingBefore puts into the tree the present tasks among waiting, which
// is sorted by latest start, that must start before time. It returns the rest.
func (p *disjunctive) admitStartingBefore(t *timeline, waiting []event, time int64) []event {
	for ; len(waiting) > 0 && waiting[0].time < time; waiting = waiting[1:] {
		if j := waiting[0].task; t.spans[j].present {
			p.theta.set(p.leaf[j], t.spans[j].leaf())
			p.admitted = [2]int32{j, p.admitted[0]}
		}
	}
	return waiting
}

// notLast looks at the other tasks Ω that must start before the latest end of
// task i. If EFT(Ω) is past i's latest start, i cannot follow them all. So it ends
// before one of them starts, and thus by the latest of their latest starts.
// Tasks that may be absent are skipped: detectable precedences rule out the same ones.
func (p *disjunctive) notLast(e *engine.Engine, t *timeline) outcome {
	p.theta.reset(len(t.spans))
	result, waiting := unchanged, t.sorted(byLST)
	for _, ev := range t.sorted(byLFT) {
		waiting = p.admitStartingBefore(t, waiting, ev.time)
		s := &t.spans[ev.task]
		if !s.present || p.theta.envelope() <= s.lst || p.theta.envelopeWithout(p.leaf[ev.task]) <= s.lst {
			continue
		}
		last := p.admitted[0]
		if last == ev.task {
			last = p.admitted[1]
		}
		if result = max(result, p.move(e, t, inference{NotFirstNotLast, ev.task, 0}, t.spans[last].lst-s.length)); result == failed {
			break
		}
	}
	return result
}

// edgeFinding looks at the tasks Ω that end by some time b. If EFT(Ω ∪ {i}) > b,
// task i ends after b, so it follows them all and starts no earlier than EFT(Ω).
func (p *disjunctive) edgeFinding(e *engine.Engine, t *timeline) outcome {
	e.Spend(t.treeWork())
	p.lambda.reset(len(t.spans))
	for i := range t.spans {
		if s := &t.spans[i]; s.length > 0 {
			p.lambda.place(p.leaf[i], s.colouredLeaf())
		}
	}
	p.lambda.build()
	result := unchanged
	order := t.sorted(byLFT)
	for k, ev := range slices.Backward(order) {
		s := &t.spans[ev.task]
		if !s.present {
			continue
		}
		start := p.lambda.envelope()
		if start > ev.time {
			return failOverload(e, t, ev.time)
		}
		for p.lambda.greyEnvelope() > ev.time {
			if i := p.takeGrey(t); start > t.spans[i].est {
				if result = max(result, p.move(e, t, inference{EdgeFinding, i, ev.task}, start)); result == failed {
					return failed
				}
			}
		}
		switch {
		case k == 0:
		case s.est == s.lst || s.est >= order[k-1].time:
			// It is past all the rest, or could only be moved by an overload.
			p.lambda.set(p.leaf[ev.task], whiteNode(emptyNode()))
		default:
			p.lambda.set(p.leaf[ev.task], greyNode(s.leaf()))
		}
	}
	return result
}
