package propagators_test

import (
	"math"
	"slices"
)

// This file states each rule of the resources as its definition does, by subsets
// and by single times, with no regard for speed.

type presence int

const (
	present presence = iota
	optional
	absent
)

// A window is what is known of a task.
type window struct {
	Est, Lst, Length, Height int64
	Presence                 presence
}

func (w window) eft() int64 { return w.Est + w.Length }
func (w window) lft() int64 { return w.Lst + w.Length }

// startFrom raises the earliest start. An optional task stays as it is, or goes.
func (w *window) startFrom(time int64) {
	if w.Presence == present {
		w.Est = max(w.Est, time)
	} else if time > w.Lst {
		w.Presence = absent
	}
}

// A naiveRule tightens the windows in one direction of time, and reports whether they may still hold.
type naiveRule func(ws []window, capacity int64) bool

// naiveFixpoint applies the rules in both directions until nothing changes. It returns nil on failure.
func naiveFixpoint(ws []window, capacity int64, naive ...naiveRule) []window {
	ws = slices.Clone(ws)
	for {
		before := slices.Clone(ws)
		for range 2 {
			for _, rule := range naive {
				if !rule(ws, capacity) || slices.ContainsFunc(ws, func(w window) bool { return w.Est > w.Lst }) {
					return nil
				}
			}
			for i, w := range ws {
				ws[i].Est, ws[i].Lst = -w.lft(), -w.eft()
			}
		}
		if slices.Equal(ws, before) {
			return ws
		}
	}
}

// A subset sums up some present tasks that are not empty.
type subset struct {
	members                       int
	est, lst, lft, length, energy int64 // lst is the greatest
}

func (s subset) has(i int) bool { return s.members>>i&1 == 1 }

func subsets(ws []window) []subset {
	all := []subset{{est: math.MaxInt64, lst: math.MinInt64, lft: math.MinInt64}}
	for i, w := range ws {
		if w.Presence == present && w.Length > 0 && w.Height > 0 {
			for _, s := range all {
				all = append(all, subset{
					s.members | 1<<i, min(s.est, w.Est), max(s.lst, w.Lst), max(s.lft, w.lft()),
					s.length + w.Length, s.energy + w.Length*w.Height,
				})
			}
		}
	}
	return all[1:]
}

// eachOutsider calls visit with each subset and each task outside it that is not empty.
func eachOutsider(ws []window, visit func(s subset, w *window)) bool {
	for _, s := range subsets(ws) {
		for i := range ws {
			if !s.has(i) && ws[i].Length > 0 {
				visit(s, &ws[i])
			}
		}
	}
	return true
}

func naiveOverload(ws []window, capacity int64) bool {
	return !slices.ContainsFunc(subsets(ws), func(s subset) bool { return s.energy > capacity*(s.lft-s.est) })
}

func naiveOptionalOverload(ws []window, _ int64) bool {
	return eachOutsider(ws, func(s subset, w *window) {
		if w.Presence == optional && min(s.est, w.Est)+s.length+w.Length > max(s.lft, w.lft()) {
			w.Presence = absent
		}
	})
}

func naiveDetectablePrecedences(ws []window, _ int64) bool {
	return eachOutsider(ws, func(s subset, w *window) {
		if s.lst < w.eft() {
			w.startFrom(s.est + s.length)
		}
	})
}

func naiveNotLast(ws []window, _ int64) bool {
	return eachOutsider(ws, func(s subset, w *window) {
		if w.Presence == present && s.est+s.length > w.Lst {
			w.Lst = min(w.Lst, s.lst-w.Length)
		}
	})
}

func naiveEdgeFinding(ws []window, _ int64) bool {
	all := subsets(ws)
	return eachOutsider(ws, func(s subset, w *window) {
		if min(s.est, w.Est)+s.length+w.Length <= s.lft {
			return
		}
		// A present task follows the other tasks of the window at the next round.
		for _, earlier := range all {
			if earlier.members&^s.members == 0 || w.Presence == optional && earlier.lft <= s.lft {
				w.startFrom(earlier.est + earlier.length)
			}
		}
	})
}

// compulsoryUse returns what the tasks other than except surely take at a time.
func compulsoryUse(ws []window, except int, time int64) (used int64) {
	for i, w := range ws {
		if i != except && w.Presence == present && w.Lst <= time && time < w.eft() {
			used += w.Height
		}
	}
	return used
}

func naiveTimeTable(ws []window, capacity int64) bool {
	for i := range ws {
		w := &ws[i]
		for time := w.Est; time < w.eft(); time++ {
			if w.Height > 0 && w.Height+compulsoryUse(ws, i, time) > capacity {
				w.startFrom(time + 1)
				break
			}
		}
	}
	return true
}

// counted returns the time that time-table edge finding knows a task to spend from a to b.
func (w window) counted(a, b int64) int64 {
	switch {
	case w.Presence != present:
		return 0
	case w.Est >= a:
		return max(min(w.lft(), b)-w.Lst, 0)
	}
	return max(min(w.eft(), b)-max(w.Lst, a), 0)
}

func (w window) free() bool {
	return w.Presence == present && w.Est < w.Lst && w.Length > 0 && w.Height > 0
}

func naiveTimeTableEdgeFinding(ws []window, capacity int64) bool {
	old := slices.Clone(ws)
	for _, first := range old {
		for _, last := range old {
			a, b := first.Est, last.lft()
			if !first.free() || !last.free() || a >= b {
				continue
			}
			slack := capacity * (b - a)
			for _, w := range old {
				slack -= w.Height * w.counted(a, b)
			}
			if slack < 0 {
				return false
			}
			for i, w := range old {
				for w.free() && w.Est >= a && w.Height*(min(w.eft(), b)-w.Est-old[i].counted(a, b)) > slack {
					w.Est++
				}
				ws[i].startFrom(w.Est)
			}
		}
	}
	return true
}
