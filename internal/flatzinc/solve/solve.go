// Package solve runs one or several searches on a FlatZinc model, and passes on
// each solution once it has been checked against the model.
package solve

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/ranges"
)

// Options configure Run. The zero value follows the annotations with one worker,
// and finds all solutions or an optimal one.
type Options struct {
	// Solutions is how many to find for a satisfaction problem; 0 is all.
	Solutions int64
	Free      bool
	Workers   int
	Seed      uint64
	// Check turns on the engine's checking mode.
	Check bool
	// Found is given each solution, or each better one, by one worker at a time.
	// An error ends the run.
	Found func(solution []int64) error
}

// Result is how a run ended.
type Result struct {
	// Best is the last solution, or nil.
	Best []int64
	// Complete says that there is no further, or no better, solution.
	Complete bool
	// Bound is the proved bound of the objective, if HasBound.
	Bound    int64
	HasBound bool
	Warnings []string
	Stats    Stats
}

// Stats are the counters of a run, added up over its workers.
type Stats struct {
	Solutions, Nodes, Failures, Restarts, Work int64
	Variables                                  int
	Rules                                      []engine.RuleStats
	// Started is when the first search began, after translation.
	Started time.Time
}

// Run solves a model. When ctx is done it returns what it has, and no error.
func Run(ctx context.Context, m *fzn.Model, options Options) (Result, error) {
	domains, err := ranges.Domains(m)
	if err != nil {
		return Result{}, err
	}
	workers := max(options.Workers, 1)
	if m.Goal == fzn.Satisfy && options.Solutions != 1 {
		workers = 1 // each would have to find every solution
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	p := &portfolio{model: m, domains: domains, options: options, stop: stop}
	var group sync.WaitGroup
	for i := 1; i < workers; i++ {
		group.Go(func() { p.work(ctx, i) })
	}
	p.work(ctx, 0)
	group.Wait()
	return p.conclude()
}

// conclude withdraws what was proved only within artificial bounds.
func (p *portfolio) conclude() (Result, error) {
	r := p.result
	if errors.Is(p.err, engine.ErrMemory) {
		r.Warnings, p.err = append(r.Warnings, "the search stopped at its memory limit"), nil
	}
	if p.err != nil {
		return Result{}, p.err
	}
	if v := ranges.Escape(p.model, p.domains, r.Best); v != nil {
		if r.Complete {
			r.Warnings = append(r.Warnings, fmt.Sprintf(
				"%s is unbounded and only part of its range was searched, so nothing is proved; give it a domain", v.Name))
		}
		r.Complete, r.HasBound = false, false
	}
	return r, nil
}
