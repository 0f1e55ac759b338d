package pipelines

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/table"
)

// squeeze peels a copy above the floor until it fits, and solves that. This raises the floor, and it bounds the
// optimum, because an optimum above the squeezing level would have survived.
func (s *search) squeeze(t *table.Table) error {
	const mostRounds, spareRounds = 96, 32
	c := s.from(t)
	defer c.close()
	level, step := exact.Max(s.level(), exact.Int(1)), 1.0/64
	for rounds, shrinking := 0, true; !c.fits(); rounds++ {
		if rounds == mostRounds {
			return nil
		}
		// The level rises no further than it must, because the bound can't get below it.
		for ; !shrinking || !bites(s.rule(level), c.Table); step = min(2*step, 0.25) {
			level, shrinking = s.above(level, step), true
		}
		rule, before := s.rule(level), c.Edges()
		rule.Cascade = false // it could overshoot to nothing
		if err := c.advance("squeeze", s.goal.display(level), table.Step{Peel: &rule}); err != nil {
			return err
		}
		s.consider(c.Table, level)
		// At this pace, will it fit while there are rounds to spare?
		left := float64(c.Edges()) * math.Pow(float64(c.Edges())/float64(before), float64(mostRounds-spareRounds-rounds))
		shrinking = left < float64(s.budget.maxEdges) && rounds < mostRounds-spareRounds
	}
	if c.Edges() == 0 && s.level().Cmp(level) < 0 {
		return nil
	}
	return s.handOver(c.Table, level)
}

// above returns a level that is higher by about the given share. Where the rule depends only on the level's
// ceiling, it is the lowest level with that ceiling.
func (s *search) above(level *big.Rat, share float64) *big.Rat {
	higher := exact.FromFloat(exact.Float(level) * (1 + share))
	if _, squared := s.goal.(*directedGoal); squared {
		return higher
	}
	return exact.Add(exact.Int(max(exact.Ceil(level), exact.Floor(higher))), big.NewRat(1, 1<<40))
}
