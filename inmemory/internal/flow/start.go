package flow

import "github.com/pithgraph/pith/inmemory/graph"

// halve pairs the arcs and splits every edge evenly. It returns each vertex's first arc to a higher vertex.
func (n *Network) halve() []uint32 {
	// Lists are sorted, so the arcs to lower vertices come first and are met in order from the other side.
	g, upward := n.g, n.current
	copy(upward, g.Offsets)
	for v := range uint32(g.Len()) {
		for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
			u, c := g.Heads[arc], n.capacity(arc)
			n.reverse[arc], n.reverse[upward[u]] = upward[u], arc
			upward[u]++
			n.share[arc] = c / 2
			n.excess[v] += c / 2
			n.excess[u] += c - c/2
		}
	}
	return upward
}

// balance lets each edge level the excess of its two ends a few times. These sweeps read memory in order, and
// leave push-relabel only the long-range moves.
func (n *Network) balance(upward []uint32) {
	const sweeps = 4
	g, share, excess := n.g, n.share, n.excess
	for sweep := 0; sweep < sweeps && n.Overloaded(); sweep++ {
		for v := range uint32(g.Len()) {
			own := excess[v]
			for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
				u, held := g.Heads[arc], share[arc]
				move := max(min((own-excess[u])>>1, held), held-n.capacity(arc))
				share[arc] = held - move
				own -= move
				excess[u] += move
			}
			excess[v] = own
		}
	}
	for v := range uint32(g.Len()) {
		for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
			share[n.reverse[arc]] = n.capacity(arc) - share[arc]
		}
	}
}

// ranking gives each vertex of a graph its place in a peel.
type ranking struct {
	g     *graph.Graph
	ranks []uint32
}

func rank(g *graph.Graph, order []uint32) *ranking {
	r := &ranking{g, make([]uint32, g.Len())}
	for place, v := range order {
		r.ranks[v] = uint32(place)
	}
	return r
}

// within returns the ranks of the vertices of an undirected subgraph.
func (r *ranking) within(sub *graph.Graph) []uint32 {
	ranks := make([]uint32, 0, sub.Len())
	for v, label := range r.g.Labels {
		if len(ranks) < sub.Len() && sub.Labels[len(ranks)] == label {
			ranks = append(ranks, r.ranks[v])
		}
	}
	return ranks
}

// orient gives each edge to the end of lower rank. Where a peel's degrees are hardly above the level, as in a tree
// or a Barabási-Albert graph, that is nearly the answer, and a balanced split is far from it.
func (n *Network) orient(ranks []uint32) {
	g := n.g
	for v := range uint32(g.Len()) {
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u, c := g.Heads[arc], n.capacity(arc)
			half := c / 2
			if u < v {
				half = c - half
			}
			if ranks[u] < ranks[v] {
				c = 0
			}
			n.share[arc] = c
			n.excess[v] += c - half
		}
	}
}
