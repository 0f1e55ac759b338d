package pipelines

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

// atTheLimit is forAll with weights that add up to the most that is allowed. Equal weights come to differ by a few
// units, which no float can tell.
func atTheLimit(t *testing.T, vertices int, property func(*trial)) {
	forAll(t, vertices, true, func(c *trial) {
		total := int64(0)
		for _, row := range c.Rows {
			total += row.Weight
		}
		factor := (input.MaxWeight - 3*int64(len(c.Rows))) / total
		left := int64(input.MaxWeight)
		for i := range c.Rows {
			c.Rows[i].Weight = c.Rows[i].Weight*factor + rapid.Int64Range(0, 3).Draw(c.T, "noise")
			left -= c.Rows[i].Weight
		}
		c.Rows[0].Weight += left
		c.Weighted = true
		c.Reading.Weight = "3"
		c.Reading.WeightPrecision = new(0)
		c.rewrite()
		c.Params.Output = filepath.Join(c.dir, "out")
		if rapid.Bool().Draw(c.T, "in memory") {
			c.MaxEdges = 0
		}
		property(c)
		if _, err := os.Stat(c.Params.Output); err != nil {
			return
		}
		if _, err := Verify(context.Background(), c.Params.Output, Params{Inputs: c.Inputs}); err != nil {
			c.Fatal(err)
		}
	})
}

// rewrite replaces the input by the trial's rows.
func (c *trial) rewrite() {
	var text strings.Builder
	for _, row := range c.Rows {
		fmt.Fprintf(&text, "%d %d %d\n", row.From, row.To, row.Weight)
	}
	write(c, c.dir, "edges.txt", text.String())
}

// heaviestBest is the directed answer, by arithmetic that no weight overflows.
func heaviestBest(m brute.Matrix, skew int) (sources, targets brute.Set) {
	best := new(big.Rat)
	for s := brute.Set(1); s < 1<<len(m); s++ {
		for t := brute.Set(1); t < 1<<len(m); t++ {
			weight := m.Between(s, t)
			if weight == 0 {
				continue
			}
			score := m.SquaredScore(s, t, int64(skew))
			if cmp.Or(score.Cmp(best), cmp.Compare(weight, m.Between(sources, targets)), s.Len()-sources.Len()) > 0 {
				sources, targets = s, t
				best = score
			}
		}
	}
	return sources, targets
}

// directedGroups checks that the exact groups of a random directed search are the pieces of the heaviest optimum, and
// then of that of what is left.
func (c *trial) directedGroups() {
	p := rapid.SampledFrom([]DensestParams{
		{}, {}, {MaxSkew: 2}, {MaxSkew: 3}, {Algorithm: "cp-exact"}, {Algorithm: "dc-exact"}, {Algorithm: "core-exact"},
	}).Draw(c.T, "problem")
	p.Directed = true
	p.Top = rapid.SampledFrom([]int{1, 3, 20}).Draw(c.T, "top")
	p.BalanceRounds = new(2)
	result := c.must(Densest(context.Background(), c.Params, p))
	c.honest(result)
	m := c.Matrix(true)
	warnings := fmt.Sprint(result.Warnings)
	warned := strings.Contains(warnings, unbrokenTie) || strings.Contains(warnings, unsplitOptimum)
	if warned && c.mostNodes == 0 {
		c.Fatalf("the vertices fit, yet: %s", warnings)
	}
	var want [][2]brute.Set
	for _, s := range result.Subgraphs {
		if len(want) == 0 {
			want = m.Pieces(heaviestBest(m, p.MaxSkew))
		}
		sources, targets := setsOf(s)
		if s.Exact && !warned && want[0] != [2]brute.Set{sources, targets} {
			c.Fatalf("got %b→%b, want %b", sources, targets, want)
		}
		want = want[1:]
		m = m.Without(sources, targets)
	}
	c.complete(result, p.Top, m)
}

func TestDirectedGroupsAreConnected(t *testing.T) { forAll(t, 6, true, (*trial).directedGroups) }

