package translate

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// neighborhood frees some of the model's decision variables. The others keep their
// values, except those with order Booleans: they keep only their orders among
// themselves, so that a schedule can close up.
type neighborhood struct {
	variables []engine.Var
	orders    []order
	ordered   []bool // by index
	free      []bool // by index
}

func (p *Problem) newNeighborhood() *neighborhood {
	size := p.Engine.NumVars()
	n := &neighborhood{orders: p.orders, ordered: make([]bool, size), free: make([]bool, size)}
	for _, ph := range p.program.phases {
		for _, x := range ph.variables {
			n.variables = append(n.variables, engine.VarAt(x.Var.Index()))
		}
	}
	if len(n.variables) == 0 {
		for i, v := range p.model.Variables {
			if f := p.forms[i]; f.hasView && !v.Introduced {
				n.variables = append(n.variables, engine.VarAt(f.view.Var.Index()))
			}
		}
	}
	for _, o := range p.orders {
		n.ordered[o.from.Index()], n.ordered[o.to.Index()] = true, true
	}
	slices.Sort(n.variables)
	n.variables = slices.DeleteFunc(slices.Compact(n.variables), func(v engine.Var) bool {
		return v == engine.Zero || v.Index() == p.objective.Var.Index()
	})
	for i := range n.free {
		n.free[i] = true
	}
	return n
}

// Keep implements search.Neighborhood. What it frees is a random choice, a run in
// the order of declaration, or a run in the order of values, such as a window of time.
func (n *neighborhood) Keep(into []engine.Lit, best engine.Assignment, free float64, random *rand.Rand) []engine.Lit {
	switch random.IntN(3) {
	case 0:
		random.Shuffle(len(n.variables), func(i, j int) { n.variables[i], n.variables[j] = n.variables[j], n.variables[i] })
	case 1:
		slices.Sort(n.variables)
	default:
		slices.SortStableFunc(n.variables, func(a, b engine.Var) int { return cmp.Compare(best.Value(a), best.Value(b)) })
	}
	count := min(int(free*float64(len(n.variables)))+1, len(n.variables))
	start := random.IntN(len(n.variables) - count + 1)
	for i, v := range n.variables {
		n.free[v.Index()] = start <= i && i < start+count
		if !n.free[v.Index()] && !n.ordered[v.Index()] {
			into = append(into, v.AtLeast(best.Value(v)), v.AtMost(best.Value(v)))
		}
	}
	for _, o := range n.orders {
		if !n.free[o.from.Index()] && !n.free[o.to.Index()] {
			into = append(into, signed(o.far, best.Holds(o.far)))
		}
	}
	return into
}
