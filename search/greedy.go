package search

import "github.com/dovetail/dovetail/engine"

// greedy makes the first dive of an optimisation that has neither a Brancher nor
// a guide. It fixes the integer with the least lower bound to that bound, again
// and again. That takes one decision for each integer, where deciding the
// Booleans that relate them, with no activity to go by, can take one for each pair.
type greedy struct {
	heap  heap // by variable index; the activity is a negated lower bound, perhaps an old one
	begun bool
}

func (g *greedy) begin(e *engine.Engine, o *order) {
	g.begun = true
	for i := range o.candidates {
		g.heap.grow(-float64(e.Lower(engine.VarAt(i))))
	}
	e.Spend(len(o.candidates))
}

// next returns a decision, or false when every integer has had its turn.
func (g *greedy) next(e *engine.Engine, o *order) (engine.Lit, bool) {
	if !g.begun {
		g.begin(e, o)
	}
	for !g.heap.empty() {
		i := g.heap.pop()
		v := engine.VarAt(int(i))
		e.Spend(3)
		switch low := e.Lower(v); {
		case o.candidates[i].boolean || v.Index() == o.cost.Index() || e.Fixed(v):
		case -float64(low) < g.heap.activity[i]:
			g.heap.activity[i] = -float64(low)
			g.heap.push(i)
		default:
			return v.AtMost(low), true
		}
	}
	return engine.Lit{}, false
}
