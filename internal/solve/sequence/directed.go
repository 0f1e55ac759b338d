package sequence

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/product"
)

// directedProblem is the directed densest subgraph, or that of the best score. Its heaviest optimum stays whole here,
// because the cases of a search compare optima by their weight. The pipeline cuts it into its pieces.
type directedProblem struct{ question.Objective }

// Groups returns the optimum itself.
func (directedProblem) Groups(optimum *graph.Graph) []*graph.Graph { return []*graph.Graph{optimum} }

func (d directedProblem) objective() question.Objective { return d.Objective }

func (d directedProblem) build(l *graph.List, squared *big.Rat) *graph.Graph {
	least := d.Degrees(squared, d.AllRatios())
	if x, y := least[0], least[1]; x+y > 2 {
		out, in := l.Degrees()
		l = l.Keep(func(v uint32) bool { return out[v] >= x }, func(v uint32) bool { return in[v] >= y })
	}
	return product.Rank(l).Prune(squared).Bipartite()
}

// few is high, because a peel takes a cut for each interval of ratios.
func (directedProblem) few() int { return 16 }

func (d directedProblem) solve(ctx context.Context, g *graph.Graph, squared *big.Rat) (*graph.Graph, error) {
	answer, err := directed.MaxSkew(ctx, g, int64(d.Skew), squared)
	if err == nil && !answer.Exact {
		err = ctx.Err()
	}
	return answer.Subgraph, err
}
