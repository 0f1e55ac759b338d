package graph_test

import (
	"cmp"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
)

// matrixOf returns the weights between the labels of g, and fails if a list is out of order or has a repeat.
func matrixOf(t *rapid.T, g *graph.Graph, n int) brute.Matrix {
	m := brute.Graph{N: n}.Matrix(true)
	for v := range uint32(cmp.Or(g.Sources, g.Len())) {
		heads := g.Neighbors(v)
		for i, u := range heads {
			if i > 0 && heads[i-1] >= u {
				t.Fatalf("vertex %d has the heads %v", v, heads)
			}
			m[g.Labels[v]][g.Labels[u]] = g.ArcWeight(g.Offsets[v] + uint32(i))
		}
	}
	return m
}

func same(t *rapid.T, g *graph.Graph, want brute.Matrix) {
	t.Helper()
	if got := matrixOf(t, g, len(want)); !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v; want %v", got, want)
	}
}

func TestBuildingMergesRepeats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 12, true)
		same(t, g.List().Undirected(), g.Matrix(false))
		same(t, g.List().Bipartite(), g.Matrix(true))
		paired := g.List().Paired()
		same(t, paired, g.Matrix(true))
		if sources, targets := brute.Sides(paired); sources != targets {
			t.Fatalf("the paired sides are %b and %b", sources, targets)
		}
	})
}

func TestCoresAndSubgraphs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 12, true)
		m, built := g.Matrix(true), g.List().Bipartite()
		degree := rapid.Map(rapid.IntRange(0, built.Len()-1), func(v int) int64 { return built.Degree(uint32(v)) })
		x, y := degree.Draw(t, "x"), degree.Draw(t, "y")
		sources, targets := m.Core(x, y)
		same(t, built.Core(x, y), m.Without(^sources, ^targets))

		sub := built.Induce(rapid.SliceOfN(rapid.Bool(), built.Len(), built.Len()).Draw(t, "keep"))
		sources, targets = brute.Sides(sub)
		same(t, sub, m.Without(^sources, ^targets))
	})
}

func TestListDegreesAndKeep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 12, true)
		g.Sum = true
		m := g.Matrix(true)
		out, in := g.List().Degrees()
		for v, both := range g.List().UndirectedDegrees() {
			if out[v] != m.Between(1<<v, m.Used()) || in[v] != m.Between(m.Used(), 1<<v) || both != out[v]+in[v] {
				t.Fatalf("vertex %d has the degrees %d, %d and %d", v, out[v], in[v], both)
			}
		}
		kept := g.List().Keep(func(v uint32) bool { return v != 0 }, func(v uint32) bool { return v != 1 })
		same(t, kept.Bipartite(), m.Without(1<<0, 1<<1))
	})
}

func TestComponents(t *testing.T) {
	g := brute.Graph{N: 6, Rows: []brute.Row{{From: 0, To: 4}, {From: 1, To: 2}, {From: 4, To: 3}}}
	if got := g.List().Undirected().Components(); !reflect.DeepEqual(got, [][]uint32{{0, 4, 3}, {1, 2}}) {
		t.Errorf("got %v", got)
	}
}
