// Pulling is pushing in the mirror image of a network, in which room has become excess and each end of an edge holds the
// other's share. It has two merits.
//
// What can't move has to climb until it is seen to be cut off. In a push that is the source side, and in a pull the rest.
// So a pull is quicker where the source side is most of the graph.
//
// A higher price only adds to the excess of the mirror image, so the flow so far stays useful (Gallo, Grigoriadis and
// Tarjan, "A Fast Parametric Maximum Flow Algorithm and Applications", 1989).

package flow

import (
	"math/bits"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// shouldPull reports whether there is so much excess that it will fill much of the room.
func (n *Network) shouldPull() bool {
	var excess, room float64
	for _, e := range n.excess {
		excess += float64(max(e, 0))
		room -= float64(min(e, 0))
	}
	return 4*excess > room
}

func (n *Network) mirror() {
	n.pulling = !n.pulling
	for arc, held := range n.share {
		n.share[arc] = n.capacity(uint32(arc)) - held
	}
	for v, e := range n.excess {
		n.excess[v] = -e
	}
}

// endPulling turns a finished pull into a maximum preflow with its heights.
func (n *Network) endPulling() {
	if n.pulling {
		n.mirror()
		n.measureHeights(make([]uint32, 0, n.g.Len()))
	}
}

// overloadedSide returns, after a pull, the smallest subgraph that maximises weight minus price: all that the remaining
// excess can reach. It holds every optimum that is above the price, and is empty if there is none.
func (n *Network) overloadedSide() *graph.Graph {
	keep := make([]bool, n.g.Len())
	for v, height := range n.height {
		keep[v] = height != unreached
	}
	return n.g.Induce(keep)
}

// reprice moves a pulling network to another density, and keeps each edge's split as nearly as the new scale allows. It
// reports whether all prices and loads fit in 64 bits. If not, the network is of no more use.
func (n *Network) reprice(costs exact.Costs, density exact.Fraction) bool {
	before := *n
	if !n.price(costs, density) {
		return false
	}
	n.refine()
	g := n.g
	ratio := float64(n.scale) / float64(n.unit) * float64(before.unit) / float64(before.scale)
	for v := range uint32(g.Len()) {
		held := int64(0)
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			share, was, now := n.share[arc], before.capacity(arc), n.capacity(arc)
			// Both arcs of an edge round the share of its lower end, so they still add up.
			if g.Heads[arc] > v {
				n.share[arc] = rescale(share, was, now, ratio)
			} else {
				n.share[arc] = now - rescale(was-share, was, now, ratio)
			}
			held += now - n.share[arc]
		}
		n.excess[v] = -n.excess[v] - held
	}
	return true
}

// refine multiplies the scale and the prices of a network that holds nothing, so that rounding a share matters little.
func (n *Network) refine() {
	largest := int64(0)
	for v, e := range n.excess {
		largest = max(largest, -e, n.g.Degree(uint32(v))/n.unit*n.scale)
	}
	shift := max(60-bits.Len64(uint64(largest)), 0)
	n.scale <<= shift
	for v := range n.excess {
		n.excess[v] <<= shift
	}
}

// rescale returns about the same part of a new capacity. Any result within that capacity would be right.
func rescale(share, was, now int64, ratio float64) int64 {
	if share == was {
		return now
	}
	return min(int64(float64(share)*ratio), now)
}
