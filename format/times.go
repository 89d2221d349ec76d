package format

import (
	"cmp"
	"iter"
	"math/big"

	"github.com/dovetail/dovetail/problem"
)

// times yields every time that the draft states, with its key.
func (d *draft) times() iter.Seq2[string, *amount] {
	return func(yield func(string, *amount) bool) {
		each := func(keys []string, times []amount) bool {
			for i := range times {
				if times[i].given && !yield(keys[i], &times[i]) {
					return false
				}
			}
			return d.going()
		}
		for _, job := range d.jobs {
			if !each(jobTimeKeys[:], job.times[:]) {
				return
			}
		}
		for i := range d.stops {
			if !each(stopTimeKeys[:], d.stops[i].times[:]) {
				return
			}
		}
	}
}

// scaler turns amounts into the whole units of an instance.
type scaler struct {
	*draft
	to  unit
	per int64
	// finest is the time with the most decimals.
	finest    *amount
	finestKey string
	total     int64
	failed    bool
}

// scaleTimes fills in all times, on the coarsest scale that holds them exactly.
func (d *draft) scaleTimes(in *problem.Instance) Scale {
	s := scaler{draft: d, to: d.chooseUnit(), per: 1}
	s.findScale()
	for j := 0; j < len(d.jobs) && d.going(); j++ {
		from, job := &d.jobs[j].times, &in.Jobs[j]
		job.Setup = s.duration("setup", from[setupTime])
		job.Processing = s.duration("processing", from[processingTime])
		job.Release = s.units("release", from[releaseTime])
		if from[deadlineTime].given {
			job.Deadline = new(s.units("deadline", from[deadlineTime]))
		}
	}
	for _, stop := range d.stops {
		m := problem.Maintenance{
			Duration:      s.duration("duration", stop.times[stopDuration]),
			EarliestStart: s.units("earliest_start", stop.times[stopEarliest]),
			LatestStart:   s.units("latest_start", stop.times[stopLatest]),
			Servers:       stop.servers,
		}
		if !stop.times[stopLatest].given {
			m.LatestStart = publishedLatestStart(in, s.per)
		}
		in.Maintenance = append(in.Maintenance, m)
	}
	return Scale{PerUnit: s.per, Unit: s.to.symbol()}
}

// publishedLatestStart is ceil(sum(p) / m), rounded up in the file's unit.
func publishedLatestStart(in *problem.Instance, per int64) int64 {
	var sum int64
	for j := range in.Jobs {
		sum += in.Jobs[j].Processing
	}
	share := int64(max(in.Machines, 1)) * per
	return (sum + share - 1) / share * per
}

// chooseUnit is the unit in which times are reported, and in which those are
// taken that state none.
func (d *draft) chooseUnit() unit {
	var plain *amount
	var stated unit
	for _, a := range d.times() {
		if a.at == nowhere {
			continue // from the options
		}
		switch a.unit = cmp.Or(a.unit, d.plainUnit); {
		case a.unit == noUnit && a.digits != 0:
			plain = cmp.Or(plain, a)
		case a.unit == clock || a.unit != noUnit && stated != noUnit && a.unit != stated:
			stated = clock
		case a.unit != noUnit:
			stated = a.unit
		}
	}
	if u := cmp.Or(d.opts.unit, d.reportUnit); u != noUnit {
		return u
	}
	switch {
	case stated == noUnit && d.plainUnit == noUnit && d.opts.hasClock():
		d.warn(nowhere, "the times are taken as minutes, because --maintenance is written like 1:30; if they are not, give --unit")
		return minutes
	case plain != nil && stated == clock:
		d.warn(plain.at, "plain numbers are taken as minutes, beside times written like 1:30; if they are not, give --unit")
	case plain != nil && stated != noUnit:
		d.warn(plain.at, "plain numbers are taken as %s, as other times are; if they are not, give --unit", stated)
	}
	if stated == clock {
		return minutes
	}
	return cmp.Or(stated, d.plainUnit)
}

func (s *scaler) findScale() {
	var finestDen int64
	for key, a := range s.times() {
		if s.opts.step.given {
			*a = s.round(*a)
		}
		_, den, ok := a.fraction(s.to)
		if !ok && a.decimals == 0 && !a.cut {
			continue // too large, which units reports
		}
		if den > max(finestDen, 1) || !ok {
			finestDen, s.finest, s.finestKey = den, a, key
		}
		if ok {
			s.per, ok = lcm(s.per, den)
		}
		if !ok || s.per > problem.MaxTime {
			s.tooFine()
			return
		}
	}
}

// round takes the nearest multiple of the step, and the greater one in a tie.
func (s *scaler) round(a amount) amount {
	step := s.opts.step
	steps := big.NewRat(a.digits, power10(int(a.decimals)))
	if a.unit != noUnit {
		steps.Mul(steps, big.NewRat(a.unit.seconds(), s.to.seconds()))
	}
	steps.Quo(steps, big.NewRat(step.digits, power10(int(step.decimals))))
	steps.Add(steps, big.NewRat(1, 2))
	digits := new(big.Int).Quo(steps.Num(), steps.Denom())
	rounded, err := fromDigits(digits.Mul(digits, big.NewInt(step.digits)).String(), int(step.decimals))
	if err != nil {
		return a
	}
	rounded.at = a.at
	return rounded
}

// tooFine blames the time whose decimals take the instance over the limit.
func (s *scaler) tooFine() {
	if !s.failed {
		s.fail(s.finest.at, "%s has so many decimals that, counted exactly, the times are over the limit of %d time units; "+
			"round it, or give --round, as in --round 0.01", s.finestKey, int64(problem.MaxTime))
	}
	s.failed, s.per = true, 1
}

func (s *scaler) units(key string, a amount) int64 {
	if s.failed {
		return 0
	}
	num, den, ok := a.fraction(s.to)
	if !ok || num/den > problem.MaxTime {
		s.fail(a.at, "%s %v", key, errTooLarge)
		return 0
	}
	t, ok := multiply(num, s.per/den)
	if !ok || t > problem.MaxTime {
		s.tooFine()
		return 0
	}
	return t
}

// duration is units for a time that counts in the total.
func (s *scaler) duration(key string, a amount) int64 {
	t := s.units(key, a)
	if s.total += t; s.total <= problem.MaxTime || s.failed {
		return t
	}
	if s.total/s.per < problem.MaxTime && s.finest != nil {
		s.tooFine()
	} else {
		s.fail(a.at, "%s takes the total time over the limit of %d time units", key, int64(problem.MaxTime))
		s.failed = true
	}
	return 0
}
