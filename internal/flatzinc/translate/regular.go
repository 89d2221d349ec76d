package translate

import (
	"maps"
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

// A transition reads one symbol at one position of the word.
type transition struct{ from, symbol, to int64 }

// postRegular unrolls the automaton along the word. A state is visited exactly when a
// transition into it is taken, and exactly when one out of it is; a symbol is read
// exactly when one of its transitions is taken. Only the start is visited at first and
// the automaton is deterministic, so what is taken is the word's one path.
func (t *translator) postRegular(c *fzn.Constraint) {
	word, start, accepting := t.views(c.Args[0].Terms), c.Args[3].Term().Value, c.Args[4].Set
	layers := t.unroll(word, c.Args[1].Term().Value, c.Args[2].Terms, start)
	isAlive := accepting.Contains
	for i, layer := range slices.Backward(layers) {
		layers[i] = slices.DeleteFunc(layer, func(step transition) bool { return !isAlive(step.to) })
		alive := map[int64]bool{}
		for _, step := range layers[i] {
			alive[step.from] = true
		}
		isAlive = func(state int64) bool { return alive[state] }
	}
	if !isAlive(start) {
		t.e.AddClause()
		return
	}
	into := supports{start: {engine.True()}}
	for i, layer := range layers {
		outOf, symbols, next := supports{}, supports{}, supports{}
		for _, step := range layer {
			taken := t.e.NewBool()
			outOf.add(step.from, taken)
			symbols.add(step.symbol, taken)
			next.add(step.to, taken)
		}
		for _, state := range into.values() {
			t.reifyAll(t.anyOf(into[state]).Not(), negated(outOf[state]))
		}
		t.takesIff(word[i], symbols)
		into = next
	}
}

// unroll returns, for each position, the transitions that can be reached from the start.
func (t *translator) unroll(word []integer.View, symbols int64, table []fzn.Term, start int64) [][]transition {
	layers := make([][]transition, len(word))
	reached := map[int64]bool{start: true}
	for i, x := range word {
		states := slices.Sorted(maps.Keys(reached))
		clear(reached)
		for _, from := range states {
			for symbol := int64(1); symbol <= symbols && from >= 1 && from <= int64(len(table))/symbols; symbol++ {
				if to := table[(from-1)*symbols+symbol-1].Value; to > 0 && t.mayEqual(x, symbol) {
					layers[i] = append(layers[i], transition{from, symbol, to})
					reached[to] = true
				}
			}
		}
	}
	return layers
}

// anyOf returns a literal that holds exactly when one of the literals does.
func (t *translator) anyOf(lits []engine.Lit) engine.Lit {
	if len(lits) == 1 {
		return lits[0]
	}
	l := t.e.NewBool()
	t.reifyAll(l.Not(), negated(lits))
	return l
}
