package format

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/dovetail/dovetail/format/internal/sheet"
)

// marks is what is known of a table's decimal mark.
type marks struct {
	// forced is the mark that the options give for every number.
	forced byte
	// usual settles numbers such as 1,250; it is 0 if nothing does.
	usual byte
	// doubtful is true if usual is only the likelier mark.
	doubtful bool
	warned   bool
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// markOf is the decimal mark that a number shows by itself, or 0. It is
// ambiguous if its one mark could as well separate thousands.
func markOf(number string) (mark byte, ambiguous bool) {
	number, _ = cutSign(number)
	last := strings.LastIndexAny(number, ".,")
	if last < 0 {
		return 0, false
	}
	mark, whole, rest := number[last], number[:last], number[last+1:]
	switch {
	case strings.IndexByte(whole, mark) >= 0:
		return otherMark(mark), false
	case len(rest) == 3 && allDigits(rest) && len(whole) >= 1 && len(whole) <= 3 && allDigits(whole) && whole[0] != '0':
		return 0, true
	}
	return mark, false
}

// findMarks lets the numbers that are clear settle those that are not.
func (t *table) findMarks() {
	if !t.opts.asHints && t.opts.mark != 0 {
		t.marks = marks{forced: t.opts.mark, usual: t.opts.mark}
		return
	}
	var point, comma bool
	for i := 0; i < len(t.records) && t.going(); i++ {
		for role := range t.columns {
			cell := t.records[i].cell(role)
			if !t.layout.roles[role].isTime || cell.Kind != sheet.Text || !strings.ContainsAny(cell.Text, ".,") {
				continue
			}
			number, _ := cutUnit(cell.Text)
			if mark, _ := markOf(number); mark != 0 {
				if _, err := parseMarked(number, mark); err == nil {
					point, comma = point || mark == '.', comma || mark == ','
				}
			}
		}
	}
	switch {
	case comma && !point:
		t.marks.usual = ','
	case point && !comma:
		t.marks.usual = '.'
	case t.delimiter == ',' && !comma:
		t.marks.doubtful = true
	case t.opts.mark != 0:
		t.marks.usual = t.opts.mark
	default:
		t.marks.doubtful = t.delimiter != ';' && !comma
	}
}

// parseMarked reads a number whose thousands may be set apart by the other
// mark, by spaces or by apostrophes.
func parseMarked(number string, mark byte) (amount, error) {
	whole, fraction, hasMark := strings.Cut(number, string(mark))
	groups := strings.Split(strings.Map(func(r rune) rune {
		if r == rune(otherMark(mark)) || strings.ContainsRune("'’\u00a0\u202f\u2009", r) {
			return ' '
		}
		return r
	}, whole), " ")
	for i, group := range groups {
		if i == 0 {
			group, _ = cutSign(group)
		}
		fits := len(group) == 3 || i == 0 && (len(group) == 1 || len(group) == 2)
		if len(groups) > 1 && (!fits || !allDigits(group) || i == 0 && group[0] == '0') {
			return amount{}, errNotTime
		}
	}
	if number = strings.Join(groups, ""); hasMark {
		number += "." + fraction
	}
	return parseDecimal(number)
}

// cutUnit takes a unit off the end of a time, as in "1.5 h".
func cutUnit(text string) (number string, u unit) {
	end := strings.LastIndexAny(text, "0123456789") + 1
	if u, ok := parseUnit(sheet.Trim(text[end:])); ok {
		return text[:end], u
	}
	return text, noUnit
}

// asClock rewrites 1h30, 1 h 30 min and 1:30 PM as a plain clock time, and
// leaves all other text as it is.
func asClock(text string) string {
	lower := strings.ToLower(strings.Join(strings.Fields(text), ""))
	if hour, rest, ok := strings.Cut(lower, ":"); ok && (strings.HasSuffix(rest, "am") || strings.HasSuffix(rest, "pm")) {
		if h, err := strconv.Atoi(hour); err == nil && h >= 1 && h <= 12 {
			if h %= 12; strings.HasSuffix(rest, "pm") {
				h += 12
			}
			return strconv.Itoa(h) + ":" + rest[:len(rest)-len("pm")]
		}
	}
	number, u := cutUnit(lower)
	if hour, minute, ok := strings.Cut(number, "h"); ok && (u == minutes || u == noUnit && len(minute) == 2) {
		if m, err := strconv.ParseUint(strings.TrimLeft(minute, "ours"), 10, 8); err == nil && m < 60 && allDigits(hour) {
			return hour + ":" + twoDigits(int64(m))
		}
	}
	return text
}

var errDate = errors.New("is a date, but times count from the start of the plan; write it as a duration from then, such as 90 or 26:30")

func looksLikeDate(text string) bool {
	for _, separator := range [...]string{"-", "/", "."} {
		if len(text) >= len("1/1/25") && isDigit(text[0]) && strings.Count(text, separator) == 2 {
			return true
		}
	}
	return false
}

// parseCell reads a time, in the unit that the cell or its heading states.
func (t *table) parseCell(r *record, role int) (a amount, err error) {
	cell, h := r.cell(role), &t.columns[role]
	switch {
	case cell.Kind == sheet.Date:
		return a, errDate
	case cell.Kind == sheet.Clock:
		return parseClock(cell.Text)
	case cell.Kind == sheet.Number || allDigits(cell.Text):
		a, err = parseDecimal(cell.Text)
	default:
		a, err = t.parseTyped(t.place(r.number, role), cell.Text, h)
	}
	if errors.Is(err, errNotTime) && looksLikeDate(cell.Text) {
		err = errDate
	}
	a.unit = cmp.Or(a.unit, h.unit)
	return a, err
}

func (t *table) parseTyped(at place, text string, h *heading) (amount, error) {
	text, u := cutUnit(asClock(width.Fold.String(text)))
	if minute, second, ok := strings.Cut(text, ":"); ok {
		if u != noUnit && u != hours {
			return amount{}, errNotTime
		}
		if m, err := strconv.ParseUint(minute, 10, 32); err == nil && isMinutesAndSeconds(h.note) && !strings.Contains(second, ":") {
			text = fmt.Sprintf("%d:%02d:%s", m/60, m%60, second)
		}
		return parseClock(strings.Replace(text, ",", ".", 1))
	}
	mark, ambiguous := markOf(text)
	if ambiguous {
		if mark = t.settleMark(at, text); mark == 0 {
			return amount{}, fmt.Errorf("could be %s or %s; give --decimal comma or --decimal point", readAs(text, ','), readAs(text, '.'))
		}
	}
	a, err := parseMarked(text, cmp.Or(t.marks.forced, mark, '.'))
	if _, other := parseMarked(text, cmp.Or(mark, '.')); err != nil && other == nil {
		err = errors.New("does not have the decimal mark that --decimal gives")
	}
	a.unit = u
	return a, err
}

func isMinutesAndSeconds(note string) bool {
	return note == "mm:ss" || note == "m:ss" || note == "min:sec" || note == "min:s"
}

// settleMark is the decimal mark for an ambiguous number, or 0 if it stays so.
// A point counts as one unless the file speaks against it; a comma never does.
func (t *table) settleMark(at place, number string) byte {
	mark, hasPoint := t.marks.usual, strings.Contains(number, ".")
	isPlain := t.marks.forced != 0 || mark != 0 && hasPoint == (mark == '.')
	if t.marks.doubtful && hasPoint {
		mark, isPlain = '.', t.delimiter == ','
	}
	if mark != 0 && !isPlain && !t.marks.warned {
		t.marks.warned = true
		t.warn(at, "%s is read as %s, and others like it alike; if that is wrong, give --decimal", quote(number), readAs(number, mark))
	}
	return mark
}

// readAs writes an ambiguous number so that it no longer is.
func readAs(number string, mark byte) string {
	a, _ := parseMarked(number, mark)
	return Scale{PerUnit: power10(int(a.decimals))}.Format(a.digits)
}
