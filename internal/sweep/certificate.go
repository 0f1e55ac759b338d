package sweep

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/solve/peel"
)

// What certificates need of an undirected graph.

// Split divides edges between their ends so that no vertex holds more than a limit, and visits them. A weight of 1 has
// scale shares. If some subgraph is too dense for that, it leaves out the edges of the largest one that exceeds its
// limits by the most, and returns it. The vertices of that one hold nothing, and the caller must close it.
func (g *Graph) Split(ctx context.Context, limit, scale int64, visit func(source, target string, shares [2]int64)) (dense *Graph, err error) {
	if g.Edges == 0 {
		return nil, nil
	}
	s, err := newSplit(ctx, g.Share(), [2]float64{1, 1})
	if err != nil {
		return nil, err
	}
	defer s.close()
	side, isDense, err := s.limitTo(ctx, limit, scale)
	if err != nil {
		return nil, err
	}
	s.loads = nil
	names, _, err := g.name(ctx)
	if err != nil {
		return nil, err
	}
	err = s.each(ctx, false, func(b *block) {
		for i, e := range b.ends {
			if !isDense || !side.hasBoth(e) {
				visit(names.ID(e.From), names.ID(e.To), [2]int64{b.shares[i], b.weight(i)*scale - b.shares[i]})
			}
		}
	})
	if err != nil || !isDense {
		return nil, err
	}
	return g.induce(ctx, side, nil)
}

// limitTo is cutAt for a new split, and for a price and a scale that are given.
func (s *split) limitTo(ctx context.Context, limit, scale int64) (side set, denser bool, err error) {
	if _, err := s.converge(ctx, peel.Unit()); err != nil {
		return nil, false, err
	}
	c, err := s.startCut(ctx)
	if err != nil {
		return nil, false, err
	}
	c.prices = [2]int64{limit, limit}
	if err := c.rescale(ctx, scale); err != nil {
		return nil, false, err
	}
	return c.finish(ctx)
}

// Without returns the subgraph that lacks the vertices of some keys. The caller must close it.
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
