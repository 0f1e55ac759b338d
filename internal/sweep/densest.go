// One exact optimum, even if its own edges don't fit: Dinkelbach's iteration (1967), as in flow.Newton, with the cuts
// of cut.go.
//
// Invariant: the graph of the split holds every optimum, since the source side of a cut at a lower bound does.
//
// Cost: some dozens of balancing sweeps, which leave the cuts little to move, and then a few cuts.

package sweep

import (
	"context"
	"math"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/solve/flow"
)

// densest returns the largest subgraph with the most weight per cost, which is empty if that is below least. Progress
// is shown each better subgraph. The caller must close the answer.
func (g *Graph) densest(ctx context.Context, costs exact.Costs, least exact.Fraction, progress func(*Graph)) (*Graph, error) {
	g, err := g.Prune(ctx, Rule{Min: [2]int64{least.CeilTimes(costs.Source), least.CeilTimes(costs.Target)}})
	if err != nil {
		return nil, err
	}
	if g.Fits() {
		defer g.Close()
		return g.densestInMemory(ctx, costs, least)
	}
	s, err := newSplit(ctx, g, [2]float64{float64(costs.Source), float64(costs.Target)})
	if err != nil {
		return nil, err
	}
	defer s.close()
	for {
		prefix, err := s.converge(ctx, costs)
		if err != nil {
			return nil, err
		}
		side, denser, err := s.cutRising(ctx, costs, least.Max(prefix))
		if err == nil {
			err = s.narrow(ctx, side)
		}
		if err != nil {
			return nil, err
		}
		progress(s.g)
		least = least.Max(s.g.density(costs))
		switch {
		case !denser:
			return s.g.Share(), nil
		case s.g.Fits():
			s.loads = nil
			return s.g.densestInMemory(ctx, costs, least)
		}
	}
}

// cutRising is cutAt, except that it moves on to the density of any better subgraph that a block shows. A cut that is
// only a little too low has to find the last of the room, and that takes many blocks.
func (s *split) cutRising(ctx context.Context, costs exact.Costs, density exact.Fraction) (side set, denser bool, err error) {
	c, err := s.startCut(ctx)
	if err == nil {
		err = c.setDensity(ctx, costs, density)
	}
	for err == nil {
		side, denser, err = c.step(ctx)
		if err != nil || side != nil {
			return side, denser, err
		}
		var stuck exact.Fraction
		stuck, err = s.g.densityOf(ctx, c.stuck, costs)
		if err == nil && stuck.Compare(density) > 0 {
			density = stuck
			err = c.setDensity(ctx, costs, density)
		}
	}
	return nil, false, err
}

func (g *Graph) densityOf(ctx context.Context, nodes set, costs exact.Costs) (density exact.Fraction, err error) {
	for v := range nodes.all {
		density.Den += g.cost(v, costs)
	}
	density.Den = max(density.Den, 1)
	err = g.each(ctx, func(b *block) {
		for i, e := range b.ends {
			density.Num += b.weight(i) * int64(gather.OneIf(nodes.hasBoth(e)))
		}
	})
	return density, err
}

func (g *Graph) cost(v uint32, costs exact.Costs) int64 {
	return [2]int64{costs.Source, costs.Target}[g.side(v)]
}

func (g *Graph) density(costs exact.Costs) exact.Fraction {
	sources, others := g.Sizes()
	return exact.Fraction{Num: g.Weight, Den: max(costs.Source*sources+costs.Target*others, 1)}
}

func (g *Graph) densestInMemory(ctx context.Context, costs exact.Costs, least exact.Fraction) (*Graph, error) {
	k, err := g.Load(ctx)
	if err != nil {
		return nil, err
	}
	build := k.List.Undirected
	if g.table.Directed {
		build = k.List.Bipartite
	}
	optimum, err := flow.Densest(ctx, build(), costs, least)
	if err != nil {
		return nil, err
	}
	return g.induce(ctx, g.within(g.union([]Found{k.found(optimum)})), nil)
}

// converge balances until the highest level is close to the density of a prefix of the most loaded nodes, or comes
// closer too slowly. It returns that density.
func (s *split) converge(ctx context.Context, costs exact.Costs) (best exact.Fraction, err error) {
	const (
		sweeps      = 10
		closeEnough = 2e-3
		slowest     = 0.8 // the share of the gap that those sweeps may leave
	)
	best = exact.Zero()
	for gap := math.Inf(1); ; {
		if err := s.balance(ctx, sweeps, nil); err != nil {
			return best, err
		}
		prefix, highest, err := s.bestPrefix(ctx, costs)
		best = best.Max(prefix)
		before := gap
		gap = 1 - exact.Float(best.Rat())/highest
		if err != nil || gap < closeEnough || gap > slowest*before {
			return best, err
		}
	}
}

// bestPrefix returns the highest density of the nodes from some level up, and the highest level.
func (s *split) bestPrefix(ctx context.Context, costs exact.Costs) (best exact.Fraction, highest float64, err error) {
	g := s.g
	for v := range uint32(g.Nodes) {
		highest = max(highest, s.level(v))
	}
	// The classes are finest at the top, where the optimum ends.
	steps := float64(min(4*g.Nodes, math.MaxUint16))
	classes := make([]uint16, g.Nodes)
	for v := range classes {
		classes[v] = uint16(steps * (1 - math.Sqrt(1-s.level(uint32(v))/highest)))
	}
	sizes, err := g.sizesByClass(ctx, classes)
	classCosts := make([]int64, len(sizes))
	for v, class := range classes {
		classCosts[class] += g.cost(uint32(v), costs)
	}
	best = exact.Zero()
	var prefix exact.Fraction
	for class, added := range slices.Backward(sizes) {
		prefix.Num += added.weight
		prefix.Den += classCosts[class]
		best = best.Max(prefix)
	}
	return best, highest, err
}
