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

	"github.com/pithgraph/pith/internal/exact"
)

// shouldPull reports whether there is so much excess that it will fill much of the room.
func (n *network[S]) shouldPull() bool {
	var excess, room float64
	for _, e := range n.excess {
		excess += float64(max(e, 0))
		room -= float64(min(e, 0))
	}
	return 4*excess > room
}

func (n *network[S]) mirror() {
	n.pulling = !n.pulling
	for arc, held := range n.share {
		n.share[arc] = S(n.capacity(uint32(arc))) - held
	}
	for v, e := range n.excess {
		n.excess[v] = -e
	}
}

// endPulling turns a finished pull into a maximum preflow with its heights.
func (n *network[S]) endPulling() {
	if n.pulling {
		n.mirror()
		n.measureHeights()
	}
}

// overloadedSide marks, after a pull, the smallest subgraph that maximises weight minus price: all that the remaining
// excess can reach. It holds every optimum that is above the price, and is empty if there is none.
func (n *network[S]) overloadedSide() []bool { return n.withHeight(true) }

// reprice moves a pulling network to another density, and keeps each edge's split as nearly as the new scale allows. It
// reports whether everything fits, as price does. If not, the network is of no more use.
func (n *network[S]) reprice(costs exact.Costs, density exact.Fraction) bool {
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
			share, was, now := int64(n.share[arc]), before.capacity(arc), n.capacity(arc)
			// Both arcs of an edge round the share of its lower end, so they still add up.
			if g.Heads[arc] > v {
				share = rescale(share, was, now, ratio)
			} else {
				share = now - rescale(was-share, was, now, ratio)
			}
			n.share[arc] = S(share)
			held += now - share
		}
		n.excess[v] = -n.excess[v] - held
	}
	return true
}

// refine multiplies the scale and the prices of a network that holds nothing, so that rounding a share matters little.
func (n *network[S]) refine() {
	largest := int64(0)
	for v, e := range n.excess {
		largest = max(largest, -e, n.g.Degree(uint32(v))/n.unit*n.scale)
	}
	spareInShare := bits.Len64(uint64(mostHeld[S]())) - bits.Len64(uint64(heaviest(n.g)/n.unit*n.scale))
	shift := max(min(60-bits.Len64(uint64(largest)), spareInShare), 0)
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
