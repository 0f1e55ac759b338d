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

// finishDirected is finish for all ratios: first the product rule with exact degrees, then intervals of ratios.
func (s *search) finishDirected(goal *directedGoal, t *table.Table) error {
	c := s.from(t)
	defer c.close()
	for before := int64(math.MaxInt64); ; {
		s.consider(c.Table, s.floor)
		if c.fits() || c.Edges() >= before-before/4 {
			break
		}
		before, goal.product = c.Edges(), goal.sieve(s.floor).Product
		if err := c.advance("degree product", goal.display(s.floor), table.Step{Product: &table.Product{Min: goal.product}}); err != nil {
			return err
		}
	}
	if !c.fits() && (s.best == nil || !goal.byProduct() && exact.SquaredDensity(c.Star.Weight, c.Star.Count, 1).Cmp(s.best.value) > 0) {
		star, around := s.from(c.Table), table.Around(c.Star)
		defer star.close()
		if err := star.advance("star", goal.display(s.floor), table.Step{Around: &around}); err != nil {
			return err
		}
		s.consider(star.Table, nil)
	}
	return s.byRatios(goal, c.Table)
}

// byRatios peels a table to the core of the goal's ratios. If that doesn't fit, it halves the ratios, because
// narrower intervals have much smaller cores.
func (s *search) byRatios(goal *directedGoal, t *table.Table) error {
	const narrow = 2 // high/low
	c := s.from(t)
	defer c.close()
	if err := s.peel(c, 3); err != nil {
		return err
	}
	if !c.fits() && s.settled() {
		return nil
	}
	// Beyond these ratios the core's degrees no longer change on one side, and only grow on the other.
	low, high := goal.ratios(c.Table)
	reach := max(exact.Float(s.floor)/4, 1)
	from, to := max(exact.Float(low), 1/reach), min(exact.Float(high), reach)
	if c.fits() || to <= narrow*from && (goal.low != nil || goal.high != nil) {
		return s.finish(c.Table)
	}
	middle := exact.FromFloat(math.Sqrt(from * to))
	halves := [2]directedGoal{*goal, *goal}
	halves[0].high, halves[1].low = middle, middle
	if s.best != nil && big.NewRat(s.best.sources, s.best.targets).Cmp(middle) > 0 {
		halves[0], halves[1] = halves[1], halves[0]
	}
	var bound *big.Rat
	done := true
	for i := range halves {
		half := *s
		half.goal = &halves[i]
		if err := half.byRatios(&halves[i], c.Table); err != nil || s.soft.Err() != nil && !half.done && s.stopped() {
			return err
		}
		bound, done = exact.Max(bound, half.bound), done && half.done
	}
	s.done = done
	s.tighten(s.floor, bound)
	return nil
}

// recount replaces an inexact directed group by all the edges between its sources and targets.
func (r *run) recount(g *group) (*group, error) {
	sides := g.sides()
	t, err := r.partition(passes.Sieve{Only: &[2][]uint64{r.keysOf(sides[0]), r.keysOf(sides[1])}}, 0)
	if err != nil {
		return nil, err
	}
	whole := storedGroup(t)
	whole.bound, whole.least = g.bound, g.least
	return whole, nil
}
