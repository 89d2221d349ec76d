// Package sequence is the exact search over the order of the server's setups.
//
// With one server and positive setups that order decides the schedule, so a
// depth-first search over orders proves optima far sooner than a general
// constraint model. It prunes with load and clique bounds, and with a capped
// memory of refuted states. It builds orders either from the first setup or from
// the last; each is quick on instances where the other is not, so run both.
//
// Most programs want dovetail.Solve, which does that.
package sequence

import (
	"context"
	"errors"
	"fmt"

	"github.com/dovetail/dovetail/internal/bounds"
	"github.com/dovetail/dovetail/internal/shop"
	"github.com/dovetail/dovetail/problem"
)

// ErrMemory says that an instance has too many jobs for the memory limit.
var ErrMemory = errors.New("the order search does not fit in its memory limit")

// Options steer a Search. Fields may be added, so set them by name.
type Options struct {
	// Backward builds orders from the last setup.
	Backward bool
	// MemoryLimit caps the bytes that a search and its forks hold; 0 means 256 MiB.
	MemoryLimit int64

	off rule
}

// Unsupported returns the JSON key of a rule of a valid instance that the search
// cannot express, or "".
func Unsupported(in *problem.Instance) string {
	if keys := (shop.RulesOf(in) & (shop.Servers | shop.Machines)).Keys(); len(keys) > 0 {
		return keys[0]
	}
	return ""
}

// Complete tells whether the search can prove anything about a valid instance
// that it supports. A job with no setup need not start in the server's order, so
// with one the search only offers schedules.
func Complete(in *problem.Instance) bool {
	for j := range in.Jobs {
		if in.Jobs[j].Setup == 0 {
			return false
		}
	}
	return true
}

// Search looks for ever shorter schedules, and can be resumed. The same calls
// give the same results. It is not safe for concurrent use, but see Fork.
type Search struct {
	counters
	memory   *memory
	backward bool
	off      rule
	// salt varies the order of the branches in a fork.
	salt uint64

	// Only makespans from lower up to but not including upper are still sought.
	// Without a schedule, upper is past the horizon.
	lower, upper int64
	best         *problem.Schedule
	exhausted    bool

	// prover tries to beat upper. raiser tries a makespan just above lower, which
	// is quicker to refute, so that an unfinished search still has a good bound.
	prover, raiser lane
	// stride is how far above lower the raiser aims.
	stride int64
}

// lane is a walk with the makespan that it is trying to meet.
type lane struct {
	*walk
	makespan int64
	spent    int64
}

// New prepares a search. It fails if the instance is not valid, has a rule that
// is unsupported, or is too large for the memory limit.
func New(ctx context.Context, in *problem.Instance, options Options) (*Search, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	if key := Unsupported(in); key != "" {
		return nil, fmt.Errorf("the order search cannot express the rule %q", key)
	}
	limit := options.MemoryLimit
	if limit <= 0 {
		limit = 256 << 20
	}
	// Each of two walks has a frame for each item, with lists of the others.
	items := int64(len(in.Jobs) + len(in.Maintenance))
	stacks := 64 * items * items
	if stacks > limit/2 {
		return nil, fmt.Errorf("%w: %d jobs need %d MiB", ErrMemory, len(in.Jobs), 2*stacks>>20+1)
	}
	root := bounds.Compute(ctx, in)
	m := newModel(in, root, options.off)
	return &Search{
		memory: newMemory(newLanes(m), limit-stacks), off: options.off, backward: options.Backward && m.complete,
		lower: root.Lower, upper: m.horizon + 1,
	}, nil
}

// Fork returns a search that may run beside this one. They share the refuted
// states and try branches in different orders, and so divide the work. Each salt
// above 0 gives another order. It is safe to call while the search runs.
func (s *Search) Fork(salt uint64) *Search {
	m := s.memory.model
	return &Search{memory: s.memory, backward: s.backward, off: s.off, salt: salt, lower: m.rootBound, upper: m.horizon + 1}
}

// RaiseLower passes on a bound that was proved elsewhere.
func (s *Search) RaiseLower(bound int64) { s.lower = max(s.lower, bound) }

// Beat passes on the makespan of a schedule that was found elsewhere. From now
// on only shorter ones are sought.
func (s *Search) Beat(makespan int64) { s.upper = min(s.upper, makespan) }

// Best is the best schedule that this search found itself, or nil.
func (s *Search) Best() *problem.Schedule { return s.best }

// Lower is a proved bound, and no more than the best makespan known.
func (s *Search) Lower() int64 { return min(s.lower, s.upper) }

// Proved tells whether no schedule beats the best known, found here or
// elsewhere. If none is known, the instance is infeasible.
func (s *Search) Proved() bool { return s.lower >= s.upper }

// Done tells whether Run has nothing left to do: the search is proved, or is not
// complete and has tried all orders.
func (s *Search) Done() bool { return s.Proved() || s.exhausted }

const (
	// turnWork is the work between two looks at the context.
	turnWork = 20_000
	// raiserDelay is the work in which the prover alone settles easy instances.
	raiserDelay = 50_000
)

// Run searches for about so many units of work; a unit is some tens of
// nanoseconds. It returns early with a better schedule, when done, or when ctx is.
func (s *Search) Run(ctx context.Context, work int64) {
	until, upper := s.work+min(work, never), s.upper
	for s.work < until && s.upper == upper && !s.Done() && ctx.Err() == nil {
		m := s.memory.model
		l, makespan := &s.prover, bounds.RoundUp(s.upper, m.grain)-m.grain
		if aim := s.raiserAim(); m.complete && aim < makespan && 2*s.raiser.spent+raiserDelay < s.prover.spent {
			l, makespan = &s.raiser, aim
		}
		before := s.work
		s.advance(l, makespan, min(until, s.work+turnWork))
		l.spent += s.work - before
	}
}

// raiserAim keeps the raiser's makespan while that is still open.
func (s *Search) raiserAim() int64 {
	if r := &s.raiser; r.walk != nil && r.makespan >= s.lower && r.makespan < s.upper-1 {
		return r.makespan
	}
	return s.lower + min(s.stride, (s.upper-s.lower)/4)
}

// advance runs a lane toward a makespan. Starting again for a new one loses
// little, since the memory keeps what was refuted.
func (s *Search) advance(l *lane, makespan, until int64) {
	m := s.memory.model
	if l.walk == nil {
		l.walk, l.makespan = newWalk(s.memory, s.backward, &s.counters, s.off, s.salt), -1
	}
	if l.makespan != makespan {
		l.makespan = makespan
		l.begin(makespan)
	}
	switch l.run(until) {
	case found:
		s.best = m.schedule(l.order(s.backward))
		s.work += int64(len(m.jobs))
		s.upper, s.stride = s.best.Makespan(), 0
	case refuted:
		if !m.complete {
			s.exhausted = true
			return
		}
		s.lower, s.stride = max(s.lower, bounds.RoundUp(makespan+1, m.grain)), 2*s.stride+1
	case outOfWork:
	}
}

// Work is the work done so far.
func (s *Search) Work() int64 { return s.work }
