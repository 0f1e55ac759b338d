package inmemory

import (
	"context"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/cores"
	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/inmemory/directed"
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/inmemory/sized"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
)

func sides(g *graph.Graph) (sources, targets brute.Set) {
	return brute.SetOf(g.Labels[:g.Sources]), brute.SetOf(g.Labels[g.Sources:])
}

func ended() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

// between fails unless found ≤ optimum ≤ bound ≤ factor·found. A nil factor skips the last part.
func between(t *rapid.T, found, optimum, bound, factor *big.Rat) {
	t.Helper()
	tooLoose := factor != nil && bound.Cmp(exact.Mul(found, factor)) > 0
	if found.Cmp(optimum) > 0 || bound.Cmp(optimum) < 0 || tooLoose {
		t.Fatalf("found %v, optimum %v, bound %v, factor %v", found, optimum, bound, factor)
	}
}

func TestDensestIsTheUnionOfAllOptima(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 11, true)
		m := g.Matrix(false)
		optimum, union := m.Densest(1, g.N)
		floor := exact.Mul(optimum, big.NewRat(rapid.Int64Range(0, 4).Draw(t, "floor"), 4))
		answer, err := densest.Exact(context.Background(), g.List(), floor)
		if err != nil || !answer.Exact || brute.SetOf(answer.Subgraph.Labels) != union || answer.Bound.Cmp(optimum) != 0 {
			t.Fatalf("got %+v, %v; want %b at %v", answer, err, union, optimum)
		}
		if want := m.Between(union, union) / 2; answer.Subgraph.Weight() != want {
			t.Fatalf("weight %d, want %d", answer.Subgraph.Weight(), want)
		}
		greedy := densest.Greedy(g.List())
		between(t, m.Density(brute.SetOf(greedy.Subgraph.Labels)), optimum, greedy.Bound, exact.Int(2))
		stopped, _ := densest.Exact(ended(), g.List(), nil)
		between(t, m.Density(brute.SetOf(stopped.Subgraph.Labels)), optimum, stopped.Bound, exact.Int(2))
	})
}

func TestProveFailsBelowTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 9, true)
		optimum, _ := g.Matrix(false).Densest(1, g.N)
		num, den := optimum.Num().Int64(), optimum.Denom().Int64()
		if _, err := densest.Prove(context.Background(), g.List(), num, den); err != nil {
			t.Fatal(err)
		}
		if _, err := densest.Prove(context.Background(), g.List(), 100*num-1, 100*den); err == nil {
			t.Fatal("proved a density below the optimum")
		}
	})
}

func TestDirectedExactAlgorithms(t *testing.T) {
	for name, solve := range map[string]func(context.Context, *graph.Graph, *big.Rat) (directed.Answer, error){
		"auto": directed.Exact, "cp-exact": directed.CPExact, "dc-exact": directed.DCExact, "core-exact": directed.CoreExact,
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			g := brute.Draw(t, 7, true)
			m := g.Matrix(true)
			wantS, wantT := m.DirectedDensest()
			optimum := m.Squared(wantS, wantT)
			floor := exact.Mul(optimum, big.NewRat(rapid.Int64Range(0, 2).Draw(t, "floor"), 2))
			answer, err := solve(context.Background(), g.List().Bipartite(), floor)
			if s, d := sides(answer.Subgraph); err != nil || !answer.Exact || s != wantS || d != wantT {
				t.Fatalf("got %b→%b, %v; want %b→%b", s, d, err, wantS, wantT)
			}
			stopped, _ := solve(ended(), g.List().Bipartite(), nil)
			between(t, m.Squared(sides(stopped.Subgraph)), optimum, stopped.Bound, nil)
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
		auto, _ := directed.Exact(context.Background(), b, nil)
		dc, _ := directed.DCExact(context.Background(), b, nil)
		cp, _ := directed.CPExact(context.Background(), b, nil)
		for _, other := range []*graph.Graph{dc.Subgraph, cp.Subgraph} {
			if directed.Better(other, auto.Subgraph) || directed.Better(auto.Subgraph, other) {
				t.Fatalf("auto %v, other %v", directed.Squared(auto.Subgraph), directed.Squared(other))
			}
		}
	})
}

