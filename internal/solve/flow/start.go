package flow

import (
	"iter"
	"slices"
)

// start splits the edges of a network that has its prices, and chooses between pushing and pulling.
func (n *network[S]) start() {
	upward := n.upwardArcs()
	if n.isTight(upward) {
		n.orient()
		n.fill()
	} else {
		n.halve(upward)
		n.balance(upward)
	}
	if n.shouldPull() {
		n.mirror()
	}
}

// upwardArcs returns each vertex's first arc to a higher vertex, in the scratch space.
func (n *network[S]) upwardArcs() []uint32 {
	g, upward := n.g, n.scratch
	for v := range uint32(g.Len()) {
		lower, _ := slices.BinarySearch(g.Neighbors(v), v)
		upward[v] = g.Offsets[v] + uint32(lower)
	}
	return upward
}

// halve splits every edge evenly.
func (n *network[S]) halve(upward []uint32) {
	g := n.g
	for v := range uint32(g.Len()) {
		for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
			c := n.capacity(arc)
			n.share[arc] = S(c / 2)
			n.excess[v] += c / 2
			n.excess[g.Heads[arc]] += c - c/2
		}
	}
}

// balance lets each edge even out the excess of its two ends a few times. These sweeps read memory in order, and
// leave the pseudoflow only the long-range moves.
func (n *network[S]) balance(upward []uint32) {
	const sweeps = 4
	g := n.g
	share, excess := n.share, n.excess
	for sweep := 0; sweep < sweeps && n.Overloaded(); sweep++ {
		for v := range uint32(g.Len()) {
			own := excess[v]
			for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
				u, held := g.Heads[arc], int64(share[arc])
				move := max(min((own-excess[u])>>1, held), held-n.capacity(arc))
				share[arc] = S(held - move)
				own -= move
				excess[u] += move
			}
			excess[v] = own
		}
	}
	for e := range n.edges() {
		share[e.back] = S(n.capacity(e.arc)) - share[e.arc]
	}
}

// edge is an arc from a lower vertex to a higher one, and its reverse.
type edge struct{ number, arc, back, tail, head uint32 }

// edges visits the edges in the order of their arcs. It takes the scratch space.
func (n *network[S]) edges() iter.Seq[edge] {
	return func(yield func(edge) bool) {
		// Lists are sorted, so the arcs to lower vertices come first and are met in order from the other side.
		g, unmet := n.g, n.scratch
		copy(unmet, g.Offsets)
		number := uint32(0)
		for v := range uint32(g.Len()) {
			for arc := unmet[v]; arc < g.Offsets[v+1]; arc++ {
				u := g.Heads[arc]
				if !yield(edge{number, arc, unmet[u], v, u}) {
					return
				}
				unmet[u]++
				number++
			}
		}
	}
}
