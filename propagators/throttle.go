package propagators

// A throttle runs a costly rule only as often as it pays. Conflicts and prunings
// earn the rule further runs. Without them it runs at one call in every runPrice,
// which is enough to notice when it starts to pay. It counts and never looks at a
// clock, so a search repeats exactly.
type throttle struct {
	worth
	credit int  // in calls
	level  int  // of the last pruning
	off    bool // the rule always runs
}

// A worth is the number of runs that a rule earns by each of its results.
type worth struct{ conflict, pruning int }

const (
	runPrice  = 128
	firstRuns = 16
	savedRuns = 512 // at most, so that a rule which stops paying soon stops running
)

func newThrottle(w worth, off bool) throttle {
	return throttle{worth: w, credit: firstRuns * runPrice, off: off}
}

// allows reports whether the rule may run at this call.
func (t *throttle) allows() bool {
	if t.off {
		return true
	}
	if t.credit++; t.credit < runPrice {
		return false
	}
	t.credit -= runPrice
	return true
}

func (t *throttle) earn(runs int) { t.credit = min(t.credit+runs*runPrice, savedRuns*runPrice) }

// pruned pays for a pruning, but only once in a row at a decision level. So a rule
// cannot keep itself running by moving a bound through a huge domain in tiny steps.
func (t *throttle) pruned(level int) {
	if level != t.level {
		t.level = level
		t.earn(t.pruning)
	}
}
