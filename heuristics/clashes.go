package heuristics

import "slices"

// matrixTasks is the most tasks for which clashes keeps a bit for each pair: 32 MiB.
const matrixTasks = 1 << 14

// clashes tells which tasks cannot be processed together, by conflict or tool.
type clashes struct {
	model *model
	// matrix has words words to a task. Larger instances search the lists.
	matrix []uint64
	words  int
}

func newClashes(m *model) *clashes {
	c := &clashes{model: m}
	if len(m.tasks) > matrixTasks {
		m.conflictLists()
		return c
	}
	c.words = len(m.tasks)/64 + 1
	c.matrix = make([]uint64, len(m.tasks)*c.words)
	for _, pair := range m.in.Conflicts {
		if a, b := int32(pair[0]), int32(pair[1]); m.tasks[a].processing > 0 && m.tasks[b].processing > 0 {
			c.row(a).add(b)
			c.row(b).add(a)
		}
	}
	users := make(set, c.words)
	for tool := range m.tools.Names {
		clear(users)
		for _, j := range m.tools.Jobs.Of(tool) {
			users.add(j)
		}
		for _, j := range m.tools.Jobs.Of(tool) {
			for w, row := 0, c.row(j); w < len(row); w++ {
				row[w] |= users[w]
			}
		}
	}
	return c
}

// row is the set of tasks that clash with j, and empty without the matrix.
func (c *clashes) row(j int32) set { return c.matrix[int(j)*c.words:][:c.words] }

func (c *clashes) between(a, b int32) bool {
	if c.words == 0 {
		return c.listed(a, b)
	}
	return c.matrix[int(a)*c.words+int(b>>6)]>>(b&63)&1 != 0
}

// listed answers for two tasks without the matrix.
func (c *clashes) listed(a, b int32) bool {
	if _, found := slices.BinarySearch(listOf(&c.model.conflicts, a), b); found {
		return true
	}
	return slices.ContainsFunc(c.model.toolsOf(a), func(tool int32) bool {
		_, found := slices.BinarySearch(c.model.toolsOf(b), tool)
		return found
	})
}

// set has a bit for each task.
type set []uint64

func (s set) add(j int32)      { s[j>>6] |= 1 << (j & 63) }
func (s set) has(j int32) bool { return s[j>>6]>>(j&63)&1 != 0 }
