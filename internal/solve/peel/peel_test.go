package peel

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
)

// The large keys put the queue in a heap, and the small ones in buckets.
func TestQueueGivesTheSmallestKey(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		top := rapid.SampledFrom([]int64{10, 1 << 40}).Draw(t, "top")
		keys := rapid.SliceOfN(rapid.Int64Range(0, top), 1, 30).Draw(t, "keys")
		queue := NewQueue(slices.Clone(keys))
		const gone = math.MaxInt64
		for range keys {
			if item := rapid.IntRange(0, len(keys)-1).Draw(t, "item"); keys[item] != gone {
				by := rapid.Int64Range(0, keys[item]).Draw(t, "by")
				queue.Lower(uint32(item), by)
				keys[item] -= by
			}
			item, key := queue.Pop()
			if key != keys[item] || key != slices.Min(keys) {
				t.Fatalf("popped %d with the key %d from %v", item, key, keys)
			}
			keys[item] = gone
		}
	})
}

func TestRunRemovesTheSmallestDegreePerCost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := brute.Draw(t, 10, true).List()
		g, costs := list.Undirected(), Unit()
		if rapid.Bool().Draw(t, "directed") {
			cost := rapid.Int64Range(1, 5)
			g, costs = list.Bipartite(), exact.Costs{Source: cost.Draw(t, "source"), Target: cost.Draw(t, "target")}
		}
		left := slices.Repeat([]bool{true}, g.Len())
		perCost := func(v uint32) exact.Fraction {
			if int(v) < g.Sources {
				return exact.Fraction{Num: g.DegreeWithin(v, left), Den: costs.Source}
			}
			return exact.Fraction{Num: g.DegreeWithin(v, left), Den: costs.Target}
		}
		order := Run(g, costs)
		for i, v := range order.Vertices {
			lower := func(u uint32) bool { return perCost(u).Compare(perCost(v)) < 0 }
			if !left[v] || order.Degrees[i] != perCost(v).Num || slices.ContainsFunc(order.Vertices[i:], lower) {
				t.Fatalf("step %d of %+v is wrong", i, order)
			}
			left[v] = false
		}
	})
}

func TestTheDensestSuffixIsWithinHalf(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 10, true)
		m, g := drawn.Matrix(false), drawn.List().Undirected()
		order := Run(g, Unit())
		suffix, density := order.Densest(g, Unit(), 1, g.Len())
		if counted := m.Density(brute.SetOf(g.Subgraph(suffix).Labels)); counted.Cmp(density.Rat()) != 0 {
			t.Fatalf("the suffix has the density %v, not %v", counted, density)
		}
		optimum, _ := m.Densest(1, drawn.N)
		brute.CheckBounds(t, density.Rat(), optimum, exact.Int(order.Degeneracy()), exact.Int(2))
	})
}

func TestPruneKeepsTheCore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 10, false)
		k := rapid.Int64Range(1, 6).Draw(t, "k")
		list := drawn.List()
		pruned := Prune(list, list.UndirectedDegrees(), k, (*graph.List).UndirectedDegrees).Undirected()
		if want, _ := drawn.Matrix(false).Core(k, k); brute.SetOf(pruned.Core(k, k).Labels) != want {
			t.Fatalf("%v is left, but the core is %b", pruned.Labels, want)
		}
	})
}

func TestTopRankKeepsAboutItsShare(t *testing.T) {
	path := brute.Graph{N: 1001}
	rank := make([]int64, path.N)
	for v := range 1000 {
		path.Rows = append(path.Rows, brute.Row{From: v, To: v + 1})
		rank[v+1] = int64(v + 1)
	}
	if rows := AtLeast(path.List(), rank, TopRank(path.List(), rank, 0.5)).Rows(); rows < 500 || rows > 600 {
		t.Errorf("%d of 1000 rows are kept", rows)
	}
}
