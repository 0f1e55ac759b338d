package directed

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// frankWolfe solves the dual program of one ratio (Ma et al. 2022, Algorithm 1): it splits each edge between its
// source and its target so as to lower the largest load per cost. A step costs O(m).
//
// The steps use floats. Whatever is concluded from them is recounted in integers.
type frankWolfe struct {
	g     *graph.Graph
	costs exact.Costs
	// share is the part of each edge that its source holds, indexed by the source's arc.
	share []float32
	// load is each vertex's load per cost.
	load  []float64
	steps int
}

func newFrankWolfe(g *graph.Graph, costs exact.Costs) *frankWolfe {
	f := &frankWolfe{g: g, costs: costs, share: make([]float32, g.Edges()), load: make([]float64, g.Len())}
	for arc := range f.share {
		f.share[arc] = 0.5
	}
	for v := range uint32(g.Len()) {
		f.load[v] = float64(g.Degree(v)) / 2 / float64(f.cost(v))
	}
	return f
}

func (f *frankWolfe) cost(v uint32) int64 {
	if int(v) < f.g.Sources {
		return f.costs.Source
	}
	return f.costs.Target
}

// iterate moves every edge towards its less loaded end, by the step 2/(i+2). Loads change as it goes, so later
// edges see the earlier ones' moves.
func (f *frankWolfe) iterate(steps int) {
	g, load := f.g, f.load
	perSource, perTarget := 1/float64(f.costs.Source), 1/float64(f.costs.Target)
	for range steps {
		f.steps++
		step := 2 / float32(f.steps+2)
		for u := range uint32(g.Sources) {
			own := load[u]
			for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
				v := g.Heads[arc]
				lighter := 0
				if own < load[v] {
					lighter = 1
				}
				share := f.share[arc] + step*(float32(lighter)-f.share[arc])
				moved := float64(share-f.share[arc]) * float64(g.ArcWeight(arc))
				f.share[arc] = share
				own += moved * perSource
				load[v] -= moved * perTarget
			}
			load[u] = own
		}
	}
}

// extract returns the vertices by falling load, and the length and priced density of their densest prefix.
func (f *frankWolfe) extract() (order []uint32, length int, density exact.Fraction) {
	order = make([]uint32, f.g.Len())
	for v := range order {
		order[v] = uint32(v)
	}
	slices.SortFunc(order, func(u, v uint32) int { return cmp.Compare(f.load[v], f.load[u]) })
	taken := make([]bool, f.g.Len())
	density = exact.Zero()
	var prefix exact.Fraction
	for i, v := range order {
		taken[v] = true
		prefix.Num += f.g.DegreeWithin(v, taken)
		prefix.Den += f.cost(v)
		if prefix.Compare(density) >= 0 {
			length, density = i+1, prefix
		}
	}
	return order, length, density
}

// heaviestOutside returns the largest load per cost outside the given vertices, when every edge that leaves
// them lies wholly on its outer end. No set of outer vertices can add more weight per cost than that to any
// subgraph. With no inner vertices it therefore bounds the priced density.
func (f *frankWolfe) heaviestOutside(inner []uint32) *big.Rat {
	g := f.g
	inside := make([]bool, g.Len())
	for _, v := range inner {
		inside[v] = true
	}
	shift := min(24, max(0, 62-bits.Len64(uint64(g.Weight()))))
	load := make([]int64, g.Len())
	for u := range uint32(g.Sources) {
		for arc := g.Offsets[u]; arc < g.Offsets[u+1]; arc++ {
			v, whole := g.Heads[arc], g.ArcWeight(arc)<<shift
			part := min(whole, max(0, int64(float64(f.share[arc])*float64(whole))))
			if inside[u] {
				part = 0
			} else if inside[v] {
				part = whole
			}
			load[u] += part
			load[v] += whole - part
		}
	}
	top := exact.Zero()
	for v, l := range load {
		if !inside[v] {
			top = top.Max(exact.Fraction{Num: l, Den: f.cost(uint32(v))})
		}
	}
	return exact.Quo(top.Rat(), exact.Int(1<<shift))
}
