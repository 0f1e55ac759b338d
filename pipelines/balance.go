package pipelines

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/table"
)

// defaultBalanceRounds limits the rounds of load balancing after a stall.
const defaultBalanceRounds = 64

// balancer is a goal whose optimum is bounded by the loads of any split of the edges.
type balancer interface {
	// costs returns what to divide the load of each side by, or false if loads don't apply.
	costs(t *table.Table) ([2]float64, bool)
	// loadBound returns the bound that the largest load of each side proves.
	loadBound(t *table.Table, loads [2]*big.Rat) *big.Rat
}

// balancing is the state of the load-balancing rounds on a stalled table.
type balancing struct {
	*search
	*cursor
	balancer
	step table.Balance
}

// balance tightens the bound of a stalled search. In an undirected one, it also tries to prove that the most
// loaded vertices hold the optimum.
func (s *search) balance(t *table.Table) error {
	const (
		batch       = 8
		closeEnough = 1.005
	)
	goal, ok := s.goal.(balancer)
	if !ok {
		return nil
	}
	b := balancing{search: s, cursor: s.from(t), balancer: goal}
	defer b.close()
	if b.step.Costs, ok = goal.costs(t); !ok {
		return nil
	}
	b.step.LoadBits = table.LoadBits(max(t.Sides[0].MaxDegree, t.Sides[1].MaxDegree))
	tight := func() bool { return s.goal.display(s.bound) <= closeEnough*s.goal.display(s.floor) }
	// Nothing is left to gain once the bound is close to an answer that doesn't fit.
	hopeless := func() bool { return tight() && s.best != nil && s.best.table != nil }
	for next := batch; b.step.Round < s.balanceRounds && !s.settled() && !hopeless(); {
		before := s.bound
		if err := b.rounds(min(batch, s.balanceRounds-b.step.Round)); err != nil {
			return err
		}
		if !t.Directed && (b.step.Round >= next || tight()) && !hopeless() {
			if err := b.stableSet(); err != nil {
				return err
			}
			next *= 2
		}
		if tight() || t.Directed && b.step.Round > batch && exact.Float(s.bound) > exact.Float(before)/closeEnough {
			return nil
		}
	}
	return nil
}

func (b *balancing) load(parts int64) *big.Rat { return big.NewRat(parts, 1<<b.step.LoadBits) }

func (b *balancing) rounds(n int) error {
	for n > 0 {
		chain := min(n, max(b.RoundsPerJob, 1))
		if len(b.Hubs) > 0 {
			chain = 1 // a hub's load is known only between jobs
		}
		var steps []table.Step
		for range chain {
			step := b.step
			steps, b.step.Round, b.step.MarkFrom = append(steps, table.Step{Balance: &step}), step.Round+1, 0
		}
		if err := b.advance("balance", b.goal.display(b.floor), steps...); err != nil {
			return err
		}
		b.tighten(b.floor, b.loadBound(b.Table, [2]*big.Rat{b.load(b.Sides[0].MaxLoad), b.load(b.Sides[1].MaxLoad)}))
		n -= chain
	}
	return nil
}

// stableSet solves the most loaded vertices that fit. Then it balances with every edge that leaves them pinned to
// its outer end. If no outer load reaches the floor, no outer vertex can be in an optimum, and the answer is exact.
func (b *balancing) stableSet() error {
	const mostPinned = 12
	// An edge among the inner vertices has two of their arcs. The margin is for the memory of the vertices.
	room, from := b.budget.maxEdges*3/2, uint32(0)
	for _, class := range slices.Backward(slices.Sorted(maps.Keys(b.LoadArcs))) {
		if room -= b.LoadArcs[class]; room < 0 {
			break
		}
		from = class
	}
	if from == 0 {
		return nil
	}
	inner := b.from(b.Table)
	defer inner.close()
	if err := inner.advance("stable set", b.goal.display(b.floor), table.Step{Peel: &table.Peel{BelowLoad: from}}); err != nil || !inner.fits() {
		return err
	}
	g, err := b.handOff(inner.Table)
	if err == nil {
		err = b.solveIn(g, nil)
	}
	edge := math.Ldexp(float64(math.Float32frombits(from<<15)), -int(b.step.LoadBits))
	if err != nil || edge >= exact.Float(b.floor) {
		return err
	}
	pinned := balancing{b.search, b.from(b.Table), b.balancer, b.step}
	defer pinned.close()
	pinned.step.MarkFrom, pinned.step.Pin = from, true
	for range mostPinned {
		if err := pinned.rounds(1); err != nil {
			return err
		}
		if b.load(pinned.Sides[0].OuterLoad).Cmp(b.floor) < 0 {
			err := b.solveIn(g, b.floor)
			b.complete = nil // it holds the optimum, but not its whole core
			return err
		}
	}
	return nil
}
