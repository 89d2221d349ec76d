package translate

import (
	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
	"github.com/dovetail/dovetail/internal/flatzinc/integer"
)

// The operations here are stated on magnitudes, with clauses for the sign of the result.
// A variable that has one sign is its own magnitude and costs nothing more.

func (t *translator) postArithmetic(c *fzn.Constraint) {
	x, y, z := t.view(c.Args[0].Term()), t.view(c.Args[1].Term()), t.view(c.Args[2].Term())
	switch c.Kind {
	case fzn.Times:
		t.times(x, y, z)
	case fzn.Power:
		t.power(x, y, z)
	case fzn.Divide:
		t.signOfProduct(x, y, z)
		dividend, divisor := t.magnitude(x), t.magnitude(y)
		remainder := t.newRange(0, min(dividend.Upper(t.e), divisor.Upper(t.e)))
		t.divide(dividend, divisor, t.magnitude(z), remainder)
	default:
		t.signOfProduct(x, integer.Constant(1), z)
		dividend := t.magnitude(x)
		t.divide(dividend, t.magnitude(y), t.newRange(0, dividend.Upper(t.e)), t.magnitude(z))
	}
}

func (t *translator) magnitude(x integer.View) integer.View {
	switch {
	case x.Lower(t.e) >= 0:
		return x
	case x.Upper(t.e) <= 0:
		return x.Neg()
	}
	m := t.newRange(0, max(-x.Lower(t.e), x.Upper(t.e)))
	t.absolute(x, m)
	return m
}

// absolute posts m = |x|: m is x or -x, and below neither.
func (t *translator) absolute(x, m integer.View) {
	t.e.AddClause(m.AtLeast(0))
	t.notAbove(x, m, engine.True())
	t.notAbove(x.Neg(), m, engine.True())
	integer.Element(t.e, []integer.Choice{
		{Selected: x.AtLeast(0), Value: x}, {Selected: x.AtMost(0), Value: x.Neg()},
	}, m)
}

// signOfProduct posts that z is 0 or has the sign of x*y.
func (t *translator) signOfProduct(x, y, z integer.View) {
	t.e.AddClause(x.AtMost(-1), y.AtMost(-1), z.AtLeast(0))
	t.e.AddClause(x.AtLeast(1), y.AtLeast(1), z.AtLeast(0))
	t.e.AddClause(x.AtMost(-1), y.AtLeast(1), z.AtMost(0))
	t.e.AddClause(x.AtLeast(1), y.AtMost(-1), z.AtMost(0))
}

func (t *translator) times(x, y, z integer.View) {
	if y.Upper(t.e)-y.Lower(t.e) < x.Upper(t.e)-x.Lower(t.e) {
		x, y = y, x
	}
	switch low, high := x.Lower(t.e), x.Upper(t.e); {
	case low == high:
		if low != 0 { // keeps the sum within range
			most := max(z.Upper(t.e), -z.Lower(t.e)) / max(low, -low)
			t.restrict(y, fzn.Interval(-most, most))
		}
		t.equation(weighted{low, y}, weighted{-1, z})
	case low == 0 && high == 1 && y.Lower(t.e) >= 0:
		t.e.AddClause(z.AtLeast(0))
		t.e.AddClause(x.AtLeast(1), z.AtMost(0))
		t.notAbove(z, y, engine.True())
		t.notAbove(y, z, x.AtLeast(1))
	case x == y:
		t.power(x, integer.Constant(2), z)
	default:
		t.signOfProduct(x, y, z)
		integer.Product(t.e, t.magnitude(x), t.magnitude(y), t.magnitude(z))
	}
}

// divide posts dividend = divisor*quotient + remainder and remainder < divisor, on magnitudes.
func (t *translator) divide(dividend, divisor, quotient, remainder integer.View) {
	t.e.AddClause(divisor.AtLeast(1))
	t.e.AddClause(quotient.AtMost(dividend.Upper(t.e) / max(divisor.Lower(t.e), 1)))
	t.notAbove(remainder.Plus(1), divisor, engine.True())
	multiple := weighted{divisor.Lower(t.e), quotient}
	if !t.e.Fixed(divisor.Var) {
		multiple = weighted{1, t.newRange(0, dividend.Upper(t.e))}
		integer.Product(t.e, divisor, quotient, multiple.view)
	}
	t.equation(multiple, weighted{1, remainder}, weighted{-1, dividend})
}

// power posts z = x^y. The result is negative only for a negative base and an odd exponent.
func (t *translator) power(x, y, z integer.View) {
	t.e.AddClause(x.AtMost(-1), z.AtLeast(0))
	if x.Lower(t.e) < 0 {
		odd := t.isOdd(y)
		t.e.AddClause(odd, z.AtLeast(0))
		t.e.AddClause(odd.Not(), x.AtLeast(1), z.AtMost(0))
	}
	integer.Power(t.e, t.magnitude(x), y, t.magnitude(z))
}

func (t *translator) isOdd(y integer.View) engine.Lit {
	if t.e.Fixed(y.Var) {
		return signed(engine.True(), y.Lower(t.e)%2 != 0)
	}
	half, odd := t.newRange(y.Lower(t.e)>>1, y.Upper(t.e)>>1), t.newRange(0, 1)
	t.equation(weighted{2, half}, weighted{1, odd}, weighted{-1, y})
	return odd.AtLeast(1)
}
