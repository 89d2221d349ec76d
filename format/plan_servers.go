package format

import (
	"cmp"
	"slices"

	"github.com/dovetail/dovetail/problem"
)

// assignServers hands out servers in the order of the starts, always the one
// that has been free longest. On intervals this causes an overlap only where
// more of them meet than there are servers, so no choice would be valid.
func assignServers(in *problem.Instance, s *problem.Schedule, stopPlaced []bool) {
	type need struct {
		from, to int64
		servers  []*int
	}
	var needs []need
	for j := range s.Jobs {
		if at := &s.Jobs[j]; at.ProcessingStart > at.SetupStart {
			needs = append(needs, need{at.SetupStart, at.ProcessingStart, []*int{&at.Server}})
		}
	}
	for i := range s.Maintenance {
		if at := &s.Maintenance[i]; stopPlaced[i] {
			at.Servers = make([]int, in.Maintenance[i].ServerCount())
			n := need{from: at.Start, to: at.End}
			for k := range at.Servers {
				at.Servers[k], n.servers = k, append(n.servers, &at.Servers[k])
			}
			if at.End > at.Start {
				needs = append(needs, n)
			}
		}
	}
	slices.SortStableFunc(needs, func(a, b need) int { return cmp.Compare(a.from, b.from) })
	type server struct {
		freeAt int64
		index  int
	}
	queue := make([]server, in.ServerCount())
	for k := range queue {
		queue[k].index = k
	}
	for _, n := range needs {
		taken := slices.Clone(queue[:len(n.servers)])
		for k := range taken {
			*n.servers[k], taken[k].freeAt = taken[k].index, n.to
		}
		queue = queue[len(taken):]
		at, _ := slices.BinarySearchFunc(queue, n.to+1, func(s server, t int64) int { return cmp.Compare(s.freeAt, t) })
		queue = slices.Insert(queue, at, taken...)
	}
}
