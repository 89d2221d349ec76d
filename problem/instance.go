// Package problem defines what Dovetail solves: the instance, the schedule,
// the rules that make either valid, and the published random generator.
//
// Time is whole units from 0 and intervals are half-open. An empty interval
// overlaps nothing: a job with no setup does not wait for a server, and a job
// with no processing conflicts with nothing. Jobs, machines and servers are
// indexed from 0 here; files and messages count from 1.
package problem

import (
	"slices"
	"strconv"
)

// Instance is a set of jobs to schedule on identical machines whose setups are
// done by shared servers. Solvers only read it, so many may share one.
type Instance struct {
	// Machines is the number of machines.
	Machines int
	// MachineNames is empty, or has one name for each machine.
	MachineNames []string
	// Servers is the number of interchangeable setup servers; 0 means 1.
	Servers int
	Jobs    []Job
	// Conflicts lists pairs of jobs that are never processed at the same time.
	// Their setups are not restricted. A pair may be repeated.
	Conflicts [][2]int
	// Maintenance lists the stops of the servers.
	Maintenance []Maintenance
}

// Job is set up on a machine by a server, and then at once processed there.
type Job struct {
	// Name is optional: a job without one is called by its position, from 1.
	Name       string
	Setup      int64
	Processing int64
	// Release is the earliest start of the setup.
	Release int64
	// Deadline is the latest end, or nil for none.
	Deadline *int64
	// After lists the jobs that must have ended when the setup starts.
	After []int
	// Machines lists the machines that may run the job; empty means all.
	Machines []int
	// Tools names what the job uses while it is processed. Jobs that share a
	// tool are in conflict.
	Tools []string
}

// Maintenance stops some of the servers together. It takes no machine and does
// not count in the makespan. A fixed break has both starts equal.
type Maintenance struct {
	Duration      int64
	EarliestStart int64
	LatestStart   int64
	// Servers is how many servers stop at once; 0 means 1.
	Servers int
}

// Length is the time for which the job holds its machine.
func (j *Job) Length() int64 { return j.Setup + j.Processing }

// ServerCount is the number of servers that stop, with the default applied.
func (m Maintenance) ServerCount() int { return max(m.Servers, 1) }

// ServerCount is the number of servers, with the default applied.
func (in *Instance) ServerCount() int { return max(in.Servers, 1) }

// JobName is the name of job j, or its position from 1 if it has none.
func (in *Instance) JobName(j int) string {
	if name := in.Jobs[j].Name; name != "" {
		return name
	}
	return strconv.Itoa(j + 1)
}

// MachineName is the name of machine k, or its number from 1 if it has none.
func (in *Instance) MachineName(k int) string {
	if k >= 0 && k < len(in.MachineNames) {
		return in.MachineNames[k]
	}
	return strconv.Itoa(k + 1)
}

// Clone returns a copy that shares no memory with the instance.
func (in *Instance) Clone() *Instance {
	out := *in
	out.MachineNames = slices.Clone(in.MachineNames)
	out.Conflicts = slices.Clone(in.Conflicts)
	out.Maintenance = slices.Clone(in.Maintenance)
	out.Jobs = slices.Clone(in.Jobs)
	for j := range out.Jobs {
		job := &out.Jobs[j]
		job.After = slices.Clone(job.After)
		job.Machines = slices.Clone(job.Machines)
		job.Tools = slices.Clone(job.Tools)
		if job.Deadline != nil {
			job.Deadline = new(*job.Deadline)
		}
	}
	return &out
}
