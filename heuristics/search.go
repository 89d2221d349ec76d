package heuristics

import (
	"github.com/dovetail/dovetail/problem"
)

// search is what the methods share: the model, the best plan and the counters.
type search struct {
	*model
	rng  random
	best plan
	// fresh is the shortest plan constructed since an annealer last took one. It
	// may be worse than the best, or late: it is another place to start from.
	fresh plan
	// target is a makespan that is good enough.
	target      int64
	work, moves int64
	// pause is the work at which the method that is running should hand back.
	pause int64

	// These are built on first use.
	calendar *calendar
	clashes  *clashes
}

func newSearch(in *problem.Instance, seed uint64) search {
	m := newModel(in)
	return search{model: m, rng: random(scramble(seed)), best: m.newPlan(), fresh: m.newPlan()}
}

func (s *search) found() bool { return s.best.makespan != never }

// offer keeps a copy of a settled plan if it is valid and the best so far.
func (s *search) offer(p *plan) {
	s.work += int64(1 + len(s.tasks)/8)
	if p.makespan < s.best.makespan && s.punctual(p) {
		s.best.copyFrom(p)
	}
}

// propose offers a constructed plan, and keeps it for the annealers.
func (s *search) propose(p *plan) {
	s.offer(p)
	if p.makespan < s.fresh.makespan {
		s.fresh.copyFrom(p)
	}
}

// takeFresh returns the fresh plan, or the given one if there is none.
func (s *search) takeFresh(otherwise *plan) *plan {
	if s.fresh.makespan == never {
		return otherwise
	}
	s.fresh.makespan = never
	return &s.fresh
}

// reservations returns the calendar, or nil if none has been found so far.
func (s *search) reservations() *calendar {
	if s.calendar == nil {
		s.calendar = newCalendar(s.model, &s.rng)
		s.work += int64(30 + 10*len(s.stops))
		if s.calendar == nil {
			s.work += calendarEffort
		}
	}
	return s.calendar
}

func (s *search) clashTable() *clashes {
	if s.clashes == nil {
		s.clashes = newClashes(s.model)
		s.work += int64(len(s.in.Conflicts)/4 + len(s.clashes.matrix)/32)
	}
	return s.clashes
}

func (s *search) Makespan() (int64, bool) {
	if !s.found() {
		return 0, false
	}
	return s.best.makespan, true
}

func (s *search) Best() *problem.Schedule {
	if !s.found() {
		return nil
	}
	return s.schedule(&s.best)
}

func (s *search) Work() int64  { return s.work }
func (s *search) Moves() int64 { return s.moves }
