// A split divides each edge between its two ends. A node's load is what it holds. The edges that touch a set weigh no
// more than its loads, if it holds the whole of those that leave it, so every split gives bounds in integers.
//
// Balancing is coordinate descent on the sum of the squared loads, whose minimum is the density decomposition: Danisch,
// Chan and Sozio (2017). Floats only choose how much to move.

package sweep

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/hugepage"
)

// loadBits leaves room for sums and differences of loads.
const loadBits = 61

type split struct {
	g *Graph
	// costs is what a source and a target can hold at a density of 1. A weight of 1 has scale shares.
	costs [2]float64
	scale int64
	// heaviest is at least every degree.
	heaviest int64
	// shares holds the part of each edge that its first end holds.
	shares column[int64]
	loads  []int64
}

// newSplit gives most of each edge to the end of the lower degree per cost. The split takes over the graph.
func newSplit(ctx context.Context, g *Graph, costs [2]float64) (*split, error) {
	const finestBits = 20
	degrees, err := g.degrees(ctx)
	if err != nil {
		return nil, err
	}
	s := &split{g: g, costs: costs, heaviest: slices.Max(degrees)}
	s.scale = 1 << min(finestBits, max(loadBits-bits.Len64(uint64(s.heaviest)), 0))
	s.shares, err = newColumn[int64](g.folder)
	if err != nil {
		return nil, err
	}
	s.clearLoads()
	shares := make([]int64, min(g.Edges, blockEdges))
	return s, g.sweep(ctx, func(b *block) error {
		b.shares = shares[:len(b.ends)]
		for i, e := range b.ends {
			own, other := float64(degrees[e.From])/costs[0], float64(degrees[e.To])/costs[g.side(e.To)]
			whole := b.weight(i) * s.scale
			b.shares[i] = min(int64(float64(whole)*other/(own+other)), whole)
		}
		s.addLoads(b)
		return s.shares.write(b.shares, b.first)
	})
}

func (s *split) close() {
	s.shares.close()
	s.g.Close()
}

// each visits the edges with their shares. If visit changes those, they must be written back.
func (s *split) each(ctx context.Context, writeBack bool, visit func(b *block)) error {
	shares := make([]int64, min(s.g.Edges, blockEdges))
	return s.g.sweep(ctx, func(b *block) error {
		b.shares = shares[:len(b.ends)]
		if err := s.shares.read(b.shares, b.first); err != nil {
			return err
		}
		visit(b)
		if !writeBack {
			return nil
		}
		return s.shares.write(b.shares, b.first)
	})
}

func (s *split) clearLoads() {
	if s.loads == nil {
		s.loads = hugepage.Make[int64](s.g.Nodes)
	}
	clear(s.loads)
	for v, weight := range s.g.held {
		s.loads[v] = weight * s.scale
	}
}

func (s *split) addLoads(b *block) {
	for i, e := range b.ends {
		s.loads[e.From] += b.shares[i]
		s.loads[e.To] += b.weight(i)*s.scale - b.shares[i]
	}
}

// countLoads works out the loads of a split that has let go of them.
func (s *split) countLoads(ctx context.Context) error {
	s.clearLoads()
	return s.each(ctx, false, s.addLoads)
}

// level returns the density at which a node is just full.
func (s *split) level(v uint32) float64 {
	return float64(s.loads[v]) / (float64(s.scale) * s.costs[s.g.side(v)])
}

// balance lets each edge even out the levels of its ends, as far as it can. Unless inner is nil, an edge that leaves
// those nodes goes wholly to its outer end, and one within them stays as it is.
func (s *split) balance(ctx context.Context, sweeps int, inner set) (err error) {
	const overdo = 1.5 // moving further than is needed makes the descent several times quicker
	own := s.costs[0]
	other := s.costs[s.g.side(uint32(s.g.Nodes-1))]
	fromOwn, fromOther := overdo*other/(own+other), overdo*own/(own+other)
	loads, scale := s.loads, s.scale
	visit := func(b *block) {
		for i, e := range b.ends {
			held := b.shares[i]
			lacks := held - b.weight(i)*scale
			move := int64(float64(loads[e.From])*fromOwn - float64(loads[e.To])*fromOther)
			move = max(min(move, held), lacks)
			if inner != nil {
				switch first, second := inner.has(e.From), inner.has(e.To); {
				case first && second:
					continue
				case first:
					move = held
				case second:
					move = lacks
				}
			}
			b.shares[i] = held - move
			loads[e.From] -= move
			loads[e.To] += move
		}
	}
	for ; sweeps > 0 && err == nil; sweeps-- {
		err = s.each(ctx, true, visit)
	}
	return err
}

// rescale keeps each edge's split as nearly as another scale allows.
func (s *split) rescale(ctx context.Context, scale int64) error {
	if exact.CompareProducts(s.heaviest, scale, 1<<loadBits, 1) > 0 {
		return ErrNoRoom
	}
	before := s.scale
	ratio := float64(scale) / float64(before)
	s.scale = scale
	s.clearLoads()
	return s.each(ctx, true, func(b *block) {
		for i, share := range b.shares {
			whole := b.weight(i) * scale
			b.shares[i] = min(int64(float64(share)*ratio+0.5), whole)
			if share == b.weight(i)*before {
				b.shares[i] = whole
			}
		}
		s.addLoads(b)
	})
}

// narrow makes the split that of the subgraph on some nodes.
func (s *split) narrow(ctx context.Context, keep set) error {
	sub, err := s.g.induce(ctx, keep, nil)
	if err != nil {
		return err
	}
	// A share only moves towards the start of the file, so none is overwritten before it has been read.
	written := int64(0)
	var failure error
	err = s.each(ctx, false, func(b *block) {
		kept := b.shares[:0]
		for i, e := range b.ends {
			if keep.hasBoth(e) {
				kept = append(kept, b.shares[i])
			}
		}
		failure = cmp.Or(failure, s.shares.write(kept, written))
		written += int64(len(kept))
	})
	s.g.Close()
	s.g = sub
	s.loads = nil
	if err := cmp.Or(err, failure); err != nil {
		return err
	}
	return s.countLoads(ctx)
}
