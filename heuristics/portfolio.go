package heuristics

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/dovetail/dovetail/problem"
)

// stepWork is about the most work that a method does before it hands back.
const stepWork = 2000

// stepper is a method that improves the best plan of its search a step at a time.
type stepper interface {
	step(ctx context.Context)
}

// portfolio is the preset Tuned: the methods that suit an instance, in turns.
type portfolio struct {
	search
	members []member
	hint    *plan
}

// member is a method, built when its first turn comes.
type member struct {
	build  func() stepper
	method stepper
	// used is its work so far times cost; the member with the least goes next.
	used, cost int64
}

const (
	// fewJobs is the number of jobs below which annealing is the quickest method
	// at first, so that a beam waits for headStart work.
	fewJobs   = 24
	headStart = 30_000
	// vast is a number of jobs times machines at which one beam takes seconds, so
	// that the priority rule is as promising as any method.
	vast = 1 << 24
)

func newPortfolio(in *problem.Instance, seed uint64) *portfolio {
	p := &portfolio{search: newSearch(in, seed), members: make([]member, 0, 4)}
	s := &p.search
	width := chainWidth(s.model)
	machines := cmp.Or(width, s.machines)
	rule := member{cost: 64, build: func() stepper { return newPriorityRule(s) }}
	if int64(s.n)*int64(machines) > vast {
		rule.cost = 1
	}
	p.members = append(p.members, rule)
	if s.n > 1 {
		beam := member{cost: 2, build: func() stepper { return newBeamRounds(s, machines) }}
		if s.n < fewJobs && width > 0 {
			beam.used = headStart
		}
		p.members = append(p.members, beam)
	}
	p.addAnnealers(width)
	return p
}

// addAnnealers gives them less time the more jobs there are: a beam gains from
// having many to choose from, and a random move does not.
func (p *portfolio) addAnnealers(width int) {
	s := &p.search
	cost := int64(max(bits.Len(uint(s.n/fewJobs)), 1))
	if width > 0 && s.setups > 0 {
		p.members = append(p.members, member{cost: cost, build: func() stepper { return newChainAnnealer(s, width) }})
	}
	// Only the list annealer lets a job with no setup start during another's.
	if !slices.ContainsFunc(s.tasks, func(t task) bool { return t.setup == 0 }) {
		if width > 0 {
			return
		}
		cost *= cost
	}
	p.members = append(p.members, member{cost: cost, build: func() stepper { return newListAnnealer(s) }})
}

func (p *portfolio) Run(ctx context.Context, work, target int64) {
	p.target = min(max(target, 0), never-1)
	for from := p.work; p.work-from < work && p.best.makespan > p.target && !p.impossible && ctx.Err() == nil; {
		if p.hint != nil {
			p.followHint(ctx)
			continue
		}
		next := &p.members[0]
		for i := range p.members {
			if p.members[i].used < next.used {
				next = &p.members[i]
			}
		}
		before := p.work
		if next.method == nil {
			next.method = next.build()
		}
		p.pause = p.work + min(stepWork, max(work-(p.work-from), 1))
		next.method.step(ctx)
		p.work++
		next.used += (p.work - before) * next.cost
	}
}

func (p *portfolio) adopt(s *problem.Schedule) {
	offered := p.planOf(s)
	switch {
	case len(problem.Check(p.in, s, nil)) > 0:
		p.hint = &offered
	case offered.makespan < p.best.makespan:
		p.best = offered
	}
}

// followHint starts the jobs in the order of the hint.
func (p *portfolio) followHint(ctx context.Context) {
	hint := p.hint
	p.hint, p.fresh = nil, *hint
	p.fresh.makespan = 0
	if p.reservations() != nil {
		result := p.newPlan()
		p.dispatch(ctx, hint.starts, 1, &result)
		p.offer(&result)
	}
}
