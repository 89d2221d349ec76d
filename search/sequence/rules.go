package sequence

import "math/bits"

// rule is a set of the search's ways to prune. Tests and the benchmark of what
// each is worth leave some out.
type rule uint

const (
	serverLoad rule = 1 << iota
	machineLoad
	cliques
	remembered
	gaps
	relaxed
	twins
	split

	ruleCount = iota
)

func (r rule) index() int { return bits.TrailingZeros(uint(r)) }

func ruleNames() [ruleCount]string {
	return [...]string{"server load", "machine load", "cliques", "refuted states", "filled gaps", "priced relaxation", "twins", "split loads"}
}

// Stats are the counters of a Search.
type Stats struct {
	// Work is in the units of Run. Nodes counts the partial orders examined.
	Work, Nodes int64
	Rules       []RuleStats
}

// RuleStats say how often a rule was applied, and how often it pruned.
type RuleStats struct {
	Name            string
	Calls, Prunings int64
}

type counters struct {
	work, nodes     int64
	calls, prunings [ruleCount]int64
}

// count records one use of a rule, and passes its verdict on.
func (c *counters) count(r rule, pruned bool) bool {
	i := r.index()
	c.calls[i]++
	if pruned {
		c.prunings[i]++
	}
	return pruned
}

// Stats returns the counters so far.
func (s *Search) Stats() Stats {
	stats := Stats{Work: s.work, Nodes: s.nodes}
	for i, name := range ruleNames() {
		if s.calls[i] > 0 {
			stats.Rules = append(stats.Rules, RuleStats{name, s.calls[i], s.prunings[i]})
		}
	}
	return stats
}
