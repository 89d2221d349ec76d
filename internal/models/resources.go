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

func (b *builder) disjunctive(tasks []propagators.Task, orders *propagators.Orders) {
	if r := X("dj", 15); r > 0 || len(b.starts) > mostPairedItems {
		propagators.Disjunctive(b.engine, tasks, propagators.DisjunctiveOptions{Orders: orders, Rules: propagators.Rules(r)})
	}
}

func (b *builder) cumulative(tasks []propagators.Task, capacity int, orders *propagators.Orders) {
	propagators.Cumulative(b.engine, tasks, b.constant(capacity), propagators.CumulativeOptions{Orders: orders, Rules: propagators.Rules(X("cu", 0))})
}

func (b *builder) constant(value int) engine.Var { return b.engine.NewVar(int64(value), int64(value)) }
