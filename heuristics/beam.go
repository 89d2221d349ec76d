package heuristics

import (
	"math"
	"math/bits"
	"slices"
)

// scale is the worth of a unit of time in the integer scores of a beam.
const scale = 1024

// pressure is the cost of each unit by which a job left is past its calm time.
const pressure = scale / 100

// guide tells a beam what to prefer. A partial schedule's score is the time it
// wastes, less the prices of its jobs, plus the pressure of the jobs left.
type guide struct {
	// machineWeight and serverWeight are the costs of a unit of idle time.
	machineWeight, serverWeight int64
	// prices reward a job for being out of the way, so that the awkward ones are
	// not all left for the end.
	prices []int64
	// A job presses for each unit that it would start after its calm time.
	calm []int64
	// order ranks the jobs after their predecessors. The first window of those
	// left are the candidates.
	order, rank []int32
	window      int
}

// node is a partial schedule.
type node struct {
	front
	done set // by rank
	// credit is the part of the score that later jobs do not change.
	credit int64
	hash   uint64 // of done
}

// child is a node with one more job, not yet built.
type child struct {
	score, start int64
	// key is equal for children with the same jobs and score, which count as one.
	key          uint64
	parent, rank int32
}

// link is a step of a path.
type link struct{ parent, job int32 }

// beam is one pass of beam search: it keeps the best width partial schedules of
// each number of jobs. It works one node at a time, so that it can be resumed.
type beam struct {
	frontRules
	guide
	width int

	depth, expanded int
	layer, spare    []node
	scratch         node
	// firstWord is the first word of done that is not full in all nodes. Those
	// before it are no longer kept up.
	firstWord int
	links     []link // width to a depth

	children []child
	cutoff   int64
	seen     []int32 // a hash table of positions in children, from 1
	open     []candidate
}

type candidate struct {
	rank           int32
	start, pressed int64
}

func (b *beam) begin(width int) {
	machines, words := len(b.sorted), b.n/64+1
	size := machines + 2*b.servers
	nodes := make([]node, 2*width+1)
	times, done := make([]int64, len(nodes)*size), make(set, len(nodes)*words)
	for i := range nodes {
		own := times[i*size:][:size]
		nodes[i].front = front{machines: own[:machines], servers: own[machines:][:b.servers], stops: own[machines+b.servers:]}
		nodes[i].done = done[i*words:][:words]
	}
	b.layer, b.spare, b.scratch = nodes[:1:width], nodes[width:2*width], nodes[2*width]
	b.width, b.depth, b.expanded, b.firstWord, b.cutoff = width, 0, 0, 0, math.MaxInt64
	b.links = slices.Grow(b.links[:0], b.n*width)[:b.n*width]
	b.children = make([]child, 0, 3*width)
	b.seen = make([]int32, 1<<bits.Len(uint(6*width)))
	b.work += int64(20 + len(nodes)*(8+size+words)/8 + b.n/4)
}

func (b *beam) finished() bool { return b.depth == b.n }

// advance expands one node, or builds one node of the next layer.
func (b *beam) advance() {
	if b.expanded < len(b.layer) {
		b.expand(int32(b.expanded))
		b.expanded++
		return
	}
	b.prune()
	next := b.spare[:len(b.children)]
	for i, c := range b.children {
		b.build(&next[i], c)
		b.links[b.depth*b.width+i] = link{c.parent, b.order[c.rank]}
	}
	b.work += int64(len(next) * (3 + len(b.sorted)/4))
	b.layer, b.spare = next, b.layer
	b.children, b.cutoff, b.expanded = b.children[:0], math.MaxInt64, 0
	clear(b.seen)
	b.depth++
	for !slices.ContainsFunc(next, func(n node) bool { return n.done[b.firstWord] != math.MaxUint64 }) {
		b.firstWord++
	}
}

// limit is the first rank that is not a candidate yet.
func (b *beam) limit() int { return min(b.depth+b.window, b.n) }

// gather lists the jobs that can come next, and returns their total pressure.
func (b *beam) gather(n *node) (pressed int64) {
	b.inspect(&n.front)
	b.open = b.open[:0]
	limit := b.limit()
	for w := b.firstWord; w*64 < limit; w++ {
		for left := ^n.done[w]; left != 0; left &= left - 1 {
			rank := w*64 + bits.TrailingZeros64(left)
			if rank >= limit {
				break
			}
			if j := b.order[rank]; b.topological == nil || b.available(n, j) {
				start := b.earliest(&n.front, j)
				own := pressure * max(start-b.calm[j], 0)
				b.open = append(b.open, candidate{int32(rank), start, own})
				pressed += own
			}
		}
	}
	b.work += int64(4 + len(b.sorted)/2 + len(b.open)*(12+len(b.sorted))/24 + (limit/64-b.firstWord)/8)
	return pressed
}

func (b *beam) available(n *node, j int32) bool {
	for _, earlier := range b.predecessors(j) {
		if rank := b.rank[earlier]; int(rank>>6) >= b.firstWord && !n.done.has(rank) {
			return false
		}
	}
	return true
}

