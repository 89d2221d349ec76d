package engine

import (
	"cmp"
	"math"
	"slices"
)

const (
	firstLearntLimit = 2000
	learntLimitStep  = 100
	clauseDecay      = 0.999
	keptGlue         = 2  // clauses of at most this glue go last
	dropped          = -1 // the glue of a clause that is about to go
	// bytesPerWord is what a word of a learnt clause may cost, with its share of
	// watches, atoms and spare capacity.
	bytesPerWord = 32
)

func (e *Engine) initClauses() {
	e.learntLimit = firstLearntLimit
	e.clauseBump = 1
}

func (e *Engine) activityOf(c clauseRef) float32 {
	return math.Float32frombits(uint32(e.arena[c+activityField]))
}

func (e *Engine) setActivity(c clauseRef, activity float32) {
	e.arena[c+activityField] = atom(math.Float32bits(activity))
}

func (e *Engine) bumpClause(c clauseRef) { e.setActivity(c, e.activityOf(c)+e.clauseBump) }

func (e *Engine) decayClauses() {
	const ceiling = 1e20
	if e.clauseBump /= clauseDecay; e.clauseBump > ceiling {
		for _, c := range e.learnt {
			e.setActivity(c, e.activityOf(c)/ceiling)
		}
		e.clauseBump /= ceiling
	}
}

func (e *Engine) learntOverMemory() bool {
	return int64(e.learntWords)*bytesPerWord > e.memoryLimit/2
}

// reduceIfDue deletes the less useful half of the learnt clauses when there are
// too many. The limit rises each time, so that every search ends.
func (e *Engine) reduceIfDue() {
	if len(e.learnt) < e.learntLimit && !e.learntOverMemory() {
		return
	}
	e.learntLimit += learntLimitStep
	worth := func(c clauseRef) float32 {
		if e.arena[c+glueField] <= keptGlue {
			return math.MaxFloat32
		}
		return e.activityOf(c)
	}
	slices.SortFunc(e.learnt, func(a, b clauseRef) int {
		return cmp.Or(cmp.Compare(worth(a), worth(b)), cmp.Compare(a, b))
	})
	for _, c := range e.learnt[:(len(e.learnt)+1)/2] {
		if !e.isReason(c) {
			e.arena[c+glueField] = dropped
		}
	}
	e.compact()
	e.work += int64(len(e.arena)+len(e.literal))>>2 + 8*int64(len(e.learnt))
}

// isReason reports whether an event on the trail rests on c.
func (e *Engine) isReason(c clauseRef) bool { return e.impliedBy(c) != nil }

// impliedBy returns the event above the root that rests on c, or nil. Its
// literal is one of the watched two.
func (e *Engine) impliedBy(c clauseRef) *event {
	for _, a := range e.atomsOf(c)[:2] {
		if l := e.literal[a]; e.truth[a] == isTrue && e.root[l.Var] < l.Bound {
			if ev := &e.trail[e.eventOf(l)]; ev.kind == byClause && ev.source == int32(c) {
				return ev
			}
		}
	}
	return nil
}

// compact removes the clauses that are dropped or true at the root, and the
// atoms that only they used. No atom may be waiting in e.fired.
func (e *Engine) compact() {
	for a := range e.listeners {
		e.listeners[a].watches = e.listeners[a].watches[:0]
	}
	e.usedAtoms = slices.Grow(e.usedAtoms[:0], len(e.literal)/2)[:len(e.literal)/2]
	clear(e.usedAtoms)
	e.learnt, e.learntWords = e.learnt[:0], 0
	var to, next clauseRef
	for c := clauseRef(0); int(c) < len(e.arena); c = next {
		next = c + headerSize + clauseRef(e.arena[c+sizeField])
		if ev := e.impliedBy(c); ev != nil {
			ev.source = int32(to)
		} else if e.arena[c+glueField] == dropped || e.trueAtRoot(c) {
			continue
		}
		words := e.move(c, to)
		if e.arena[to+glueField] > 0 {
			e.learnt = append(e.learnt, to)
			e.learntWords += int(words)
		}
		to += words
	}
	e.arena = e.arena[:to]
	e.releaseAtoms(e.usedAtoms)
}

func (e *Engine) trueAtRoot(c clauseRef) bool {
	for _, a := range e.atomsOf(c) {
		if l := e.literal[a]; e.root[l.Var] >= l.Bound {
			return true
		}
	}
	return false
}

// move copies a clause down, less its unwatched atoms that are false at the
// root, watches it again and returns its new length in words.
func (e *Engine) move(c, to clauseRef) clauseRef {
	atoms := e.atomsOf(c)
	copy(e.arena[to:], e.arena[c:c+headerSize])
	end := to + headerSize
	for i, a := range atoms {
		if l := e.literal[a^1]; i < 2 || e.root[l.Var] < l.Bound {
			e.arena[end] = a
			e.usedAtoms[a>>1] = true
			end++
		}
	}
	e.arena[to+sizeField] = atom(end - to - headerSize)
	e.attach(to)
	return end - to
}
