// Package flow finds minimum cuts in Goldberg's densest-subgraph network (Goldberg 1984), in integers.
//
// The network is kept as a split of each edge's weight between its two ends. A vertex can carry its price, and
// whatever it holds beyond that is excess. The pseudoflow algorithm moves excess towards vertices with room. When
// nothing more can move, the vertices that can't reach any room form the largest set that maximises weight minus
// price.
//
// start.go makes the first split, pseudoflow.go moves the excess, and newton.go raises the price until none is left.
// screen.go spares a bipartite graph most of that work. Where 64 bits are too few, scaling.go runs the same algorithm a
// few times.
package flow

import (
	"context"
	"math"
	"slices"
	"unsafe"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/hugepage"
)

// part is the type of a share. The shares are most of a network, so they take 32 bits wherever the capacities allow.
type part interface{ int32 | int64 }

// Network is a graph with a maximum preflow.
type Network = network[int64]

type network[S part] struct {
	g *graph.Graph
	// An edge of weight w has the capacity w/unit·scale.
	unit, scale int64
	// share is the part of an edge that the arc's tail holds, which is also the most it can push.
	share  []S
	excess []int64
	height []uint32
	// scratch has a number for each vertex, for one step at a time.
	scratch []uint32
	// pulling tells that the network is its own mirror image (pull.go).
	pulling bool
}

func newNetwork[S part](g *graph.Graph) *network[S] {
	return withSplit(g, hugepage.Make[S](len(g.Heads)), make([]int64, g.Len()))
}

func withSplit[S part](g *graph.Graph, shares []S, excess []int64) *network[S] {
	return &network[S]{g: g, unit: 1, share: shares, excess: excess, height: make([]uint32, g.Len()), scratch: make([]uint32, g.Len())}
}

// fitsShort reports whether 32 bits hold every capacity at a scale.
func fitsShort(g *graph.Graph, scale int64) bool { return heaviest(g) <= math.MaxInt32/scale }

// fitsShortAt is fitsShort for the scale of a density, whose prices must also fit in 64 bits.
func fitsShortAt(g *graph.Graph, costs exact.Costs, density exact.Fraction) bool {
	density = density.Reduced()
	_, pricesFit := exact.Product(density.Num, max(costs.Source, costs.Target))
	return pricesFit && fitsShort(g, density.Den)
}

func heaviest(g *graph.Graph) int64 {
	if len(g.Weights) == 0 {
		return 1
	}
	return slices.Max(g.Weights)
}

// mostHeld returns the largest share.
func mostHeld[S part]() int64 { return 1<<(8*unsafe.Sizeof(S(0))-1) - 1 }

// Cut returns the largest subgraph that maximises its weight minus the density times its cost, for weights of any size.
func Cut(ctx context.Context, g *graph.Graph, costs exact.Costs, density exact.Fraction) (*graph.Graph, error) {
	g = Prune(g, costs, density)
	var side []bool
	var err error
	if fitsShortAt(g, costs, density) {
		side, err = markSourceSide(solve[int32](ctx, g, costs, density))
	} else {
		side, err = markSourceSide(solve[int64](ctx, g, costs, density))
	}
	if err != nil {
		return nil, err
	}
	return g.Induce(side), nil
}

// solve returns a maximum preflow in which each vertex can carry the density times its cost.
func solve[S part](ctx context.Context, g *graph.Graph, costs exact.Costs, density exact.Fraction) (*network[S], error) {
	n := newNetwork[S](g)
	if err := n.maximize(ctx, costs, density); err != nil {
		return nil, err
	}
	n.endPulling()
	return n, nil
}

// maximize computes a maximum preflow at a density. The network may be left pulling.
func (n *network[S]) maximize(ctx context.Context, costs exact.Costs, density exact.Fraction) error {
	if n.price(costs, density) {
		n.start()
		return n.moveExcess(ctx)
	}
	long := any(n).(*Network) // short shares are chosen only where everything fits
	perCost := density.Reduced().Num / n.unit
	return runScaled(ctx, long, func(v uint32) exact.Wide { return exact.WideProduct(perCost, costOf(n.g, v, costs)) })
}

// price scales the capacities to the density, and leaves each vertex holding nothing. It reports whether all
// prices and loads fit in 64 bits, and all capacities in a share.
func (n *network[S]) price(costs exact.Costs, density exact.Fraction) bool {
	g := n.g
	density = density.Reduced()
	n.unit, n.scale = 1, density.Den
	if g.Weights != nil {
		n.unit = density.Num
		for i := 0; i < len(g.Weights) && n.unit != 1; i++ {
			n.unit = exact.GCD(g.Weights[i], n.unit)
		}
		n.unit = max(n.unit, 1)
	}
	for v := range uint32(g.Len()) {
		price, priceFits := exact.Product(density.Num/n.unit, costOf(n.g, v, costs))
		_, loadFits := exact.Product(g.Degree(v)/n.unit, n.scale)
		if !priceFits || !loadFits {
			return false
		}
		n.excess[v] = -price
	}
	return heaviest(g)/n.unit*n.scale <= mostHeld[S]()
}

func costOf(g *graph.Graph, v uint32, costs exact.Costs) int64 {
	if int(v) < g.Sources {
		return costs.Source
	}
	return costs.Target
}

// Overloaded reports whether excess is left, which means that some subgraph is above the density.
func (n *network[S]) Overloaded() bool {
	for _, e := range n.excess {
		if e > 0 {
			return true
		}
	}
	return false
}

// SourceSide returns the largest subgraph that maximises weight minus price.
func (n *network[S]) SourceSide() *graph.Graph { return n.g.Induce(n.withHeight(false)) }

// withHeight marks the vertices from which a path leads to room, or else those from which none does.
func (n *network[S]) withHeight(reached bool) []bool {
	marked := make([]bool, n.g.Len())
	for v, height := range n.height {
		marked[v] = (height != unreached) == reached
	}
	return marked
}

// Shares returns the part of each arc's edge that its tail holds, in the scale of SolvePriced.
func (n *network[S]) Shares() []S { return n.share }

// reverse returns the arc that leads back along an arc of v. An array of them would be as large as the shares, and only
// the arcs that carry a move need theirs.
func (n *network[S]) reverse(v, arc uint32) uint32 {
	u := n.g.Heads[arc]
	at, _ := slices.BinarySearch(n.g.Neighbors(u), v)
	return n.g.Offsets[u] + uint32(at)
}

func (n *network[S]) capacity(arc uint32) int64 {
	switch {
	case n.g.Weights == nil:
		return n.scale
	case n.unit == 1:
		return n.g.Weights[arc] * n.scale
	}
	return n.g.Weights[arc] / n.unit * n.scale
}
