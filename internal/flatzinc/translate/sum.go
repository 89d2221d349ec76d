package translate

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

// maxSum bounds the magnitudes in a sum, added up, so that no partial sum can wrap.
const maxSum = 1 << 62

var errSumRange = errors.New("its sum can reach beyond Dovetail's range")

// A weighted view is one summand.
type weighted struct {
	weight int64
	view   integer.View
}

// A sum is its terms plus a constant. The terms have positive weights, no offsets, and
// distinct variables that were not fixed.
type sum struct {
	terms    []weighted
	constant int64
}

func (t *translator) sumOf(summands []fzn.Summand) sum {
	terms := make([]weighted, len(summands))
	for i, s := range summands {
		terms[i] = weighted{s.Coefficient, t.view(s.Term)}
	}
	return t.newSum(terms...)
}

// newSum brings summands into the normal form, in place.
func (t *translator) newSum(terms ...weighted) sum {
	var s sum
	var magnitude float64
	for _, term := range terms {
		v := term.view.Var
		magnitude += math.Abs(float64(term.weight)) *
			(float64(max(t.e.Upper(v), -t.e.Lower(v), 1)) + math.Abs(float64(term.view.Offset)))
	}
	if t.e.Infeasible() {
		return s // bounds no longer narrow, so the magnitude means nothing
	}
	if magnitude >= maxSum {
		t.fail(errSumRange)
		return s
	}
	slices.SortFunc(terms, func(a, b weighted) int { return cmp.Compare(a.view.Var, b.view.Var) })
	s.terms = terms[:0]
	for _, term := range terms {
		v, last := term.view.Var, len(s.terms)-1
		s.constant += term.weight * term.view.Offset
		if v.Negated() {
			v, term.weight = v.Neg(), -term.weight
		}
		switch {
		case t.e.Fixed(v):
			s.constant += term.weight * t.e.Lower(v)
		case last >= 0 && s.terms[last].view.Var == v:
			s.terms[last].weight += term.weight
		default:
			s.terms = append(s.terms, weighted{term.weight, integer.View{Var: v}})
		}
	}
	s.terms = slices.DeleteFunc(s.terms, func(term weighted) bool { return term.weight == 0 })
	for i, term := range s.terms {
		if term.weight < 0 {
			s.terms[i] = weighted{-term.weight, term.view.Neg()}
		}
	}
	return s
}

// reduce divides the weights by their greatest common divisor, and rounds the constant
// up, which keeps s <= 0 as it is. If it had to round, s is never 0 and exact is false.
func (s sum) reduce() (reduced sum, exact bool) {
	var divisor int64
	for _, term := range s.terms {
		for w := term.weight; w != 0 && divisor != 1; {
			divisor, w = w, divisor%w
		}
	}
	if divisor <= 1 {
		return s, true
	}
	reduced = sum{slices.Clone(s.terms), -integer.FloorDivide(-s.constant, divisor)}
	for i := range reduced.terms {
		reduced.terms[i].weight /= divisor
	}
	return reduced, s.constant%divisor == 0
}

// negate returns -s + plus.
func (s sum) negate(plus int64) sum {
	negated := sum{make([]weighted, len(s.terms)), plus - s.constant}
	for i, term := range s.terms {
		negated.terms[i] = weighted{term.weight, term.view.Neg()}
	}
	return negated
}

// difference returns s <= 0 as a difference constraint, if it is one.
func (s sum) difference() (difference, bool) {
	if len(s.terms) != 2 || s.terms[0].weight != 1 || s.terms[1].weight != 1 {
		return difference{}, false
	}
	return difference{pair{s.terms[0].view.Var, s.terms[1].view.Var.Neg()}, s.constant}, true
}

// variable returns the variable of a reduced sum with at most one term.
func (s sum) variable() engine.Var {
	if len(s.terms) == 0 {
		return engine.Zero
	}
	return s.terms[0].view.Var
}
