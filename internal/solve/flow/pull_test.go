package flow

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// layersFrom returns the layers above a density, and those that at least reach it.
func layersFrom(m brute.Matrix, density *big.Rat) (above, reaching brute.Set) {
	for _, layer := range m.Layers() {
		if layer.Density().Cmp(density) > 0 {
			above |= layer.Members
		}
		if layer.Density().Cmp(density) >= 0 {
			reaching |= layer.Members
		}
	}
	return above, reaching
}

func TestAPullThatKeepsItsFlowFindsEachCut(t *testing.T) {
	t.Run("short", pullFindsEachCut[int32])
	t.Run("long", pullFindsEachCut[int64])
}

func pullFindsEachCut[S part](t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := brute.Draw(t, 9, true)
		m := drawn.Matrix(false)
		n := newNetwork[S](drawn.List().Undirected())
		n.price(peel.Unit(), exact.Fraction{Num: 1, Den: 3})
		n.start()
		if !n.pulling {
			n.mirror()
		}
		var reaching brute.Set
		for range 3 {
			layer := rapid.SampledFrom(m.Layers()).Draw(t, "layer")
			density := exact.Fraction{Num: 7*layer.Weight + rapid.Int64Range(-1, 1).Draw(t, "nudge"), Den: 7 * int64(layer.Members.Len())}
			if !n.reprice(peel.Unit(), density) {
				t.Fatalf("%v doesn't fit", density)
			}
			if err := n.moveExcess(t.Context()); err != nil {
				t.Fatal(err)
			}
			var above brute.Set
			above, reaching = layersFrom(m, density.Rat())
			if got := brute.SetOf(n.g.Induce(n.overloadedSide()).Labels); got != above {
				t.Fatalf("%b is above %v, want %b", got, density, above)
			}
		}
		n.endPulling()
		if got := brute.SetOf(n.SourceSide().Labels); got != reaching {
			t.Fatalf("the source side is %b, want %b", got, reaching)
		}
	})
}

// sheet links each vertex to some of those a step or a row before it, so the flow has far to go.
func sheet(random *rand.Rand, width, vertices int) *graph.Graph {
	var block graph.Block
	for v := width + 1; v < vertices; v++ {
		for _, back := range []int{1, width, width + 1} {
			if random.IntN(20) > 0 {
				block.Edges = append(block.Edges, graph.Edge{From: uint32(v), To: uint32(v - back)})
			}
		}
	}
	return (&graph.List{Vertices: vertices, Blocks: []graph.Block{block}}).Undirected()
}

// Beyond brute force, a flow is held to its own proof: the source side carries all of its price and none of the edges
// that leave it, and no other vertex is over its price.
func TestLongFlowsProveTheirCuts(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := sheet(random, 2+random.IntN(60), 100+random.IntN(4000))
		const scale = 1000
		price := g.Weight()*scale/int64(g.Len()) + random.Int64N(80) - 20
		n, err := SolvePriced(t.Context(), g, slices.Repeat([]int64{price}, g.Len()), scale)
		if err != nil {
			t.Fatal(err)
		}
		for v := range uint32(g.Len()) {
			held := int64(0)
			for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
				share := n.share[arc]
				leaves := n.OnSourceSide(v) && !n.OnSourceSide(g.Heads[arc])
				if share < 0 || share+n.share[n.reverse(v, arc)] != scale || leaves && share > 0 {
					t.Fatalf("seed %d: arc %d holds %d", seed, arc, share)
				}
				held += share
			}
			if n.OnSourceSide(v) && held < price || !n.OnSourceSide(v) && held > price {
				t.Fatalf("seed %d: vertex %d holds %d at the price %d", seed, v, held, price)
			}
		}
	}
}
