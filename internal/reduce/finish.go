package reduce

import (
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// Patience is how many more passes a peel may need, at its current pace, before something else is tried.
type Patience int64

// The degrees of patience.
const (
	Hasty   Patience = 3
	Brisk   Patience = 12
	Patient Patience = 200
)

// rule returns the round that deletes what no optimum at the threshold holds.
func (s *Search) rule(threshold *big.Rat) table.Peel {
	filter := s.problem.Filter(threshold)
	return table.Peel{Min: filter.Min, Joint: filter.Joint, Cascade: !s.options.OneHop}
}

// Peeling returns the pass that deletes what no optimum at the threshold holds.
func (s *Search) Peeling(threshold *big.Rat) *engine.Peeling {
	return &engine.Peeling{Context: s.Context(), Rule: s.rule(threshold), Threshold: s.problem.Display(threshold)}
}

// Advance runs some steps on the survivors, as one pass that the log shows at the search's threshold.
func (s *Search) Advance(survivors *engine.Survivors, kind string, steps ...table.Step) error {
	return survivors.Advance(s.Context(), engine.NewRound(kind, s.problem.Display(s.Threshold()), steps...))
}

// Peel deletes vertices that no optimum holds, until the survivors fit, are stable, or shrink too slowly. Each
// round's table may raise the lower bound, and with it the threshold of the next round.
func (s *Search) Peel(survivors *engine.Survivors, patience Patience) error {
	return survivors.Peel(func(pace engine.Pace) *engine.Peeling {
		s.Consider(survivors.Table, s.Lower())
		if pace.Passes > 0 && patience.RunsOut(pace, survivors.Edges(), s.engine.Budget) {
			return nil
		}
		return s.Peeling(s.Threshold())
	})
}

// RunsOut reports whether a peel that has left so many edges is too slow.
func (p Patience) RunsOut(pace engine.Pace, edges int64, budget engine.Budget) bool {
	room := budget.MaxEdges - budget.MaxEdges/8 // the vertices take some of it
	deleted := pace.Before.Edges() - edges
	return deleted*int64(p) < edges-room || pace.Passes > 4*int64(p)+1
}

// Finish peels survivors that hold every optimum, and solves them. If they can't be made to fit, the search ends
// with its best answer and bound. The caller's survivors stay as they are.
func (s *Search) Finish(from *engine.Survivors) (Outcome, error) {
	survivors := from.Branch()
	defer survivors.Close()
	if err := s.Peel(survivors, Brisk); err != nil {
		return Outcome{}, err
	}
	if survivors.Fits() {
		return s.HandOff(survivors, s.Lower())
	}
	return s.Unstall(survivors)
}

// Unstall goes on where peeling has left survivors that don't fit. If their vertices do, the driver takes over.
// Otherwise, or if that isn't enough, it balances the edges for a close upper bound.
func (s *Search) Unstall(survivors *engine.Survivors) (Outcome, error) {
	canSweep := CanSweep(s.engine, survivors.Table)
	if canSweep && s.options.Exactly != nil {
		return s.Sweep(survivors, s.Lower(), 1)
	}
	for patience := Brisk; canSweep && patience != Patient && !s.Proved(); {
		before := s.Lower()
		if o, err := s.solveTop(survivors); o.Ended() || err != nil {
			return o, err
		}
		if s.Lower().Cmp(before) == 0 {
			patience = Patient
		}
		if err := s.Peel(survivors, patience); err != nil {
			return Outcome{}, err
		}
		if survivors.Fits() {
			return s.HandOff(survivors, s.Lower())
		}
	}
	if err := s.balance(survivors); err != nil || s.Proved() {
		return Outcome{Finished: err == nil}, err
	}
	return Outcome{Limit: s.Stall(survivors.Table)}, nil
}

// Stall returns the limit of a search that can't go on with a table. Where sweeps can finish it, only its vertices need
// room.
func (s *Search) Stall(t *table.Table) *schemas.Limit {
	limit := s.engine.Budget.Stall(t)
	if s.options.Exactly != nil {
		limit.Memory = s.engine.Budget.MemoryForNodes(t.Nodes(), sweep.NodeBytes)
	}
	return limit
}
