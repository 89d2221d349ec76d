package format

import (
	"github.com/dovetail/dovetail/format/internal/sheet"
	"github.com/dovetail/dovetail/problem"
)

// scheduleTable has a row for each job and then for each maintenance. Without a
// schedule it has only the headings.
func (d *Document) scheduleTable(s *problem.Schedule) sheet.Table {
	if s == nil {
		s = &problem.Schedule{}
	}
	in, hasStops := d.Instance, len(s.Maintenance) > 0
	time := func(t int64) sheet.Cell { return numberCell(d.Scale.number(t)) }
	column := func(heading string, used bool, job, stop func(int) sheet.Cell) outputColumn {
		return outputColumn{heading, used, func(row int) sheet.Cell {
			if row < len(s.Jobs) {
				return job(row)
			}
			return stop(row - len(s.Jobs))
		}}
	}
	fixed := func(text string) func(int) sheet.Cell { return func(int) sheet.Cell { return textCell(text) } }
	empty := fixed("")
	return newTable("Schedule", len(s.Jobs)+len(s.Maintenance), []outputColumn{
		column("kind", true, fixed("job"), fixed("maintenance")),
		column("job", true, func(j int) sheet.Cell { return textCell(in.JobName(j)) }, empty),
		column("machine", true, func(j int) sheet.Cell { return numberCell(fromOne(s.Jobs[j].Machine)) }, empty),
		column("machine_name", len(in.MachineNames) > 0, func(j int) sheet.Cell { return textCell(in.MachineName(s.Jobs[j].Machine)) }, empty),
		column("server", true, func(j int) sheet.Cell { return numberCell(fromOne(s.Jobs[j].Server)) }, empty),
		column("setup_start", true, func(j int) sheet.Cell { return time(s.Jobs[j].SetupStart) }, empty),
		column("processing_start", true, func(j int) sheet.Cell { return time(s.Jobs[j].ProcessingStart) }, empty),
		column("start", hasStops, empty, func(i int) sheet.Cell { return time(s.Maintenance[i].Start) }),
		column("end", true, func(j int) sheet.Cell { return time(s.Jobs[j].End) }, func(i int) sheet.Cell { return time(s.Maintenance[i].End) }),
		column("servers", hasStops, empty, func(i int) sheet.Cell {
			servers := s.Maintenance[i].Servers
			if len(servers) == 1 {
				return numberCell(fromOne(servers[0]))
			}
			return textCell(join(servers, "; ", fromOne))
		}),
		column("maintenance", len(s.Maintenance) > 1, empty, func(i int) sheet.Cell { return numberCell(fromOne(i)) }),
		column("unit", d.Scale.Unit != "", fixed(d.Scale.Unit), fixed(d.Scale.Unit)),
	})
}

// summaryTable is a workbook's second sheet.
func (d *Document) summaryTable(r Result) sheet.Table {
	var rows [][]sheet.Cell
	add := func(key string, value sheet.Cell) { rows = append(rows, []sheet.Cell{textCell(key), value}) }
	add("status", textCell(r.Status))
	if r.Schedule != nil {
		add("makespan", numberCell(d.Scale.number(r.Schedule.Makespan())))
	}
	if r.hasBound() {
		add("lower_bound", numberCell(d.Scale.number(r.LowerBound)))
	}
	if d.Scale.Unit != "" {
		add("unit", textCell(d.Scale.Unit))
	}
	add("seconds", numberCell(r.seconds()))
	if r.Explanation != nil {
		for _, rule := range r.Explanation.Rules {
			add("cannot hold", textCell(rule.Text))
		}
	}
	return sheet.Table{Name: "Summary", Headings: []string{"result", "value"}, Length: len(rows), Row: func(i int) []sheet.Cell { return rows[i] }}
}
