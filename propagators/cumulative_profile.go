package propagators

// A segment is a stretch of time in which the same compulsory parts are in
// progress. The compulsory part of a task, from its latest start to its earliest
// end, is the time that it takes wherever it starts.
type segment struct {
	from, to int64
	height   int64
}

// A profile lists, in order of time, the segments that are higher than a floor.
type profile struct {
	segments     []segment
	starts, ends []event
}

// build makes the profile of the spans. At the first segment higher than
// capacity it stops and reports false, so that heights cannot overflow. That
// segment is then the last, and may be given as shorter and lower than it is.
func (p *profile) build(t *timeline, floor, capacity int64) bool {
	p.starts, p.ends = t.compulsory(p.starts[:0], byLST), t.compulsory(p.ends[:0], byECT)
	p.segments = p.segments[:0]
	starts := p.starts
	var from, height int64
	for ends := p.ends; len(ends) > 0; {
		ev, sign := ends[0], int64(-1)
		if len(starts) > 0 && starts[0].time < ev.time {
			ev, sign, starts = starts[0], 1, starts[1:]
		} else {
			ends = ends[1:]
		}
		if height > floor && ev.time > from {
			p.segments = append(p.segments, segment{from, ev.time, height})
		}
		from, height = ev.time, height+sign*t.spans[ev.task].height
		if height > capacity {
			to := ends[0].time
			p.segments = append(p.segments, segment{from, to, height})
			return false
		}
	}
	return true
}

// compulsory appends the events of the tasks that have a compulsory part.
func (t *timeline) compulsory(into []event, kind timeKind) []event {
	for _, ev := range t.sorted(kind) {
		if s := &t.spans[ev.task]; s.present && s.lst < s.ect() {
			into = append(into, ev)
		}
	}
	return into
}

// firstAfter returns the position of the first segment that ends after time.
func (p *profile) firstAfter(time int64) int {
	low, high := 0, len(p.segments)
	for low < high {
		if mid := int(uint(low+high) >> 1); p.segments[mid].to <= time {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// others returns the height of the segment without the span's own part in it.
func (g *segment) others(s *span) int64 {
	if s.present && s.lst <= g.from && g.to <= s.ect() {
		return g.height - s.height
	}
	return g.height
}
