// The default algorithm's rounds of flow peeling. table.Flow has one round, and the proof that it loses nothing.

package pipelines

import (
	"math/big"
	"math/bits"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// flowPeel is a reduction that is being peeled by flow.
type flowPeel struct {
	*reduce.Reduction
	// cases holds the ratios of the latest round's cases.
	cases []question.Ratios
}

// gain is what a round has achieved.
type gain struct {
	// stuck tells that more rounds would be too slow, and raised that local groups have raised the threshold.
	stuck, raised bool
	// meagre tells that the next round is unlikely to delete half of the edges.
	meagre bool
}

// peel runs rounds until the survivors fit, shrink too slowly, or are better left to sweeps. It raises the threshold to
// the last of the wished-for local groups, as it finds them.
func (f *flowPeel) peel(s *autoSearch, wish local.Wish) (err error) {
	const (
		solvesInAPass = 4 // of the largest graph that fits
		nearlyAll     = 0.95
	)
	e := s.task.engine
	for last := (gain{}); err == nil; {
		s.Consider(f.Table, f.Threshold)
		if wish.Single() {
			f.Threshold = exact.Max(f.Threshold, s.Lower())
		}
		// Survivors that fit may take so long to solve that a pass at a raised threshold costs less than it saves.
		worthAnotherRound := last.raised && f.Edges() > solvesInAPass*e.Budget.MaxEdges/int64(wish.Groups)
		// If the best group so far is nearly the whole input, no set is likely to be sparse.
		isEven := s.Best() != nil && s.Best().Table != nil && float64(f.Edges()) >= evenlyDense*float64(e.Input.Edges())
		// A round gains little without a threshold, without locality, or if many groups fill the budget many times.
		// It may still pay if a cluster runs it.
		isCrowded := wish.Groups == question.AllGroups && f.Edges() > solvesInAPass*e.Budget.MaxEdges
		roundsPay := !last.stuck && !last.meagre && f.Threshold.Sign() > 0 && (f.Local() && !isCrowded || f.RoundBeatsDriver())
		switch {
		case f.Fits() && !worthAnotherRound || s.BelowFloor() || !f.Local() && isEven:
			return nil
		case !roundsPay && reduce.CanSweep(e, f.Table):
			return nil
		case !last.stuck:
			last, err = f.round(s, wish)
		case !f.Table.Regrouped && f.Table.Locality() < nearlyAll:
			last = gain{}
			err = f.Regroup(s.Context(), s.problem.Display(f.Threshold))
		default:
			return nil
		}
	}
	return err
}

// round runs one round. Where the edges of an undirected graph are scattered over the partitions, a flow deletes no
// more than the degrees do, so it peels by those.
func (f *flowPeel) round(s *autoSearch, wish local.Wish) (gain, error) {
	const noticeable = 1.005
	if !f.Local() && !f.Table.Directed {
		return gain{stuck: true}, f.Peel(func(pace engine.Pace) *engine.Peeling {
			s.Consider(f.Table, f.Threshold)
			leftToSweeps := reduce.CanSweep(s.task.engine, f.Table) && !f.RoundBeatsDriver()
			if leftToSweeps || pace.Passes > 0 && f.tooSlow(s, pace) {
				return nil
			}
			return s.Peeling(f.Threshold)
		})
	}
	before := f.Table
	step := f.price(s.task.objective, f.Table, f.Threshold)
	step.Wish = wish
	if err := f.Flow(s.Context(), s.problem.Display(f.Threshold), step, s.records); err != nil {
		return gain{}, err
	}
	ranking := local.Ranking{Wish: wish}
	ranking.Add(f.Groups...)
	s.offerLocal(ranking, true)
	raised := false
	if last := ranking.Last(); last != nil {
		raised = s.problem.Display(last.Value()) > noticeable*s.problem.Display(f.Threshold)
		f.Threshold = exact.Max(f.Threshold, last.Value())
	}
	// The first round with cases only tells each end of an arc where the other is live.
	warmingUp := f.Table.HasCases && !before.HasCases && len(before.Parts) > 1
	stuck := f.tooSlow(s, engine.Pace{Before: before}) || before.Edges() == f.Edges()
	settled := !raised && !warmingUp
	return gain{stuck: stuck && settled, raised: raised, meagre: settled && f.Edges() > before.Edges()/2}, nil
}

// tooSlow reports whether a few more passes at this pace would make neither the edges fit nor, if they don't yet, the
// vertices.
func (f *flowPeel) tooSlow(s *autoSearch, pace engine.Pace) bool {
	e := s.task.engine
	soon := f.Table.Nodes() - int64(reduce.Hasty)*(pace.Before.Nodes()-f.Table.Nodes())
	verticesWillFit := !reduce.CanSweep(e, f.Table) && reduce.NodesFit(e, soon) && pace.Passes <= 2*int64(reduce.Hasty)
	return !verticesWillFit && reduce.Hasty.RunsOut(pace, f.Edges(), e.Budget)
}

// price returns the next round on a table, with a case for each interval of ratios. It drops those in which nothing is
// live, and shares the free cases out among the others, because narrower intervals have higher prices.
func (f *flowPeel) price(o question.Objective, t *table.Table, threshold *big.Rat) table.Flow {
	const (
		mostPrice = 1<<61 - 1
		narrowest = 1.02 // high/low
	)
	previous, live := f.cases, t.LiveCases
	inherits := t.HasCases && previous != nil
	if !inherits {
		sizes := [2]int64{t.Sides[0].Nodes, t.Sides[1].Nodes}
		previous = []question.Ratios{o.PossibleRatios(threshold, sizes, [2]int64{t.Sides[0].MaxDegree, t.Sides[1].MaxDegree})}
		live = 1
	}
	// The first round is hasty, because it is the largest and may yet raise the threshold.
	step := table.Flow{Scale: flow.ScaleFor(t.Weight()), Least: o.Display(threshold) * float64(o.Scale), Hasty: !inherits}
	f.cases = nil
	for parent, ratios := range previous {
		if live>>parent&1 == 0 {
			continue
		}
		for _, piece := range o.Cut(ratios, narrowest, table.MaxCases/bits.OnesCount64(live)) {
			prices := o.Prices(threshold, piece, step.Scale)
			f.cases = append(f.cases, piece)
			step.Prices = append(step.Prices, [2]int64{min(prices[0], mostPrice), min(prices[1], mostPrice)})
			if inherits {
				step.Parents = append(step.Parents, parent)
			}
		}
	}
	return step
}
