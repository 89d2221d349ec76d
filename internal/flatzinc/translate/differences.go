package translate

import (
	"cmp"
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

// All that a model asks about the distance between two variables shares one ordered
// list of Booleans. Where a disjunction forbids a range of distances, as between two
// tasks that may not overlap, one Boolean tells the side, and it answers every question
// whose threshold falls in that range. Disjunctions whose ranges overlap merge.

// A pair stands for the distance to - from.
type pair struct{ from, to engine.Var }

// A difference is the statement from + lag <= to.
type difference struct {
	pair
	lag int64
}

// before returns the statement x <= y.
func before(x, y integer.View) difference {
	return difference{pair{x.Var, y.Var}, x.Offset - y.Offset}
}

func (d difference) not() difference { return difference{pair{d.to, d.from}, 1 - d.lag} }

// canonical returns d or its negation, written so that all statements about one
// distance have the same pair.
func (d difference) canonical() (c difference, same bool) {
	if d.from.Index() > d.to.Index() {
		d.pair = pair{d.to.Neg(), d.from.Neg()}
	}
	if !d.from.Negated() {
		return d, true
	}
	return difference{pair{d.from.Neg(), d.to.Neg()}, 1 - d.lag}, false
}

// A cut says that a distance is at most low or at least high, and far says which.
// So far is the truth of "distance >= lag" for every lag above low and up to high.
type cut struct {
	low, high int64
	far       engine.Lit
}

// A gap is a cut that has no literal yet.
type gap struct {
	pair
	cut
}

// An order is the Boolean of a cut, for the search.
type order struct {
	pair
	far engine.Lit
}

// noteEither records that a or b holds, if they lie on the two sides of one distance.
func (t *translator) noteEither(a, b difference) {
	a, aIsFar := a.canonical()
	b, bIsFar := b.canonical()
	if bIsFar {
		a, b = b, a
	}
	if a.pair == b.pair && aIsFar != bIsFar && b.lag <= a.lag {
		t.gaps = append(t.gaps, gap{a.pair, cut{low: b.lag - 1, high: a.lag}})
	}
}

// cutGaps merges the recorded gaps and gives each its Boolean.
func (t *translator) cutGaps() {
	slices.SortFunc(t.gaps, func(a, b gap) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to), cmp.Compare(a.low, b.low))
	})
	for i := 0; i < len(t.gaps); {
		merged := t.gaps[i]
		for i++; i < len(t.gaps) && t.gaps[i].pair == merged.pair && t.gaps[i].low < merged.high; i++ {
			merged.high = max(merged.high, t.gaps[i].high)
		}
		t.addCut(merged.pair, merged.cut)
	}
	t.gaps = nil
}

// findCut returns the position of the first cut that reaches the lag of a canonical
// difference, and whether that cut decides it.
func (t *translator) findCut(d difference) (cuts []cut, position int, decides bool) {
	cuts = t.cuts[d.pair]
	position, _ = slices.BinarySearchFunc(cuts, d.lag, func(c cut, lag int64) int { return cmp.Compare(c.high, lag) })
	return cuts, position, position < len(cuts) && cuts[position].low < d.lag
}

// addCut gives a cut its Boolean, and orders it among the pair's other cuts.
func (t *translator) addCut(p pair, c cut) engine.Lit {
	c.far = t.e.NewBool()
	t.edge(difference{p, c.high}, c.far)
	t.edge(difference{p, c.low + 1}.not(), c.far.Not())
	cuts, i, _ := t.findCut(difference{p, c.high})
	if i > 0 {
		t.e.AddClause(c.far.Not(), cuts[i-1].far)
	}
	if i < len(cuts) {
		t.e.AddClause(cuts[i].far.Not(), c.far)
	}
	t.cuts[p] = slices.Insert(cuts, i, c)
	t.orders = append(t.orders, order{p, c.far})
	return c.far
}

// knownDifference returns the literal that holds exactly when d does, if there is one.
func (t *translator) knownDifference(d difference) (engine.Lit, bool) {
	switch {
	case t.e.Upper(d.from)+d.lag <= t.e.Lower(d.to):
		return engine.True(), true
	case t.e.Lower(d.from)+d.lag > t.e.Upper(d.to):
		return engine.False(), true
	case t.e.Fixed(d.from):
		return d.to.AtLeast(t.e.Lower(d.from) + d.lag), true
	case t.e.Fixed(d.to):
		return d.from.AtMost(t.e.Lower(d.to) - d.lag), true
	}
	d, same := d.canonical()
	if cuts, i, decides := t.findCut(d); decides {
		return signed(cuts[i].far, same), true
	}
	return engine.Lit{}, false
}

// differenceLit returns the literal that holds exactly when d does.
func (t *translator) differenceLit(d difference) engine.Lit {
	if l, ok := t.knownDifference(d); ok {
		return l
	}
	d, same := d.canonical()
	return signed(t.addCut(d.pair, cut{low: d.lag - 1, high: d.lag}), same)
}

// postDifference posts: if condition, then d. It also sets the nearest Boolean that d implies.
func (t *translator) postDifference(d difference, condition engine.Lit) {
	if l, ok := t.knownDifference(d); ok {
		t.e.AddClause(condition.Not(), l)
		return
	}
	t.edge(d, condition)
	c, same := d.canonical()
	if cuts, i, _ := t.findCut(c); same && i > 0 {
		t.e.AddClause(condition.Not(), cuts[i-1].far)
	} else if !same && i < len(cuts) {
		t.e.AddClause(condition.Not(), cuts[i].far.Not())
	}
}

// edge hands a difference to the engine, as two clauses if an end has only two values.
func (t *translator) edge(d difference, condition engine.Lit) {
	if t.e.Upper(d.to)-t.e.Lower(d.to) == 1 {
		d.pair = pair{d.to.Neg(), d.from.Neg()}
	}
	low, high := t.e.Lower(d.from), t.e.Upper(d.from)
	if high-low != 1 {
		t.e.AddEdge(d.from, d.to, d.lag, condition)
		return
	}
	to := integer.View{Var: d.to}
	t.e.AddClause(condition.Not(), to.AtLeast(low+d.lag))
	t.e.AddClause(condition.Not(), d.from.AtMost(low), to.AtLeast(high+d.lag))
}
