package models

import (
	"math"

	"github.com/dovetail/dovetail/engine"
	"github.com/dovetail/dovetail/search"
)

func (m *model) searchOptions(config Config) search.Options {
	options := search.Options{Goal: search.Minimize, Objective: m.makespan, Seed: config.Seed}
	if m.ordered && X("ints", 1) == 0 {
		options.Vars = []engine.Var{}
		for _, o := range m.orders {
			options.Vars = append(options.Vars, o.aFirst.Var)
		}
	}
	if pv := X("pv", 0); config.Kind == Paper && pv > 0 {
		options.Vars = []engine.Var{}
		if pv&1 != 0 {
			options.Vars = append(options.Vars, m.starts...)
		}
		if pv&2 != 0 {
			options.Vars = append(options.Vars, m.machines...)
		}
		for _, g := range m.groups {
			for _, c := range g.members {
				options.Vars = append(options.Vars, c.present.Var)
			}
		}
		for _, o := range m.orders {
			l, _ := m.onServer(int(o.a))
			if o.lag == l && pv&4 != 0 || o.lag != l && pv&8 != 0 {
				options.Vars = append(options.Vars, o.aFirst.Var)
			}
		}
	}
	options.Mode = search.Mode(X("mode", 1))
	switch X("br", 0) {
	case 1:
		options.Brancher = earliestFirst{m}
	case 3:
		options.Brancher = machinesFirst{m, false}
	case 4:
		options.Brancher = machinesFirst{m, true}
	case 2:
		options.Brancher = earliestOrder{m}
	}
	return options
}

// earliestFirst builds a schedule from left to right.
type earliestFirst struct{ *model }

func (b earliestFirst) Branch(e *engine.Engine) (engine.Lit, bool) {
	e.Spend(len(b.starts) / 2)
	best, earliest, latest := engine.Zero, int64(math.MaxInt64), int64(0)
	for _, v := range b.starts {
		if low, high := e.Lower(v), e.Upper(v); low < high && (low < earliest || low == earliest && high < latest) {
			best, earliest, latest = v, low, high
		}
	}
	return best.AtMost(earliest), best != engine.Zero
}

type earliestOrder struct{ *model }

func (b earliestOrder) Branch(e *engine.Engine) (engine.Lit, bool) {
	e.Spend(len(b.orders) / 4)
	var best engine.Lit
	k1, k2, k3 := int64(math.MaxInt64), int64(0), int64(0)
	for _, o := range b.orders {
		if e.Fixed(o.aFirst.Var) {
			continue
		}
		x, y, l := b.starts[o.a], b.starts[o.b], o.aFirst
		if e.Lower(y) < e.Lower(x) || e.Lower(y) == e.Lower(x) && e.Upper(y) < e.Upper(x) {
			x, y, l = y, x, l.Not()
		}
		if a, b, c := e.Lower(x), e.Upper(x), e.Lower(y); a < k1 || a == k1 && (b < k2 || b == k2 && c < k3) {
			k1, k2, k3, best = a, b, c, l
		}
	}
	return best, k1 != math.MaxInt64
}

type machinesFirst struct {
	*model
	then bool
}

func (b machinesFirst) Branch(e *engine.Engine) (engine.Lit, bool) {
	for _, v := range b.machines {
		if !e.Fixed(v) {
			return v.AtMost(e.Lower(v)), true
		}
	}
	if b.then {
		return earliestFirst{b.model}.Branch(e)
	}
	return engine.Lit{}, false
}
