package layers

import (
	"context"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
)

func TestLayersAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := brute.Draw(t, 11, true)
		want := g.Matrix(false).Layers()
		var least *big.Rat
		if last := rapid.IntRange(-1, len(want)-1).Draw(t, "last layer"); last >= 0 {
			least = want[last].Density()
			want = want[:last+1]
			if rapid.Bool().Draw(t, "just above it") {
				least.Add(least, big.NewRat(1, 1<<40))
				want = want[:last]
			}
		}
		found, err := Decompose(context.Background(), g.List(), least)
		var got []brute.Layer
		for _, layer := range found {
			got = append(got, brute.Layer{Members: brute.SetOf(layer.Vertices), Weight: layer.Weight})
		}
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v and %v, want %v", got, err, want)
		}
	})
}

// Each clique is large enough for a worker of its own.
func TestCliquesInARowAreALayerEach(t *testing.T) {
	const smallest, cliques = 50, 20
	var block graph.Block
	first := uint32(0)
	for size := uint32(smallest); size < smallest+cliques; size++ {
		for u := first; u < first+size; u++ {
			for v := first; v < u; v++ {
				block.Edges = append(block.Edges, graph.Edge{From: u, To: v})
			}
		}
		if first > 0 {
			block.Edges = append(block.Edges, graph.Edge{From: first - 1, To: first})
		}
		first += size
	}
	found, err := Decompose(context.Background(), &graph.List{Vertices: int(first), Blocks: []graph.Block{block}}, nil)
	if err != nil || len(found) != cliques {
		t.Fatalf("%d layers and %v", len(found), err)
	}
	for i, layer := range found {
		size := smallest + cliques - 1 - i
		if len(layer.Vertices) != size || layer.Weight != int64(size*(size-1)/2+min(i, 1)) {
			t.Errorf("layer %d has %d vertices and a weight of %d", i, len(layer.Vertices), layer.Weight)
		}
	}
}
