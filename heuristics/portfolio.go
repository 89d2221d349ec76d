package heuristics

import (
	"context"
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

func newPortfolio(in *problem.Instance, seed uint64) *portfolio {
	p := &portfolio{search: newSearch(in, seed)}
	s := &p.search
	add := func(cost int64, build func() stepper) {
		p.members = append(p.members, member{build: build, cost: cost})
	}
	width := chainWidth(s.model)
	add(50, func() stepper { return newPriorityRule(s) })
	if width > 0 {
		add(1, func() stepper { return newChainAnnealer(s, width) })
	}
	if width == 0 || slices.ContainsFunc(s.tasks, func(t task) bool { return t.setup == 0 }) {
		add(1, func() stepper { return newListAnnealer(s) })
	}
	return p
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
	p.hint = nil
	if p.reservations() != nil {
		result := p.newPlan()
		p.dispatch(ctx, hint.starts, 1, &result)
		p.offer(&result)
	}
}
