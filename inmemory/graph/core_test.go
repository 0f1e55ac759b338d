package graph

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/gather"
)

func drawGraph(t *rapid.T) *Graph {
	l := drawList(t)
	return l.build(rapid.SampledFrom([]shape{undirected, bipartite, paired}).Draw(t, "shape"), l.plan())
}

// induceSimply is Induce, one arc at a time.
func induceSimply(g *Graph, keep []bool) *Graph {
	sub := &Graph{Offsets: []uint32{0}}
	number := map[uint32]uint32{}
	for v, label := range g.Labels {
		if keep[v] {
			number[uint32(v)] = uint32(sub.Len())
			sub.Labels = append(sub.Labels, label)
			sub.Sources += gather.OneIf(v < g.Sources)
		}
	}
	for v := range g.Labels {
		if !keep[v] {
			continue
		}
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			head, kept := number[g.Heads[arc]]
			if kept {
				sub.Heads = append(sub.Heads, head)
			}
			if kept && g.Weights != nil {
				sub.Weights = append(sub.Weights, g.Weights[arc])
			}
		}
		sub.Offsets = append(sub.Offsets, uint32(len(sub.Heads)))
	}
	return sub
}

func TestInduceCopiesRunsOfAnyLength(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "marks"), 0))
		share := rapid.SampledFrom([]float64{0, 0.1, 0.5, 0.999, 1}).Draw(t, "share")
		keep := make([]bool, g.Len())
		for v := range keep {
			keep[v] = random.Float64() < share
		}
		if got, want := g.Induce(keep), induceSimply(g, keep); !equal(got, want) {
			t.Fatalf("got %v; want %v", got, want)
		}
	})
}

func TestCoreIsWhatRepeatedSweepsLeave(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		need := rapid.SampledFrom([]int64{math.MinInt64, 0, 1, 2, 3, 5, 20, 60, 700, 5000, 1 << 32, math.MaxInt64})
		minSource, minOther := need.Draw(t, "source"), need.Draw(t, "other")
		keep := slices.Repeat([]bool{true}, g.Len())
		for changed := true; changed; {
			changed = false
			for v := range keep {
				least := minOther
				if v < g.Sources {
					least = minSource
				}
				if keep[v] && g.DegreeWithin(uint32(v), keep) < least {
					keep[v] = false
					changed = true
				}
			}
		}
		if got, want := g.Core(minSource, minOther), induceSimply(g, keep); !equal(got, want) {
			t.Fatalf("got %v; want %v", got, want)
		}
	})
}
