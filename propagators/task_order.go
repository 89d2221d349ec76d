package propagators

import (
	"cmp"
	"slices"
)

// An event is a task with one of its times.
type event struct {
	time int64
	task int32
}

// resort sorts events by time. Between two calls of a propagator few of them
// move, so it sorts by insertion, and gives that up for an O(n log n) sort if
// the disorder proves large.
func resort(events []event) {
	budget := 8 * len(events)
	for i := 1; i < len(events); i++ {
		e := events[i]
		if events[i-1].time <= e.time {
			continue
		}
		j := i
		for ; j > 0 && events[j-1].time > e.time; j-- {
			events[j] = events[j-1]
		}
		events[j] = e
		if budget -= i - j; budget < 0 {
			slices.SortFunc(events, func(a, b event) int { return cmp.Compare(a.time, b.time) })
			return
		}
	}
}
