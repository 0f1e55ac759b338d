// Capacity scaling (Edmonds and Karp 1972; Gabow 1985), for a network whose loads don't fit in 64 bits.
//
// The true split of the edges is kept in 128 bits. The pseudoflow algorithm runs on a view of it, in which each share
// and each excess is counted in units of 2^shift, rounded towards zero and clamped. Then the shift falls.
//
// Invariant: a view promises no more than is there, so each of its moves can be made in the true split. At a shift of 0
// it has the signs of the true values. So if nothing can move in that view, the true preflow is a maximum one, and the
// view's heights give its cut.
//
// Cost: a run leaves less than one unit on each arc and vertex of its cut. The shift falls slowly enough for all of that
// to pass the next view's clamp, so each shift takes one run. Two or three shifts are usual.

package flow

import (
	"context"
	"math"
	"math/bits"

	"github.com/pithgraph/pith/internal/exact"
)

// scaling is the true state of a network.
type scaling struct {
	network *Network
	// view shares all its slices with the network. Only its capacities differ.
	view *Network
	// lower is the part of each edge that its lower end holds, in the order of edges.
	lower  []exact.Wide
	excess []exact.Wide
	// limit is the clamp. A vertex can hold that much of each of its edges, and of its own, without an overflow.
	limit int64
}

// runScaled is maximize for prices of any size. It leaves true shares if every capacity fits in 64 bits, and each excess
// with its true sign.
func runScaled(ctx context.Context, n *Network, price func(v uint32) exact.Wide) error {
	s := newScaling(n, price)
	limitBits := bits.Len64(uint64(s.limit)) - 1
	step := max(limitBits-bits.Len(uint(len(n.share)+n.g.Len())), 1)
	shift := max(s.longest()-limitBits, 0)
	s.show(shift)
	s.view.balance(n.upwardArcs())
	for {
		if err := s.view.moveExcess(ctx); err != nil {
			return err
		}
		s.adopt(shift)
		s.show(shift)
		for !s.view.canMove() {
			if shift == 0 {
				s.writeShares()
				return nil
			}
			shift = max(shift-step, 0)
			s.show(shift)
		}
	}
}

// newScaling splits every edge evenly.
func newScaling(n *Network, price func(v uint32) exact.Wide) *scaling {
	viewed := *n.g
	viewed.Weights = make([]int64, len(n.share))
	view := *n
	view.g = &viewed
	view.unit = 1
	view.scale = 1
	s := &scaling{network: n, view: &view, lower: make([]exact.Wide, n.g.Edges()), excess: make([]exact.Wide, n.g.Len())}
	mostArcs := 0
	for v := range uint32(n.g.Len()) {
		s.excess[v] = exact.Wide{}.Minus(price(v))
		mostArcs = max(mostArcs, len(n.g.Neighbors(v)))
	}
	s.limit = 1 << 61 / int64(mostArcs+1)
	for e := range s.network.edges() {
		half := exact.WideProduct(n.g.ArcWeight(e.arc)/n.unit/2, n.scale)
		s.lower[e.number] = half
		s.excess[e.tail] = s.excess[e.tail].Plus(half)
		s.excess[e.head] = s.excess[e.head].Plus(s.upper(e))
	}
	return s
}

// upper returns the part of an edge that its higher end holds.
func (s *scaling) upper(e edge) exact.Wide {
	n := s.network
	capacity := exact.WideProduct(n.g.ArcWeight(e.arc)/n.unit, n.scale)
	return capacity.Minus(s.lower[e.number])
}

// longest returns the most bits that a share or an excess has.
func (s *scaling) longest() (length int) {
	for e := range s.network.edges() {
		length = max(length, s.upper(e).BitLen())
	}
	for _, excess := range s.excess {
		length = max(length, excess.BitLen())
	}
	return length
}

// show sets the view to the true state at a shift.
func (s *scaling) show(shift int) {
	view := s.view
	for e := range s.network.edges() {
		view.share[e.arc] = s.lower[e.number].Narrow(shift, s.limit)
		view.share[e.back] = s.upper(e).Narrow(shift, s.limit)
		capacity := view.share[e.arc] + view.share[e.back]
		view.g.Weights[e.arc] = capacity
		view.g.Weights[e.back] = capacity
	}
	for v, excess := range s.excess {
		view.excess[v] = excess.Narrow(shift, s.limit)
	}
}

// adopt makes the moves that the view has made since it was shown.
func (s *scaling) adopt(shift int) {
	for e := range s.network.edges() {
		shown := s.lower[e.number].Narrow(shift, s.limit)
		gain := exact.Shifted(s.view.share[e.arc]-shown, shift)
		s.lower[e.number] = s.lower[e.number].Plus(gain)
		s.excess[e.tail] = s.excess[e.tail].Plus(gain)
		s.excess[e.head] = s.excess[e.head].Minus(gain)
	}
}

// writeShares replaces the clamped shares by the true ones.
func (s *scaling) writeShares() {
	n := s.network
	for e := range s.network.edges() {
		n.share[e.arc] = s.lower[e.number].Narrow(0, math.MaxInt64)
		n.share[e.back] = s.upper(e).Narrow(0, math.MaxInt64)
	}
}

// canMove measures the heights, and reports whether some excess can reach a vertex with room.
func (n *network[S]) canMove() bool { return n.hasExcess(n.measureHeights()) }
