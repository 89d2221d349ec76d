package models

import (
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/bounds"
	"github.com/dovetail/dovetail/internal/shop"
	"github.com/dovetail/dovetail/problem"
	"github.com/dovetail/dovetail/propagators"
)

// compact builds Dovetail's own model. It has a start for each item and a
// Boolean for each pair of items that cannot overlap. Machines and servers are
// only counted, and assigned after the search.
type compact struct {
	*builder
	rules      shop.Rules
	conflicts  shop.Lists
	tools      shop.Tools
	precedence shop.Precedence
	wide       bool
	// twinOf is the first of a job's twins, or the job itself.
	twinOf []int32
	// earlier[y*jobs+x] is the Boolean that puts job x before job y, or false.
	// It is nil if the instance is too large to have them all.
	earlier []engine.Lit
}

func (b *builder) compactSteps() []func() {
	c := &compact{builder: b, wide: wide(b.in)}
	return []func(){
		func() { c.rules, c.tools = shop.RulesOf(c.in), shop.SharedTools(c.in) },
		func() { c.conflicts = shop.Conflicts(c.in) },
		c.addPrecedences, c.breakSymmetry, c.addOrders, c.addServers, c.addTools, c.addCliques, c.chooseGroups, c.addMachines,
	}
}

func (c *compact) addPrecedences() {
	c.precedence = shop.Precedences(c.in)
	if c.precedence.Infeasible {
		c.engine.AddClause()
		return
	}
	// In this order one pass over the edges settles the earliest starts.
	for _, j := range c.precedence.Order {
		for _, before := range c.precedence.Predecessors.Of(int(j)) {
			if c.goOn(1) {
				c.engine.AddEdge(c.starts[before], c.starts[j], c.in.Jobs[before].Length(), engine.True())
			}
		}
	}
}

func (c *compact) breakSymmetry() {
	if c.without&symmetry != 0 {
		return
	}
	c.twins = c.findTwins()
	c.twinOf = make([]int32, len(c.in.Jobs))
	for j := range c.twinOf {
		c.twinOf[j] = int32(j)
	}
	for _, set := range c.twins {
		for i, j := range set[1:] {
			c.twinOf[j] = set[0]
			if c.goOn(1) {
				c.engine.AddEdge(c.starts[set[i]], c.starts[j], 0, engine.True())
			}
		}
	}
}

func (c *compact) addOrders() {
	if len(c.starts) <= mostPairedItems {
		c.orderAllPairs()
	} else {
		c.orderConflicts()
	}
}

func (c *compact) addServers() {
	if c.in.ServerCount() == 1 {
		if X("sd", 1) > 0 || c.earlier == nil {
			c.disjunctive(c.serverTasks(), c.earlier != nil)
		}
	} else {
		c.cumulative(c.serverTasks(), c.in.ServerCount())
	}
}

func (c *compact) addTools() {
	for t := 0; t < c.tools.Jobs.Len() && c.goOn(len(c.tools.Jobs.Of(t))); t++ {
		if users := c.tools.Jobs.Of(t); len(users) > 2 {
			c.disjunctive(c.processingTasks(users), len(users) <= mostPairedUsers)
		}
	}
}

// addCliques adds a disjunctive for each heavy set of jobs that are in conflict
// pairwise. The pairs imply it, but cannot add up their durations.
func (c *compact) addCliques() {
	if c.without&cliques != 0 {
		return
	}
	root := bounds.Compute(c.ctx, c.in)
	for _, clique := range root.Cliques {
		var weight int64
		for _, j := range clique {
			weight += c.in.Jobs[j].Processing
		}
		if len(clique) > 2 && 100*weight >= int64(X("cl", 70))*root.Lower {
			c.disjunctive(c.processingTasks(clique), true)
		}
	}
}

func (c *compact) addMachines() {
	var spans []span
	var tasks []propagators.Task
	for j := range c.in.Jobs {
		if length := c.in.Jobs[j].Length(); length > 0 {
			spans, tasks = append(spans, span{c.starts[j], 0, length}), append(tasks, c.jobTask(j))
		}
	}
	for _, g := range c.groups {
		c.addGroup(g)
	}
	c.ordered = c.earlier != nil && c.in.ServerCount() == 1 && c.groups == nil && c.toolsPaired()
	if len(spans) <= c.in.Machines {
		return
	}
	c.ordered = c.ordered && c.without&machineTurn == 0 &&
		!slices.ContainsFunc(c.in.Jobs, func(job problem.Job) bool { return job.Setup == 0 && job.Processing > 0 })
	if c.ordered || !c.wide {
		c.addTurns()
	}
	if !c.ordered || X("cum", 0) > 0 {
		c.cumulative(tasks, c.in.Machines)
	}
	if c.without&machineLoad == 0 && X("load", 1) > 0 {
		postLoad(c.engine, spans, c.makespan, c.in.Machines)
		if X("mirror", 0) > 0 {
			mirror := make([]span, len(spans))
			for i, s := range spans {
				mirror[i] = s.mirrored()
			}
			postLoad(c.engine, mirror, engine.Zero, c.in.Machines)
		}
	}
}

func (c *compact) addGroup(g group) {
	if len(g.members) <= len(g.machines) || !c.goOn(len(g.members)) {
		return
	}
	tasks := make([]propagators.Task, len(g.members))
	for i, m := range g.members {
		tasks[i] = c.jobTask(int(m.job))
		tasks[i].Present = m.present
	}
	c.cumulative(tasks, len(g.machines))
}

// addTurns adds the rule of turns if the setups have a known order.
func (c *compact) addTurns() {
	if c.earlier == nil || c.in.ServerCount() > 1 || c.without&machineTurn != 0 {
		return
	}
	var jobs []span
	var earlier []engine.Lit
	n := len(c.in.Jobs)
	for j := range n {
		if c.in.Jobs[j].Setup == 0 {
			continue
		}
		jobs = append(jobs, span{c.starts[j], 0, c.in.Jobs[j].Length()})
		for i := range n {
			if c.in.Jobs[i].Setup > 0 {
				earlier = append(earlier, c.earlier[j*n+i])
			}
		}
	}
	if len(jobs) > c.in.Machines {
		postTurn(c.engine, jobs, earlier, c.in.Machines)
	}
}

func (c *compact) toolsPaired() bool {
	for t := range c.tools.Jobs.Len() {
		if len(c.tools.Jobs.Of(t)) > mostPairedUsers {
			return false
		}
	}
	return true
}
