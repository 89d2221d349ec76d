package integer

import "github.com/dovetail/dovetail/engine"

// Beyond stands for every magnitude that no variable can reach. Saturating at it
// keeps a comparison with any variable's value right.
const Beyond = engine.MaxValue + 1

func clamp(value int64) int64 { return max(-Beyond, min(value, Beyond)) }

// Multiply returns a*b for a, b >= 0, or Beyond if that is less.
func Multiply(a, b int64) int64 {
	if a|b >= 1<<30 && a > 0 && b > Beyond/a {
		return Beyond
	}
	return a * b
}

// Raise returns base^exponent for base >= 1 and exponent >= 0, or Beyond if that is less.
func Raise(base, exponent int64) int64 {
	result := int64(1)
	for ; base > 1 && exponent > 0 && result < Beyond; exponent-- {
		result = Multiply(result, base)
	}
	return result
}

// first returns the least value in low..high for which a rising test holds, or high+1.
func first(low, high int64, holds func(int64) bool) int64 {
	for low <= high {
		if middle := low + (high-low)/2; holds(middle) {
			high = middle - 1
		} else {
			low = middle + 1
		}
	}
	return low
}

// FloorDivide returns a/b rounded down, for b > 0.
func FloorDivide(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}
