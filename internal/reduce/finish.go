package reduce

import (
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/table"
)

// Patience is how many more passes a peel may need, at its current pace, before something else is tried.
type Patience int64

// The degrees of patience.
const (
	Hasty   Patience = 3
	Brisk   Patience = 12
	patient Patience = 200
)

// rule returns the round that deletes what no optimum at the threshold holds.
func (s *Search) rule(threshold *big.Rat) table.Peel {
	filter := s.problem.Filter(threshold)
	return table.Peel{Min: filter.Min, Joint: filter.Joint, Cascade: !s.options.OneHop}
}

func (s *Search) peeling(threshold *big.Rat) *engine.Peeling {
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
		if pace.Passes > 0 && s.tooSlow(pace, survivors.Edges(), patience) {
			return nil
		}
		return s.peeling(s.Threshold())
	})
}

func (s *Search) tooSlow(pace engine.Pace, edges int64, patience Patience) bool {
	room := s.engine.Budget.MaxEdges - s.engine.Budget.MaxEdges/8 // the vertices take some of it
	deleted := pace.Before.Edges() - edges
	return deleted*int64(patience) < edges-room || pace.Passes > 4*int64(patience)+1
}

// Finish peels survivors that hold every optimum, and solves them. If they can't be made to fit, the search ends
// with its best answer and bound. The caller's survivors stay as they are.
func (s *Search) Finish(from *engine.Survivors) error {
	survivors := from.Branch()
	defer survivors.Close()
	if err := s.Peel(survivors, Brisk); err != nil {
		return err
	}
	if survivors.Fits() {
		return s.HandOff(survivors, s.Lower())
	}
	return s.Unstall(survivors)
}

// Unstall goes on where a brisk peel has left survivors that don't fit. It probes above the threshold for better
// bounds, peels on, and at last balances the edges for a close upper bound.
func (s *Search) Unstall(survivors *engine.Survivors) error {
	for patience := Brisk; patience != patient; {
		if s.Conclude() {
			return nil
		}
		before := s.Lower()
		if err := s.squeeze(survivors); err != nil {
			return err
		}
		if s.done || s.engine.Journal.Stopped() {
			return nil
		}
		if s.Lower().Cmp(before) == 0 {
			patience = patient
		}
		if err := s.Peel(survivors, patience); err != nil {
			return err
		}
		if survivors.Fits() {
			return s.HandOff(survivors, s.Lower())
		}
	}
	if s.Conclude() {
		return nil
	}
	if err := s.balance(survivors); err != nil {
		return err
	}
	if !s.Conclude() {
		s.engine.RecordStall(survivors.Table)
	}
	return nil
}
