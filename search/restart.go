package search

import (
	"math"
	"math/bits"
)

// ending says why the stretch of search between two restarts is over.
type ending int

const (
	ranOut      ending = iota // of conflicts
	refuted                   // the search's own assumptions leave no solution
	improved                  // a better solution was found
	interrupted               // by the caller
)

// restartUnit is the conflicts to a unit of the Luby sequence.
const restartUnit = 100

type restarts struct {
	conflicts int64 // since the last restart
	limit     int64
	count     uint64 // the complete stretches that ran out
}

func (r *restarts) due() bool { return r.conflicts >= r.limit }

// luby returns term i, from 1, of 1 1 2 1 1 2 4 1 1 2 1 1 2 4 8 ...
func luby(i uint64) int64 {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len64(i)-1) - 1
	}
	return int64(i+1) / 2
}

// restart ends the current stretch and undoes all decisions.
func (s *Search) restart(how ending) {
	switch {
	case !s.started:
	case s.lns.active:
		s.lns.finish(how, s.engine.Work())
	default:
		s.objective.update(how)
		if how == ranOut {
			s.restarts.count++
		}
	}
	s.started = false
	s.prefix = s.prefix[:s.assumptions]
	s.engine.Backtrack(0)
}

// start chooses the assumptions, the branching and the length of the next stretch.
func (s *Search) start() {
	s.started = true
	s.restarts.conflicts = 0
	if s.startNeighborhood() {
		s.programmed, s.restarts.limit = false, neighborhoodConflicts
		return
	}
	s.restarts.limit = restartUnit * luby(s.restarts.count+1)
	target, stepping := s.objective.target(s.engine)
	if stepping {
		s.prefix = append(s.prefix, target)
	}
	if s.options.Brancher == nil {
		return
	}
	switch s.options.Mode {
	case Fixed:
		s.programmed = true
		if !stepping && s.options.Neighborhood == nil {
			s.restarts.limit = math.MaxInt64
		}
	case Alternate, Free:
		s.programmed = false
		if s.options.Mode == Alternate || s.options.Goal == Satisfy || s.best == nil {
			s.programmed = s.restarts.count%2 == 0
			s.restarts.limit = restartUnit * luby(s.restarts.count/2+1)
		}
	}
}
