package heuristics

import (
	"math"
	"math/bits"
)

// random is the SplitMix64 generator, which inlines into the search loops.
type random uint64

func (r *random) next() uint64 {
	*r += 0x9e3779b97f4a7c15
	return scramble(uint64(*r))
}

func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// below is uniform from 0 to n-1.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.next(), uint64(n))
	return int(high)
}

// fraction is uniform from 0 to 1.
func (r *random) fraction() float64 { return float64(r.next()>>11) / (1 << 53) }

// tolerance draws the largest worsening that the Metropolis rule accepts. Drawn
// before a move is decoded, it lets the decoder give up early. The logarithm is
// read off the bits of a float, which is linear between powers of two.
func (r *random) tolerance(temperature float64) int64 {
	log2 := float64(math.Float64bits(1)-math.Float64bits(r.fraction()+0x1p-53)) / (1 << 52)
	return int64(temperature * math.Ln2 * log2)
}
