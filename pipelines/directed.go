package pipelines

import (
	"context"
	"math"
	"math/big"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/table"
)

// directedProblem is the directed densest subgraph among some ratios |S|/|T|, as a reduce.Problem. A value is a
// squared density. Its pruning rule is in xycore.go.
type directedProblem struct {
	question.Objective
	solve solver
	// largestProduct asks for the core of the largest x·y instead, and a value is then 4·x·y. The same rules hold
	// for it: each of its edges has a degree product of a quarter of the value, and it lies in some ratio's core.
	largestProduct bool
	question.Ratios
	// product is the highest degree product that the tables have been pruned by.
	product *big.Int
}

// directedMethod is an in-memory solver of package directed.
type directedMethod func(ctx context.Context, g *graph.Graph, lower *big.Rat) (directed.Answer, error)

// densestBy returns the problem whose final solver is the given one. Lower bounds come from the fastest.
func densestBy(method directedMethod) func(task) *directedProblem {
	solve := func(ctx context.Context, g *load.Graph, lower *big.Rat, final bool) (reduce.Solution, error) {
		if final {
			return solveDirected(ctx, method, g, lower)
		}
		return solveDirected(ctx, directed.Exact, g, lower)
	}
	return func(t task) *directedProblem { return &directedProblem{Objective: t.objective, solve: solve} }
}

func solveDirected(ctx context.Context, method directedMethod, g *load.Graph, lower *big.Rat) (reduce.Solution, error) {
	answer, err := method(ctx, g.List.Bipartite(), lower)
	return directedSolution(g, answer), err
}

func directedSolution(g *load.Graph, answer directed.Answer) reduce.Solution {
	return reduce.Solution{Best: group.Of(g, answer.Subgraph), Upper: answer.Bound, Finished: answer.Exact}
}

// bestScore returns the solver of auto.
func bestScore(o question.Objective, budget engine.Budget) solver {
	return func(ctx context.Context, g *load.Graph, lower *big.Rat, _ bool) (reduce.Solution, error) {
		answer, err := directed.Solve(parallel.WithRoom(ctx, budget.MaxEdges), g.List, int64(o.Skew), lower)
		found := directedSolution(g, answer)
		found.Best = found.Best.Scored(o)
		found.Definitive = true
		return found, err
	}
}

func cpApprox(t task) *directedProblem {
	return densestBy(func(ctx context.Context, g *graph.Graph, _ *big.Rat) (directed.Answer, error) {
		answer, err := directed.CPApprox(ctx, g, t.Epsilon)
		answer.Exact = ctx.Err() == nil
		return answer, err
	})(t)
}

func coreApprox(t task) *directedProblem {
	solve := func(ctx context.Context, g *load.Graph, _ *big.Rat, _ bool) (reduce.Solution, error) {
		product := cores.LargestProduct(ctx, g.List.Bipartite())
		found := reduce.Solution{Best: group.Of(g, product.Core), Upper: exact.Mul(exact.Int(4), product.Bound), Finished: true}
		if found.Best != nil {
			valueByProduct(found.Best, [2]int64{product.X, product.Y})
			found.Finished = found.Upper.Cmp(found.Best.Value) == 0
		}
		return found, nil
	}
	return &directedProblem{Objective: t.objective, solve: solve, largestProduct: true}
}

func valueByProduct(core *group.Group, least [2]int64) {
	core.Core = least
	core.Value = exact.Mul(exact.Int(4), exact.Int(least[0]), exact.Int(least[1]))
}

func (*directedProblem) Threshold(lower *big.Rat) *big.Rat { return lower }
func (*directedProblem) Sampling() passes.Sampling         { return passes.Sampling{ByProduct: true} }
func (*directedProblem) NeedsSolver() bool                 { return false }

func (*directedProblem) Covered(rank *big.Int) *big.Rat {
	return exact.Mul(exact.Int(4), new(big.Rat).SetInt(rank))
}

func (*directedProblem) Raise(threshold *big.Rat, share float64) *big.Rat {
	return exact.FromFloat(exact.Float(threshold) * (1 + share))
}

func (d *directedProblem) Solve(ctx context.Context, g *load.Graph, lower *big.Rat, final bool) (reduce.Solution, error) {
	return d.solve(ctx, g, lower, final)
}