func TestDirectedApproximations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 7, true)
		m := g.Matrix(true)
		optimum := m.Squared(m.DirectedDensest())
		core := directed.CoreApprox(context.Background(), g.List().Bipartite())
		between(t, m.Squared(sides(core.Subgraph)), optimum, core.Bound, exact.Int(4))

		epsilon := rapid.SampledFrom([]float64{1e-9, 0.01, 0.2, 2}).Draw(t, "epsilon")
		factor := exact.Add(exact.Int(1), exact.FromFloat(epsilon))
		cp, err := directed.CPApprox(context.Background(), g.List().Bipartite(), epsilon)
		if err != nil {
			t.Fatal(err)
		}
		between(t, m.Squared(sides(cp.Subgraph)), optimum, cp.Bound, exact.Mul(factor, factor))
	})
}

// Example 4.1 of Ma et al. 2020, on which peeling by the smallest degree alone goes wrong.
func TestPaperExampleHasDensitySix(t *testing.T) {
	g := brute.Graph{N: 55}
	for c := range 36 {
		g.Rows = append(g.Rows, brute.Row{From: 19 + c, To: 0}, brute.Row{From: 19 + c, To: 1 + c/2})
	}
	answer, err := directed.Exact(context.Background(), g.List().Bipartite(), nil)
	approx := directed.CoreApprox(context.Background(), g.List().Bipartite())
	for _, sub := range []*graph.Graph{answer.Subgraph, approx.Subgraph} {
		if err != nil || directed.Squared(sub).Cmp(exact.Int(36)) != 0 {
			t.Fatalf("squared density %v, %v; want 36", directed.Squared(sub), err)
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

func TestCores(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 9, true)
		m, built := g.Matrix(false), g.List().Undirected()
		numbers, profile := cores.Decompose(built, cores.Level{})
		for v, k := range numbers {
			inside, _ := m.Core(k, k)
			above, _ := m.Core(k+1, k+1)
			if label := int(built.Labels[v]); !inside.Has(label) || above.Has(label) {
				t.Fatalf("vertex %d has core number %d", label, k)
			}
		}
		for _, level := range profile {
			core, _ := m.Core(level.Number, level.Number)
			if int64(core.Len()) != level.Vertices || m.Between(core, core)/2 != level.Weight {
				t.Fatalf("level %+v, core %b", level, core)
			}
		}
	})
}

func TestLargestProduct(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 8, false)
		g.Sum = rapid.Bool().Draw(t, "sum")
		m := g.Matrix(true)
		var x, y int64
		for i := int64(1); i <= int64(len(g.Rows)); i++ {
			for j := x*y/i + 1; ; j++ {
				if s, _ := m.Core(i, j); s == 0 {
					break
				}
				x, y = i, j
			}
		}
		got := cores.LargestProduct(context.Background(), g.List().Bipartite())
		wantS, wantT := m.Core(x, y)
		if s, d := sides(got.Core); got.X != x || got.Y != y || s != wantS || d != wantT {
			t.Fatalf("got [%d,%d] %b→%b, want [%d,%d] %b→%b", got.X, got.Y, s, d, x, y, wantS, wantT)
		}
	})
}

func TestSizeBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 11, true)
		m, built := g.Matrix(false), g.List().Undirected()
		k := rapid.IntRange(1, built.Len()).Draw(t, "k")
		for _, p := range []sized.Params{{Min: k, Max: 1 << 30}, {Min: k, Max: k}, {Min: 1, Max: k}} {
			optimum, _ := m.Densest(p.Min, p.Max)
			for _, ctx := range []context.Context{context.Background(), ended()} {
				answer, err := sized.Solve(ctx, built, p)
				if err != nil || answer.Subgraph.Len() < p.Min || answer.Subgraph.Len() > p.Max {
					t.Fatalf("%+v: %d vertices, %v", p, answer.Subgraph.Len(), err)
				}
				found := m.Density(brute.SetOf(answer.Subgraph.Labels))
				between(t, found, optimum, answer.Bound, nil)
				if p.Max > built.Len() {
					between(t, found, optimum, optimum, exact.Int(3))
				}
			}
		}
	})
}
