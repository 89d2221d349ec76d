package format

import "strings"

// unit is the unit in which a file states a time.
type unit uint8

const (
	noUnit unit = iota
	seconds
	minutes
	hours
	days
	// clock is a time written as 1:30, and counted in seconds.
	clock
)

func (u unit) seconds() int64 { return [...]int64{1, 1, 60, 3600, 86400, 1}[u] }

func (u unit) symbol() string { return [...]string{"", "s", "min", "h", "d", ""}[u] }

func (u unit) String() string {
	return [...]string{"no unit", "seconds", "minutes", "hours", "days", "hours and minutes"}[u]
}

// parseUnit knows the usual spellings of a unit.
func parseUnit(word string) (unit, bool) {
	switch strings.TrimSuffix(strings.ToLower(word), ".") {
	case "s", "sec", "secs", "second", "seconds":
		return seconds, true
	case "m", "min", "mins", "minute", "minutes":
		return minutes, true
	case "h", "hr", "hrs", "hour", "hours":
		return hours, true
	case "d", "day", "days":
		return days, true
	}
	return noUnit, false
}

// isOtherUnit knows words that are units of time, but none that is converted.
func isOtherUnit(word string) bool {
	switch strings.TrimSuffix(word, "s") {
	case "m", "msec", "millisecond", "µ", "shift", "week", "wk", "month", "std", "stunden", "tage", "sek":
		return true
	}
	return false
}
