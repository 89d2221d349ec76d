package heuristics

import (
	"context"
	"math"
)

// cooling is a geometric fall of the temperature in a number of stages.
type cooling struct {
	temperature, factor float64
	stages              int
	// stageWork is the work for a stage, and left what remains of this one.
	stageWork, left int64
}

const coolingStages = 32

func newCooling(hot, cold float64, work int64) cooling {
	// Square roots round alike on every machine, which math.Pow need not.
	factor := cold / hot
	for stages := coolingStages; stages > 1; stages /= 2 {
		factor = math.Sqrt(factor)
	}
	stageWork := work/coolingStages + 1
	return cooling{temperature: hot, factor: factor, stages: coolingStages, stageWork: stageWork, left: stageWork}
}

func (c *cooling) over() bool { return c.stages <= 0 }

func (c *cooling) spend(work int64) {
	for c.left -= work; c.left <= 0 && !c.over(); c.left += c.stageWork {
		c.temperature *= c.factor
		c.stages--
	}
}

// chainAnnealer anneals a chain in rounds of growing length.
type chainAnnealer struct {
	chain
	cooling           cooling
	rounds            int
	ends, waits, near uint64
	roundWork         int64
	scratch           plan
}

func newChainAnnealer(s *search, width int) *chainAnnealer {
	return &chainAnnealer{chain: newChain(s, width), scratch: s.newPlan(), roundWork: int64(param("cw", 200)) * int64(s.n)}
}

func (c *chainAnnealer) step(context.Context) {
	if c.cooling.over() {
		c.restart()
	}
	from := c.work
	for until := min(c.work+c.cooling.left, c.pause); c.work < until && c.best.makespan > c.target; {
		x := c.pick()
		makespan := c.try(x)
		c.moves++
		c.work += int64(1 + len(c.trial)*(4+c.width)/14)
		if makespan > c.makespan && makespan > c.makespan+c.rng.tolerance(c.cooling.temperature) {
			continue
		}
		if c.commit(x, makespan) && makespan < c.best.makespan && (c.n < 256 || makespan <= c.target) {
			c.record()
		}
	}
	if c.makespan < c.best.makespan {
		c.record()
	}
	c.cooling.spend(c.work - from)
}

func (c *chainAnnealer) record() {
	c.write(&c.scratch)
	c.offer(&c.scratch)
	c.work += int64(c.n / 8)
}

// restart begins a round from the best plan.
func (c *chainAnnealer) restart() {
	source, hot := &c.best, param("hot", 0.04)
	c.rounds++
	if c.rounds%2 == 1 {
		hot = param("warm", 0.012)
		if c.fresh != nil && param("fresh", 1) > 0 {
			source = c.fresh
		}
	}
	source.sortByStart(c.order)
	c.decode()
	c.work += int64(2 * c.n)
	c.cooling = newCooling(hot*c.unit, param("cold", 0.005)*c.unit, c.roundWork)
	c.roundWork += int64(float64(c.roundWork) * param("grow", 0.1))
	c.ends, c.waits, c.near = uint64(param("ends", 0.2)*256), uint64(param("waits", 0.3)*256), uint64(param("near", 0)*256)
}

// pick draws an exchange: mostly a swap or a move of single tasks.
func (c *chainAnnealer) pick() exchange {
	n := len(c.order)
	for {
		draw := c.rng.next()
		sizes := stretchSizes[draw&15]
		first, second := int(sizes>>4), int(sizes&15)
		if draw&16 != 0 {
			first, second = second, first
		}
		room := n - first - second + 1
		if room <= 0 {
			continue
		}
		a := int((draw >> 32) * uint64(room) >> 32)
		b := int((draw >> 8 & 0xffffff) * uint64(room) >> 24)
		if focus := c.rng.next(); focus&255 < c.ends {
			if a = int(focus>>8&7*(focus>>11&7)/8) % room; focus>>14&3 != 0 {
				a = room - 1 - a
			}
		} else if focus&255 < c.ends+c.waits {
			for tries := 0; tries < 64 && a+1 < room && c.spent[c.order[a]] == c.tasks[c.order[a]].setup; tries++ {
				a++
			}
			a = max(a-int(focus>>8&0xffff)%(c.width+1), 0)
		}
		if focus := c.rng.next(); focus&255 < c.near {
			b = min(max(a+int(focus>>8&15)-7, 0), room-1)
		}
		a, b = min(a, b), max(a, b)
		if a < b || first > 0 && second > 0 {
			return exchange{a, a + first, b + first, b + first + second}
		}
	}
}

// stretchSizes has a hexadecimal digit for the size of each stretch.
const stretchSizes = "\x11\x11\x11\x11\x11\x11\x11\x10\x10\x10\x10\x20\x30\x21\x22\x40"
