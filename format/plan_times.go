package format

import (
	"cmp"
	"math"
	"slices"

	"github.com/dovetail/dovetail/problem"
)

// planTimes turns a plan's times into whole units.
type planTimes struct {
	file *planFile
	doc  Scale
	// to is the document's unit.
	to unit
	// factor is the number of the plan's units in one of the document's.
	factor int64
}

func (p planTimes) scale() Scale { return Scale{PerUnit: p.doc.per() * p.factor, Unit: p.doc.Unit} }

// fraction is a time in the units of the document's instance. A number that has
// all the digits of a float, and misses a whole unit only in the last of them,
// is that unit: 0.30000000000000004 is 0.3, and 0.333333333333333 a third.
func (p planTimes) fraction(a amount) (num, den int64, ok bool) {
	to := p.to
	if a.unit = cmp.Or(a.unit, p.file.unit); to == noUnit {
		if to = minutes; a.unit != clock {
			a.unit = noUnit
		}
	}
	if a.decimals > 0 && (max(a.digits, -a.digits) >= power10(floatDigits-3) || a.decimals >= floatDigits-1) || a.cut {
		units := a.float() * float64(p.doc.per())
		if a.unit != noUnit {
			units /= float64(to.seconds())
		}
		if whole := math.Round(units); math.Abs(whole) <= 4*problem.MaxTime && math.Abs(units-whole) <= 2e-14*max(math.Abs(whole), float64(p.doc.per())) {
			return int64(whole), 1, true
		}
	}
	if num, den, ok = a.fraction(to); !ok {
		return 0, 1, false
	}
	g := gcd(p.doc.per(), den)
	num, ok = multiply(num, p.doc.per()/g)
	return num, den / g, ok
}

func (p planTimes) units(a amount) int64 {
	num, den, _ := p.fraction(a)
	t, ok := multiply(num, p.factor/den)
	if !ok {
		p.file.fail(a.at, "this time %v", errTooLarge)
		return 0
	}
	return t
}

// scaleTimes finds the scale that holds the plan's times and the instance's, and
// returns the instance on it.
func (f *planFile) scaleTimes(d *Document) (planTimes, *problem.Instance) {
	p := planTimes{file: f, doc: d.Scale, factor: 1}
	p.to, _ = parseUnit(d.Scale.Unit)
	room := problem.MaxTime / max(largestTime(d.Instance), d.Scale.per())
	take := func(a amount) {
		_, den, ok := p.fraction(a)
		factor, fits := lcm(p.factor, den)
		switch {
		case !ok && a.decimals == 0 && !a.cut:
			f.fail(a.at, "this time %v", errTooLarge)
		case !ok || !fits || factor > max(room, 1):
			f.fail(a.at, "this time has so many decimals that, counted exactly, the times are over the limit of %d time units", int64(problem.MaxTime))
		default:
			p.factor = factor
		}
	}
	take(f.makespan)
	for _, e := range slices.Concat(f.jobs, f.stops) {
		for i := 0; i < len(e.times) && f.going(); i++ {
			take(e.times[i])
		}
	}
	return p, refine(d.Instance, p.factor)
}

// largestTime is what problem.MaxTime caps: any time, and the sum of the durations.
func largestTime(in *problem.Instance) int64 {
	var largest, total int64
	for key, t := range instanceTimes(in) {
		if largest = max(largest, t); key == "setup" || key == "processing" || key == "duration" {
			total += t
		}
	}
	return max(largest, total)
}

// refine multiplies all times. The result shares its lists with the instance.
func refine(in *problem.Instance, factor int64) *problem.Instance {
	if factor == 1 {
		return in
	}
	out := *in
	out.Jobs, out.Maintenance = slices.Clone(in.Jobs), slices.Clone(in.Maintenance)
	for j := range out.Jobs {
		job := &out.Jobs[j]
		job.Setup, job.Processing, job.Release = job.Setup*factor, job.Processing*factor, job.Release*factor
		if job.Deadline != nil {
			job.Deadline = new(*job.Deadline * factor)
		}
	}
	for i := range out.Maintenance {
		m := &out.Maintenance[i]
		m.Duration, m.EarliestStart, m.LatestStart = m.Duration*factor, m.EarliestStart*factor, m.LatestStart*factor
	}
	return &out
}
