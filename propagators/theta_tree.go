package propagators

import (
	"math"
	"slices"
)

// noEnvelope is the envelope of no task: below every real one, even after
// energies are added to it.
const noEnvelope = math.MinInt64

// A thetaTree holds a set Θ of tasks as leaves in order of earliest start, and
// keeps their envelope: the greatest value, over the leaves in Θ, of the leaf's
// base plus the energy of Θ from that leaf on. With starts for bases and
// lengths for energies, it is the earliest time at which one machine can have
// finished Θ (Vilím, "O(n log n) filtering algorithms for unary resource
// constraint", 2004). A change takes O(log n).
//
// Node 1 is the root, node k has the children 2k and 2k+1, and the leaves are
// the upper half of the nodes.
type thetaTree struct {
	nodes []thetaNode
}

type thetaNode struct{ energy, envelope int64 }

func emptyNode() thetaNode { return thetaNode{0, noEnvelope} }

func leafNode(base, energy int64) thetaNode { return thetaNode{energy, base + energy} }

// then joins a run of leaves with the run that follows it.
func (l thetaNode) then(r thetaNode) thetaNode {
	return thetaNode{l.energy + r.energy, max(l.envelope+r.energy, r.envelope)}
}

// emptyTree refills nodes as a tree with room for the given number of leaves.
func emptyTree[Node any](nodes []Node, leaves int, empty Node) []Node {
	size := 2
	for size < 2*leaves {
		size *= 2
	}
	nodes = slices.Grow(nodes[:0], size)[:size]
	for k := range nodes {
		nodes[k] = empty
	}
	return nodes
}

func (t *thetaTree) reset(leaves int) { t.nodes = emptyTree(t.nodes, leaves, emptyNode()) }

func (t *thetaTree) envelope() int64 { return t.nodes[1].envelope }

func (t *thetaTree) set(leaf int32, node thetaNode) {
	nodes := t.nodes
	k := len(nodes)/2 + int(leaf)
	nodes[k] = node
	for ; k > 1; k /= 2 {
		nodes[k/2] = nodes[k&^1].then(nodes[k|1])
	}
}

// envelopeWithout returns the envelope that Θ would have without the leaf.
func (t *thetaTree) envelopeWithout(leaf int32) int64 {
	node := emptyNode()
	for k := len(t.nodes)/2 + int(leaf); k > 1; k /= 2 {
		if k&1 == 0 {
			node = node.then(t.nodes[k+1])
		} else {
			node = t.nodes[k-1].then(node)
		}
	}
	return node.envelope
}

// critical returns the last leaf from which the envelope is attained.
func (t *thetaTree) critical() int32 {
	half, k := len(t.nodes)/2, 1
	for k < half {
		if k *= 2; t.nodes[k+1].envelope == t.nodes[k/2].envelope {
			k++
		}
	}
	return int32(k - half)
}

// A lambdaTree is a thetaTree with a second set Λ of grey tasks. It also keeps
// the greatest envelope that Θ reaches with the help of one grey task.
type lambdaTree struct {
	nodes []lambdaNode
}

type lambdaNode struct {
	white thetaNode // Θ alone
	grey  thetaNode // each field at its greatest with at most one task of Λ
}

func whiteNode(n thetaNode) lambdaNode { return lambdaNode{n, n} }
func greyNode(n thetaNode) lambdaNode  { return lambdaNode{emptyNode(), n} }

func (t *lambdaTree) reset(leaves int) { t.nodes = emptyTree(t.nodes, leaves, whiteNode(emptyNode())) }

func (t *lambdaTree) envelope() int64     { return t.nodes[1].white.envelope }
func (t *lambdaTree) greyEnvelope() int64 { return t.nodes[1].grey.envelope }

// place sets a leaf and leaves the inner nodes to a later build.
func (t *lambdaTree) place(leaf int32, node lambdaNode) { t.nodes[len(t.nodes)/2+int(leaf)] = node }

func (t *lambdaTree) build() {
	for k := len(t.nodes)/2 - 1; k > 0; k-- {
		t.join(k)
	}
}

func (t *lambdaTree) set(leaf int32, node lambdaNode) {
	t.place(leaf, node)
	for k := (len(t.nodes)/2 + int(leaf)) / 2; k > 0; k /= 2 {
		t.join(k)
	}
}

func (t *lambdaTree) join(k int) {
	l, r, n := &t.nodes[2*k], &t.nodes[2*k+1], &t.nodes[k]
	n.white = l.white.then(r.white)
	n.grey.energy = max(l.grey.energy+r.white.energy, l.white.energy+r.grey.energy)
	n.grey.envelope = max(r.grey.envelope, l.white.envelope+r.grey.energy, l.grey.envelope+r.white.energy)
}

// greyLeaf returns the leaf of Λ behind the grey envelope, which must exceed
// the envelope of Θ alone.
func (t *lambdaTree) greyLeaf() int32 {
	half := len(t.nodes) / 2
	k, byEnergy := 1, false // byEnergy: the envelope starts left of node k
	for k < half {
		l, r, n := &t.nodes[2*k], &t.nodes[2*k+1], &t.nodes[k]
		k *= 2
		switch {
		case byEnergy:
			if n.grey.energy == l.white.energy+r.grey.energy {
				k++
			}
		case n.grey.envelope == r.grey.envelope:
			k++
		case n.grey.envelope == l.white.envelope+r.grey.energy:
			k, byEnergy = k+1, true
		}
	}
	return int32(k - half)
}
