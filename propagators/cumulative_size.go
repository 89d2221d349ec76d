package propagators

import "github.com/dovetail/dovetail/engine"

// limitSize applies time-tabling to all of task i but its start: its presence, its
// duration, its demand, and the capacity that it needs by itself.
func (p *timeTable) limitSize(e *engine.Engine, i int32, capacity int64) bool {
	t, s := &p.tasks[i], &p.spans[i]
	if e.IsFalse(t.Present) {
		return true
	}
	if s.present && s.height > e.Lower(p.capacity) {
		p.reason = t.appendSize(p.reason[:0], 1, s.height)
		if !e.Infer(p.capacity.AtLeast(s.height), p.reason...) {
			return false
		}
	}
	if t.sized() {
		return true
	}
	if !p.limitBy(e, i, nil, capacity) {
		return false
	}
	longest := t.Duration + e.Upper(t.DurationVar)
	for k := p.firstAfter(s.lst); k < len(p.segments) && p.segments[k].from < s.est+longest; k++ {
		if g := &p.segments[k]; !p.limitBy(e, i, g, capacity-g.others(s)) {
			return false
		}
	}
	return true
}

// limitBy looks at a segment that ends after task i has started, or with nil at the
// bare resource. The task cannot at once be present, be long enough to reach the
// segment, and take more than room. If two of these hold, the third is false.
func (p *timeTable) limitBy(e *engine.Engine, i int32, g *segment, room int64) bool {
	t, s := &p.tasks[i], &p.spans[i]
	reach := int64(1)
	if g != nil {
		reach = max(1, g.from+1-s.est)
	}
	facts := [...]engine.Lit{t.Present, t.lasts(reach), t.takes(room + 1)}
	open := 0
	for _, l := range facts {
		if e.IsFalse(l) {
			return true
		}
		if !e.IsTrue(l) {
			open++
		}
	}
	if open > 1 {
		return true
	}
	p.reason = p.reason[:0]
	if g == nil {
		p.reason = append(p.reason, p.capacity.AtMost(room))
	} else {
		// The longer the task is known to be, the less the reason asks of the others.
		last := max(g.from, s.lst)
		first := min(last, s.est+max(reach, s.length)-1)
		reach = max(reach, first+1-s.est)
		facts[1] = t.lasts(reach)
		p.reason = append(p.reason, t.startsBy(last), t.startsFrom(first+1-reach))
		p.blameCrowd(e, i, first, last, room+1)
	}
	conclusion := engine.False()
	for _, l := range facts {
		if e.IsTrue(l) {
			p.reason = append(p.reason, l)
		} else {
			conclusion = l.Not()
		}
	}
	return e.Infer(conclusion, p.reason...)
}
