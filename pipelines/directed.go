package pipelines

import (
	"context"
	"math"
	"math/big"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// directedGoal is the directed densest subgraph among some ratios |S|/|T|. A level is a squared density.
//
// For core-approx it is the core of the largest x·y, and a level is 4·x·y. The same rules hold for that: every edge
// of such a core has a degree product of a quarter of the level, and the core lies within that of some ratio.
type directedGoal struct {
	r         *run
	algorithm string
	epsilon   float64
	// low and high delimit the ratios, inclusive. Nil is unbounded.
	low, high *big.Rat
	// product is the highest degree product that the tables have been pruned by.
	product *big.Int
}

func (d *directedGoal) sieve(level *big.Rat) passes.Sieve {
	x, y := exact.CoreDegrees(level, d.low, d.high)
	return passes.Sieve{Min: [2]int64{x, y}, Product: new(big.Int).Quo(level.Num(), new(big.Int).Lsh(level.Denom(), 2))}
}

func (*directedGoal) wanted(floor *big.Rat) *big.Rat { return floor }
func (*directedGoal) sampling() passes.Sampling      { return passes.Sampling{ByProduct: true} }

func (*directedGoal) covered(rank *big.Int) *big.Rat {
	return exact.Mul(exact.Int(4), new(big.Rat).SetInt(rank))
}

func (d *directedGoal) display(level *big.Rat) float64 {
	return math.Sqrt(exact.Float(d.r.unscaled(d.r.unscaled(level))))
}

func (d *directedGoal) byProduct() bool { return d.algorithm == "core-approx" }

func (d *directedGoal) solve(g *load.Graph, floor *big.Rat, final bool) (solution, error) {
	ctx, bipartite := d.r.soft, g.List.Bipartite()
	if d.byProduct() {
		product := cores.LargestProduct(ctx, bipartite)
		best := groupOf(g, product.Core)
		if best != nil {
			best.least, best.value = [2]int64{product.X, product.Y}, exact.Mul(exact.Int(4), exact.Int(product.X), exact.Int(product.Y))
		}
		bound := exact.Mul(exact.Int(4), product.Bound)
		return solution{best, bound, best == nil || bound.Cmp(best.value) == 0}, nil
	}
	solve := directed.Exact
	switch algorithm := d.algorithm; {
	case !final:
	case algorithm == "cp-exact":
		solve = directed.CPExact
	case algorithm == "dc-exact":
		solve = directed.DCExact
	case algorithm == "core-exact":
		solve = directed.CoreExact
	case algorithm == "cp-approx":
		solve = func(ctx context.Context, g *graph.Graph, _ *big.Rat) (directed.Answer, error) {
			answer, err := directed.CPApprox(ctx, g, d.epsilon)
			answer.Exact = ctx.Err() == nil
			return answer, err
		}
	}
	answer, err := solve(ctx, bipartite, floor)
	return solution{groupOf(g, answer.Subgraph), answer.Bound, answer.Exact}, err
}

// induced reports whether a group is sure to have all the edges between its sources and targets. The product
// rule drops edges and not vertices, but none between two vertices of high enough degrees.
func (d *directedGoal) induced(g *group) bool {
	least := g.leastDegrees()
	return d.product != nil && new(big.Int).Mul(big.NewInt(least[0]), big.NewInt(least[1])).Cmp(d.product) >= 0
}

// judge takes the table and its best star as floors. No (S,T) is denser than √(largest out · largest in).
func (d *directedGoal) judge(t *table.Table) (answer *group, floor, bound *big.Rat) {
	bound = exact.Mul(exact.Int(t.Sides[0].MaxDegree), exact.Int(t.Sides[1].MaxDegree))
	if answer = storedGroup(t); answer == nil {
		return nil, nil, bound
	}
	if d.byProduct() {
		answer.least = answer.leastDegrees()
		answer.value, bound = exact.Mul(exact.Int(4), exact.Int(answer.least[0]), exact.Int(answer.least[1])), exact.Mul(exact.Int(4), bound)
		floor = answer.value
	} else {
		floor = exact.Max(answer.value, exact.SquaredDensity(t.Star.Weight, t.Star.Count, 1))
	}
	if min(answer.sources, answer.targets) > 1 && !d.induced(answer) {
		answer = nil
	}
	return answer, floor, bound
}

// ratios returns the ends of the goal's ratios that a subgraph of the table can have.
func (d *directedGoal) ratios(t *table.Table) (low, high *big.Rat) {
	return exact.Max(d.low, big.NewRat(1, max(t.Sides[1].Nodes, 1))), exact.Min(d.high, exact.Int(max(t.Sides[0].Nodes, 1)))
}

func (d *directedGoal) costs(t *table.Table) ([2]float64, bool) {
	low, high := d.ratios(t)
	root := math.Pow(exact.Float(exact.Mul(low, high)), 0.25)
	return [2]float64{1 / root, root}, !d.byProduct()
}

// loadBound uses weight ≤ loads[0]·|S| + loads[1]·|T|, which peaks at an end of the ratios.
func (d *directedGoal) loadBound(t *table.Table, loads [2]*big.Rat) (bound *big.Rat) {
	low, high := d.ratios(t)
	for _, ratio := range []*big.Rat{low, high} {
		sum := exact.Add(exact.Mul(loads[0], ratio), loads[1])
		bound = exact.Max(bound, exact.Quo(exact.Mul(sum, sum), ratio))
	}
	return bound
}
