package sequence

import (
	"math/bits"
	"sync"
)

// memory remembers the signatures of refuted states, filed by the items that they
// have left. When a shard outgrows its share of the cap it forgets everything,
// which costs time but no proof. Several walks in one direction may share it.
type memory struct {
	*lanes
	shards []shard
	// shardWords is the most that one shard may hold.
	shardWords int
}

// shard is a hash table whose slots point to blocks in one arena. A block is a
// set of items, followed by room for signatures of equal length.
type shard struct {
	sync.Mutex
	slots []slot
	used  int
	arena []int64
}

// slot is empty if its room is 0.
type slot struct {
	hash        uint64
	offset      uint32
	count, room uint16
}

const (
	slotWords = 2
	// maxEntries caps the signatures of one set, which every lookup reads.
	maxEntries = 512
)

// newMemory makes count shards, a power of two. Growing an arena briefly needs it
// twice, so the bytes are divided by one more.
func newMemory(l *lanes, bytes int64, count int) *memory {
	return &memory{
		lanes: l, shards: make([]shard, count),
		shardWords: int(min(bytes/8/int64(count+1), 1<<31-1)),
	}
}

func (mem *memory) shardOf(hash uint64) *shard {
	return &mem.shards[int(hash>>56)&(len(mem.shards)-1)]
}

// find returns the slot of a hash, or the empty one where it belongs.
func (s *shard) find(hash uint64) *slot {
	mask := uint64(len(s.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		if at := &s.slots[i]; at.room == 0 || at.hash == hash {
			return at
		}
	}
}

// entries returns the signatures in a slot that is in use. It compares the sets
// themselves, so that no proof rests on two hashes being different.
func (mem *memory) entries(s *shard, at *slot, st *state, size int) (entries []int64, sameSet bool) {
	block := s.arena[at.offset:]
	for w, word := range st.left {
		if uint64(block[w]) != word&mem.model.filed[w] {
			return nil, false
		}
	}
	return block[len(st.left) : len(st.left)+int(at.count)*size], true
}

// refutes tells whether a refuted state was no worse than st. It also returns
// the words read.
func (mem *memory) refutes(st *state, signed []int64) (refuted bool, read int) {
	s := mem.shardOf(st.hash)
	s.Lock()
	defer s.Unlock()
	if s.used == 0 {
		return false, 0
	}
	at := s.find(st.hash)
	if at.room == 0 {
		return false, 0
	}
	size := len(signed)
	entries, _ := mem.entries(s, at, st, size)
	// The newest entries are the likeliest to match.
	for end := len(entries); end > 0; end -= size {
		if entry := entries[end-size : end]; entry[atNow] <= signed[atNow] && mem.noWorse(entry, signed) {
			return true, len(entries) - end + size
		}
	}
	return false, len(entries)
}

// add remembers that st is refuted, in place of the entries that say less. It
// returns the words read.
func (mem *memory) add(st *state, signed []int64) (read int) {
	s := mem.shardOf(st.hash)
	s.Lock()
	defer s.Unlock()
	if 2*s.used >= len(s.slots) && !mem.growSlots(s) {
		return 0
	}
	at, size := s.find(st.hash), len(signed)
	if at.room > 0 {
		entries, sameSet := mem.entries(s, at, st, size)
		if !sameSet {
			return 0
		}
		read, at.count = len(entries), uint16(mem.dropWeaker(entries, signed)/size)
	}
	if at.count == at.room && !mem.growBlock(s, at, st, size) {
		return read
	}
	copy(s.arena[int(at.offset)+len(st.left)+int(at.count)*size:], signed)
	at.count++
	return read
}

// dropWeaker moves the entries that are worth keeping to the front, and returns
// their words. Of a full block the oldest quarter goes too.
func (mem *memory) dropWeaker(entries, signed []int64) (kept int) {
	size, from := len(signed), 0
	if len(entries) == maxEntries*size {
		from = maxEntries / 4 * size
	}
	for ; from < len(entries); from += size {
		if old := entries[from : from+size]; old[atNow] < signed[atNow] || !mem.noWorse(signed, old) {
			if kept < from {
				copy(entries[kept:], old)
			}
			kept += size
		}
	}
	return kept
}

func (s *shard) forget() {
	clear(s.slots)
	s.used, s.arena = 0, s.arena[:0]
}

func (mem *memory) growSlots(s *shard) bool {
	count := max(128, 2*len(s.slots))
	if count*slotWords+cap(s.arena) > mem.shardWords {
		s.forget()
		return len(s.slots) > 0
	}
	old := s.slots
	s.slots = make([]slot, count)
	for _, at := range old {
		if at.room > 0 {
			*s.find(at.hash) = at
		}
	}
	return true
}

// growBlock moves a full block to the end of the arena, with twice the room.
func (mem *memory) growBlock(s *shard, at *slot, st *state, size int) bool {
	room := max(2, 2*int(at.room))
	from := len(s.arena)
	to := from + len(st.left) + room*size
	if to > cap(s.arena) {
		words := min(max(1024, 1<<bits.Len(uint(to))), mem.shardWords-len(s.slots)*slotWords)
		if words < to {
			s.forget()
			return false
		}
		s.arena = append(make([]int64, 0, words), s.arena...)
	}
	s.arena = s.arena[:to]
	if at.room == 0 {
		s.used++
		for w, word := range st.left {
			s.arena[from+w] = int64(word & mem.model.filed[w])
		}
	} else {
		copy(s.arena[from:], s.arena[at.offset:int(at.offset)+len(st.left)+int(at.count)*size])
	}
	at.hash, at.offset, at.room = st.hash, uint32(from), uint16(room)
	return true
}
