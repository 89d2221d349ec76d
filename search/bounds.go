package search

import (
	"math/bits"
	"slices"

	"github.com/dovetail/dovetail/engine"
)

// maxBounds is how many bounds may be choices, beyond one for each variable.
const maxBounds = 1 << 12

// boundTable finds the choice of a bound, by hashing with linear probing.
type boundTable struct {
	slots []int32 // a choice, or 0: that of the constant Zero, which is no bound
	count int
}

// slot returns where l is, or belongs.
func (t *boundTable) slot(l engine.Lit, choices []engine.Lit) *int32 {
	const golden = 0x9e3779b97f4a7c15
	mask := uint64(len(t.slots) - 1)
	i := (uint64(l.Bound)*golden + uint64(l.Var)) * golden >> bits.LeadingZeros64(mask)
	for t.slots[i] != 0 && choices[t.slots[i]] != l {
		i = (i + 1) & mask
	}
	return &t.slots[i]
}

// fill enters the bounds among choices into a table of at least that size.
func (t *boundTable) fill(choices []engine.Lit, size int) {
	if size > len(t.slots) {
		t.slots = make([]int32, size)
	}
	clear(t.slots)
	t.count = 0
	for i, l := range choices {
		if l.Bound != noValue {
			*t.slot(l, choices) = int32(i)
			t.count++
		}
	}
}

// choiceOf returns the choice between l and its negation, and makes it if need be.
func (o *order) choiceOf(l engine.Lit) int32 {
	if l.Var.Negated() {
		l = l.Not()
	}
	if t := &o.bounds; 2*t.count >= len(t.slots) {
		t.fill(o.choices, max(2*len(t.slots), 64))
	}
	slot := o.bounds.slot(l, o.choices)
	if *slot == 0 {
		*slot = o.add(l, 0)
		o.bounds.count++
	}
	return *slot
}

// forgetBounds drops the less active half of the bounds, and puts every other
// choice back into the heap.
func (o *order) forgetBounds() {
	o.ranking = o.ranking[:0]
	for i, l := range o.choices {
		if l.Bound != noValue {
			o.ranking = append(o.ranking, o.heap.activity[i])
		}
	}
	slices.Sort(o.ranking)
	median := o.ranking[len(o.ranking)/2]

	// The kept entries move down within the same arrays.
	choices, activity := o.choices, o.heap.activity
	o.choices, o.parked = choices[:0], o.parked[:0]
	o.heap.reset()
	for i, l := range choices {
		if l.Bound == noValue {
			o.candidates[l.Var.Index()].choice = o.add(l, activity[i])
		} else if activity[i] > median {
			o.add(l, activity[i])
		}
	}
	o.bounds.fill(o.choices, 0)
}