func TestDirectedAtTheLimit(t *testing.T) { atTheLimit(t, 5, (*trial).directedGroups) }

func TestDirectedTiesDoNotDependOnTheBudget(t *testing.T) {
	forAll(t, 6, false, func(c *trial) {
		c.Rows = c.Rows[:min(len(c.Rows), rapid.IntRange(2, 8).Draw(c.T, "kept rows"))]
		c.rewrite()
		c.MaxEdges = rapid.Int64Range(1, 4).Draw(c.T, "budget")
		c.directedGroups()
	})
}

func TestUndirectedAtTheLimit(t *testing.T) {
	atTheLimit(t, 9, func(c *trial) {
		p := DensestParams{Algorithm: rapid.SampledFrom([]string{"auto", "mo"}).Draw(c.T, "algorithm"), Top: 3, BalanceRounds: new(9)}
		result := c.must(Densest(context.Background(), c.Params, p))
		c.honest(result)
		m := c.Matrix(false)
		for _, s := range result.Subgraphs {
			optimum, _ := m.Densest(1, c.N)
			c.sound(s, m, exact.Float(optimum), 0)
			members, _ := setsOf(s)
			if s.Exact && members != m.Canonical() {
				c.Fatalf("got %b, want %b", members, m.Canonical())
			}
			m = m.Without(members, members)
		}
		c.complete(result, p.Top, m)
	})
}

func TestBipartiteAtTheLimit(t *testing.T) {
	atTheLimit(t, 5, func(c *trial) {
		c.Reading.Bipartite = new(true)
		result := c.must(Densest(context.Background(), c.Params, DensestParams{BalanceRounds: new(2)}))
		optimum, _ := c.Matrix(true).Split().Densest(1, 2*c.N)
		s := result.Subgraphs[0]
		weight, _ := s.Weight.Int64()
		if s.Exact && big.NewRat(weight, s.Vertices).Cmp(optimum) != 0 {
			c.Fatalf("got %+v, want %v", s, optimum)
		}
	})
}

func TestApproximationsAtTheLimit(t *testing.T) {
	atTheLimit(t, 5, func(c *trial) {
		p := rapid.SampledFrom([]DensestParams{
			{Algorithm: "greedy"}, {Algorithm: "bahmani"}, {Algorithm: "bahmani", Directed: true},
			{Algorithm: "core-approx", Directed: true}, {Algorithm: "cp-approx", Directed: true},
		}).Draw(c.T, "problem")
		p.BalanceRounds = new(2)
		result := c.must(Densest(context.Background(), c.Params, p))
		m := c.Matrix(p.Directed)
		optimum := math.Sqrt(exact.Float(m.Squared(heaviestBest(m, 0))))
		if !p.Directed {
			density, _ := m.Densest(1, c.N)
			optimum = exact.Float(density)
		}
		factor := 2.2
		if result.Limit != nil {
			factor = 0
		}
		c.sound(result.Subgraphs[0], m, optimum, factor)
	})
}

func TestSizeBoundsAtTheLimit(t *testing.T) {
	atTheLimit(t, 9, func(c *trial) {
		m := c.Matrix(false)
		k := rapid.IntRange(2, m.Used().Len()).Draw(c.T, "k")
		p := rapid.SampledFrom([]DensestParams{{AtLeast: k}, {AtLeast: k, Algorithm: "bahmani"}, {Exactly: k}, {AtMost: k}}).Draw(c.T, "problem")
		p.BalanceRounds = new(0)
		s := c.must(Densest(context.Background(), c.Params, p)).Subgraphs[0]
		optimum, _ := m.Densest(max(p.AtLeast, p.Exactly, 1), cmp.Or(p.AtMost, p.Exactly, c.N))
		c.sound(s, m, exact.Float(optimum), 0)
		members, _ := setsOf(s)
		if s.Exact && m.Density(members).Cmp(optimum) != 0 {
			c.Fatalf("got %+v, want %v", s, optimum)
		}
	})
}

