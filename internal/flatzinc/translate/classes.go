package translate

import (
	"slices"

	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
)

// An alias states a variable as sign*root + offset. A constant has the sign 0.
type alias struct {
	root   int32
	sign   int8
	offset int64
}

// through returns the alias that results when its root is replaced by inner.
func (a alias) through(inner alias) alias {
	return alias{inner.root, a.sign * inner.sign, int64(a.sign)*inner.offset + a.offset}
}

// classes groups the variables that equations x = ±y + c tie together, so that each
// group needs one engine variable. A root's domain stands for its whole group. Groups
// are joined only if some value suits both, so offsets stay within twice the range.
type classes struct {
	aliases  []alias
	domains  []fzn.Set // by root
	absorbed []bool    // by constraint: the groups say all that it does
}

func newClasses(m *fzn.Model, domains []fzn.Set) *classes {
	k := &classes{
		aliases: make([]alias, len(domains)), domains: slices.Clone(domains),
		absorbed: make([]bool, len(m.Constraints)),
	}
	for i := range k.aliases {
		k.aliases[i] = alias{int32(i), 1, 0}
	}
	var sum []fzn.Summand
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if !c.IsEnforced() {
			continue
		}
		var relation fzn.Kind
		sum, relation, _ = c.Linear(sum[:0])
		switch {
		case relation == fzn.LinearEqual:
			k.absorbed[i] = k.joinBy(sum)
		case c.Kind == fzn.NotEqual && c.Args[0].Term().Bool:
			k.absorbed[i] = k.joinBy([]fzn.Summand{
				{Coefficient: 1, Term: sum[0].Term}, {Coefficient: 1, Term: sum[1].Term},
				{Coefficient: -1, Term: fzn.Term{Value: 1}},
			})
		}
	}
	return k
}

// find returns a term's alias, and halves the path to its root.
func (k *classes) find(t fzn.Term) alias {
	if !t.Variable {
		return alias{offset: t.Value}
	}
	a := alias{int32(t.Value), 1, 0}
	for step := &k.aliases[a.root]; step.root != a.root; step = &k.aliases[a.root] {
		*step = step.through(k.aliases[step.root])
		a = a.through(*step)
	}
	return a
}

// joinBy joins two groups if sum = 0 is a unit equation between them, and reports
// whether it is. If no value suits both, the empty domain says so.
func (k *classes) joinBy(sum []fzn.Summand) bool {
	if len(sum) > 3 {
		return false
	}
	var ends []alias
	var constant int64
	for _, s := range sum {
		if s.Coefficient != 1 && s.Coefficient != -1 {
			return false
		}
		a := alias{sign: int8(s.Coefficient)}.through(k.find(s.Term))
		if constant += a.offset; a.sign != 0 {
			ends = append(ends, a)
		}
	}
	if len(ends) != 2 || ends[0].root == ends[1].root {
		return false
	}
	// The root declared first stays, as the author's variables come before the compiler's.
	kept, joined := ends[0], ends[1]
	if kept.root > joined.root {
		kept, joined = joined, kept
	}
	sign := -kept.sign * joined.sign
	domain := k.domains[kept.root].Intersect(image(k.domains[joined.root], sign, -int64(kept.sign)*constant))
	if k.domains[kept.root] = domain; len(domain) > 0 {
		k.aliases[joined.root] = alias{kept.root, sign, -int64(joined.sign) * constant}
	}
	return true
}

// image returns the set of sign*v + offset for the values v of a set.
func image(s fzn.Set, sign int8, offset int64) fzn.Set {
	moved := make(fzn.Set, len(s))
	for i, r := range s {
		if sign > 0 {
			moved[i] = fzn.Range{Min: r.Min + offset, Max: r.Max + offset}
		} else {
			moved[len(s)-1-i] = fzn.Range{Min: offset - r.Max, Max: offset - r.Min}
		}
	}
	return moved
}

// isBinary reports whether a term's group has two adjacent values, and so can be a literal.
func (k *classes) isBinary(a alias) bool {
	if a.sign == 0 {
		return false
	}
	d := k.domains[a.root]
	return len(d) == 1 && d.Max() == d.Min()+1
}
