package reduce

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/table"
)

// closeEnough is the ratio of the bounds at which balancing stops.
const closeEnough = 1.005

// balancing is the state of the load-balancing rounds on stalled survivors.
type balancing struct {
	search    *Search
	survivors *engine.Survivors
	loads     *Loads
	// step is the next round.
	step table.Balance
}

// balance tightens the upper bound of a stalled search. Where loads are values, it also tries to prove that the
// most loaded vertices hold the optimum.
func (s *Search) balance(from *engine.Survivors) (Outcome, error) {
	const batch = 8
	loads := s.problem.Loads(from.Table)
	if loads == nil {
		return Outcome{}, nil
	}
	b := balancing{search: s, survivors: from.Branch(), loads: loads}
	defer b.survivors.Close()
	b.step.Costs = loads.Costs
	b.step.LoadBits = table.LoadBits(max(from.Table.Sides[0].MaxDegree, from.Table.Sides[1].MaxDegree))
	nextProof := batch
	for b.step.Round < s.options.BalanceRounds && !s.Proved() && !b.hopeless() {
		before := exact.Float(s.upper)
		if err := b.rounds(min(batch, s.options.BalanceRounds-b.step.Round)); err != nil {
			return Outcome{}, err
		}
		proofIsDue := b.step.Round >= nextProof || b.tight()
		if loads.AreValues && proofIsDue && !b.hopeless() {
			if o, err := b.stableSet(); o.Ended() || err != nil {
				return o, err
			}
			nextProof *= 2
		}
		stuck := !loads.AreValues && b.step.Round > batch && exact.Float(s.upper) > before/closeEnough
		if b.tight() || stuck {
			return Outcome{}, nil
		}
	}
	return Outcome{}, nil
}

func (b *balancing) tight() bool {
	s := b.search
	return s.problem.Display(s.upper) <= closeEnough*s.problem.Display(s.Lower())
}

// hopeless reports whether the upper bound is close to an answer that doesn't fit, so that nothing is left to gain.
func (b *balancing) hopeless() bool {
	best := b.search.Best()
	return b.tight() && best != nil && best.Table != nil
}

func (b *balancing) load(parts int64) *big.Rat { return big.NewRat(parts, 1<<b.step.LoadBits) }

func (b *balancing) rounds(n int) error {
	for n > 0 {
		chain := min(n, b.survivors.RoundsPerJob())
		if len(b.survivors.Table.Hubs) > 0 {
			chain = 1 // a hub's load is known only between jobs
		}
		var steps []table.Step
		for range chain {
			steps = append(steps, table.Step{Balance: new(b.step)})
			b.step.Round++
			b.step.MarkFrom = 0
		}
		if err := b.search.Advance(b.survivors, "balance", steps...); err != nil {
			return err
		}
		t := b.survivors.Table
		largest := [2]*big.Rat{b.load(t.Sides[0].MaxLoad), b.load(t.Sides[1].MaxLoad)}
		b.search.Tighten(b.search.Lower(), b.loads.Upper(t, largest))
		n -= chain
	}
	return nil
}

// lowestFittingClass returns the load class from which the vertices fit in memory, or 0 if there is none.
func (b *balancing) lowestFittingClass() (lowest uint32) {
	arcs := b.survivors.Table.LoadArcs
	// An edge among these vertices has two of their arcs. The margin is for the memory of the vertices.
	room := b.search.engine.Budget.MaxEdges * 3 / 2
	for _, class := range slices.Backward(slices.Sorted(maps.Keys(arcs))) {
		room -= arcs[class]
		if room < 0 {
			break
		}
		lowest = class
	}
	return lowest
}

// stableSet solves the most loaded vertices that fit. Then it balances with every edge that leaves them pinned to
// its outer end. If no outer load reaches the lower bound, no outer vertex is in an optimum, and the answer is exact.
func (b *balancing) stableSet() (Outcome, error) {
	const mostPinnedRounds = 12
	s := b.search
	class := b.lowestFittingClass()
	if class == 0 {
		return Outcome{}, nil
	}
	inner := b.survivors.Branch()
	defer inner.Close()
	err := s.Advance(inner, "stable set", table.Step{Peel: &table.Peel{BelowLoad: class}})
	if err != nil || !inner.Fits() {
		return Outcome{}, err
	}
	g, err := inner.Load()
	if err != nil {
		return Outcome{}, err
	}
	if _, err := s.Solve(Kernel{Graph: g}); err != nil {
		return Outcome{}, err
	}
	lowestInner := math.Ldexp(float64(math.Float32frombits(class<<15)), -int(b.step.LoadBits))
	if lowestInner >= exact.Float(s.Lower()) {
		return Outcome{}, nil
	}
	pinned := *b
	pinned.survivors = b.survivors.Branch()
	defer pinned.survivors.Close()
	pinned.step.MarkFrom = class
	pinned.step.Pin = true
	for range mostPinnedRounds {
		if err := pinned.rounds(1); err != nil {
			return Outcome{}, err
		}
		if b.load(pinned.survivors.Table.Sides[0].OuterLoad).Cmp(s.Lower()) < 0 {
			o, err := s.Solve(Kernel{Graph: g, Threshold: s.Lower()})
			o.Kernel = nil // it holds the optimum, but not its whole core
			return o, err
		}
	}
	return Outcome{}, nil
}