func TestAtMostFindsAnEdge(t *testing.T) {
	forAll(t, 10, true, func(c *trial) {
		c.MaxEdges = rapid.Int64Range(1, 6).Draw(c.T, "budget")
		p := DensestParams{AtMost: rapid.IntRange(2, 4).Draw(c.T, "k"), BalanceRounds: new(0)}
		p.Algorithm = rapid.SampledFrom([]string{"auto", "mo"}).Draw(c.T, "algorithm")
		s := c.must(Densest(context.Background(), c.Params, p)).Subgraphs[0]
		m := c.Matrix(false)
		optimum, _ := m.Densest(1, p.AtMost)
		c.sound(s, m, exact.Float(optimum), 0)
		if s.Edges == 0 || s.Vertices > int64(p.AtMost) {
			c.Fatalf("got %+v", s)
		}
	})
}

func TestLayersAtTheLimit(t *testing.T) {
	atTheLimit(t, 8, func(c *trial) {
		want := c.Matrix(false).Layers()
		last := want[rapid.IntRange(0, len(want)-1).Draw(c.T, "last")]
		least := exact.Floor(last.Density()) + rapid.Int64Range(0, 1).Draw(c.T, "above")
		result := c.must(Layers(context.Background(), c.Params, LayersParams{ExactMinDensity: whole(least)}))
		for len(want) > 0 && want[len(want)-1].Density().Cmp(exact.Int(least)) < 0 {
			want = want[:len(want)-1]
		}
		if result.Exact && len(result.Layers) != len(want) {
			c.Fatalf("got %+v, want %+v", result.Layers, want)
		}
		for i, layer := range result.Layers {
			if layer.Weight != whole(want[i].Weight) || layer.Vertices != int64(want[i].Members.Len()) {
				c.Fatalf("got %+v, want %+v", result.Layers, want)
			}
		}
	})
}

func whole(n int64) json.Number { return json.Number(fmt.Sprint(n)) }

func firstSets(result *schemas.Result) (sources, targets brute.Set) {
	if len(result.Subgraphs) == 0 {
		return 0, 0
	}
	return setsOf(result.Subgraphs[0])
}

func TestOneCoreAtTheLimit(t *testing.T) {
	atTheLimit(t, 8, func(c *trial) {
		p := CoresParams{Directed: rapid.Bool().Draw(c.T, "directed")}
		m := c.Matrix(p.Directed)
		x := m.Between(1<<c.Rows[0].From, m.Used()) + rapid.Int64Range(0, 1).Draw(c.T, "above")
		y := x
		if p.Directed {
			y = c.Rows[0].Weight
			p.ExactX = whole(x)
			p.ExactY = whole(y)
		} else {
			p.ExactK = whole(x)
		}
		sources, targets := firstSets(c.must(Cores(context.Background(), c.Params, p)))
		if wantS, wantT := m.Core(x, y); sources != wantS || targets != wantT {
			c.Fatalf("got %b→%b, want %b→%b", sources, targets, wantS, wantT)
		}
	})
}

func TestBestCoreAtTheLimit(t *testing.T) {
	atTheLimit(t, 7, func(c *trial) {
		p := CoresParams{Directed: rapid.Bool().Draw(c.T, "directed")}
		result := c.must(Cores(context.Background(), c.Params, p))
		if !result.Exact {
			return
		}
		s := result.Subgraphs[0]
		x, _ := cmp.Or(s.X, s.CoreNumber).Int64()
		y, _ := cmp.Or(s.Y, s.CoreNumber).Int64()
		m := c.Matrix(p.Directed)
		sources, targets := setsOf(s)
		wantS, wantT := m.Core(x, y)
		higher, _ := m.Core(x+1, y+1)
		if sources != wantS || targets != wantT || higher != 0 {
			c.Fatalf("got %+v, want %b→%b and nothing in %b", s, wantS, wantT, higher)
		}
	})
}
