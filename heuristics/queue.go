package heuristics

// entry is an index with a key. Entries compare by key and then by index.
type entry struct {
	key   int64
	index int32
}

func (e entry) less(other entry) bool {
	return e.key < other.key || e.key == other.key && e.index < other.index
}

// queue is a binary heap whose first entry is the least.
type queue []entry

func (q *queue) push(e entry) {
	*q = append(*q, e)
	heap, at := *q, len(*q)-1
	for ; at > 0 && e.less(heap[(at-1)/2]); at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = e
}

func (q *queue) pop() entry {
	first, last := (*q)[0], (*q)[len(*q)-1]
	if *q = (*q)[:len(*q)-1]; len(*q) > 0 {
		q.replaceFirst(last)
	}
	return first
}

func (q *queue) replaceFirst(e entry) {
	heap, at := *q, 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && heap[child+1].less(heap[child]) {
			child++
		}
		if !heap[child].less(e) {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = e
}

// units holds the time at which each machine or server is free. It is a
// tournament: the second half has the units, and node i the lesser of its children.
type units []entry

func newUnits(count int) units {
	u := make(units, 2*count)
	for k := range count {
		u[count+k].index = int32(k)
	}
	for at := count - 1; at > 0; at-- {
		u.play(at)
	}
	return u
}

func (u units) play(at int) {
	if u[at] = u[2*at]; u[2*at+1].less(u[at]) {
		u[at] = u[2*at+1]
	}
}

func (u units) first() entry    { return u[1] }
func (u units) get(k int) entry { return u[len(u)/2+k] }

func (u units) set(k int32, free int64) {
	at := len(u)/2 + int(k)
	for u[at].key = free; at > 1; at /= 2 {
		u.play(at / 2)
	}
}
