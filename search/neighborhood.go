package search

const (
	neighborhoodConflicts = 100
	firstFreeShare        = 0.2
	freeShareFactor       = 1.1
	minFreeShare          = 0.001
	// The complete search gets from one to maxPatience times the work of the
	// neighbourhoods: one more for each missesPerStep that bring nothing.
	maxPatience   = 8
	missesPerStep = 50
)

// lns is the state of large-neighbourhood search. A neighbourhood is a set of
// assumptions, so what is learnt in it also holds outside.
type lns struct {
	active bool
	free   float64 // the share of the problem to leave free
	began  int64   // the engine's work when the neighbourhood began
	resume int64   // the engine's work at which the next may begin
	misses int64
}

// startNeighborhood adds a neighbourhood to the prefix if it is its turn.
func (s *Search) startNeighborhood() bool {
	n, e := &s.lns, s.engine
	if s.options.Neighborhood == nil || s.options.Goal == Satisfy || s.best == nil || s.restarts.count == 0 {
		return false
	}
	// Credit that was not used is kept only for a short while.
	n.resume = max(n.resume, e.Work()-e.Work()/4)
	if e.Work() < n.resume {
		return false
	}
	n.active, n.began = true, e.Work()
	s.stats.Neighborhoods++
	s.prefix = append(s.prefix, s.options.Neighborhood.Keep(s.prefix[len(s.prefix):], s.best, n.free, s.random)...)
	e.Spend(1 + len(s.prefix))
	return true
}

// finish widens the next neighbourhood if this one was exhausted, and narrows it
// if this one was too hard.
func (n *lns) finish(how ending, work int64) {
	n.active = false
	n.misses++
	switch how {
	case refuted:
		n.free = min(n.free*freeShareFactor, 1)
	case ranOut:
		n.free = max(n.free/freeShareFactor, minFreeShare)
	case improved:
		n.misses = 0
	case interrupted:
	}
	n.resume += (work - n.began) * (1 + min(1+n.misses/missesPerStep, maxPatience))
}
