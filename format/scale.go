package format

import (
	"math/big"
	"strconv"
	"strings"
)

// Scale relates the whole time units of an instance to the times in its file.
// The zero Scale leaves them as they are.
type Scale struct {
	// PerUnit is the number of instance units in one unit of the file; 0 means
	// 1. It is the smallest that makes every time whole: 4 for 1.5 and 0.25.
	PerUnit int64
	// Unit is "s", "min", "h" or "d", or empty if the file does not say.
	Unit string
}

// Format writes a time of the instance in the file's unit, as a plain decimal.
// It is exact unless the decimal has no end, as for 20 seconds in minutes.
// It serves as a problem.TimeFormat.
func (s Scale) Format(t int64) string {
	if text, ok := s.exact(t); ok {
		return text
	}
	// With these decimals, times that differ never look the same.
	return s.rounded(t, len(strconv.FormatInt(s.per(), 10))+1)
}

// Float is a time of the instance in the file's unit, for drawing and statistics.
func (s Scale) Float(t int64) float64 { return float64(t) / float64(s.per()) }

func (s Scale) per() int64 { return max(s.PerUnit, 1) }

// exact writes the time as a decimal, if that has an end.
func (s Scale) exact(t int64) (string, bool) {
	if t%s.per() == 0 {
		return strconv.FormatInt(t/s.per(), 10), true
	}
	value := big.NewRat(t, s.per())
	decimals, ok := value.FloatPrec()
	if !ok {
		return "", false
	}
	return value.FloatString(decimals), true
}

func (s Scale) rounded(t int64, decimals int) string {
	text := big.NewRat(t, s.per()).FloatString(max(decimals, 1))
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// number writes a time for a result file. A decimal without end gets the digits
// of a spreadsheet, from which a Plan finds the exact time again.
func (s Scale) number(t int64) string {
	if text, ok := s.exact(t); ok {
		return text
	}
	return s.rounded(t, floatDigits+1-len(strconv.FormatInt(t/s.per(), 10)))
}

// lossless writes a time for an instance file: as a decimal, or else as hours,
// minutes and seconds. It fails if neither would be read back exactly.
func (s Scale) lossless(t int64) (text string, isClock, ok bool) {
	if text, ok := s.exact(t); ok {
		return text, false, len(strings.TrimLeft(strings.Replace(text, ".", "", 1), "0")) <= maxDigits
	}
	u, _ := parseUnit(s.Unit)
	if u == noUnit {
		return "", false, false
	}
	seconds := big.NewRat(t, s.per())
	seconds.Mul(seconds, big.NewRat(u.seconds(), 1))
	decimals, ok := seconds.FloatPrec()
	wholeText, fraction, _ := strings.Cut(seconds.FloatString(decimals), ".")
	whole, err := strconv.ParseInt(wholeText, 10, 64)
	if !ok || err != nil {
		return "", false, false
	}
	text = strconv.FormatInt(whole/3600, 10) + ":" + twoDigits(whole/60%60) + ":" + twoDigits(whole%60)
	if fraction != "" {
		text += "." + fraction
	}
	return text, true, true
}

func twoDigits(n int64) string { return strconv.FormatInt(100+n, 10)[1:] }
