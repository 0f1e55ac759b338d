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
	// groups is the best local groups of that round. Removals since then may have broken some.
	groups []local.Group
}

// progress is what a round has achieved.
type progress struct {
	// stuck tells that more rounds would be too slow, and raised that local groups have raised the threshold.
	stuck, raised bool
}

// peel runs rounds until the survivors fit or shrink too slowly. It raises the threshold to the last of the wished-for
// local groups, as it finds them.
func (f *flowPeel) peel(s *autoSearch, wish local.Wish) (err error) {
	const (
		solvesInAPass = 4 // of the largest graph that fits
		nearlyAll     = 0.95
	)
	e := s.task.engine
	for last := (progress{}); err == nil; {
		s.Consider(f.Table, f.Threshold)
		if wish.Single() {
			f.Threshold = exact.Max(f.Threshold, s.Lower())
		}
		// Survivors that fit may take so long to solve that a pass at a raised threshold costs less than it saves.
		worthAnotherRound := last.raised && f.Edges() > solvesInAPass*e.Budget.MaxEdges/int64(wish.Groups)
		// If the best group so far is nearly the whole input, no set is likely to be sparse.
		isEven := s.Best() != nil && s.Best().Table != nil && float64(f.Edges()) >= evenlyDense*float64(e.Input.Edges())
		switch {
		case f.Fits() && !worthAnotherRound || s.BelowFloor() || !f.Local() && isEven:
			return nil
		case !last.stuck:
			last, err = f.round(s, wish)
		case !f.Table.Regrouped && f.Table.Locality() < nearlyAll:
			last = progress{}
			err = f.Regroup(s.Context(), s.problem.Display(f.Threshold))
		default:
			return nil
		}
	}
	return err
}

// round runs one round. Where the edges of an undirected graph are scattered over the partitions, a flow deletes no
// more than the degrees do, so it peels by those.
func (f *flowPeel) round(s *autoSearch, wish local.Wish) (progress, error) {
	const noticeable = 1.005
	budget := s.task.engine.Budget
	if !f.Local() && !f.Table.Directed {
		return progress{stuck: true}, f.Peel(func(pace engine.Pace) *engine.Peeling {
			s.Consider(f.Table, f.Threshold)
			if pace.Passes > 0 && reduce.Hasty.RunsOut(pace, f.Edges(), budget) {
				return nil
			}
			return s.Peeling(f.Threshold)
		})
	}
	before := f.Table
	step := f.price(s.task.objective, f.Table, f.Threshold)
	step.Wish = wish
	if err := f.Flow(s.Context(), s.problem.Display(f.Threshold), step, s.records); err != nil {
		return progress{}, err
	}
	ranking := local.Ranking{Wish: wish}
	ranking.Add(f.Groups...)
	s.offerLocal(ranking, true)
	f.groups = ranking.Groups
	raised := false
	if last := ranking.Last(); last != nil {
		raised = s.problem.Display(last.Value()) > noticeable*s.problem.Display(f.Threshold)
		f.Threshold = exact.Max(f.Threshold, last.Value())
	}
	// The first round with cases only tells each end of an arc where the other is live.
	warmingUp := f.Table.HasCases && !before.HasCases && len(before.Parts) > 1
	stuck := reduce.Hasty.RunsOut(engine.Pace{Before: before}, f.Edges(), budget) || before.Edges() == f.Edges()
	return progress{stuck: stuck && !raised && !warmingUp, raised: raised}, nil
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

// peelForFewer raises the threshold to that of ever fewer local groups, until the survivors fit or only one is left.
func (f *flowPeel) peelForFewer(s *autoSearch, groups int) error {
	skew := s.task.objective.Skew
	for !f.Fits() && !s.BelowFloor() {
		share := min(float64(s.task.engine.Budget.MaxEdges)/float64(f.Edges()), 1)
		groups = min(leading(f.groups, share*3/4), groups*3/4)
		if groups <= 1 {
			return f.peel(s, local.Wish{Groups: 1, Skew: skew})
		}
		f.Threshold = exact.Max(f.Threshold, f.groups[groups-1].Value())
		if err := f.peel(s, local.Wish{Groups: question.AllGroups, Skew: skew}); err != nil {
			return err
		}
	}
	return nil
}

// leading returns how many of the first groups have no more than a share of the weight of all.
func leading(groups []local.Group, share float64) int {
	room := 0.0
	for _, g := range groups {
		room += share * float64(g.Weight)
	}
	for i, g := range groups {
		room -= float64(g.Weight)
		if room < 0 {
			return i
		}
	}
	return len(groups)
}
