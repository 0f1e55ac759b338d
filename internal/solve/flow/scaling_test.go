package flow

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
)

// drawHeavy returns a graph whose weights are of very different sizes, and add up to less than 2^61.
func drawHeavy(t *rapid.T) brute.Graph {
	g := brute.Draw(t, 8, true)
	g.Weighted = true
	for i := range g.Rows {
		heaviest := (1<<61 - 1) / int64(len(g.Rows)) >> rapid.SampledFrom([]int{0, 0, 0, 30, 50}).Draw(t, "shift")
		g.Rows[i].Weight = heaviest - rapid.Int64Range(0, heaviest/2).Draw(t, "less")
	}
	return g
}

func TestACutOfAnySizeIsTheLargestBestSet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := drawHeavy(t)
		m := drawn.Matrix(false)
		g := drawn.List().Undirected()
		// A price near a layer's density, which the large cost and denominator make a matter of the lowest bits.
		near := rapid.SampledFrom(m.Layers()).Draw(t, "layer")
		cost := rapid.SampledFrom([]int64{1, 1<<31 - 1, 1<<58 - 1}).Draw(t, "cost")
		density := exact.Fraction{Num: near.Weight, Den: int64(near.Members.Len())*cost + rapid.Int64Range(0, 1).Draw(t, "off")}
		density.Num += rapid.Int64Range(-1, 1).Draw(t, "nudge")
		price := exact.Mul(density.Rat(), exact.Int(cost))
		var want brute.Set
		for _, layer := range m.Layers() {
			if layer.Density().Cmp(price) >= 0 {
				want |= layer.Members
			}
		}
		network, err := solve[int64](t.Context(), g, exact.Costs{Source: cost, Target: cost}, density)
		if err != nil {
			t.Fatal(err)
		}
		overloaded := m.Layers()[0].Density().Cmp(price) > 0
		if got := brute.SetOf(network.SourceSide().Labels); got != want || network.Overloaded() != overloaded {
			t.Fatalf("got %b and %v, want %b and %v", got, network.Overloaded(), want, overloaded)
		}
	})
}

func TestTheSharesOfAnOptimumAlwaysFit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := drawHeavy(t)
		g := drawn.List().Undirected()
		top := drawn.Matrix(false).Layers()[0]
		split, err := SplitAt(t.Context(), g, exact.Fraction{Num: top.Weight, Den: int64(top.Members.Len())})
		if err != nil {
			t.Fatal(err)
		}
		share, unit, scale := split.Share, split.Unit, split.Parts
		network := newNetwork[int64](g)
		for v := range uint32(g.Len()) {
			load := new(big.Rat)
			for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
				if share(arc) < 0 || share(arc)+share(network.reverse(v, arc)) != g.Weights[arc]/unit*scale {
					t.Fatalf("arc %d isn't split", arc)
				}
				load.Add(load, exact.Mul(big.NewRat(share(arc), scale), exact.Int(unit)))
			}
			if load.Cmp(top.Density()) > 0 {
				t.Fatalf("vertex %d holds %v", v, load)
			}
		}
	})
}
