package reduce

import (
	"context"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/engine/enginetest"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// plain is the undirected densest subgraph, with as little as the loop needs.
type plain struct{}

func (plain) Filter(threshold *big.Rat) passes.Sieve {
	return passes.Sieve{Min: [2]int64{exact.Ceil(threshold)}}
}
func (plain) Threshold(lower *big.Rat) *big.Rat { return lower }
func (plain) Raise(threshold *big.Rat, share float64) *big.Rat {
	return exact.FromFloat(exact.Float(threshold)*(1+share) + 1)
}
func (plain) Display(value *big.Rat) float64 { return exact.Float(value) }
func (plain) Sampling() passes.Sampling      { return passes.Sampling{} }
func (plain) Covered(rank *big.Int) *big.Rat { return new(big.Rat).SetInt(rank) }
func (plain) NeedsSolver() bool              { return true }
func (plain) Loads(*table.Table) *Loads      { return nil }
func (plain) Judge(t *table.Table) Judgement {
	return Judgement{Answer: group.OfTable(t), Upper: exact.Int(t.Sides[0].MaxDegree)}
}

func (plain) Solve(ctx context.Context, g *load.Graph, lower *big.Rat, _ bool) (Solution, error) {
	answer, err := densest.Exact(ctx, g.List, lower)
	return Solution{Best: group.Of(g, answer.Subgraph), Upper: answer.Bound, Finished: answer.Exact, Definitive: true, WinsTies: true}, err
}

func byDegrees(rest *Remainder, s *Search) error {
	survivors, err := rest.Narrow(s)
	if survivors == nil {
		return err
	}
	return s.Finish(survivors)
}

func byFlow(rest *Remainder, s *Search) error {
	cases := func(_ *table.Table, density *big.Rat, scale int64, _ []Case) []Case {
		price := exact.Floor(exact.Mul(density, exact.Int(scale)))
		return []Case{{Prices: [2]int64{price, price}}}
	}
	return rest.SolveByFlow(s, FlowRule{Cases: cases, SmallShare: 0.5, Unstall: (*Search).Finish})
}

func TestASearchEndsWithTheOptimumOrWithALimitAndBoundsAroundIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 10, true)
		e := enginetest.Open(t, enginetest.Draw(t, drawn, false))
		solve := byDegrees
		if rapid.Bool().Draw(t, "by flow") {
			solve = byFlow
		}
		m := drawn.Matrix(false)
		for rest := NewRemainder(e, 2, nil); rest.Wanted > 0 && m.Used() != 0; {
			search := New(e, plain{}, Options{})
			enginetest.Check(t, solve(rest, search))
			answer := search.Answer()
			optimum, largest := m.Densest(1, drawn.N)
			if answer.Value.Cmp(optimum) > 0 || answer.Bound.Cmp(optimum) < 0 || search.Done() != (e.Journal.Limit == nil) {
				t.Fatalf("%+v with the limit %+v; the optimum is %v", answer, e.Journal.Limit, optimum)
			}
			if !search.Done() {
				return
			}
			if got := enginetest.SetOf(answer.IDs); got != largest {
				t.Fatalf("got %b, want %b", got, largest)
			}
			rest.Remove(answer)
			m = m.Without(largest, largest)
		}
	})
}
