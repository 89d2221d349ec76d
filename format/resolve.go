package format

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dovetail/dovetail/format/internal/suggest"
	"github.com/dovetail/dovetail/problem"
)

// resolveJobs fills in the conflicts and the lists After.
func (d *draft) resolveJobs(in *problem.Instance) {
	byName := d.indexJobs(in)
	index := make([]int, len(d.jobRefs.list))
	for id, ref := range d.jobRefs.list {
		if !d.going() {
			return
		}
		index[id] = d.findJob(in, byName, ref)
	}
	for j, job := range d.jobs {
		in.Jobs[j].After = translate(job.after, index)
	}
	if len(d.conflicts) == 0 {
		return
	}
	in.Conflicts = make([][2]int, len(d.conflicts))
	for c, pair := range d.conflicts {
		a, b := index[pair[0]], index[pair[1]]
		if a == b && a >= 0 {
			d.fail(d.jobRefs.list[max(pair[0], pair[1])].at, "job %s is in conflict with itself", quote(in.JobName(a)))
		}
		in.Conflicts[c] = [2]int{a, b}
	}
}

// indexJobs is empty if no job has or needs a name.
func (d *draft) indexJobs(in *problem.Instance) *nameIndex {
	if d.jobRefs.byName == nil && !slices.ContainsFunc(d.jobs, func(job *draftJob) bool { return job.name != "" }) {
		return &nameIndex{}
	}
	byName := newNameIndex(d.format, len(in.Jobs), in.JobName)
	for j := 0; j < len(d.jobs) && len(byName.exact) < len(d.jobs) && d.going(); j++ {
		if first := byName.exact[in.JobName(j)]; first != j {
			d.fail(d.jobs[j].at, "the name %s is repeated: jobs %d and %d both have it", quote(in.JobName(j)), first+1, j+1)
		}
	}
	return byName
}

// findJob takes a number for a position or for a name, whichever exists. It
// returns -1 after an error.
func (d *draft) findJob(in *problem.Instance, byName *nameIndex, ref reference) int {
	if !ref.isNumber {
		j, ok := byName.find(ref.name)
		if !ok {
			d.fail(ref.at, "there is no job %s%s", ref, didYouMean(ref.name, len(in.Jobs), in.JobName))
			return -1
		}
		return j
	}
	named, isName := byName.exact[strconv.Itoa(ref.number)]
	isPosition := ref.number >= 1 && ref.number <= len(in.Jobs)
	switch {
	case isName && isPosition && named != ref.number-1:
		d.fail(ref.at, "%s is both the name of job %d and the position of job %s; write the name in quotes",
			ref, named+1, quote(in.JobName(ref.number-1)))
	case isName:
		return named
	case isPosition:
		return ref.number - 1
	default:
		d.fail(ref.at, "there is no job %s: the jobs count from 1 to %d", ref, len(in.Jobs))
	}
	return -1
}

// didYouMean is the end of a message that offers a name close to the given one.
func didYouMean(name string, count int, known func(int) string) string {
	const most = 10_000 // keeps an error quick in a huge file
	names := make([]string, min(count, most))
	for i := range names {
		names[i] = known(i)
	}
	if nearest, isClose := suggest.Nearest(name, names); isClose {
		return fmt.Sprintf("; did you mean %s?", quote(nearest))
	}
	return ""
}

// resolveMachines fills in the machines and the jobs' lists of them. It returns
// an error that is the options' fault, and reports those that are the file's.
func (d *draft) resolveMachines(in *problem.Instance) error {
	if d.machinesAt == nowhere && d.opts.machineCount == 0 {
		if d.format.isTable() {
			return optionError("--machines", "is needed, as in --machines 3: %s is a table, which does not say how many machines there are", d.file)
		}
		key := "machines"
		if d.format != JSON {
			key = "m"
		}
		d.fail(nowhere, "%q, the number of machines, is missing; add it, or give --machines", key)
		return nil
	}
	d.chooseMachines(in)
	if in.Machines == 0 {
		return nil // the reader has reported why
	}
	byName := newNameIndex(d.format, len(in.MachineNames), in.MachineName)
	index := make([]int, len(d.machineRefs.list))
	for id := 0; id < len(index) && d.going(); id++ {
		index[id] = d.findMachine(in, byName, d.machineRefs.list[id])
	}
	for j, job := range d.jobs {
		in.Jobs[j].Machines = translate(job.machines, index)
	}
	return nil
}

// chooseMachines lets the options override the file. A new count keeps the
// file's names as far as they go, and calls further machines by their numbers.
func (d *draft) chooseMachines(in *problem.Instance) {
	in.Machines, in.MachineNames = d.machineCount, d.machineNames
	if d.opts.machineCount == 0 {
		return
	}
	in.Machines = d.opts.machineCount
	if d.opts.machineNames != nil || len(d.machineNames) == 0 {
		in.MachineNames = d.opts.machineNames
		return
	}
	in.MachineNames = slices.Clone(d.machineNames[:min(len(d.machineNames), in.Machines)])
	taken := make(map[string]bool, len(in.MachineNames))
	for _, name := range in.MachineNames {
		taken[name] = true
	}
	for number := len(in.MachineNames) + 1; len(in.MachineNames) < in.Machines; number++ {
		if name := strconv.Itoa(number); !taken[name] {
			in.MachineNames = append(in.MachineNames, name)
		}
	}
}

// findMachine takes text for a name first, and for a number if no machine has it.
func (d *draft) findMachine(in *problem.Instance, byName *nameIndex, ref reference) int {
	number := ref.number
	if !ref.isNumber {
		if k, ok := byName.find(ref.name); ok {
			return k
		}
		number, _ = strconv.Atoi(ref.name)
	}
	if number >= 1 && number <= in.Machines {
		return number - 1
	}
	hint := fmt.Sprintf(": the machines count from 1 to %d", in.Machines)
	if !ref.isNumber && len(in.MachineNames) > 0 {
		hint = didYouMean(ref.name, in.Machines, in.MachineName)
	}
	if d.opts.machineCount > 0 {
		d.fail(ref.at, "with --machines %s there is no machine %s%s", quote(d.opts.Machines), ref, hint)
	} else {
		d.fail(ref.at, "there is no machine %s%s", ref, hint)
	}
	return 0
}
