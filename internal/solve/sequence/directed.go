package sequence

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/solve/product"
)

// Directed is the directed densest subgraph, or that of the best score. Its heaviest optimum is one group.
type Directed struct{ Skew exact.Skew }

// Groups returns the optimum itself.
func (Directed) Groups(optimum *graph.Graph) []*graph.Graph { return []*graph.Graph{optimum} }

func (d Directed) value(g *graph.Graph) *big.Rat {
	return d.Skew.SquaredScore(g.Weight(), int64(g.Sources), int64(g.Len()-g.Sources))
}

func (Directed) lower(squared *big.Rat, share float64) *big.Rat {
	return exact.FromFloat(exact.Float(squared) * share * share)
}

func (d Directed) build(l *graph.List, squared *big.Rat) *graph.Graph {
	low, high := d.Skew.Ratios()
	x, y := exact.CoreDegrees(squared, low, high)
	if x+y > 2 {
		out, in := l.Degrees()
		l = l.Keep(func(v uint32) bool { return out[v] >= x }, func(v uint32) bool { return in[v] >= y })
	}
	return product.Rank(l).Prune(squared).Bipartite()
}

// prices has a case for each interval of ratios.
func (d Directed) prices(g *graph.Graph, squared *big.Rat, scale int64) (cases [][2]int64) {
	const widest, mostCases = 1.4, 128
	low, high := exact.PossibleRatios(squared, [2]int64{int64(g.Sources), int64(g.Len() - g.Sources)}, peel.LargestDegrees(g))
	ends := exact.CutRatios(d.Skew.Clamp(low), d.Skew.Clamp(high), widest, mostCases)
	for i, end := range ends[1:] {
		cases = append(cases, exact.RatioPrices(squared, ends[i], end, scale))
	}
	return cases
}

// few is high, because a peel takes a cut for each interval of ratios.
func (Directed) few() int { return 16 }

func (d Directed) solve(ctx context.Context, g *graph.Graph, squared *big.Rat) (*graph.Graph, error) {
	answer, err := directed.MaxSkew(ctx, g, int64(d.Skew), squared)
	if err == nil && !answer.Exact {
		err = ctx.Err()
	}
	return answer.Subgraph, err
}
