// Package layers finds the density decomposition of an undirected graph: Tatti and Gionis, "Density-friendly Graph
// Decomposition" (2015), and Danisch, Chan and Sozio, "Large Scale Density-friendly Graph Decomposition via Convex
// Programming" (2017).
//
// The first layer is the largest densest subgraph. Each next one is the largest set of the other vertices that brings
// the most new weight per vertex, counting its edges into earlier layers.
//
// Invariant: a cut at the mean density of a piece leaves its layers at or above that mean on the source side. An edge
// across the cut then belongs to its lower end for good, so the two sides, and each of their components, are
// independent. A piece with nothing above its mean lies within one layer.
//
// Cost: one maximum flow for each piece. The pieces of one depth are disjoint, and the depth is logarithmic in
// practice.
package layers

import (
	"context"
	"math/big"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/components"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Layer is the vertices of one density, which is Weight/len(Vertices).
type Layer struct {
	// Weight is that of its edges within itself and into earlier layers.
	Weight int64
	// Vertices holds its vertices' numbers in the list, in ascending order.
	Vertices []uint32
}

func (l Layer) density() exact.Fraction {
	return exact.Fraction{Num: l.Weight, Den: int64(len(l.Vertices))}
}

// Decompose returns the layers from the top, down to a least density, which may be nil.
func Decompose(ctx context.Context, l *graph.List, least *big.Rat) ([]Layer, error) {
	least = exact.Max(least, exact.Int(0))
	return decompose(ctx, peel.Core(l, exact.Ceil(least)), make([]int64, l.Vertices), nil, least)
}

// DecomposeBelow is Decompose for what is left below some layers. Held gives the weight of each vertex's edges into
// those, and is used up.
func DecomposeBelow(ctx context.Context, l *graph.List, held []int64, least *big.Rat) ([]Layer, error) {
	least = exact.Max(least, exact.Int(0))
	leastHeld := max(exact.Ceil(least), 1)
	var alone []Layer
	for v, degree := range l.UndirectedDegrees() {
		if degree == 0 && held[v] >= leastHeld {
			alone = append(alone, Layer{Weight: held[v], Vertices: []uint32{uint32(v)}})
		}
	}
	return decompose(ctx, l.Undirected(), held, alone, least)
}

func decompose(ctx context.Context, g *graph.Graph, held []int64, found []Layer, least *big.Rat) ([]Layer, error) {
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(parallel.Cores())
	d := &decomposition{ctx: ctx, workers: workers, least: least, unit: commonUnit(g, held), held: held, found: found}
	pieces := components.Split(g, nil)
	workers.Go(func() error { return d.divideAll(pieces) })
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return merge(d.found), nil
}

// decomposition is the state of one Decompose.
type decomposition struct {
	ctx     context.Context
	workers *errgroup.Group
	least   *big.Rat
	// unit divides every weight.
	unit int64
	// held gives, by label, the weight of a vertex's edges into the pieces above its own.
	held []int64

	mu sync.Mutex
	// found holds the connected parts of the layers.
	found []Layer
}

// divideAll hands pieces to idle workers, and divides the others itself. It clears each one from pending as it is
// done, so that its memory is free.
func (d *decomposition) divideAll(pending []*graph.Graph) error {
	const worthAWorker = 1 << 10
	for len(pending) > 0 {
		// The oldest piece is likely to be the largest.
		if oldest := pending[0]; len(pending) > 1 && oldest.Edges() >= worthAWorker {
			handed := []*graph.Graph{oldest}
			if d.workers.TryGo(func() error { return d.divideAll(handed) }) {
				pending[0] = nil
				pending = pending[1:]
			}
		}
		last := len(pending) - 1
		smaller, err := d.divide(pending[last])
		if err != nil {
			return err
		}
		slices.SortFunc(smaller, func(a, b *graph.Graph) int { return b.Edges() - a.Edges() })
		pending[last] = nil
		pending = append(pending[:last], smaller...)
	}
	return nil
}

// divide cuts a piece at its mean density, and returns the pieces on both sides that may still reach the least density.
func (d *decomposition) divide(piece *graph.Graph) ([]*graph.Graph, error) {
	whole := Layer{Weight: piece.Weight(), Vertices: piece.Labels}
	for _, label := range piece.Labels {
		whole.Weight += d.held[label]
	}
	upper, err := d.cut(piece, whole.density())
	if err != nil {
		return nil, err
	}
	order := whole.density().Rat().Cmp(d.least)
	if !slices.Contains(upper, false) {
		if order >= 0 {
			d.mu.Lock()
			defer d.mu.Unlock()
			d.found = append(d.found, whole)
		}
		return nil, nil
	}
	if order <= 0 {
		return components.Split(piece.Induce(upper), nil), nil
	}
	for v, label := range piece.Labels {
		if !upper[v] {
			d.held[label] += piece.DegreeWithin(uint32(v), upper)
		}
	}
	return components.Split(piece, upper), nil
}

// cut marks the vertices of a piece whose layers have at least the given density.
func (d *decomposition) cut(piece *graph.Graph, density exact.Fraction) ([]bool, error) {
	if piece.Len() == 1 {
		return []bool{true}, nil
	}
	price := exact.Fraction{Num: density.Num / d.unit, Den: density.Den}.Reduced()
	held := func(v uint32) int64 { return d.held[piece.Labels[v]] / d.unit }
	return flow.CutHolding(d.ctx, inUnits(piece, d.unit), price, held)
}

// commonUnit returns the greatest common divisor of the weights, and of what the vertices hold.
func commonUnit(g *graph.Graph, held []int64) int64 {
	if g.Weights == nil {
		return 1
	}
	unit := int64(0)
	for _, weights := range [][]int64{g.Weights, held} {
		for i := 0; i < len(weights) && unit != 1; i++ {
			unit = exact.GCD(weights[i], unit)
		}
	}
	return max(unit, 1)
}

func inUnits(g *graph.Graph, unit int64) *graph.Graph {
	if unit == 1 {
		return g
	}
	scaled := *g
	scaled.Weights = make([]int64, len(g.Weights))
	for arc, weight := range g.Weights {
		scaled.Weights[arc] = weight / unit
	}
	return &scaled
}

// merge joins the parts of equal density, and puts the densest first.
func merge(found []Layer) (layers []Layer) {
	slices.SortFunc(found, func(a, b Layer) int { return b.density().Compare(a.density()) })
	for i, part := range found {
		if i == 0 || part.density().Compare(found[i-1].density()) != 0 {
			layers = append(layers, Layer{})
		}
		last := &layers[len(layers)-1]
		last.Weight += part.Weight
		last.Vertices = append(last.Vertices, part.Vertices...)
	}
	for _, layer := range layers {
		slices.Sort(layer.Vertices)
	}
	return layers
}
