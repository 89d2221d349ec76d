package heuristics

import (
	"context"

	"github.com/dovetail/dovetail/problem"
)

// constructRounds bounds the attempts of Construct to meet the deadlines.
const constructRounds = 8

// Construct builds a schedule by a priority rule, in about linear time. It
// returns nil if the instance is not valid, or if it finds no way to meet the
// deadlines and maintenance windows, which does not prove that there is none.
// Once ctx is done it finishes its attempt in the plainest way.
func Construct(ctx context.Context, in *problem.Instance) *problem.Schedule {
	if in.Validate() != nil {
		return nil
	}
	s := newSearch(in, 0)
	if s.impossible {
		return nil
	}
	rule := newPriorityRule(&s)
	for range constructRounds {
		if rule.step(ctx); s.found() || ctx.Err() != nil {
			break
		}
	}
	return s.Best()
}

// priorityRule dispatches the jobs again and again. Those that come out late,
// or end last, are more urgent the next time.
type priorityRule struct {
	*search
	// urgency is the time by which each job should start.
	urgency []int64
	latest  plan
	rounds  int
}

func newPriorityRule(s *search) *priorityRule {
	r := &priorityRule{search: s, urgency: make([]int64, s.n), latest: s.newPlan()}
	horizon := s.horizon()
	for j := range r.urgency {
		t := &s.tasks[j]
		r.urgency[j] = min(t.due, horizon-t.tail) - t.length()
	}
	return r
}

func (r *priorityRule) step(ctx context.Context) {
	if r.rounds++; r.reservations() == nil {
		return
	}
	r.dispatch(ctx, r.urgency, choices, &r.latest)
	r.propose(&r.latest)
	goal := min(r.best.makespan-1, r.latest.makespan)
	for j := range r.urgency {
		t := &r.tasks[j]
		if late := r.latest.starts[j] + t.length() - min(t.due, goal-t.tail); late > 0 {
			r.urgency[j] = max(r.urgency[j]-late-int64(r.rng.fraction()*r.unit), -never/2)
		}
	}
}