// expand scores the children of a node without building them, except for those
// that run into a maintenance.
func (b *beam) expand(parent int32) {
	n := &b.layer[parent]
	pressed := b.gather(n)
	machines, servers := n.sumFrom()
	server := slices.Index(n.servers, slices.Min(n.servers))
	_, reserved := b.calendar.next(b.model, server, int(n.stops[server]))
	base := n.credit + pressed + b.machineWeight*machines + b.serverWeight*servers
	nextMachine, nextServer := int64(never), int64(never)
	if len(b.sorted) > 1 {
		nextMachine = b.sorted[1] >> jobBits
	}
	for k, free := range n.servers {
		if k != server {
			nextServer = min(nextServer, free)
		}
	}
	for _, c := range b.open {
		j := b.order[c.rank]
		t := &b.tasks[j]
		wait := c.start - n.now
		score := base - c.pressed - b.prices[j] + (b.machineWeight+b.serverWeight)*wait
		if score > b.cutoff {
			continue
		}
		if c.start+t.setup > reserved {
			b.build(&b.scratch, child{start: c.start, parent: parent, rank: c.rank})
			machines, servers := b.scratch.sumFrom()
			score = b.scratch.credit + pressed - c.pressed + b.machineWeight*machines + b.serverWeight*servers
			b.work += int64(3 + len(b.sorted)/4)
		} else {
			now := max(c.start, min(nextMachine, c.start+t.length()), min(nextServer, c.start+t.setup))
			score += b.lateCost(t, c.start) + b.idleCost(n, server, now) + b.serverWeight*max(now-c.start-t.setup, 0)
		}
		if score <= b.cutoff {
			b.keep(child{score, c.start, n.hash + scramble(uint64(j)+1) + scramble(uint64(score)), parent, c.rank})
		}
	}
}

// idleCost is what the other machines and servers waste until a time.
func (b *beam) idleCost(n *node, server int, until int64) int64 {
	var machines, servers int64
	for _, last := range b.sorted[1:] {
		if last>>jobBits >= until {
			break
		}
		machines += until - max(last>>jobBits, n.now)
	}
	for k, free := range n.servers {
		if k != server {
			servers += max(until-max(free, n.now), 0)
		}
	}
	return b.machineWeight*machines + b.serverWeight*servers
}

func (b *beam) lateCost(t *task, start int64) int64 {
	return lateWeight * scale * max(start+t.length()-t.due, 0)
}

// keep adds a child, or lets it replace a worse one with the same key.
func (b *beam) keep(c child) {
	b.work++
	slot := b.slot(c.key)
	if *slot > 0 {
		if twin := &b.children[*slot-1]; c.score < twin.score {
			*twin = c
		}
		return
	}
	b.children = append(b.children, c)
	if *slot = int32(len(b.children)); len(b.children) < cap(b.children) {
		return
	}
	b.prune()
	clear(b.seen)
	for i := range b.children {
		*b.slot(b.children[i].key) = int32(i + 1)
	}
}

func (b *beam) slot(key uint64) *int32 {
	for at := key >> 32; ; at++ {
		slot := &b.seen[at&uint64(len(b.seen)-1)]
		if *slot == 0 || b.children[*slot-1].key == key {
			return slot
		}
	}
}

// prune keeps the best width children, by Hoare's selection.
func (b *beam) prune() {
	list, last := b.children, b.width-1
	if len(list) <= b.width {
		return
	}
	for low, high := 0, len(list)-1; low < high; {
		pivot, i, j := list[(low+high)/2].score, low, high
		for i <= j {
			for list[i].score < pivot {
				i++
			}
			for list[j].score > pivot {
				j--
			}
			if i <= j {
				list[i], list[j] = list[j], list[i]
				i, j = i+1, j-1
			}
		}
		if j < last {
			low = i
		}
		if last < i {
			high = j
		}
	}
	b.work += int64(len(list) / 2)
	b.children, b.cutoff = list[:b.width], list[last].score-1
}

func (b *beam) build(n *node, c child) {
	parent, j := &b.layer[c.parent], b.order[c.rank]
	t := &b.tasks[j]
	n.copyFrom(&parent.front)
	copy(n.done[b.firstWord:], parent.done[b.firstWord:b.limit()/64+1])
	n.done.add(c.rank)
	n.hash = parent.hash + scramble(uint64(j)+1)
	start, stopped := b.extend(&n.front, j, c.start, nil)
	n.credit = parent.credit + b.lateCost(t, start) - b.prices[j] - b.machineWeight*t.length() - b.serverWeight*(t.setup+stopped)
}

// result writes the best finished schedule into a plan, and returns its jobs in order.
func (b *beam) result(p *plan) []int32 {
	order := make([]int32, b.n)
	best, least := 0, int64(math.MaxInt64)
	for i := range b.layer {
		// All hold the same jobs, so their credits differ by lateness alone.
		n := &b.layer[i]
		if cost := n.credit + scale*(slices.Max(n.machines)>>jobBits); cost < least {
			best, least = i, cost
		}
	}
	for depth := b.n - 1; depth >= 0; depth-- {
		step := b.links[depth*b.width+best]
		order[depth], best = step.job, int(step.parent)
	}
	f := &b.scratch.front
	f.now = 0
	clear(f.machines)
	clear(f.servers)
	clear(f.stops)
	copy(p.starts[b.n:], b.calendar.reserved)
	for _, j := range order {
		b.inspect(f)
		b.extend(f, j, b.earliest(f, j), p)
	}
	b.settle(p)
	b.work += int64(b.n * (4 + len(b.sorted)/2))
	return order
}
