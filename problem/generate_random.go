package problem

import "math/bits"

// stream is SplitMix64. The generator has its own random numbers, and draws
// with integer arithmetic alone, because the instance of a seed must never
// change: math/rand may alter its algorithms, and math.Log its last bit.
type stream struct{ state uint64 }

// newStream returns an independent stream for each seed and list of labels.
func newStream(seed uint64, labels ...int) *stream {
	s := &stream{state: seed}
	for _, label := range labels {
		s.state = s.next() ^ uint64(label)
	}
	s.state = s.next()
	return s
}

func (s *stream) next() uint64 {
	s.state += 0x9e3779b97f4a7c15
	z := s.state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// between draws uniformly from low to high, both included.
func (s *stream) between(low, high int64) int64 {
	size := uint64(high-low) + 1
	for {
		// Rejecting 2^64 mod size of the draws leaves each value equally many.
		if value, rest := bits.Mul64(s.next(), size); rest >= -size%size {
			return low + int64(value)
		}
	}
}

// gaps draws how many pairs lie between one conflict and the next. Entry k is
// the probability, in units of 2^-64, that 2^k pairs in a row have no conflict.
type gaps []uint64

// newGaps takes a density above 0.
func newGaps(density float64) gaps {
	if density >= 1 {
		return nil
	}
	var g gaps
	// Scaling by a power of two is exact. 62 doublings pass any count of pairs.
	for free := -max(uint64(density*(1<<64)), 1); free > 0 && len(g) < 62; free, _ = bits.Mul64(free, free) {
		g = append(g, free)
	}
	return g
}

// draw inverts the geometric distribution bit by bit: it finds the longest run
// of free pairs whose probability is still above a uniform number.
func (g gaps) draw(s *stream) int64 {
	var length int64
	uniform, probability := s.next(), ^uint64(0)
	for k := len(g) - 1; k >= 0; k-- {
		if longer, _ := bits.Mul64(probability, g[k]); longer > uniform {
			probability = longer
			length += 1 << k
		}
	}
	return length
}

func expectedConflicts(jobs int, density float64) int64 {
	pairs := int64(jobs) * int64(jobs-1) / 2
	return int64(float64(pairs) * density)
}

// drawConflicts jumps from one conflict to the next through the pairs in
// lexicographic order, so it never visits the pairs that are free.
func drawConflicts(s *stream, jobs int, density float64) [][2]int {
	if density == 0 {
		return nil
	}
	expected := expectedConflicts(jobs, density)
	conflicts := make([][2]int, 0, expected+expected/64+8)
	g, n := newGaps(density), int64(jobs)
	var a, b int64
	for {
		b += 1 + g.draw(s)
		for b >= n && a < n {
			a++
			b += a + 1 - n // Row a starts at the pair (a, a+1).
		}
		if a >= n-1 {
			return conflicts
		}
		conflicts = append(conflicts, [2]int{int(a), int(b)})
	}
}
