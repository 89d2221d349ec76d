package models

import (
	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/propagators"
)

// jobTask is the time for which a job holds its machine.
func (m *model) jobTask(j int) propagators.Task {
	return propagators.Task{Start: m.starts[j], Duration: m.in.Jobs[j].Length(), Demand: 1}
}

// serverTasks are the setups and stops that take time.
func (m *model) serverTasks() []propagators.Task {
	var tasks []propagators.Task
	for item, start := range m.starts {
		if length, servers := m.onServer(item); length > 0 {
			tasks = append(tasks, propagators.Task{Start: start, Duration: length, Demand: int64(servers)})
		}
	}
	return tasks
}

func (m *model) processingTasks(jobs []int32) []propagators.Task {
	tasks := make([]propagators.Task, len(jobs))
	for i, j := range jobs {
		tasks[i] = propagators.Task{Start: m.starts[j], Offset: m.in.Jobs[j].Setup, Duration: m.in.Jobs[j].Processing}
	}
	return tasks
}

// disjunctive posts a resource of one unit. If paired, Booleans already keep its
// tasks apart.
func (c *compact) disjunctive(tasks []propagators.Task, paired bool) {
	propagators.Disjunctive(c.engine, tasks, propagators.DisjunctiveOptions{Redundant: paired && X("red", 1) > 0 || paired && c.wide, Rules: propagators.Rules(X("dj", 0)), Unthrottled: X("unt", 0) > 0})
}

func (c *compact) cumulative(tasks []propagators.Task, capacity int) {
	if c.wide {
		c.countOverlaps(tasks, capacity)
		return
	}
	propagators.Cumulative(c.engine, tasks, c.constant(capacity), propagators.CumulativeOptions{Rules: propagators.Rules(X("cu", 0))})
}

func (b *builder) constant(value int) engine.Var { return b.engine.NewVar(int64(value), int64(value)) }
