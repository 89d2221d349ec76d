package format

import (
	"context"
	"io"
	"slices"

	"github.com/dovetail/dovetail/problem"
)

// Plan is a schedule from a file, matched with a document by the jobs' names.
// The file may be edited by hand or come from another tool, so a plan need not
// be valid or complete.
type Plan struct {
	// Warnings tell what the reader ignored or assumed. Each names its file.
	Warnings []string

	// in is the document's instance on the plan's scale, which is finer by a
	// factor if the plan's times have more decimals.
	in       *problem.Instance
	scale    Scale
	factor   int64
	schedule problem.Schedule
	// placed and stopPlaced tell which entries of the schedule the file has.
	placed, stopPlaced []bool
	// noMachine has the jobs whose machine the file does not make out.
	noMachine map[int]bool
	// unknown names the jobs that the instance does not have.
	unknown []string
	// findings are the faults that the schedule alone does not show.
	findings []problem.Finding
	stated   *int64
}

// ReadPlanFile reads a schedule for the document from a file.
func (d *Document) ReadPlanFile(ctx context.Context, path string, o Options) (*Plan, error) {
	return fromFile(ctx, path, o, d.ReadPlan)
}

// ReadPlan reads a schedule for the document as JSON, CSV, TSV or XLSX. Times
// that state no unit are in the document's.
//
// The options may be those that the instance was read with: Sheet, Encoding,
// Delimiter and Decimal count only where the file leaves a doubt, and the others
// not at all.
func (d *Document) ReadPlan(ctx context.Context, r io.Reader, name string, o Options) (*Plan, error) {
	if err := d.Instance.Validate(); err != nil {
		return nil, err
	}
	opts, err := Options{Sheet: o.Sheet, Encoding: o.Encoding, Delimiter: o.Delimiter, Decimal: o.Decimal}.settle()
	if err != nil {
		return nil, err
	}
	opts.asHints = true
	src, err := load(ctx, r, name, opts)
	if err != nil {
		return nil, err
	}
	file := &planFile{source: src}
	switch src.format {
	case JSON:
		file.readJSON()
	case CSV, TSV, XLSX:
		file.readTable()
	default:
		src.halt(nowhere, "this is MiniZinc data, but a schedule is JSON, CSV, TSV or .xlsx")
	}
	if err := src.err(); err != nil {
		return nil, err
	}
	return file.match(d)
}

// Makespan is the latest end of a job in the plan, in the document's unit.
func (p *Plan) Makespan() string { return p.scale.Format(p.schedule.Makespan()) }

// Check lists every rule that the plan breaks; none means that it is valid. A
// job that is missing, unknown or repeated, and a makespan that the file states
// wrongly, break problem.RuleShape.
func (p *Plan) Check() []problem.Finding {
	found := p.broken()
	if actual := p.schedule.Makespan(); p.stated != nil && *p.stated != actual {
		found = append(found, shapeFinding(nil, nil, "the makespan is stated as %s, but the last job ends at %s",
			p.scale.Format(*p.stated), p.scale.Format(actual)))
	}
	return append(p.mismatches(), found...)
}

// mismatches are the differences between the plan's entries and the instance's.
func (p *Plan) mismatches() (found []problem.Finding) {
	for j, placed := range p.placed {
		if !placed {
			found = append(found, shapeFinding([]int{j}, nil, "%q is missing from the schedule", p.in.JobName(j)))
		}
	}
	for _, name := range p.unknown {
		found = append(found, shapeFinding(nil, nil, "%s is in the schedule, but the instance has no such job", quote(name)))
	}
	return found
}

// broken lists the faults of the entries that the plan has.
func (p *Plan) broken() []problem.Finding {
	found := slices.Clone(p.findings)
	for _, f := range problem.Check(p.in, &p.schedule, p.scale.Format) {
		aboutMachine := f.Rule == problem.RuleShape || f.Rule == problem.RuleMachines || f.Rule == problem.RuleMachineCapacity
		if aboutMachine && slices.ContainsFunc(f.Jobs, func(j int) bool { return p.noMachine[j] }) {
			continue
		}
		if all(f.Jobs, p.placed) && all(f.Maintenance, p.stopPlaced) {
			found = append(found, f)
		}
	}
	return found
}

func all(indices []int, flags []bool) bool {
	for _, i := range indices {
		if !flags[i] {
			return false
		}
	}
	return true
}
