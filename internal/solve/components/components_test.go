package components

import (
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
)

func draw(t *rapid.T) (g *graph.Graph, class []bool) {
	list := brute.Draw(t, 12, true).List()
	g = list.Undirected()
	if rapid.Bool().Draw(t, "directed") {
		g = list.Bipartite()
	}
	return g, rapid.SliceOfN(rapid.Bool(), g.Len(), g.Len()).Draw(t, "class")
}

func opposite(class []bool) (other []bool) {
	for _, in := range class {
		other = append(other, !in)
	}
	return other
}

func TestComponentsAreThoseOfEachClass(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, class := draw(t)
		got := Split(g, class)
		count := 0
		for _, side := range []*graph.Graph{g.Induce(class), g.Induce(opposite(class))} {
			for _, component := range side.Components() {
				count++
				want := side.Subgraph(component)
				if !slices.ContainsFunc(got, func(part *graph.Graph) bool { return reflect.DeepEqual(part, want) }) {
					t.Fatalf("%+v is missing", want)
				}
			}
		}
		if len(got) != count {
			t.Fatalf("%d components, want %d", len(got), count)
		}
	})
}

func TestASubgraphIsFoundAndRemoved(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, class := draw(t)
		sub := g.Induce(class)
		if !reflect.DeepEqual(g.Subgraph(Within(g, sub)), sub) || !reflect.DeepEqual(Without(g, sub), g.Induce(opposite(class))) {
			t.Fatalf("%+v in %+v", sub, g)
		}
	})
}
