package pipelines

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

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
