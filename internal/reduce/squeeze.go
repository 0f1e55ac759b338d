package reduce

import (
	"math"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/table"
)

// squeeze peels a copy at a threshold above the lower bound until it fits, and solves that. This may raise the
// lower bound, and it gives an upper one, because an optimum above that threshold would have survived.
func (s *Search) squeeze(from *engine.Survivors) (Outcome, error) {
	const mostRounds, spareRounds = 96, 32
	survivors := from.Branch()
	defer survivors.Close()
	threshold := exact.Max(s.Threshold(), exact.Int(1))
	rise := 1.0 / 64
	onCourse := true
	for round := 0; !survivors.Fits(); round++ {
		if round == mostRounds {
			return Outcome{}, nil
		}
		// The threshold rises no further than it must, because the upper bound can't get below it.
		for !onCourse || !engine.Deletes(s.rule(threshold), survivors.Table) {
			threshold = s.problem.Raise(threshold, rise)
			rise = min(2*rise, 0.25)
			onCourse = true
		}
		rule := s.rule(threshold)
		rule.Cascade = false // it could overshoot to nothing
		rule.Shares = survivors.Recording()
		before := float64(survivors.Edges())
		if err := survivors.Advance(s.Context(), engine.NewRound("squeeze", s.problem.Display(threshold), table.Step{Peel: &rule})); err != nil {
			return Outcome{}, err
		}
		s.Consider(survivors.Table, threshold)
		// At this pace, will it fit while there are rounds to spare?
		after := float64(survivors.Edges())
		roundsLeft := mostRounds - spareRounds - round
		onCourse = roundsLeft > 0 && after*math.Pow(after/before, float64(roundsLeft)) < float64(s.engine.Budget.MaxEdges)
	}
	if survivors.Edges() == 0 && !s.KeepsOptimum(threshold) {
		return Outcome{}, nil
	}
	return s.HandOff(survivors, threshold)
}
