package sweep

import (
	"context"
	"errors"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Split visits the edges of an undirected graph, each split so that no vertex holds more than a density. A weight of 1
// has the density's reduced denominator times fineness shares. It fails if some subgraph is denser.
func (g *Graph) Split(ctx context.Context, density exact.Fraction, fineness int64, visit func(source, target string, shares [2]int64)) error {
	if g.Edges == 0 {
		return nil
	}
	s, err := newSplit(ctx, g.Share(), [2]float64{1, 1})
	if err != nil {
		return err
	}
	defer s.close()
	if _, err := s.converge(ctx, peel.Unit()); err != nil {
		return err
	}
	_, denser, err := s.cutAt(ctx, peel.Unit(), density, fineness)
	if err != nil {
		return err
	}
	if denser {
		return errors.New("a denser subgraph exists")
	}
	s.loads = nil
	names, _, err := g.name(ctx)
	if err != nil {
		return err
	}
	return s.each(ctx, false, func(b *block) {
		for i, e := range b.ends {
			visit(names.ID(e.From), names.ID(e.To), [2]int64{b.shares[i], b.weight(i)*s.scale - b.shares[i]})
		}
	})
}
