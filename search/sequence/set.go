package sequence

import "math/bits"

// set holds small numbers as bits, in as many words as they need.
type set []uint64

func (s set) has(i int) bool { return s[i>>6]>>(i&63)&1 != 0 }
func (s set) add(i int)      { s[i>>6] |= 1 << (i & 63) }
func (s set) remove(i int)   { s[i>>6] &^= 1 << (i & 63) }

func (s set) meets(other set) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

// lowest is the least member that a word of a set holds; w is its position.
func lowest(w int, word uint64) int { return w<<6 + bits.TrailingZeros64(word) }

// highest is the greatest member that a word of a set holds.
func highest(w int, word uint64) int { return w<<6 + bits.Len64(word) - 1 }

// sets is a table of sets of one size, in one slice.
type sets struct {
	words int
	bits  []uint64
}

func newSets(count, words int) sets { return sets{words, make([]uint64, count*words)} }

func (s *sets) of(i int) set { return s.bits[i*s.words : (i+1)*s.words] }
