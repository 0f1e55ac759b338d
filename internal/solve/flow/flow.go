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

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// Network is a graph with a maximum preflow.
type Network struct {
	g *graph.Graph
	// An edge of weight w has the capacity w/unit·scale.
	unit, scale int64
	// share is the part of an edge that the arc's tail holds, which is also the most it can push.
	share   []int64
	reverse []uint32
	excess  []int64
	height  []uint32
	current []uint32
	// pulling tells that the network is its own mirror image (pull.go).
	pulling bool
}

// Cut returns the largest subgraph that maximises its weight minus the density times its cost, for weights of any size.
func Cut(ctx context.Context, g *graph.Graph, costs exact.Costs, density exact.Fraction) (*graph.Graph, error) {
	n, err := solve(ctx, Prune(g, costs, density), costs, density)
	if err != nil {
		return nil, err
	}
	return n.SourceSide(), nil
}

// solve returns a maximum preflow in which each vertex can carry the density times its cost.
func solve(ctx context.Context, g *graph.Graph, costs exact.Costs, density exact.Fraction) (*Network, error) {
	n := newNetwork(g)
	if err := n.maximize(ctx, costs, density); err != nil {
		return nil, err
	}
	n.endPulling()
	return n, nil
}

// maximize computes a maximum preflow at a density. The network may be left pulling.
func (n *Network) maximize(ctx context.Context, costs exact.Costs, density exact.Fraction) error {
	if n.price(costs, density) {
		n.start()
		return n.moveExcess(ctx)
	}
	perCost := density.Reduced().Num / n.unit
	return n.runScaled(ctx, func(v uint32) exact.Wide { return exact.WideProduct(perCost, costOf(n.g, v, costs)) })
}

func newNetwork(g *graph.Graph) *Network {
	return &Network{
		g: g, share: make([]int64, len(g.Heads)), reverse: make([]uint32, len(g.Heads)),
		excess: make([]int64, g.Len()), height: make([]uint32, g.Len()), current: make([]uint32, g.Len()),
	}
}

// price scales the capacities to the density, and leaves each vertex holding nothing. It reports whether all
// prices and loads fit in 64 bits.
func (n *Network) price(costs exact.Costs, density exact.Fraction) bool {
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
	return true
}

func costOf(g *graph.Graph, v uint32, costs exact.Costs) int64 {
	if int(v) < g.Sources {
		return costs.Source
	}
	return costs.Target
}

// Overloaded reports whether excess is left, which means that some subgraph is above the density.
func (n *Network) Overloaded() bool {
	for _, e := range n.excess {
		if e > 0 {
			return true
		}
	}
	return false
}

// SourceSide returns the largest subgraph that maximises weight minus price.
func (n *Network) SourceSide() *graph.Graph {
	keep := make([]bool, n.g.Len())
	for v := range keep {
		keep[v] = n.OnSourceSide(uint32(v))
	}
	return n.g.Induce(keep)
}

// Shares returns the part of each arc's edge that its tail holds, in the scale of SolvePriced.
func (n *Network) Shares() []int64 { return n.share }

func (n *Network) capacity(arc uint32) int64 {
	switch {
	case n.g.Weights == nil:
		return n.scale
	case n.unit == 1:
		return n.g.Weights[arc] * n.scale
	}
	return n.g.Weights[arc] / n.unit * n.scale
}
