package models

import (
	"cmp"
	"math"
	"slices"

	"github.com/dovetail/dovetail/internal/shop"
	"github.com/dovetail/dovetail/problem"
)

// partialOrder is what remains of a schedule when only its order on each
// machine, server, tool and conflict is kept. Any starts that meet its links and
// the items' own limits are a valid schedule again.
type partialOrder struct {
	// items are those that take time, and the empty jobs, by their starts.
	items []int32
	links []link
	// earliest and latest are the starts, by item, with everything moved as far as
	// it goes within the schedule's makespan.
	earliest, latest []int64
}

// link says that to starts at least lag after from.
type link struct {
	from, to int32
	lag      int64
}

// limits returns an item's own earliest and latest start, and how long it lasts.
func limits(in *problem.Instance, item int) (earliest, latest, length int64) {
	if item >= len(in.Jobs) {
		m := in.Maintenance[item-len(in.Jobs)]
		return m.EarliestStart, m.LatestStart, m.Duration
	}
	job, latest := &in.Jobs[item], int64(math.MaxInt64)
	if job.Deadline != nil {
		latest = *job.Deadline - job.Length()
	}
	return job.Release, latest, job.Length()
}

func startsOf(s *problem.Schedule) []int64 {
	starts := make([]int64, 0, len(s.Jobs)+len(s.Maintenance))
	for _, at := range s.Jobs {
		starts = append(starts, at.SetupStart)
	}
	for _, stop := range s.Maintenance {
		starts = append(starts, stop.Start)
	}
	return starts
}

func newPartialOrder(in *problem.Instance, conflicts *shop.Lists, tools *shop.Tools, s *problem.Schedule) *partialOrder {
	starts, makespan := startsOf(s), s.Makespan()
	p := &partialOrder{earliest: make([]int64, len(starts)), latest: make([]int64, len(starts))}
	for item := range starts {
		earliest, latest, length := limits(in, item)
		if item < len(in.Jobs) {
			latest = min(latest, makespan-length)
		}
		if p.earliest[item], p.latest[item] = earliest, latest; item < len(in.Jobs) || length > 0 {
			p.items = append(p.items, int32(item))
		}
	}
	slices.SortStableFunc(p.items, func(a, b int32) int { return cmp.Compare(starts[a], starts[b]) })
	p.linkUnits(in, s)
	p.linkJobs(in, conflicts, tools, s)
	// In this order a pass or two settle the starts.
	slices.SortFunc(p.links, func(a, b link) int { return cmp.Compare(starts[a.from], starts[b.from]) })
	p.pushLater(p.earliest, func(link) bool { return true })
	for moved := true; moved; {
		moved = false
		for _, l := range slices.Backward(p.links) {
			if t := p.latest[l.to] - l.lag; t < p.latest[l.from] {
				p.latest[l.from], moved = t, true
			}
		}
	}
	return p
}

// linkUnits chains the items of each machine and of each server.
func (p *partialOrder) linkUnits(in *problem.Instance, s *problem.Schedule) {
	last := make([]link, in.Machines+in.ServerCount())
	follow := func(unit int, item int32, length int64) {
		if length == 0 {
			return
		}
		if before := last[unit]; before.lag > 0 {
			p.links = append(p.links, link{before.from, item, before.lag})
		}
		last[unit] = link{from: item, lag: length}
	}
	for _, item := range p.items {
		if i := int(item) - len(in.Jobs); i >= 0 {
			for _, server := range s.Maintenance[i].Servers {
				follow(in.Machines+server, item, in.Maintenance[i].Duration)
			}
			continue
		}
		follow(s.Jobs[item].Machine, item, in.Jobs[item].Length())
		follow(in.Machines+s.Jobs[item].Server, item, in.Jobs[item].Setup)
	}
}

// linkJobs adds the precedences, the conflicts and a chain for each tool.
func (p *partialOrder) linkJobs(in *problem.Instance, conflicts *shop.Lists, tools *shop.Tools, s *problem.Schedule) {
	processedAfter := func(a, b int32) { p.links = append(p.links, link{a, b, in.Jobs[a].Length() - in.Jobs[b].Setup}) }
	for j := range in.Jobs {
		for _, before := range in.Jobs[j].After {
			p.links = append(p.links, link{int32(before), int32(j), in.Jobs[before].Length()})
		}
		for _, other := range conflicts.Of(j) {
			if s.Jobs[j].End < s.Jobs[other].End {
				processedAfter(int32(j), other)
			}
		}
	}
	for t := range tools.Jobs.Len() {
		users := slices.Clone(tools.Jobs.Of(t))
		slices.SortFunc(users, func(a, b int32) int { return cmp.Compare(s.Jobs[a].End, s.Jobs[b].End) })
		for i, j := range users[1:] {
			processedAfter(users[i], j)
		}
	}
}

// pushLater raises starts until they meet the chosen links. That ends, because
// the schedule itself meets all links.
func (p *partialOrder) pushLater(starts []int64, chosen func(link) bool) {
	for moved := true; moved; {
		moved = false
		for _, l := range p.links {
			if t := starts[l.from] + l.lag; t > starts[l.to] && chosen(l) {
				starts[l.to], moved = t, true
			}
		}
	}
}
