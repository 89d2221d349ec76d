package integer

import (
	"math/big"

	"github.com/dovetail/dovetail/engine"
)

// Product posts z = x*y for x, y, z >= 0, and enforces those signs.
//
// The product rises with each factor. So z lies between the products of the lower
// and of the upper bounds, and a factor between the quotients of the opposite bounds.
func Product(e *engine.Engine, x, y, z View) {
	for _, v := range []View{x, y, z} {
		e.AddClause(v.AtLeast(0))
	}
	p := &product{x, y, z}
	e.WatchBounds(e.Register(p, engine.Spec{Name: "product", Checker: p.check}), x.Var, y.Var, z.Var)
}

type product struct{ x, y, z View }

func (p *product) Propagate(e *engine.Engine) bool {
	e.Spend(3)
	xLow, xHigh, yLow, yHigh := p.x.Lower(e), p.x.Upper(e), p.y.Lower(e), p.y.Upper(e)
	return e.Infer(p.z.AtLeast(Multiply(xLow, yLow)), p.x.AtLeast(xLow), p.y.AtLeast(yLow)) &&
		p.boundFactor(e, p.x, p.y) && p.boundFactor(e, p.y, p.x) &&
		e.Infer(p.z.AtMost(Multiply(xHigh, yHigh)), p.x.AtMost(xHigh), p.y.AtMost(yHigh))
}

func (p *product) boundFactor(e *engine.Engine, factor, other View) bool {
	low, high := other.Lower(e), other.Upper(e)
	if high == 0 {
		return e.Infer(p.z.AtMost(0), other.AtMost(0))
	}
	// Each reason names the weakest bound of z that gives the same quotient.
	least := (p.z.Lower(e) + high - 1) / high
	if !e.Infer(factor.AtLeast(least), p.z.AtLeast((least-1)*high+1), other.AtMost(high)) {
		return false
	}
	if low == 0 {
		return true
	}
	most := p.z.Upper(e) / low
	return e.Infer(factor.AtMost(most), p.z.AtMost((most+1)*low-1), other.AtLeast(low))
}

func (p *product) check(box *engine.Box) bool {
	return box.None([]engine.Var{p.x.Var, p.y.Var, p.z.Var}, func(a engine.Assignment) bool {
		x := big.NewInt(p.x.In(a))
		return x.Mul(x, big.NewInt(p.y.In(a))).Cmp(big.NewInt(p.z.In(a))) == 0
	})
}
