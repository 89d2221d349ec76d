package check

import (
	"cmp"
	"math/big"

	"github.com/dovetail/dovetail/internal/flatzinc/fzn"
)

// compareSum compares a linear constraint's sum with its total.
func (c call) compareSum() int {
	// Fewer than 2^20 products of numbers below 2^21 cannot overflow.
	const small = 1 << 21
	n := len(c.args[0].Terms)
	var sum int64
	for i := range n {
		a, x := c.at(0, i), c.at(1, i)
		if n >= small/2 || min(a, x) <= -small || max(a, x) >= small {
			return c.compareLargeSum()
		}
		sum += a * x
	}
	return cmp.Compare(sum, c.scalar(2))
}

func (c call) compareLargeSum() int {
	var sum, product big.Int
	for i := range c.args[0].Terms {
		sum.Add(&sum, product.Mul(big.NewInt(c.at(0, i)), big.NewInt(c.at(1, i))))
	}
	return sum.Cmp(big.NewInt(c.scalar(2)))
}

// arithmetic reports whether the operation on a and b is defined and gives the result.
func arithmetic(kind fzn.Kind, a, b, result int64) bool {
	x, y := big.NewInt(a), big.NewInt(b)
	switch {
	case kind == fzn.Plus:
		x.Add(x, y)
	case kind == fzn.Times:
		x.Mul(x, y)
	case kind == fzn.Power:
		return power(a, b, result)
	case b == 0:
		return false
	case kind == fzn.Divide:
		x.Quo(x, y)
	default:
		x.Rem(x, y)
	}
	return x.IsInt64() && x.Int64() == result
}

// power follows the specification: with a negative exponent it is 1 div a^|b|.
func power(a, b, result int64) bool {
	switch {
	case a == 1 || b == 0 || a == -1 && b%2 == 0:
		return result == 1
	case a == -1:
		return result == -1
	case a == 0:
		return b > 0 && result == 0
	case b < 0:
		return result == 0
	case b >= 64:
		return false
	default:
		return new(big.Int).Exp(big.NewInt(a), big.NewInt(b), nil).Cmp(big.NewInt(result)) == 0
	}
}
