package integer

import (
	"math/big"

	"github.com/dovetail/dovetail/engine"
)

// Power posts z = x^y for x, z >= 0, and enforces those signs. For y < 0 it is
// 1 div x^-y, which 0 does not have; 0^0 is 1.
//
// Clauses settle x = 0 and y < 0. Elsewhere the power rises with x and with y, so
// each variable is bounded by its value at the bounds of the other two.
func Power(e *engine.Engine, x, y, z View) {
	e.AddClause(x.AtLeast(0))
	e.AddClause(z.AtLeast(0))
	e.AddClause(x.AtLeast(1), y.AtLeast(0))
	e.AddClause(x.AtLeast(1), y.AtMost(0), z.AtMost(0))
	e.AddClause(x.AtLeast(1), y.AtLeast(1), z.AtLeast(1))
	e.AddClause(x.AtMost(1), y.AtLeast(0), z.AtMost(0))
	e.AddClause(x.AtMost(0), x.AtLeast(2), z.AtLeast(1))
	p := &power{x, y, z}
	e.WatchBounds(e.Register(p, engine.Spec{Name: "power", Checker: p.check}), x.Var, y.Var, z.Var)
}

type power struct{ x, y, z View }

func (p *power) Propagate(e *engine.Engine) bool {
	e.Spend(32)
	return p.fromAbove(e) && p.fromBelow(e)
}

// fromAbove uses z <= max(x, 1)^max(y, 0), which also holds in the special cases.
func (p *power) fromAbove(e *engine.Engine) bool {
	xHigh, yHigh, zLow := max(p.x.Upper(e), 1), max(p.y.Upper(e), 0), p.z.Lower(e)
	if !e.Infer(p.z.AtMost(Raise(xHigh, yHigh)), p.x.AtMost(xHigh), p.y.AtMost(yHigh)) {
		return false
	}
	if zLow < 2 {
		return true
	}
	xLeast := first(1, xHigh, func(x int64) bool { return Raise(x, yHigh) >= zLow })
	yLeast := first(0, min(yHigh, 64), func(y int64) bool { return Raise(xHigh, y) >= zLow })
	return e.Infer(p.x.AtLeast(xLeast), p.z.AtLeast(zLow), p.y.AtMost(yHigh)) &&
		e.Infer(p.y.AtLeast(yLeast), p.z.AtLeast(zLow), p.x.AtMost(xHigh))
}

// fromBelow uses z = x^y where x >= 1 and y >= 0.
func (p *power) fromBelow(e *engine.Engine) bool {
	xLow, yLow, zHigh := p.x.Lower(e), p.y.Lower(e), p.z.Upper(e)
	if yLow >= 0 {
		xOver := first(1, p.x.Upper(e), func(x int64) bool { return Raise(x, yLow) > zHigh })
		if !e.Infer(p.x.AtMost(xOver-1), p.z.AtMost(zHigh), p.y.AtLeast(yLow)) {
			return false
		}
	}
	if xLow >= 2 {
		yOver := first(0, 64, func(y int64) bool { return Raise(xLow, y) > zHigh })
		if !e.Infer(p.y.AtMost(yOver-1), p.z.AtMost(zHigh), p.x.AtLeast(xLow)) {
			return false
		}
	}
	return xLow < 1 || yLow < 0 || e.Infer(p.z.AtLeast(Raise(xLow, yLow)), p.x.AtLeast(xLow), p.y.AtLeast(yLow))
}

func (p *power) check(box *engine.Box) bool {
	return box.None([]engine.Var{p.x.Var, p.y.Var, p.z.Var}, func(a engine.Assignment) bool {
		x, y, z := p.x.In(a), p.y.In(a), p.z.In(a)
		if y < 0 {
			return x == 1 && z == 1 || x > 1 && z == 0
		}
		// Past 64 the exponent changes nothing: the power is 0, 1 or out of range.
		return new(big.Int).Exp(big.NewInt(x), big.NewInt(min(y, 64)), nil).Cmp(big.NewInt(z)) == 0
	})
}
