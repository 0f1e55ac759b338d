package reduce

import (
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/table"
)

// balance tightens the upper bound of a stalled search by rounds of table.Balance, in a few passes.
func (s *Search) balance(from *engine.Survivors) error {
	const (
		mostPasses  = 16
		closeEnough = 1.005 // the ratio of the bounds, and of one pass's to the next
	)
	loads := s.problem.Loads(from.Table)
	if loads == nil {
		return nil
	}
	survivors := from.Branch()
	defer survivors.Close()
	step := table.Balance{Costs: loads.Costs, LoadBits: table.LoadBits(max(from.Table.Sides[0].MaxDegree, from.Table.Sides[1].MaxDegree))}
	chain := (s.options.BalanceRounds + mostPasses/2 - 1) / (mostPasses / 2)
	if len(from.Table.Hubs) > 0 {
		chain = 1 // a hub's load is known only between jobs
	}
	last := math.Inf(1)
	for pass := 0; pass < mostPasses && step.Round < s.options.BalanceRounds && !s.Proved(); pass++ {
		var steps []table.Step
		for ; len(steps) < chain && step.Round < s.options.BalanceRounds; step.Round++ {
			steps = append(steps, table.Step{Balance: new(step)})
		}
		if err := s.Advance(survivors, "balance", steps...); err != nil {
			return err
		}
		t := survivors.Table
		unit := int64(1) << step.LoadBits
		bound := loads.Upper(t, [2]*big.Rat{big.NewRat(t.Sides[0].MaxLoad, unit), big.NewRat(t.Sides[1].MaxLoad, unit)})
		s.Tighten(s.Lower(), bound)
		shown := s.problem.Display(bound)
		if shown <= closeEnough*s.problem.Display(s.Lower()) || chain > 1 && closeEnough*shown > last {
			return nil
		}
		last = shown
	}
	return nil
}
