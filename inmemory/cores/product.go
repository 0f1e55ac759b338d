package cores

import (
	"context"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/peel"
)

// Product is an [x,y]-core: every source has at least X outgoing weight, and every target at least Y incoming.
type Product struct {
	Core *graph.Graph
	X, Y int64
	// Bound is at least the x·y of every core. It is X·Y unless the search was stopped.
	Bound *big.Rat
}

// LargestProduct is Core-Approx (Algorithm 6): the core of a bipartite graph with the largest x·y, and of those
// the one with the smallest x. Its density is at least √(x·y), and no subgraph is denser than 2√(x·y).
//
// The pairs that have a core form a staircase with O(√m) corners. Two linear peels lead from one corner to the
// next, and corners that can't beat the best product are skipped.
func LargestProduct(ctx context.Context, g *graph.Graph) Product {
	best := Product{Core: &graph.Graph{Offsets: []uint32{0}}, Bound: exact.Int(0)}
	gamma := exact.Int(peel.Run(g, peel.Unit()).Degeneracy())
	needed := exact.Mul(gamma, gamma)
	for x := int64(1); ; {
		g = g.Core(x, 1)
		if g.Len() == 0 {
			return best
		}
		y := highest(g, false, x)
		core := g.Core(x, y)
		x = highest(core, true, y)
		if product := exact.Mul(exact.Int(x), exact.Int(y)); product.Cmp(best.Bound) > 0 {
			best = Product{core.Core(x, y), x, y, product}
			needed = exact.Max(needed, exact.Add(product, exact.Int(1)))
		}
		if y == 1 {
			return best
		}
		if ctx.Err() != nil {
			best.Bound = exact.Max(best.Bound, exact.Mul(exact.Int(highest(g, true, 1)), exact.Int(y-1)))
			return best
		}
		x = max(x+1, exact.Ceil(exact.Quo(needed, exact.Int(y-1))))
	}
}

// highest returns the largest minimum degree that one side can have while each vertex of the other side keeps
// a degree of at least fixed, as all do at the start.
func highest(g *graph.Graph, sources bool, fixed int64) int64 {
	degrees := peel.Degrees(g, 0, g.Len())
	first, last := g.Sources, g.Len()
	if sources {
		first, last = 0, g.Sources
	}
	queue := peel.NewQueue(degrees[first:last])
	top := int64(0)
	for queue.Len() > 0 {
		item, degree := queue.Pop()
		top = max(top, degree)
		v := item + uint32(first)
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			if degrees[u] < fixed {
				continue
			}
			degrees[u] -= g.ArcWeight(arc)
			if degrees[u] < fixed {
				for back := g.Offsets[u]; back < g.Offsets[u+1]; back++ {
					queue.Lower(g.Heads[back]-uint32(first), g.ArcWeight(back))
				}
			}
		}
	}
	return top
}
