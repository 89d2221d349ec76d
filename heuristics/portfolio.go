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

func newPortfolio(in *problem.Instance, seed uint64) *portfolio {
	p := &portfolio{search: newSearch(in, seed)}
	s := &p.search
	add := func(cost int64, build func() stepper) {
		p.members = append(p.members, member{build: build, cost: cost})
	}
	width := chainWidth(s.model)
	machines := cmp.Or(width, s.machines)
	// Where a beam would take seconds, the priority rule is the main method.
	add(pick(s.n*machines > 1<<24, 1, int64(param("cp", 64))), func() stepper { return newPriorityRule(s) })
	if onlyLoadsMatter(s.model) {
		add(1, func() stepper { return newBalancer(s) })
		return p
	}
	if s.n > 1 {
		add(int64(param("cb", 2)), func() stepper { return newBeamRounds(s, machines) })
	}
	// The more jobs, the more a beam gains from its choice, and the less a random move does.
	cost := int64(param("ca", float64(bits.Len(uint(s.n/12)))))
	if width > 0 && s.setups > 0 {
		add(max(cost, 1), func() stepper { return newChainAnnealer(s, width) })
	}
	if someLackSetups := slices.ContainsFunc(s.tasks, func(t task) bool { return t.setup == 0 }); width == 0 || someLackSetups {
		add(max(pick(someLackSetups, cost, cost*cost), 1), func() stepper { return newListAnnealer(s) })
	}
	return p
}

func pick(condition bool, ifTrue, ifFalse int64) int64 {
	if condition {
		return ifTrue
	}
	return ifFalse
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
	p.hint, p.fresh = nil, hint
	if p.reservations() != nil {
		result := p.newPlan()
		p.dispatch(ctx, hint.starts, 1, &result)
		p.offer(&result)
	}
}