// Judge takes the table and its best star as lower bounds. No (S,T) is denser than √(largest out · largest in).
func (d *directedProblem) Judge(t *table.Table) reduce.Judgement {
	j := reduce.Judgement{Upper: exact.Mul(exact.Int(t.Sides[0].MaxDegree), exact.Int(t.Sides[1].MaxDegree))}
	whole := group.OfTable(t).Scored(d.Objective)
	if whole == nil {
		return j
	}
	if d.largestProduct {
		valueByProduct(whole, whole.LeastDegrees())
		j.Lower = whole.Value
		j.Upper = exact.Mul(exact.Int(4), j.Upper)
	} else {
		j.Lower = exact.Max(whole.Value, d.starValue(t))
	}
	if d.induced(whole) {
		j.Answer = whole
	}
	return j
}

func (d *directedProblem) starValue(t *table.Table) *big.Rat {
	return d.Value(t.Star.Weight, t.Star.Count, 1)
}

// induced reports whether a table is sure to have all the edges between its sources and targets. The product rule
// drops edges and not vertices, but none between two vertices of high enough degrees.
func (d *directedProblem) induced(whole *group.Group) bool {
	if min(whole.Sources, whole.Targets) == 1 {
		return true
	}
	least := whole.LeastDegrees()
	product := new(big.Int).Mul(big.NewInt(least[0]), big.NewInt(least[1]))
	return d.product != nil && product.Cmp(d.product) >= 0
}

// offerStar makes an answer of the best star, if the survivors don't fit and the search has nothing better.
func offerStar(search *reduce.Search, problem *directedProblem, from *engine.Survivors) error {
	best := search.Best()
	starIsBetter := best != nil && !problem.largestProduct && problem.starValue(from.Table).Cmp(best.Value) > 0
	wanted := best == nil || starIsBetter
	if from.Fits() || !wanted {
		return nil
	}
	star := from.Branch()
	defer star.Close()
	if err := search.Advance(star, "star", table.Step{Around: new(table.Around(from.Table.Star))}); err != nil {
		return err
	}
	search.Consider(star.Table, nil)
	return nil
}

// ratios returns the ends of the problem's ratios that a subgraph of the table can have.
func (d *directedProblem) ratios(t *table.Table) (low, high *big.Rat) {
	low = exact.Max(d.Low, d.Skew.Clamp(big.NewRat(1, max(t.Sides[1].Nodes, 1))))
	high = exact.Min(d.High, d.Skew.Clamp(exact.Int(max(t.Sides[0].Nodes, 1))))
	return low, high
}

// halves returns the problems on either side of a ratio, that of the best group first.
func (d *directedProblem) halves(middle *big.Rat, best *group.Group) [2]*directedProblem {
	below := *d
	below.High = middle
	above := *d
	above.Low = middle
	if best != nil && big.NewRat(best.Sources, best.Targets).Cmp(middle) > 0 {
		return [2]*directedProblem{&above, &below}
	}
	return [2]*directedProblem{&below, &above}
}

func (d *directedProblem) Loads(t *table.Table) *reduce.Loads {
	if d.largestProduct {
		return nil
	}
	low, high := d.ratios(t)
	root := math.Pow(exact.Float(exact.Mul(low, high)), 0.25)
	return &reduce.Loads{Costs: [2]float64{1 / root, root}, Upper: d.loadBound}
}

// loadBound uses weight ≤ loads[0]·|S| + loads[1]·|T|, which peaks at an end of the ratios. A score that is clamped
// at an end can come as close as it likes to what the larger side alone would have there.
func (d *directedProblem) loadBound(t *table.Table, loads [2]*big.Rat) (upper *big.Rat) {
	low, high := d.ratios(t)
	for _, ratio := range []*big.Rat{low, high} {
		sum := exact.Add(exact.Mul(loads[0], ratio), loads[1])
		upper = exact.Max(upper, exact.Quo(exact.Mul(sum, sum), ratio))
	}
	lowest, highest := d.Skew.Ratios()
	for side, clamps := range [2]bool{d.Skew > 0 && high.Cmp(highest) >= 0, d.Skew > 0 && low.Cmp(lowest) <= 0} {
		if clamps {
			upper = exact.Max(upper, exact.Mul(exact.Int(4), loads[side], loads[side], highest))
		}
	}
	return upper
}
