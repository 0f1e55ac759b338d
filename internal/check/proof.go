// Package check verifies a result against its input. It is small on purpose, and calls no solver.
package check

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// Proof checks that no subgraph is denser than λ.
//
// A vertex of degree below λ is in no subgraph that is denser and minimal, so all of those lie in what peeling at λ
// leaves. If the edges there can be split between their ends so that no vertex holds more than λ, then any n
// vertices hold at most λ·n, and all the edges among them are part of that.
type Proof struct {
	density *big.Rat
	// edges holds the weight of each edge that is left and not yet split, by its lower and higher vertex.
	edges map[graph.Edge]int64
	loads map[uint32]int64
	// An edge of weight w has w·parts/weight shares, the same for all.
	parts, weight int64
}

func ordered(u, v uint32) graph.Edge { return graph.Edge{From: min(u, v), To: max(u, v)} }

// NewProof peels the rows at the density.
func NewProof(l *graph.List, density *big.Rat) *Proof {
	need := exact.Ceil(density)
	// Repeats only raise these sums, so this first sweep drops nothing that the exact peel would keep.
	for before := math.MaxInt; l.Rows() < before-before/8; {
		out, in := l.Degrees()
		enough := func(v uint32) bool { return out[v]+in[v] >= need }
		before = l.Rows()
		l = l.Keep(enough, enough)
	}
	p := &Proof{density: density, edges: map[graph.Edge]int64{}, loads: map[uint32]int64{}}
	for _, block := range l.Blocks {
		for i, e := range block.Edges {
			weight := int64(1)
			if block.Weights != nil {
				weight = block.Weights[i]
			}
			p.edges[ordered(e.From, e.To)] = merge(p.edges[ordered(e.From, e.To)], weight, l.Sum)
		}
	}
	degree, neighbors := map[uint32]int64{}, map[uint32][]uint32{}
	for e, weight := range p.edges {
		degree[e.From] += weight
		degree[e.To] += weight
		neighbors[e.From] = append(neighbors[e.From], e.To)
		neighbors[e.To] = append(neighbors[e.To], e.From)
	}
	var low []uint32
	for v, d := range degree {
		if d < need {
			low = append(low, v)
		}
	}
	for ; len(low) > 0; low = low[1:] {
		for _, u := range neighbors[low[0]] {
			before := degree[u]
			degree[u] -= p.edges[ordered(u, low[0])]
			if before >= need && degree[u] < need {
				low = append(low, u)
			}
			delete(p.edges, ordered(u, low[0]))
		}
	}
	return p
}

func merge(weight, repeat int64, sum bool) int64 {
	if sum {
		return weight + repeat
	}
	return max(weight, repeat)
}

// Split takes one row of the certificate.
func (p *Proof) Split(source, target uint32, sourceShare, targetShare int64) error {
	if min(sourceShare, targetShare) < 0 || max(sourceShare, targetShare, p.loads[source], p.loads[target]) >= 1<<62 {
		return errors.New("a share is negative or too large")
	}
	weight, needed := p.edges[ordered(source, target)]
	if !needed {
		return nil
	}
	delete(p.edges, ordered(source, target))
	if p.parts == 0 {
		p.parts, p.weight = sourceShare+targetShare, weight
	}
	if p.parts == 0 || exact.CompareProducts(sourceShare+targetShare, p.weight, weight, p.parts) != 0 {
		return errors.New("the shares of an edge don't add up to its weight")
	}
	p.loads[source] += sourceShare
	p.loads[target] += targetShare
	return nil
}

// Check returns an error unless every edge has been split and no vertex is overloaded.
func (p *Proof) Check(id func(uint32) string) error {
	for e := range p.edges {
		return fmt.Errorf("the certificate lacks %d of the edges left at the claimed density, such as %q – %q; the input may hold a denser group",
			len(p.edges), id(e.From), id(e.To))
	}
	if len(p.loads) == 0 {
		return nil
	}
	limit := exact.Floor(exact.Mul(p.density, big.NewRat(p.parts, p.weight)))
	for v, load := range p.loads {
		if load > limit {
			return fmt.Errorf("the certificate loads %q above the claimed density", id(v))
		}
	}
	return nil
}
