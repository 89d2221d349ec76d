// Package enumerate is the reference that tests hold the solvers to: a plain
// enumeration for small instances, and generators of such instances. It shares
// no code with any solver, and only tests import it.
package enumerate

import (
	"math"
	"slices"

	"github.com/dovetail/dovetail/problem"
)

// Optimum returns the least makespan of a valid instance of a few jobs, and
// whether it has a schedule at all. Its cost does not depend on the times.
//
// It starts everything as early as the lags so far allow. If that overloads a
// resource, some intervals share a point in time that cannot all do so.
// Intervals that overlap in pairs have a common point, so in any schedule one
// of them ends before another starts, and every such choice is tried.
func Optimum(in *problem.Instance) (makespan int64, feasible bool) {
	e := enumeration{in: in, best: math.MaxInt64}
	for j := range in.Jobs {
		job := &in.Jobs[j]
		latest := int64(math.MaxInt64)
		if job.Deadline != nil {
			latest = *job.Deadline - job.Length()
		}
		e.earliest, e.latest = append(e.earliest, job.Release), append(e.latest, latest)
		for _, before := range job.After {
			e.lags = append(e.lags, lag{before, j, in.Jobs[before].Length()})
		}
	}
	for _, m := range in.Maintenance {
		e.earliest, e.latest = append(e.earliest, m.EarliestStart), append(e.latest, m.LatestStart)
	}
	e.addServers()
	e.addConflicts()
	e.addMachines()
	if e.best == math.MaxInt64 {
		return 0, false
	}
	return e.best, true
}

// Items are the jobs, and then the maintenances. Each has one start.
type enumeration struct {
	in               *problem.Instance
	earliest, latest []int64
	lags             []lag
	resources        []resource
	best             int64
}

// lag says that item to starts at least gap after item from starts.
type lag struct {
	from, to int
	gap      int64
}

// use holds some of a resource from begin to end, counted from an item's start.
type use struct {
	item       int
	begin, end int64
	demand     int
}

type resource struct {
	capacity int
	uses     []use
}

// addServers counts busy servers. That is enough, since intervals taken in the
// order of their starts each find as many free servers as the count promises.
func (e *enumeration) addServers() {
	servers := resource{capacity: e.in.ServerCount()}
	for j, job := range e.in.Jobs {
		servers.uses = append(servers.uses, use{j, 0, job.Setup, 1})
	}
	for i, m := range e.in.Maintenance {
		servers.uses = append(servers.uses, use{len(e.in.Jobs) + i, 0, m.Duration, m.ServerCount()})
	}
	e.resources = append(e.resources, servers)
}

func (e *enumeration) addConflicts() {
	jobs := e.in.Jobs
	for a := range jobs {
		for b := range a {
			shareTool := slices.ContainsFunc(jobs[a].Tools, func(tool string) bool { return slices.Contains(jobs[b].Tools, tool) })
			if shareTool || slices.Contains(e.in.Conflicts, [2]int{a, b}) || slices.Contains(e.in.Conflicts, [2]int{b, a}) {
				e.resources = append(e.resources, resource{1, []use{
					{a, jobs[a].Setup, jobs[a].Length(), 1},
					{b, jobs[b].Setup, jobs[b].Length(), 1},
				}})
			}
		}
	}
}

// addMachines counts busy machines if any job may take any, and otherwise tries
// every assignment. Either way it runs the search.
func (e *enumeration) addMachines() {
	if slices.ContainsFunc(e.in.Jobs, func(job problem.Job) bool { return len(job.Machines) > 0 }) {
		first := len(e.resources)
		for range e.in.Machines {
			e.resources = append(e.resources, resource{capacity: 1})
		}
		e.assign(0, e.resources[first:])
		return
	}
	machines := resource{capacity: e.in.Machines}
	for j := range e.in.Jobs {
		machines.uses = append(machines.uses, use{j, 0, e.in.Jobs[j].Length(), 1})
	}
	e.resources = append(e.resources, machines)
	e.search(e.earliest)
}

func (e *enumeration) assign(j int, machines []resource) {
	if j == len(e.in.Jobs) {
		e.search(e.earliest)
		return
	}
	job := &e.in.Jobs[j]
	for k := range machines {
		if len(job.Machines) == 0 || slices.Contains(job.Machines, k) {
			before := machines[k].uses
			machines[k].uses = append(machines[k].uses, use{j, 0, job.Length(), 1})
			e.assign(j+1, machines)
			machines[k].uses = before
		}
	}
}

func (e *enumeration) search(from []int64) {
	starts := append(make([]int64, 0, 16), from...)
	if !e.settle(starts) {
		return
	}
	var makespan int64
	for j := range e.in.Jobs {
		makespan = max(makespan, starts[j]+e.in.Jobs[j].Length())
	}
	if makespan >= e.best {
		return
	}
	clash := e.overload(starts, make([]use, 0, 8))
	if clash == nil {
		e.best = makespan
		return
	}
	kept := len(e.lags)
	for _, a := range clash {
		for _, b := range clash {
			if a.item == b.item {
				continue
			}
			e.lags = append(e.lags, lag{a.item, b.item, a.end - b.begin})
			e.search(starts)
			// The choices that remain need only the schedules in which b
			// starts before a ends.
			e.lags[len(e.lags)-1] = lag{b.item, a.item, b.begin - a.end + 1}
		}
	}
	e.lags = e.lags[:kept]
}

// settle raises the starts to the least that meet the lags. It fails if one is
// then too late, or if they still move after a pass for each item, which only
// a cycle of positive length can cause.
func (e *enumeration) settle(starts []int64) bool {
	for range len(starts) + 1 {
		moved := false
		for _, l := range e.lags {
			if t := starts[l.from] + l.gap; t > starts[l.to] {
				starts[l.to], moved = t, true
			}
		}
		for i, t := range starts {
			if t > e.latest[i] {
				return false
			}
		}
		if !moved {
			return true
		}
	}
	return false
}

// overload returns uses that share a point in time and exceed their resource,
// or nil. The load only rises where a use begins.
func (e *enumeration) overload(starts []int64, clash []use) []use {
	for _, r := range e.resources {
		for _, at := range r.uses {
			t, load := starts[at.item]+at.begin, 0
			clash = clash[:0]
			for _, u := range r.uses {
				if starts[u.item]+u.begin <= t && t < starts[u.item]+u.end {
					clash = append(clash, u)
					if load += u.demand; load > r.capacity {
						return clash
					}
				}
			}
		}
	}
	return nil
}
