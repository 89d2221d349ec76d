package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/check"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/ranges"
	"github.com/dovetail/dovetail/internal/flatzinc/translate"
	"github.com/dovetail/dovetail/search"
)

// turn is the work between two looks at what the other workers have found.
const turn = 100_000

// A portfolio is workers with an engine and a strategy each. They share the best
// solution and the bound of the objective, and the first to finish ends the run.
type portfolio struct {
	model   *fzn.Model
	domains []fzn.Set
	options Options
	stop    context.CancelFunc

	mutex  sync.Mutex
	result Result
	best   engine.Assignment
	done   bool
	err    error
}

type worker struct {
	problem *translate.Problem
	search  *search.Search
	seen    int64 // the number of the last shared solution that it knows
}

// strategy gives the first worker what the user asked for, and varies the others.
func (p *portfolio) strategy(index int) translate.Strategy {
	mix := []translate.Strategy{translate.Annotated, translate.Free, translate.Neighborhood, translate.Alternating}
	if p.options.Free || index >= len(mix) {
		mix = []translate.Strategy{translate.Free, translate.Neighborhood, translate.Alternating, translate.Neighborhood}
	}
	return mix[index%len(mix)]
}

// run returns only after ctx is done, which the end of the portfolio brings about.
func (p *portfolio) run(ctx context.Context) {
	var err error
	if p.domains, err = ranges.Domains(p.model); err != nil {
		p.locked(func() { p.finish(err) })
		return
	}
	workers := p.options.Workers
	if p.model.Goal == fzn.Satisfy && p.options.Solutions != 1 {
		workers = 1 // each would have to find every solution
	}
	var group sync.WaitGroup
	for i := 1; i < workers; i++ {
		group.Go(func() { p.work(ctx, i) })
	}
	p.work(ctx, 0)
	group.Wait()
}

func (p *portfolio) work(ctx context.Context, index int) {
	problem, err := translate.New(ctx, p.model, p.domains, engine.Options{Check: p.options.Check})
	if err != nil {
		if !errors.Is(err, ctx.Err()) {
			p.locked(func() { p.finish(err) })
		}
		return
	}
	w := &worker{problem: problem, search: problem.NewSearch(p.strategy(index), p.options.Seed+uint64(index))}
	p.locked(func() { p.begin(w) })
	for ctx.Err() == nil {
		status := w.search.Run(ctx, turn)
		p.locked(func() { p.exchange(w, status) })
	}
	p.locked(func() { p.count(w) })
}

func (p *portfolio) locked(f func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	f()
}

func (p *portfolio) finish(err error) {
	if !p.done {
		p.done, p.err = true, err
		p.stop()
	}
}

func (p *portfolio) begin(w *worker) {
	if r := &p.result; r.Stats.Started.IsZero() && !p.done {
		r.Stats.Started, r.Stats.Variables = time.Now(), w.problem.Engine.NumVars()-1
		if len(w.problem.Ignored) > 0 {
			r.Warnings = append(r.Warnings, "ignored search annotations: "+strings.Join(w.problem.Ignored, ", "))
		}
	}
}

// exchange takes what a worker's turn gave, and tells it what the others know.
func (p *portfolio) exchange(w *worker, status search.Status) {
	if p.done {
		return
	}
	switch status {
	case search.Failed:
		p.finish(w.problem.Engine.Err())
		return
	case search.Found:
		p.accept(w)
	case search.Exhausted:
		p.result.Complete = true
		p.finish(nil)
	case search.Paused:
	}
	if p.model.Goal != fzn.Satisfy {
		p.shareProgress(w)
	}
}

func (p *portfolio) shareProgress(w *worker) {
	r := &p.result
	if w.seen != r.Stats.Solutions {
		w.seen = r.Stats.Solutions
		w.search.Offer(p.best)
	}
	if bound := w.problem.Objective(w.search.Bound()); !r.HasBound || p.isBetter(r.Bound, bound) {
		r.Bound, r.HasBound = bound, r.Best != nil || !r.Complete
	} else {
		w.search.SetBound(r.Bound - w.problem.Objective(0))
	}
}

func (p *portfolio) isBetter(a, b int64) bool {
	return p.model.Goal == fzn.Minimize && a < b || p.model.Goal == fzn.Maximize && a > b
}

// accept checks a worker's solution and passes it on, unless another has a better one.
func (p *portfolio) accept(w *worker) {
	m, r := p.model, &p.result
	solution := w.problem.Solution(w.search.Best())
	if m.Goal != fzn.Satisfy && r.Best != nil && !p.isBetter(m.Objective.In(solution), m.Objective.In(r.Best)) {
		return
	}
	if err := check.Solution(m, solution); err != nil {
		p.finish(fmt.Errorf("internal error, please report it: a solution failed its check: %w", err))
		return
	}
	r.Best, p.best = solution, append(p.best[:0], w.search.Best()...)
	r.Stats.Solutions++
	w.seen = r.Stats.Solutions
	var err error
	if p.options.Found != nil {
		err = p.options.Found(solution)
	}
	if err != nil || m.Goal == fzn.Satisfy && r.Stats.Solutions == p.options.Solutions {
		p.finish(err)
	}
}

func (p *portfolio) count(w *worker) {
	total, own := &p.result.Stats, w.search.Stats()
	total.Nodes += own.Nodes
	total.Failures += own.Conflicts
	total.Restarts += own.Restarts
	total.Work += own.Work
	for _, rule := range w.problem.Engine.Rules() {
		i := slices.IndexFunc(total.Rules, func(r engine.RuleStats) bool { return r.Name == rule.Name })
		if i < 0 {
			total.Rules = append(total.Rules, rule)
			continue
		}
		total.Rules[i].Calls += rule.Calls
		total.Rules[i].Prunings += rule.Prunings
		total.Rules[i].Conflicts += rule.Conflicts
	}
}
