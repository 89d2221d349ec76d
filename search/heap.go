package search

// heap is a binary max-heap of choices by activity. Of two equally active
// choices the earlier comes first.
type heap struct {
	entries  []entry
	activity []float64
	position []int32 // in entries, or absent
}

type entry struct {
	activity float64
	index    int32
}

const absent = -1

func (a entry) before(b entry) bool {
	return a.activity > b.activity || a.activity == b.activity && a.index < b.index
}

func (h *heap) empty() bool { return len(h.entries) == 0 }

func (h *heap) top() int32 { return h.entries[0].index }

func (h *heap) reset() {
	h.entries, h.activity, h.position = h.entries[:0], h.activity[:0], h.position[:0]
}

// grow adds the next index.
func (h *heap) grow(activity float64) {
	h.activity = append(h.activity, activity)
	h.position = append(h.position, absent)
	h.push(int32(len(h.activity) - 1))
}

func (h *heap) push(index int32) {
	h.entries = append(h.entries, entry{})
	h.up(int32(len(h.entries)-1), entry{h.activity[index], index})
}

// raise adds to an activity, which counts as 0 if it was negative.
func (h *heap) raise(index int32, amount float64) {
	h.activity[index] = max(h.activity[index], 0) + amount
	if at := h.position[index]; at != absent {
		h.up(at, entry{h.activity[index], index})
	}
}

// scale multiplies the positive activities, which keeps their order.
func (h *heap) scale(factor float64) {
	for i, activity := range h.activity {
		h.activity[i] = min(activity, activity*factor)
	}
	for i := range h.entries {
		h.entries[i].activity = h.activity[h.entries[i].index]
	}
}

func (h *heap) pop() int32 {
	index, n := h.top(), int32(len(h.entries)-1)
	last := h.entries[n]
	at := int32(0)
	for child := int32(1); child < n; child = 2*at + 1 {
		if child+1 < n && h.entries[child+1].before(h.entries[child]) {
			child++
		}
		if !h.entries[child].before(last) {
			break
		}
		h.set(at, h.entries[child])
		at = child
	}
	h.set(at, last)
	h.entries = h.entries[:n]
	h.position[index] = absent
	return index
}

// up puts x at the position at or above it.
func (h *heap) up(at int32, x entry) {
	for at > 0 && x.before(h.entries[(at-1)/2]) {
		h.set(at, h.entries[(at-1)/2])
		at = (at - 1) / 2
	}
	h.set(at, x)
}

func (h *heap) set(at int32, x entry) {
	h.entries[at] = x
	h.position[x.index] = at
}
