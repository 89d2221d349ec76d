package propagators

import (
	"cmp"
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// resourceChecker returns the checking mode's judge of a resource whose capacity
// is capacity + extra. It searches the box for a schedule, and shares no code with
// the rules. Its effort does not depend on the size of the times.
func resourceChecker(tasks []Task, capacity engine.Var, extra int64) engine.Checker {
	return func(box *engine.Box) bool {
		// Smaller tasks and more capacity never hurt.
		search := placement{capacity: box.Upper(capacity) + extra, steps: maxPlacementSteps}
		for _, t := range tasks {
			b := block{
				earliest: box.Lower(t.Start) + t.Offset, latest: box.Upper(t.Start) + t.Offset,
				duration: box.Lower(t.DurationVar) + t.Duration, demand: box.Lower(t.DemandVar) + t.Demand,
			}
			if box.IsTrue(t.Present) && b.duration > 0 && b.demand > 0 {
				search.blocks = append(search.blocks, b)
			}
		}
		slices.SortStableFunc(search.blocks, func(a, b block) int { return cmp.Compare(a.latest, b.latest) })
		return search.capacity < 0 || !search.completes(0, -2*engine.MaxValue)
	}
}

// maxPlacementSteps is enough to try every order of six tasks. With more, a wrong
// inference may pass, but a right one never fails.
const maxPlacementSteps = 2000

type block struct{ earliest, latest, duration, demand, start int64 }

// A placement tries the tasks in every order, each as early as it fits without
// starting before the one before it. Any schedule shifts left into one of these.
type placement struct {
	blocks   []block
	capacity int64
	steps    int
}

// completes reports whether the blocks after the placed ones fit from now on.
func (p *placement) completes(placed int, now int64) bool {
	rest := p.blocks[placed:]
	if slices.ContainsFunc(rest, func(b block) bool { return b.latest < now || b.demand > p.capacity }) {
		return false
	}
	for i := 0; i < len(rest) && p.steps > 0; i++ {
		p.steps--
		rest[0], rest[i] = rest[i], rest[0]
		b := &rest[0]
		b.start = p.firstRoom(p.blocks[:placed], max(now, b.earliest), b.demand)
		if b.start <= b.latest && p.completes(placed+1, b.start) {
			return true
		}
		rest[0], rest[i] = rest[i], rest[0]
	}
	return len(rest) == 0
}

// firstRoom returns the first time from start with room for the demand. The placed
// blocks have all begun by then, so the room never shrinks again.
func (p *placement) firstRoom(placed []block, start, demand int64) int64 {
	for {
		used, nextEnd := demand, int64(4*engine.MaxValue)
		for _, b := range placed {
			if end := b.start + b.duration; end > start {
				used, nextEnd = used+b.demand, min(nextEnd, end)
			}
		}
		if used <= p.capacity {
			return start
		}
		start = nextEnd
	}
}
