package heuristics

import (
	"context"
	"math/bits"

	"github.com/dovetail/dovetail/internal/shop"
)

// onlyLoadsMatter tells whether jobs interact in no way but by sharing a machine.
func onlyLoadsMatter(m *model) bool {
	return m.setups == 0 && len(m.in.Conflicts) == 0 && !m.rules.Has(^(shop.Servers | shop.Maintenance)) && m.machines > 1
}

// balancer improves an instance in which only the loads of the machines matter.
// It takes a few jobs of two machines, and tries every way to deal them out again.
type balancer struct {
	*search
	jobs  [][]int32 // by machine
	loads []int64
	// goal is the load to get down to, and over the machines that may be above it.
	goal    int64
	over    []int
	stalled int
	scratch plan
}

// dealt is the most jobs that one move deals out.
const dealt = 8

func newBalancer(s *search) *balancer {
	return &balancer{search: s, jobs: make([][]int32, s.machines), loads: make([]int64, s.machines), goal: never}
}

func (b *balancer) step(context.Context) {
	if b.found() && b.best.makespan <= b.goal {
		b.takeBest()
	}
	for b.found() && b.work < b.pause && b.best.makespan > b.target {
		if len(b.over) == 0 {
			b.record()
			continue
		}
		at := b.rng.below(len(b.over))
		first := b.over[at]
		if b.loads[first] <= b.goal {
			b.over[at] = b.over[len(b.over)-1]
			b.over = b.over[:len(b.over)-1]
			continue
		}
		if b.rng.below(2) == 0 {
			first = b.rng.below(b.machines)
		}
		b.redeal(first, (first+1+b.rng.below(b.machines-1))%b.machines)
	}
}

// takeBest reads the machines off the best plan.
func (b *balancer) takeBest() {
	b.scratch = b.newPlan()
	b.scratch.copyFrom(&b.best)
	clear(b.loads)
	for k := range b.jobs {
		b.jobs[k] = b.jobs[k][:0]
	}
	for j, at := range b.schedule(&b.best).Jobs {
		b.give(at.Machine, int32(j))
	}
	b.aimLower()
	b.work += int64(12 * b.n)
}

func (b *balancer) give(machine int, j int32) {
	b.jobs[machine] = append(b.jobs[machine], j)
	b.loads[machine] += b.tasks[j].processing
}

func (b *balancer) record() {
	for _, jobs := range b.jobs {
		var now int64
		for _, j := range jobs {
			b.scratch.starts[j] = now
			now += b.tasks[j].processing
		}
	}
	b.settle(&b.scratch)
	b.offer(&b.scratch)
	b.aimLower()
	b.work += int64(b.n / 4)
}

func (b *balancer) aimLower() {
	b.goal, b.over, b.stalled = b.best.makespan-1, b.over[:0], 0
	for k, load := range b.loads {
		if load > b.goal {
			b.over = append(b.over, k)
		}
	}
}

// redeal takes random jobs off two machines, and puts them back with the least
// overload. After many moves in vain it must change something, for better or worse.
func (b *balancer) redeal(first, second int) {
	pair := [2]int{first, second}
	wasOver := [2]bool{b.loads[first] > b.goal, b.loads[second] > b.goal}
	var hand [dealt]int32
	var size int
	var held uint // the jobs that were on the first machine
	for ; size < dealt && len(b.jobs[first])+len(b.jobs[second]) > 0; size++ {
		k, at := second, b.rng.below(len(b.jobs[first])+len(b.jobs[second]))
		if at >= len(b.jobs[second]) {
			k, at, held = first, at-len(b.jobs[second]), held|1<<size
		}
		last := len(b.jobs[k]) - 1
		hand[size], b.jobs[k][at] = b.jobs[k][at], b.jobs[k][last]
		b.jobs[k] = b.jobs[k][:last]
		b.loads[k] -= b.tasks[hand[size]].processing
	}
	b.stalled++
	deal := b.bestDeal(hand[:size], first, second, held, b.stalled%(20*b.machines) == 0)
	for i, j := range hand[:size] {
		b.give(pair[1-deal>>i&1], j)
	}
	for i, k := range pair {
		if b.loads[k] > b.goal && !wasOver[i] {
			b.over = append(b.over, k)
		}
	}
	b.moves++
	b.work += 16 + 1<<size/4
}

// bestDeal returns the set of the jobs in hand to give to the first machine.
func (b *balancer) bestDeal(hand []int32, first, second int, held uint, mustChange bool) uint {
	var sums [1 << dealt]int64
	all := uint(1)<<len(hand) - 1
	for deal := uint(1); deal <= all; deal++ {
		sums[deal] = sums[deal&(deal-1)] + b.tasks[hand[bits.TrailingZeros(deal)]].processing
	}
	one, other := b.loads[first], b.loads[second]+sums[all]
	// An overloaded pair is made as even as it can be, which takes long strides.
	goal := b.goal
	if max(one+sums[held], other-sums[held]) > goal && one+other <= 2*goal {
		goal = (one + other + 1) / 2
	}
	best, least, shuffle := held, int64(never), uint(b.rng.next())&all
	for i := range all + 1 {
		deal := i ^ shuffle
		overload := max(one+sums[deal]-goal, 0) + max(other-sums[deal]-goal, 0)
		if overload < least && (!mustChange || sums[deal] != sums[held] && one+sums[deal] != other-sums[held]) {
			best, least = deal, overload
		}
	}
	return best
}
