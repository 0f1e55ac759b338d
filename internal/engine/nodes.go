package engine

import (
	"github.com/pithgraph/pith/internal/ids"
)

// Nodes is a set of sources (side 0) and targets (side 1), by the user's own ids. Without directions all are on side 0.
// A node's number is twice that of its id, plus its side.
type Nodes struct {
	ids      ids.Numbering
	has      []bool
	oriented bool
}

// NewNodes returns an empty set.
func (in *Input) NewNodes() *Nodes { return &Nodes{oriented: in.config.Options.Directed} }

// Oriented reports whether the two ends of an edge are on two sides.
func (n *Nodes) Oriented() bool { return n.oriented }

// Len is above the number of every node.
func (n *Nodes) Len() int { return len(n.has) }

// Add returns the number of an id as one end of an edge.
func (n *Nodes) Add(id ids.ID, end int) uint32 {
	node := 2*n.ids.Add(id) + n.side(end)
	if int(node) >= len(n.has) {
		n.has = append(n.has, false, false)
	}
	n.has[node] = true
	return node
}

// Find is Add for a node that may not be in the set. Several goroutines may call it.
func (n *Nodes) Find(id ids.ID, end int) (node uint32, found bool) {
	number, found := n.ids.Find(id)
	node = 2*number + n.side(end)
	return node, found && n.has[node]
}

func (n *Nodes) side(end int) uint32 {
	if n.oriented {
		return uint32(end)
	}
	return 0
}

// ID returns the id of a node and its side.
func (n *Nodes) ID(node uint32) (id ids.ID, side int) { return n.ids.ID(node / 2), int(node % 2) }

// All visits the number of every node.
func (n *Nodes) All(yield func(node uint32) bool) {
	for node, has := range n.has {
		if has && !yield(uint32(node)) {
			return
		}
	}
}

// holds reports whether every node of another set is in this one.
func (n *Nodes) holds(others *Nodes) bool {
	for node := range others.All {
		if _, found := n.Find(others.ID(node)); !found {
			return false
		}
	}
	return true
}

// eachEnd visits every end of an edge that one of the nodes may be.
func (n *Nodes) eachEnd(visit func(id ids.ID, end int)) {
	for node := range n.All {
		id, side := n.ID(node)
		visit(id, side)
		if !n.oriented {
			visit(id, 1)
		}
	}
}
