// The connected pieces of a directed optimum. A vertex's two roles are two nodes.
//
// Invariant: each piece has the optimum's score. A score is the most that 2·weight/(|S|/√c + |T|·√c) reaches over the
// allowed ratios c. At the optimum's own c, clamped or not, that fraction is a weighted mean of the pieces' fractions.
// None of those is above the optimum, so all equal it.

package group

import (
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/solve/components"
)

// Join returns the optimum that consists of some pieces in a File. It is for a search to compare, not to be published.
func Join(pieces []*Group) *Group {
	if len(pieces) == 1 {
		return pieces[0]
	}
	whole := &Group{Value: pieces[0].Value, pieces: pieces}
	for _, piece := range pieces {
		whole.Edges += piece.Edges
		whole.Weight += piece.Weight
		whole.Sources += piece.Sources
		whole.Targets += piece.Targets
	}
	return whole
}

// Pieces returns those of a directed optimum, in the order of components.InOrder. A stored table stays whole.
func (g *Group) Pieces() []*Group {
	pieces := g.pieces
	if g.Graph != nil {
		pieces = g.split()
	}
	if len(pieces) == 0 {
		return []*Group{g}
	}
	for _, piece := range pieces {
		piece.Value, piece.Bound, piece.Exact = g.Value, g.Bound, g.Exact
	}
	return pieces
}

// split returns the pieces of a group in memory, or nil if it is connected.
func (g *Group) split() (pieces []*Group) {
	sourceID := func(label uint32) string {
		v, _ := slices.BinarySearch(g.Graph.Labels[:g.Graph.Sources], label)
		return g.IDs[v]
	}
	subgraphs := components.InOrder(g.Graph, func(a, b uint32) int { return ids.Compare(sourceID(a), sourceID(b)) })
	if len(subgraphs) == 1 {
		return nil
	}
	for _, sub := range subgraphs {
		vertices := components.Within(g.Graph, sub)
		pieces = append(pieces, named(sub, func(v int) string { return g.IDs[vertices[v]] }))
	}
	return pieces
}
