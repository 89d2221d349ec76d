package format

import (
	"bufio"
	"fmt"
	"io"
	"iter"

	"github.com/dovetail/dovetail/problem"
)

// Document is an instance together with the way its file counts time. To write
// an instance made in Go, set Instance alone.
type Document struct {
	Instance *problem.Instance
	Scale    Scale
	// Format is the format that was read.
	Format Format
	// Warnings tell what the reader ignored or assumed. Each names its file.
	Warnings []string

	// anyMachines is true if the number of machines was made up.
	anyMachines bool
}

// UnsupportedError is returned when a format cannot hold a rule of an instance.
type UnsupportedError struct {
	Format Format
	// Rules has the JSON key of each rule that would be lost.
	Rules []string
	Cause string
}

func (e *UnsupportedError) Error() string { return e.Cause }

// Write writes the instance. If the format cannot hold one of its rules, it
// writes nothing and returns an [*UnsupportedError]. The warnings tell what is
// left out without changing the problem, such as the names in a .dzn file.
func (d *Document) Write(w io.Writer, f Format) (warnings []string, err error) {
	if err := d.Instance.Validate(); err != nil {
		return nil, err
	}
	if err := d.validateScale(); err != nil {
		return nil, err
	}
	out := bufio.NewWriter(w)
	switch f {
	case JSON:
		d.writeJSON(out)
	case DZN, MiniZincJSON:
		warnings, err = d.writeMiniZinc(out, f)
	case CSV, TSV, XLSX:
		warnings, err = d.writeJobTable(out, f)
	default:
		err = fmt.Errorf("an instance cannot be written as %q", f)
	}
	if err != nil {
		return nil, err
	}
	return warnings, out.Flush()
}

// validateScale refuses a Scale, set by hand, that no file could state.
func (d *Document) validateScale() error {
	if u, _ := parseUnit(d.Scale.Unit); u.symbol() != d.Scale.Unit {
		return fmt.Errorf(`the unit is %q, but must be "s", "min", "h", "d" or empty`, d.Scale.Unit)
	}
	if d.Scale.per() == 1 {
		return nil
	}
	for key, t := range instanceTimes(d.Instance) {
		if _, _, ok := d.Scale.lossless(t); !ok {
			return fmt.Errorf("%s %d/%d cannot be written exactly", key, t, d.Scale.PerUnit)
		}
	}
	return nil
}

// instanceTimes yields every time of an instance with its key.
func instanceTimes(in *problem.Instance) iter.Seq2[string, int64] {
	return func(yield func(string, int64) bool) {
		for j := range in.Jobs {
			job := &in.Jobs[j]
			if !yield("setup", job.Setup) || !yield("processing", job.Processing) || !yield("release", job.Release) ||
				job.Deadline != nil && !yield("deadline", *job.Deadline) {
				return
			}
		}
		for _, m := range in.Maintenance {
			if !yield("duration", m.Duration) || !yield("earliest_start", m.EarliestStart) || !yield("latest_start", m.LatestStart) {
				return
			}
		}
	}
}
