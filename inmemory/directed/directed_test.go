package directed

import (
	"context"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
)

func TestDirectedExactAlgorithms(t *testing.T) {
	for name, solve := range map[string]func(context.Context, *graph.Graph, *big.Rat) (Answer, error){
		"auto": Exact, "cp-exact": CPExact, "dc-exact": DCExact, "core-exact": CoreExact,
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			g := brute.Draw(t, 7, true)
			m := g.Matrix(true)
			wantS, wantT := m.DirectedDensest()
			optimum := m.Squared(wantS, wantT)
			lowerBound := exact.Mul(optimum, big.NewRat(rapid.Int64Range(0, 2).Draw(t, "halves"), 2))
			answer, err := solve(context.Background(), g.List().Bipartite(), lowerBound)
			if s, d := brute.Sides(answer.Subgraph); err != nil || !answer.Exact || s != wantS || d != wantT {
				t.Fatalf("got %b→%b, %v; want %b→%b", s, d, err, wantS, wantT)
			}
			stopped, _ := solve(brute.Ended(), g.List().Bipartite(), nil)
			brute.CheckBounds(t, m.Squared(brute.Sides(stopped.Subgraph)), optimum, stopped.Bound, nil)
		}))
	}
}

// Brute force can't reach the sizes at which auto splits spans without a probe, so the methods check each other.
func TestDirectedAlgorithmsAgreeOnLargerGraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 40, true)
		keep := rapid.IntRange(1, g.N).Draw(t, "targets")
		for i, r := range g.Rows {
			if to := r.To % (1 + (r.From*7+i)%keep); to != r.From {
				g.Rows[i].To = to
			}
		}
		b := g.List().Bipartite()
		auto, _ := Exact(context.Background(), b, nil)
		dc, _ := DCExact(context.Background(), b, nil)
		cp, _ := CPExact(context.Background(), b, nil)
		for _, other := range []*graph.Graph{dc.Subgraph, cp.Subgraph} {
			if Better(other, auto.Subgraph) || Better(auto.Subgraph, other) {
				t.Fatalf("auto %v, other %v", Squared(auto.Subgraph), Squared(other))
			}
		}
	})
}

func TestDirectedApproximations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 7, true)
		m := g.Matrix(true)
		optimum := m.Squared(m.DirectedDensest())
		core := CoreApprox(context.Background(), g.List().Bipartite())
		brute.CheckBounds(t, m.Squared(brute.Sides(core.Subgraph)), optimum, core.Bound, exact.Int(4))

		epsilon := rapid.SampledFrom([]float64{1e-9, 0.01, 0.2, 2}).Draw(t, "epsilon")
		factor := exact.Add(exact.Int(1), exact.FromFloat(epsilon))
		cp, err := CPApprox(context.Background(), g.List().Bipartite(), epsilon)
		if err != nil {
			t.Fatal(err)
		}
		brute.CheckBounds(t, m.Squared(brute.Sides(cp.Subgraph)), optimum, cp.Bound, exact.Mul(factor, factor))
	})
}

// Example 4.1 of Ma et al. 2020, on which peeling by the smallest degree alone goes wrong.
func TestPaperExampleHasDensitySix(t *testing.T) {
	g := brute.Graph{N: 55}
	for c := range 36 {
		g.Rows = append(g.Rows, brute.Row{From: 19 + c, To: 0}, brute.Row{From: 19 + c, To: 1 + c/2})
	}
	answer, err := Exact(context.Background(), g.List().Bipartite(), nil)
	approx := CoreApprox(context.Background(), g.List().Bipartite())
	for _, sub := range []*graph.Graph{answer.Subgraph, approx.Subgraph} {
		if err != nil || Squared(sub).Cmp(exact.Int(36)) != 0 {
			t.Fatalf("squared density %v, %v; want 36", Squared(sub), err)
		}
	}
}

func TestDirectedPruningRulesKeepTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 7, true)
		m := g.Matrix(true)
		s, d := m.DirectedDensest()
		ratio := big.NewRat(int64(s.Len()), int64(d.Len()))
		if coreS, coreT := m.Core(exact.CoreDegrees(m.Squared(s, d), ratio, ratio)); s&^coreS != 0 || d&^coreT != 0 {
			t.Fatalf("the core %b→%b misses the optimum %b→%b", coreS, coreT, s, d)
		}
		out, in := g.List().Degrees()
		for _, r := range g.Rows {
			if s.Has(r.From) && d.Has(r.To) && exact.Int(4*out[r.From]*in[r.To]).Cmp(m.Squared(s, d)) < 0 {
				t.Fatalf("the degree product drops %v", r)
			}
		}
	})
}
