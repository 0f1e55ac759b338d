package reduce

import (
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// FlowRule is what flow peeling needs to know of a problem.
type FlowRule struct {
	// Cases returns at least one case, and at most table.MaxCases. For each optimum worth at least the threshold, one
	// of them must have prices that it can pay. A weight of 1 pays scale. If the table's arcs know their live cases,
	// previous lists those.
	Cases func(t *table.Table, threshold *big.Rat, scale int64, previous []Case) []Case
	// SmallShare is the share of the rows that may pass a threshold from local groups. If more do, a sample is taken.
	SmallShare float64
	// Skew makes local groups go by their scores.
	Skew exact.Skew
	// Unstall takes over survivors that hold every optimum, but that flow peeling can't make fit.
	Unstall func(*Search, *engine.Survivors) error
}

// Case is one set of prices. See table.Flow.
type Case struct {
	Prices [2]int64
	// Low and High delimit the problem's own parameter, and Parent is the previous case that this one goes on from.
	Low, High *big.Rat
	Parent    int
}

// peelByFlow runs rounds until a reduction's survivors fit or shrink too slowly. It raises the reduction's
// threshold to the last of the wished-for local groups, as it finds them.
func (s *Search) peelByFlow(r *reduction, rule FlowRule, wish local.Wish) error {
	survivors := r.survivors
	for last := (outcome{}); ; {
		s.Consider(survivors.Table, r.threshold)
		if wish.Single() {
			r.threshold = exact.Max(r.threshold, s.Lower())
		}
		readyToSolve := survivors.Fits() && !s.worthAnotherRound(survivors, wish, last)
		if readyToSolve || s.done {
			return nil
		}
		var err error
		switch {
		case !survivors.Local() && s.evenlyDense(survivors):
			return nil
		case !last.stuck:
			last, err = s.flowRound(r, rule, wish)
		case worthRegrouping(survivors):
			last = outcome{}
			err = survivors.Regroup(s.Context(), s.problem.Display(r.threshold))
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// outcome is what a round of flow peeling has achieved.
type outcome struct {
	// stuck tells that more rounds would be too slow, and raised that local groups have raised the threshold.
	stuck, raised bool
}

// worthAnotherRound reports whether survivors that fit would take so long to solve that a pass at a raised threshold
// costs less than it saves.
func (s *Search) worthAnotherRound(survivors *engine.Survivors, wish local.Wish, last outcome) bool {
	const solvesInAPass = 4 // of the largest graph that fits
	return last.raised && survivors.Edges() > solvesInAPass*s.engine.Budget.MaxEdges/int64(wish.Groups)
}

// evenlyDense reports whether the best group so far is nearly the whole input, so that no set is likely to be sparse.
func (s *Search) evenlyDense(survivors *engine.Survivors) bool {
	best := s.Best()
	return best != nil && best.Table != nil && float64(survivors.Edges()) >= evenlyDense*float64(s.engine.Input.Edges())
}

// worthRegrouping reports whether the survivors have yet to move, and have many edges between their partitions.
func worthRegrouping(survivors *engine.Survivors) bool {
	const nearlyAll = 0.95
	t := survivors.Table
	return !t.Regrouped && t.Locality() < nearlyAll
}

// flowRound runs one round. Where the edges of an undirected graph are scattered over the partitions, a flow deletes
// no more than the degrees do, so it peels by those.
func (s *Search) flowRound(r *reduction, rule FlowRule, wish local.Wish) (outcome, error) {
	survivors := r.survivors
	if !survivors.Local() && !survivors.Table.Directed {
		return outcome{stuck: true}, survivors.Peel(func(pace engine.Pace) *engine.Peeling {
			s.Consider(survivors.Table, r.threshold)
			if pace.Passes > 0 && s.tooSlow(pace, survivors.Edges(), Hasty) {
				return nil
			}
			return s.peeling(r.threshold)
		})
	}
	before := survivors.Table
	step := s.flowStep(r, rule)
	step.Wish = wish
	if err := survivors.Flow(s.Context(), s.problem.Display(r.threshold), step, s.options.Certify); err != nil {
		return outcome{}, err
	}
	ranking := local.Ranking{Wish: wish}
	ranking.Add(survivors.Groups...)
	s.offerLocal(ranking, true)
	r.groups = ranking.Groups
	raised := false
	if last := ranking.Last(); last != nil {
		raised = s.problem.Display(last.Value()) > closeEnough*s.problem.Display(r.threshold)
		r.threshold = exact.Max(r.threshold, last.Value())
	}
	// The first round with cases only tells each end of an arc where the other is live.
	warmingUp := survivors.Table.HasCases && !before.HasCases && len(before.Parts) > 1
	slow := s.tooSlow(engine.Pace{Before: before}, survivors.Edges(), Hasty)
	stuck := slow || before.Edges() == survivors.Edges()
	return outcome{stuck: stuck && !raised && !warmingUp, raised: raised}, nil
}

// flowStep prices the next round.
func (s *Search) flowStep(r *reduction, rule FlowRule) table.Flow {
	const mostPrice = 1<<61 - 1
	t := r.survivors.Table
	step := table.Flow{
		Scale: flow.ScaleFor(t.Weight()),
		Least: s.problem.Display(r.threshold) * float64(s.engine.Input.Scale()),
	}
	if !t.HasCases {
		r.cases = nil
	}
	inherits := r.cases != nil
	step.Hasty = !inherits // the first round is the largest, and may yet raise the threshold
	r.cases = rule.Cases(t, r.threshold, step.Scale, r.cases)
	for _, c := range r.cases {
		step.Prices = append(step.Prices, [2]int64{min(c.Prices[0], mostPrice), min(c.Prices[1], mostPrice)})
		if inherits {
			step.Parents = append(step.Parents, c.Parent)
		}
	}
	return step
}
