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
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/solve/sequence"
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
	if answer.Subgraph.Len() > 0 {
		answer.Subgraph = sequence.For(question.Objective{}, g.Compare).Groups(answer.Subgraph)[0]
	}
	return Solution{Best: group.Of(g, answer.Subgraph), Upper: answer.Bound, Finished: answer.Exact, Definitive: true, WinsTies: true}, err
}

func TestASearchEndsWithTheOptimumOrWithALimitAndBoundsAroundIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 10, true)
		e := enginetest.Open(t, enginetest.Draw(t, drawn, false))
		m := drawn.Matrix(false)
		for rest := NewRemainder(e, 2); rest.Wanted > 0 && m.Used() != 0; {
			search := New(e, plain{}, Options{GroupFile: GroupFile(e, false), Exactly: rapid.SampledFrom([]*question.Objective{nil, {Scale: 1}}).Draw(t, "sweeps")})
			o, err := Narrow(search, rest)
			if !o.Ended() && err == nil {
				o, err = search.Finish(rest.Reduction.Survivors)
			}
			o, err = search.End(o, err)
			enginetest.Check(t, err)
			answer := o.Best
			largest := m.Canonical()
			optimum := m.Density(largest)
			if answer.Value.Cmp(optimum) > 0 || answer.Bound.Cmp(optimum) < 0 || o.Finished != (o.Limit == nil) {
				t.Fatalf("%+v with the limit %+v; the optimum is %v", answer, o.Limit, optimum)
			}
			if !o.Finished {
				return
			}
			sides, err := answer.Sides(t.Context(), e.Store)
			enginetest.Check(t, err)
			if got := enginetest.SetOf(sides[0]); got != largest {
				t.Fatalf("got %b, want %b", got, largest)
			}
			enginetest.Check(t, rest.Remove(group.List(answer)))
			m = m.Without(largest, largest)
		}
	})
}
