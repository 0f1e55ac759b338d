// Package product applies the degree-product rule to an edge list in memory, which is cheaper than building its graph.
//
// In a directed optimum of density λ and ratio r, each source has a degree of at least λ/(2√r), and each target one of at
// least λ√r/2. So whatever the ratio, the degrees at the ends of each of its edges multiply to λ²/4 or more. The same
// holds for a score under a skew.
package product

import (
	"math"
	"math/big"
	"math/bits"
	"sort"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// Ranked is a list with the classes of its degrees, which take less of the cache than the degrees would.
type Ranked struct {
	list    *graph.List
	out, in []peel.Class
}

// Rank counts the degrees of a list.
func Rank(l *graph.List) Ranked {
	out, in := l.Degrees()
	return Ranked{l, peel.ClassesOf(out), peel.ClassesOf(in)}
}

// Prune returns rows that hold every optimum of at least a squared density, with all its edges. Other subgraphs may lose
// some of theirs.
func (r Ranked) Prune(squared *big.Rat) *graph.List {
	least := exact.Ceil(exact.Quo(squared, exact.Int(4)))
	for {
		kept := r.atLeast(least)
		if rows := kept.Rows(); rows <= 2*kept.Vertices || rows > r.list.Rows()/2 {
			return kept
		}
		r = Rank(kept)
	}
}

// Top returns about a share of the rows: those of the highest products.
func (r Ranked) Top(share float64) *graph.List {
	return r.atLeast(peel.TopValue(r.list, share, func(e graph.Edge) int64 { return largest(r.out[e.From], r.in[e.To]) }))
}

// largest returns the largest product of two classes, or the largest integer if it is above that.
func largest(a, b peel.Class) int64 {
	product, fits := exact.Product(a.Highest(), b.Highest())
	if !fits {
		return math.MaxInt64
	}
	return product
}

// atLeast keeps the rows whose classes can reach a product.
func (r Ranked) atLeast(least int64) *graph.List {
	var needs [peel.Classes]peel.Class
	for out := range needs {
		needs[out] = peel.Class(sort.Search(peel.Classes, func(in int) bool { return largest(peel.Class(out), peel.Class(in)) >= least }))
	}
	l := r.list
	kept := &graph.List{Vertices: l.Vertices, Sum: l.Sum, Blocks: make([]graph.Block, len(l.Blocks))}
	scratch := make([][]uint32, parallel.Cores())
	parallel.For(len(scratch), len(l.Blocks), func(worker, i int) {
		scratch[worker] = r.passing(l.Blocks[i].Edges, &needs, scratch[worker][:0])
		kept.Blocks[i] = pick(l.Blocks[i], scratch[worker])
	})
	return kept
}

// passing appends the rows whose target has the class that their source needs.
func (r Ranked) passing(edges []graph.Edge, needs *[peel.Classes]peel.Class, rows []uint32) []uint32 {
	for first := 0; first < len(edges); first += 64 {
		for word := r.test(edges[first:min(first+64, len(edges))], needs); word != 0; word &= word - 1 {
			rows = append(rows, uint32(first+bits.TrailingZeros64(word)))
		}
	}
	return rows
}

// test returns a bit for each of up to 64 rows. It neither branches nor stores, so that its cache misses overlap.
func (r Ranked) test(edges []graph.Edge, needs *[peel.Classes]peel.Class) (passed uint64) {
	out, in := r.out, r.in
	for i, e := range edges {
		spare := int64(in[e.To]) - int64(needs[out[e.From]])
		passed |= uint64(^spare) >> 63 << (i & 63)
	}
	return passed
}

// pick returns some rows of a block.
func pick(b graph.Block, rows []uint32) graph.Block {
	switch {
	case len(rows) == len(b.Edges):
		return b
	case b.Weights == nil:
		return graph.Block{Edges: gather.At(b.Edges, rows)}
	}
	return graph.Block{Edges: gather.At(b.Edges, rows), Weights: gather.At(b.Weights, rows)}
}
