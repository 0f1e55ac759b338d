// The density decomposition, as in package layers: a cut at the mean density of a piece parts its upper layers from the
// lower ones, which then hold the edges between them for good.
//
// Cost: a cut by sweeps for each piece that doesn't fit.

package sweep

import (
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/layers"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Layer is the size of a layer. Its weight is that of its edges within itself and into earlier layers.
type Layer struct{ Weight, Vertices int64 }

// Layering is the layers of a graph, from the top.
type Layering struct {
	Layers []Layer

	from  *packed
	least *big.Rat
	// numbers gives each vertex's layer plus one, or 0.
	numbers []uint32
}

// Layers decomposes an undirected graph down to a least density. With an error, it returns the top layers so far.
func (g *Graph) Layers(ctx context.Context, least *big.Rat) (*Layering, error) {
	const numberBytes = 4
	l := &Layering{from: g.packed, least: least, numbers: make([]uint32, g.vertices)}
	g.reserved += numberBytes * int64(g.vertices)
	core, err := g.Prune(ctx, Rule{Min: [2]int64{exact.Ceil(least)}})
	if err != nil {
		return l, err
	}
	return l, l.divide(ctx, core)
}

// Each visits the id and the layer of every vertex that has one.
func (l *Layering) Each(ctx context.Context, visit func(id string, layer int)) error {
	return l.from.eachID(ctx, func(v uint32, id string) {
		if number := l.numbers[v]; number > 0 {
			visit(id, int(number-1))
		}
	})
}

// divide adds the layers of a piece, and closes it.
func (l *Layering) divide(ctx context.Context, piece *Graph) error {
	halves, err := l.halve(ctx, piece)
	piece.held = nil
	piece.Close()
	for i := 0; i < len(halves) && err == nil; i++ {
		err = l.divide(ctx, halves[i])
	}
	return err
}

// halve adds the layers of a piece that fits or is one layer. Of any other it returns the upper part and, if that may
// reach the least density, the lower one.
func (l *Layering) halve(ctx context.Context, piece *Graph) ([]*Graph, error) {
	mean := exact.Fraction{Num: piece.Weight, Den: int64(piece.Nodes)}
	for _, weight := range piece.held {
		mean.Num += weight
	}
	switch {
	case mean.Num == 0:
		return nil, nil
	case piece.Fits():
		return nil, l.inMemory(ctx, piece)
	}
	upper, err := piece.upperLayers(ctx, mean)
	if err != nil {
		return nil, err
	}
	order := mean.Rat().Cmp(l.least)
	if upper.count() == piece.Nodes {
		if order >= 0 {
			l.add(mean.Num, slices.Collect(piece.origin.all))
		}
		return nil, nil
	}
	above, err := piece.induce(ctx, upper, nil)
	if err != nil || order <= 0 {
		return []*Graph{above}, err
	}
	below, err := piece.below(ctx, upper)
	return []*Graph{above, below}, err
}

// upperLayers returns the nodes whose layers have at least a density.
func (g *Graph) upperLayers(ctx context.Context, density exact.Fraction) (set, error) {
	const sweeps = 30
	s, err := newSplit(ctx, g.Share(), [2]float64{1, 1})
	if err != nil {
		return nil, err
	}
	defer s.close()
	if err := s.balance(ctx, sweeps, nil); err != nil {
		return nil, err
	}
	upper, _, err := s.cutAt(ctx, peel.Unit(), density)
	return upper, err
}

// below returns the subgraph without some nodes, in which the others hold their edges to those.
func (g *Graph) below(ctx context.Context, upper set) (*Graph, error) {
	lower := upper.complement(g.Nodes)
	below, err := g.induce(ctx, lower, nil)
	if err != nil {
		return nil, err
	}
	if below.held == nil {
		below.held = make([]int64, below.Nodes)
	}
	number := lower.ranks()
	return below, g.each(ctx, func(b *block) {
		for i, e := range b.ends {
			switch first, second := upper.has(e.From), upper.has(e.To); {
			case first && !second:
				below.held[number.of(e.To)] += b.weight(i)
			case second && !first:
				below.held[number.of(e.From)] += b.weight(i)
			}
		}
	})
}

func (l *Layering) inMemory(ctx context.Context, piece *Graph) error {
	k, err := piece.Load(ctx)
	if err != nil {
		return err
	}
	held := make([]int64, piece.Nodes)
	copy(held, piece.held)
	found, err := layers.DecomposeBelow(ctx, k.List, held, l.least)
	for _, layer := range found {
		l.add(layer.Weight, gather.At(k.vertices, layer.Vertices))
	}
	return err
}

func (l *Layering) add(weight int64, vertices []uint32) {
	l.Layers = append(l.Layers, Layer{weight, int64(len(vertices))})
	for _, v := range vertices {
		l.numbers[v] = uint32(len(l.Layers))
	}
}
