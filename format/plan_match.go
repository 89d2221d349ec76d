package format

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dovetail/dovetail/problem"
)

func shapeFinding(jobs, stops []int, format string, args ...any) problem.Finding {
	return problem.Finding{Rule: problem.RuleShape, Jobs: jobs, Maintenance: stops, Text: fmt.Sprintf(format, args...)}
}

// matcher makes a Plan of a planFile.
type matcher struct {
	*Plan
	file  *planFile
	times planTimes
	// hasServers is false if the file leaves all servers open.
	hasServers bool
}

func (f *planFile) match(d *Document) (*Plan, error) {
	times, in := f.scaleTimes(d)
	if err := f.err(); err != nil {
		return nil, err
	}
	m := matcher{file: f, times: times, hasServers: f.listed > 0, Plan: &Plan{
		in: in, scale: times.scale(), factor: times.factor,
		schedule:  problem.Schedule{Jobs: make([]problem.Placement, len(in.Jobs)), Maintenance: make([]problem.Stop, len(in.Maintenance))},
		noMachine: map[int]bool{},
		placed:    make([]bool, len(in.Jobs)), stopPlaced: make([]bool, len(in.Maintenance)),
	}}
	m.matchJobs()
	m.matchStops()
	if !m.hasServers && in.ServerCount() > 1 {
		f.warn(nowhere, "the schedule names no servers, so each setup and maintenance was given those that are free first")
		assignServers(in, &m.schedule, m.stopPlaced)
	}
	if f.makespan.given {
		m.stated = new(times.units(f.makespan))
	}
	m.Warnings = f.warnings
	if err := f.err(); err != nil {
		return nil, err
	}
	return m.Plan, nil
}

func (m *matcher) fault(jobs, stops []int, format string, args ...any) {
	m.findings = append(m.findings, shapeFinding(jobs, stops, format, args...))
}

func (m *matcher) matchJobs() {
	in := m.in
	jobs, machines := newNameIndex(m.file.format, len(in.Jobs), in.JobName), newNameIndex(m.file.format, len(in.MachineNames), in.MachineName)
	for _, e := range m.file.jobs {
		switch j, ok := jobs.find(e.name); {
		case !m.file.going():
			return
		case !ok:
			m.unknown = append(m.unknown, e.name)
		case m.placed[j]:
			m.fault([]int{j}, nil, "%q is in the schedule more than once; the first entry is checked", in.JobName(j))
		default:
			m.placed[j] = true
			m.schedule.Jobs[j] = m.place(j, e)
			m.schedule.Jobs[j].Machine = m.machine(j, e, machines)
		}
	}
}

// place derives the times that the file leaves out from the job's durations.
func (m *matcher) place(j int, e *planEntry) problem.Placement {
	job := &m.in.Jobs[j]
	at := problem.Placement{
		SetupStart:      m.times.units(e.times[setupStart]),
		ProcessingStart: m.times.units(e.times[processingStart]),
		End:             m.times.units(e.times[endTime]),
	}
	if !e.times[setupStart].given {
		at.SetupStart = at.ProcessingStart - job.Setup
	}
	if !e.times[processingStart].given {
		at.ProcessingStart = at.SetupStart + job.Setup
	}
	if !e.times[endTime].given {
		at.End = at.ProcessingStart + job.Processing
	}
	if len(e.servers) > 0 {
		at.Server = e.servers[0]
	}
	if len(e.servers) > 1 {
		m.fault([]int{j}, nil, "%q has %d servers, but a setup takes one", m.in.JobName(j), len(e.servers))
	} else if len(e.servers) == 0 && m.hasServers && m.in.ServerCount() > 1 && job.Setup > 0 {
		m.fault([]int{j}, nil, "%q has no server", m.in.JobName(j))
	}
	return at
}

// machine reads the number, the name, or both, which must then agree.
func (m *matcher) machine(j int, e *planEntry, machines *nameIndex) int {
	name, given := e.machineName, e.machine
	number, isNumber := parseWhole([]byte(given))
	if _, isName := machines.find(given); name == "" && (!isNumber || isName && !e.machineIsNumber) {
		name, given, isNumber = given, "", false
	}
	k, isName := machines.find(name)
	job := m.in.JobName(j)
	switch {
	case isName && given != "" && given != name && number != k+1:
		m.fault([]int{j}, nil, "%q is on machine %s, but its machine_name %s is that of machine %d", job, quote(given), quote(name), k+1)
		return k
	case isName:
		return k
	case isNumber && (name == "" || len(m.in.MachineNames) == 0):
		return number - 1
	case name != "":
		m.fault([]int{j}, nil, "%q is on machine %s, which the instance does not have", job, quote(name))
	case m.in.Machines == 1:
		return 0
	default:
		m.fault([]int{j}, nil, "%q has no machine", job)
	}
	m.noMachine[j] = true
	return -1 - j // a machine of its own, where it overlaps nothing
}

// matchStops goes by the maintenances' numbers if all have one, so that a table
// may be sorted, and else by their order.
func (m *matcher) matchStops() {
	isNumbered := !slices.ContainsFunc(m.file.stops, func(e *planEntry) bool { return e.name == "" || !allDigits(e.name) })
	for i, e := range m.file.stops {
		if isNumbered {
			number, _ := strconv.Atoi(e.name)
			i = number - 1
		}
		switch {
		case i < 0 || i >= len(m.in.Maintenance):
			m.fault(nil, nil, "maintenance %d is in the schedule, but the instance has %d", i+1, len(m.in.Maintenance))
		case m.stopPlaced[i]:
			m.fault(nil, []int{i}, "maintenance %d is in the schedule more than once; the first entry is checked", i+1)
		default:
			m.stopPlaced[i], m.schedule.Maintenance[i] = true, m.stop(m.in.Maintenance[i], e)
		}
	}
	for i, placed := range m.stopPlaced {
		if !placed {
			m.fault(nil, []int{i}, "maintenance %d is missing from the schedule", i+1)
		}
	}
}

func (m *matcher) stop(want problem.Maintenance, e *planEntry) problem.Stop {
	at := problem.Stop{Start: m.times.units(e.times[setupStart]), End: m.times.units(e.times[endTime]), Servers: e.servers}
	if !e.times[endTime].given {
		at.End = at.Start + want.Duration
	}
	if len(at.Servers) == 0 && want.ServerCount() == m.in.ServerCount() {
		for k := range want.ServerCount() {
			at.Servers = append(at.Servers, k)
		}
	}
	return at
}
