package sweep

import (
	"context"
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Shares takes an edge, and what each of its ends holds.
type Shares func(source, target string, shares [2]int64)

// Split divides the edges between their ends so that no source, and no other vertex, holds more than its price, and
// visits them. A weight of 1 has scale shares. If some subgraph is too dense for that, it leaves out the edges of the
// largest one that exceeds its prices by the most, and returns it. The vertices of that one hold nothing, and the caller
// must close it. In a directed graph it then visits no edge.
func (g *Graph) Split(ctx context.Context, prices [2]int64, scale int64, visit Shares) (dense *Graph, err error) {
	if g.Edges == 0 {
		return nil, nil
	}
	costs := costsLike(prices)
	s, err := newSplit(ctx, g.Share(), [2]float64{float64(costs.Source), float64(costs.Target)})
	if err != nil {
		return nil, err
	}
	defer s.close()
	if _, err := s.converge(ctx, costs); err != nil {
		return nil, err
	}
	side, isDense, err := s.cutAtPrices(ctx, prices, scale)
	if err != nil {
		return nil, err
	}
	s.loads = nil
	if !isDense {
		return nil, s.visitOutside(ctx, newSet(g.Nodes), visit)
	}
	if !g.table.Directed {
		err = s.visitOutside(ctx, side, visit)
	}
	if err != nil {
		return nil, err
	}
	return g.induce(ctx, side, nil)
}

// costsLike returns small costs in about the ratio of two prices. They only guide the balancing.
func costsLike(prices [2]int64) exact.Costs {
	const keptBits = 20
	if prices[0] == prices[1] {
		return peel.Unit()
	}
	shift := max(bits.Len64(uint64(max(prices[0], prices[1], 0)))-keptBits, 0)
	return exact.Costs{Source: max(prices[0]>>shift, 1), Target: max(prices[1]>>shift, 1)}
}

// cutAtPrices is cutAt for prices and a scale that are given.
func (s *split) cutAtPrices(ctx context.Context, prices [2]int64, scale int64) (side set, denser bool, err error) {
	c, err := s.startCut(ctx)
	if err != nil {
		return nil, false, err
	}
	c.prices = prices
	if err := c.rescale(ctx, scale); err != nil {
		return nil, false, err
	}
	return c.finish(ctx)
}

// visitOutside visits the edges that aren't within some nodes.
func (s *split) visitOutside(ctx context.Context, nodes set, visit Shares) error {
	names, labels, err := s.g.name(ctx)
	if err != nil {
		return err
	}
	return s.each(ctx, false, func(b *block) {
		for i, e := range b.ends {
			if !nodes.hasBoth(e) {
				visit(names.ID(labels[e.From]), names.ID(labels[e.To]), [2]int64{b.shares[i], b.weight(i)*s.scale - b.shares[i]})
			}
		}
	})
}

// Core is Prune by degrees, but ends only once the rest fits or none fails.
func (g *Graph) Core(ctx context.Context, least [2]int64) (*Graph, error) {
	for g = g.Share(); ; {
		core, err := g.Prune(ctx, Rule{Min: least})
		g.Close()
		if err != nil || core == g {
			return core, err
		}
		g = core
	}
}

// Without returns an undirected graph without the vertices of some keys. The caller must close it.
func (g *Graph) Without(ctx context.Context, eachKey func(visit func(key uint64)) error) (*Graph, error) {
	keys, err := g.keysOf(g.origin)
	if err != nil {
		return nil, err
	}
	gone := newSet(g.Nodes)
	err = eachKey(func(key uint64) {
		if v, isHere := keys.Find(key); isHere {
			gone.add(v)
		}
	})
	if err != nil {
		return nil, err
	}
	return g.induce(ctx, gone.complement(g.Nodes), nil)
}

// MaxDegree returns the most weight at a vertex.
func (g *Graph) MaxDegree(ctx context.Context) (int64, error) {
	if g.Edges == 0 {
		return 0, nil
	}
	degrees, err := g.degrees(ctx)
	return slices.Max(degrees), err
}
