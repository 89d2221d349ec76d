// Package dovetail schedules jobs on parallel machines that share setup servers,
// and proves the makespan optimal.
//
// Describe the shop as a [problem.Instance], or read one with package format, and
// call [Solve]. It runs an annealer, an exact search over the order of the setups
// and a clause-learning constraint solver together. The package is pure Go, uses
// only the standard library and keeps no global state, so a program may run many
// solves at once.
package dovetail

import (
	"context"
	"time"

	"github.com/dovetail/dovetail/heuristics"
	"github.com/dovetail/dovetail/internal/bounds"
	"github.com/dovetail/dovetail/internal/explain"
	"github.com/dovetail/dovetail/internal/portfolio"
	"github.com/dovetail/dovetail/problem"
)

// Solve searches for a schedule of least makespan, until that is proved, a limit
// is reached or ctx ends. Stopping early is no error: the result then has the
// best schedule found and a proved bound. Solve does not change the instance.
//
// The error is a [*problem.InvalidError] or an [*OptionError] for bad input. Any
// other error means that Solve caught one of its own methods being wrong.
func Solve(ctx context.Context, in *problem.Instance, options Options) (*Result, error) {
	began := time.Now()
	if err := in.Validate(); err != nil {
		return nil, err
	}
	options, err := options.resolve(in)
	if err != nil {
		return nil, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(options.TimeLimit))
		defer cancel()
	}
	s := solving{in: in, options: options, began: began}
	outcome := s.search(ctx)
	if outcome.Err != nil {
		return nil, outcome.Err
	}
	result := resultOf(outcome)
	if outcome.Infeasible {
		result.Explanation = s.explain(ctx)
	}
	if options.Stats {
		result.Stats = s.stats(outcome)
	}
	result.Elapsed = time.Since(began)
	return result, nil
}

// solving is one run of Solve.
type solving struct {
	in      *problem.Instance
	options Options
	began   time.Time
	// anySchedule ends the search with the first schedule.
	anySchedule bool

	rootBound int64
	entries   []*portfolio.Entry
	work      int64
}

func (s *solving) search(ctx context.Context) portfolio.Outcome {
	if rules, _ := explain.Obvious(s.in, nil); len(rules) > 0 {
		return portfolio.Outcome{Infeasible: true, ProvedBy: "bounds"}
	}
	root := bounds.Root{Grain: 1}
	if s.options.Method != CP || s.options.Model != PaperModel {
		root = bounds.Compute(ctx, s.in)
	}
	s.rootBound = root.Lower
	board := portfolio.NewBoard(s.in, root.Grain, s.anySchedule, s.progress())
	board.File("bounds", portfolio.Known{}, portfolio.Report{Lower: root.Lower})
	hint := s.options.From
	if hint != nil && len(problem.Check(s.in, hint, nil)) == 0 {
		board.File("from", portfolio.Known{}, portfolio.Report{Schedule: hint.Clone()})
		hint = nil
	}

	var config portfolio.Config
	s.entries, config = plan(s.in, &s.options, hint)
	s.work = portfolio.Run(ctx, board, s.entries, config)

	// However early the limit fell, a plain schedule is better than none.
	if !board.Settled() && board.Known().Best == nil && !s.options.NoWarmStart {
		board.File("construction", portfolio.Known{}, portfolio.Report{Schedule: heuristics.Construct(ctx, s.in)})
	}
	return board.Outcome()
}

func (s *solving) progress() func(portfolio.Known) {
	if s.options.Progress == nil {
		return nil
	}
	return func(known portfolio.Known) {
		s.options.Progress(Progress{Schedule: known.Best, Makespan: known.Makespan, LowerBound: known.Lower, Elapsed: time.Since(s.began)})
	}
}

func resultOf(outcome portfolio.Outcome) *Result {
	result := &Result{Status: Feasible, Schedule: outcome.Best, Makespan: outcome.Makespan, LowerBound: outcome.Lower}
	switch {
	case outcome.Infeasible:
		result.Status, result.LowerBound = Infeasible, 0
	case outcome.Best == nil:
		result.Status = Unknown
	case outcome.Lower == outcome.Makespan:
		result.Status = Optimal
	}
	return result
}
