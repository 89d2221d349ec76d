package propagators

import "math"

// A segment is a stretch of time in which the same compulsory parts are in
// progress. The compulsory part of a task, from its latest start to its earliest
// end, is the time that it takes wherever it starts.
type segment struct {
	from, to int64
	height   int64
}

// A profile lists in order of time the segments that are higher than a floor. It is
// brought up to date by comparing with the spans, so backtracking needs no care.
type profile struct {
	segments     []segment
	peak         segment
	parts        []segment // by task; of height 0 if it has no compulsory part
	starts, ends []event   // of the parts, sorted
	floor        int64
	capacity     int64
	built        bool // the segments are all those of the parts
	// grownFrom and grownTo enclose where the last update may have left less room.
	grownFrom, grownTo int64
}

// update makes the profile that of the spans. At the first segment higher than
// capacity it stops and reports false, so that heights cannot overflow. That
// segment is then the peak, and may be given as shorter and lower than it is.
func (p *profile) update(spans []span, floor, capacity int64) bool {
	p.readParts(spans)
	if floor != p.floor || capacity != p.capacity {
		p.floor, p.capacity, p.built = floor, capacity, false
		p.grow(math.MinInt64, math.MaxInt64)
	}
	if !p.built {
		p.sortEvents()
		p.built = p.sweep()
	}
	return p.built
}

func (p *profile) grow(from, to int64) {
	p.grownFrom, p.grownTo = min(p.grownFrom, from), max(p.grownTo, to)
}

// grewIn reports whether the last update may have left less room between two times.
func (p *profile) grewIn(from, to int64) bool { return from < p.grownTo && p.grownFrom < to }

func (p *profile) readParts(spans []span) {
	if p.parts == nil {
		p.parts = make([]segment, len(spans))
	}
	p.grownFrom, p.grownTo = math.MaxInt64, math.MinInt64
	parts := p.parts[:len(spans)]
	for i := range spans {
		s, old := &spans[i], &parts[i]
		if s.lst >= s.eft() || !s.present {
			if old.height != 0 {
				old.height, p.built = 0, false
			}
			continue
		}
		part := segment{s.lst, s.eft(), s.height}
		if part == *old {
			continue
		}
		if old.height == 0 {
			p.starts, p.ends = append(p.starts, event{task: int32(i)}), append(p.ends, event{task: int32(i)})
		}
		if part.height > old.height || part.from < old.from || part.to > old.to {
			p.grow(part.from, part.to)
		}
		*old, p.built = part, false
	}
}

func (p *profile) sortEvents() {
	starts, ends := p.starts[:0], p.ends[:0]
	for k, start := range p.starts {
		if part := &p.parts[start.task]; part.height > 0 {
			starts = append(starts, event{part.from, start.task})
		}
		if task := p.ends[k].task; p.parts[task].height > 0 {
			ends = append(ends, event{p.parts[task].to, task})
		}
	}
	resort(starts)
	resort(ends)
	p.starts, p.ends = starts, ends
}

func (p *profile) sweep() bool {
	p.segments, p.peak = p.segments[:0], segment{}
	starts := p.starts
	var g segment
	for _, end := range p.ends {
		for ; len(starts) > 0 && starts[0].time < end.time; starts = starts[1:] {
			p.closeAt(&g, starts[0].time)
			if g.height += p.parts[starts[0].task].height; g.height > p.capacity {
				p.peak = segment{g.from, end.time, g.height}
				return false
			}
		}
		p.closeAt(&g, end.time)
		g.height -= p.parts[end.task].height
	}
	return true
}

// closeAt ends the open segment g at a time, and opens the next.
func (p *profile) closeAt(g *segment, time int64) {
	if g.to = time; g.height > p.floor && g.from < time {
		p.segments = append(p.segments, *g)
		if g.height > p.peak.height {
			p.peak = *g
		}
	}
	g.from = time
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
	if s.present && s.lst <= g.from && g.to <= s.eft() {
		return g.height - s.height
	}
	return g.height
}
