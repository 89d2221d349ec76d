package heuristics

import "slices"

// profile is the use of a resource over time, as steps. Each step lasts until
// the next, and the last has no use.
type profile []level

type level struct {
	from int64
	use  int
}

func (p *profile) reset() { *p = append((*p)[:0], level{from: -never}) }

// find is the step that holds time t.
func (p profile) find(t int64) int {
	at, size := 0, len(p)
	for size > 1 {
		half := size / 2
		if p[at+half].from <= t {
			at += half
		}
		size -= half
	}
	return at
}

// fit is the earliest start from t of an interval in which the use is at most room.
func (p profile) fit(t, length int64, room int) int64 {
	if length == 0 {
		return t
	}
	for at := p.find(t); at < len(p)-1 && p[at].from < t+length; at++ {
		if p[at].use > room {
			t = p[at+1].from
		}
	}
	return t
}

// add raises the use in an interval.
func (p *profile) add(from, length int64, use int) {
	if length == 0 {
		return
	}
	first := p.split(p.find(from), from)
	last := first
	for last+1 < len(*p) && (*p)[last+1].from <= from+length {
		last++
	}
	last = p.split(last, from+length)
	for at := first; at < last; at++ {
		(*p)[at].use += use
	}
	p.merge(last)
	p.merge(first)
}

// split makes a step begin at time t, which step at holds, and returns it.
func (p *profile) split(at int, t int64) int {
	if (*p)[at].from == t {
		return at
	}
	steps := append(*p, level{})
	copy(steps[at+1:], steps[at:])
	steps[at+1].from = t
	*p = steps
	return at + 1
}

func (p *profile) merge(at int) {
	if (*p)[at].use == (*p)[at-1].use {
		*p = slices.Delete(*p, at, at+1)
	}
}
