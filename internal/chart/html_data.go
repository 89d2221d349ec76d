package chart

import (
	"encoding/json"
	"io"
	"slices"

	"github.com/dovetail/dovetail/problem"
)

// pageData is what page.js draws from. It holds numbers only.
type pageData struct {
	PerUnit    int64  `json:"perUnit"`
	Horizon    int64  `json:"horizon"`
	Makespan   int64  `json:"makespan"`
	LowerBound int64  `json:"lowerBound"`
	Steps      []step `json:"steps"`
	// Lanes hold each bar as its kind, index, start, split and end.
	Lanes [][][5]int64 `json:"lanes"`
	Jobs  []pageJob    `json:"jobs"`
	// ToolUsers lists the jobs of each tool, which is linear where pairs are not.
	ToolUsers [][]int `json:"toolUsers"`
}

type pageJob struct {
	Release   int64   `json:"release,omitempty"`
	Deadline  *int64  `json:"deadline,omitempty"`
	Conflicts []int32 `json:"conflicts,omitempty"`
	Tools     []int   `json:"tools,omitempty"`
}

func (l *layout) writeData(w io.Writer, conflicts [][]int32) error {
	data := pageData{
		PerUnit: max(l.Times.PerUnit, 1), Horizon: l.horizon, Makespan: l.makespan, LowerBound: l.LowerBound,
		Steps: l.steps(), Lanes: make([][][5]int64, len(l.lanes)), Jobs: make([]pageJob, len(l.Instance.Jobs)),
	}
	for k, ln := range l.lanes {
		data.Lanes[k] = make([][5]int64, len(ln.bars))
		for i, b := range ln.bars {
			data.Lanes[k][i] = [5]int64{int64(b.kind), int64(b.index), b.start, b.split, b.end}
		}
	}
	toolIndex := map[string]int{}
	for j, job := range l.Instance.Jobs {
		data.Jobs[j] = pageJob{Release: job.Release, Deadline: job.Deadline, Conflicts: conflicts[j]}
		for _, name := range job.Tools {
			tool, known := toolIndex[name]
			if !known {
				tool = len(data.ToolUsers)
				toolIndex[name] = tool
				data.ToolUsers = append(data.ToolUsers, nil)
			}
			data.ToolUsers[tool] = append(data.ToolUsers[tool], j)
			data.Jobs[j].Tools = append(data.Jobs[j].Tools, tool)
		}
	}
	return json.NewEncoder(w).Encode(data)
}

// conflictLists gives each job the jobs that it is listed with, once each.
func conflictLists(in *problem.Instance) [][]int32 {
	lists := make([][]int32, len(in.Jobs))
	for _, pair := range in.Conflicts {
		lists[pair[0]] = append(lists[pair[0]], int32(pair[1]))
		lists[pair[1]] = append(lists[pair[1]], int32(pair[0]))
	}
	for j := range lists {
		slices.Sort(lists[j])
		lists[j] = slices.Compact(lists[j])
	}
	return lists
}
