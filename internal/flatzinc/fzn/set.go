package fzn

import (
	"math"
	"slices"
	"sort"
)

// The ends of a range that is open below or above.
const (
	MinusInfinity = math.MinInt64
	Infinity      = math.MaxInt64
)

// Range is the integers from Min to Max, both included.
type Range struct{ Min, Max int64 }

// Set is a set of integers: ranges in rising order, none empty, with gaps between them.
type Set []Range

// Interval returns the set low..high.
func Interval(low, high int64) Set {
	if low > high {
		return nil
	}
	return Set{{low, high}}
}

// SetOf returns the set of the values, which it sorts in place.
func SetOf(values []int64) Set {
	slices.Sort(values)
	var s Set
	for _, v := range slices.Compact(values) {
		if last := len(s) - 1; last >= 0 && s[last].Max == v-1 {
			s[last].Max = v
		} else {
			s = append(s, Range{v, v})
		}
	}
	return s
}

// From returns the ranges that end at v or later.
func (s Set) From(v int64) Set {
	return s[sort.Search(len(s), func(i int) bool { return s[i].Max >= v }):]
}

// Contains reports whether v is in the set.
func (s Set) Contains(v int64) bool {
	rest := s.From(v)
	return len(rest) > 0 && rest[0].Min <= v
}

// Min returns the least value of a set that is not empty.
func (s Set) Min() int64 { return s[0].Min }

// Max returns the greatest value of a set that is not empty.
func (s Set) Max() int64 { return s[len(s)-1].Max }

// Intersect returns the values that are in both sets.
func (s Set) Intersect(t Set) Set {
	var both Set
	for len(s) > 0 && len(t) > 0 {
		if r := (Range{max(s[0].Min, t[0].Min), min(s[0].Max, t[0].Max)}); r.Min <= r.Max {
			both = append(both, r)
		}
		if s[0].Max < t[0].Max {
			s = s[1:]
		} else {
			t = t[1:]
		}
	}
	return both
}
