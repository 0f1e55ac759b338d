package table_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/table/tabletest"
)

const scale = 8

// rearrange may merge the partitions, regroup them, or both. Neither may change an edge.
func rearrange(t *rapid.T, stored *tabletest.Table) {
	before := stored.Matrix(t)
	if stored.Vertices() != 0 && rapid.IntRange(0, 3).Draw(t, "regroup") == 3 {
		stored.Regroup(rapid.IntRange(1, 3).Draw(t, "label rounds"), rapid.Int64Range(1, 60).Draw(t, "regrouped arcs"))
	}
	if rapid.Bool().Draw(t, "merge") {
		stored.Merge(rapid.Int64Range(1, 100).Draw(t, "merged arcs"))
	}
	expectEdges(t, stored, before)
}

func priceAt(density *big.Rat) [][2]int64 {
	price := exact.Floor(exact.Mul(density, exact.Int(scale)))
	return [][2]int64{{price, price}}
}

// largestMaximiser returns the largest subset of some vertices with the best value of the weight that touches it,
// less its price. The others of those vertices are gone, and all the rest is there.
func largestMaximiser(m brute.Matrix, among brute.Set, price int64) (best brute.Set) {
	bestValue := int64(0)
	for c := among; c != 0; c = (c - 1) & among {
		value := scale*(m.Between(c, c)/2+m.Between(c, everyone&^among)) - price*int64(c.Len())
		if value > bestValue || value == bestValue && c.Len() > best.Len() {
			best, bestValue = c, value
		}
	}
	return best
}

func TestAFlowRoundKeepsEachPartitionsLargestBestSet(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, false)
		rearrange(t, stored)
		optimum, _ := m.Densest(1, vertices)
		prices := priceAt(exact.Mul(optimum, big.NewRat(rapid.Int64Range(1, 10).Draw(t, "eighths"), 8)))
		hubs := where(func(v int) bool { return stored.Router.IsHub(uint64(v)) })
		kept := hubs & where(func(v int) bool { return scale*outDegree(m, v) >= prices[0][0] })
		for _, p := range stored.Partitions {
			var here brute.Set
			for _, key := range p.Keys {
				here |= 1 << key
			}
			kept |= largestMaximiser(m, here&^hubs, prices[0][0])
		}
		recording := rapid.SampledFrom([]table.Recording{table.RecordNone, table.RecordCut, table.RecordAll}).Draw(t, "recording")
		stored.Run(table.Step{Flow: &table.Flow{Prices: prices, Scale: scale, Shares: recording}})
		expectEdges(t, stored, m.Without(everyone&^kept, everyone&^kept))
	})
}

func TestFlowPeelingKeepsEveryGroupThatReachesThePrice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, false)
		var groups []brute.Set
		var last *big.Rat
		for rest, n := m, rapid.IntRange(1, 3).Draw(t, "groups"); len(groups) < n && rest.Used() != 0; {
			var union brute.Set
			last, union = rest.Densest(1, vertices)
			groups = append(groups, union)
			rest = rest.Without(union, union)
		}
		for range 4 {
			rearrange(t, stored)
			stored.Run(table.Step{Flow: &table.Flow{Prices: priceAt(last), Scale: scale}})
		}
		left := stored.Matrix(t)
		for _, g := range groups {
			if left.Between(g, g) != m.Between(g, g) {
				t.Fatalf("the group %b has lost edges at the density %v", g, last)
			}
		}
	})
}

// The shares and what is left must cover the core between them, or the certificate would lack an edge.
func TestSharesSplitEveryDeletedEdgeOfTheCore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, false)
		optimum, _ := m.Densest(1, vertices)
		least := exact.Ceil(optimum)
		stored.Run(table.Step{Flow: &table.Flow{Prices: priceAt(optimum), Scale: scale, Shares: table.RecordCut}})
		for range 3 {
			rearrange(t, stored)
			step := table.Step{Flow: &table.Flow{Prices: priceAt(optimum), Scale: scale, Shares: table.RecordAll}}
			if rapid.Bool().Draw(t, "by degree") {
				step = table.Step{Peel: &table.Peel{Min: [2]int64{least}, Cascade: rapid.Bool().Draw(t, "cascade"), Shares: true}}
			}
			stored.Run(step)
		}
		covered := stored.Matrix(t)
		var loads [vertices]int64
		for _, s := range stored.Shares {
			if min(s.Own, s.Other) < 0 || s.Own+s.Other != s.Scale*m[s.Key][s.Head] {
				t.Fatalf("%+v doesn't split a weight of %d", s, m[s.Key][s.Head])
			}
			covered[s.Key][s.Head], covered[s.Head][s.Key] = m[s.Key][s.Head], m[s.Key][s.Head]
			loads[s.Key] += s.Own * scale / s.Scale
			loads[s.Head] += s.Other * scale / s.Scale
		}
		core, _ := m.Core(least, least)
		if covered.Between(core, core) != m.Between(core, core) {
			t.Fatalf("%v doesn't cover the core %b of %v", covered, core, m)
		}
		for v, load := range loads {
			if big.NewRat(load, scale).Cmp(optimum) > 0 || load > 0 && stored.Vertices().Has(v) {
				t.Fatalf("vertex %d holds %d/%d, and the optimum is %v", v, load, scale, optimum)
			}
		}
	})
}

// In one partition a case keeps exactly its largest best pair of sets, however the cases are shared out.
func TestEachCaseIsPeeledAsIfAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const n = 5
		g := brute.Draw(t, n, true)
		m := g.Matrix(true)
		stored := tabletest.Build(g, true, table.Layout{Width: 3, Starts: []uint32{0}})
		price := rapid.Int64Range(0, scale*max(m.Between(m.Used(), m.Used())/3, 1))
		var prices [][2]int64
		want := m.Without(everyone, everyone)
		for range rapid.IntRange(2, 7).Draw(t, "cases") {
			p := [2]int64{price.Draw(t, "source"), price.Draw(t, "target")}
			prices = append(prices, p)
			var sources, targets brute.Set
			best := int64(0)
			for s := range brute.Set(1) << g.N {
				for u := range brute.Set(1) << g.N {
					value := scale*m.Between(s, u) - p[0]*int64(s.Len()) - p[1]*int64(u.Len())
					if value > best {
						sources, targets, best = s, u, value
					} else if value == best {
						sources, targets = sources|s, targets|u
					}
				}
			}
			for u, row := range m.Without(everyone&^sources, everyone&^targets) {
				for v, weight := range row {
					want[u][v] = max(want[u][v], weight)
				}
			}
		}
		stored.Run(table.Step{Flow: &table.Flow{Prices: prices, Scale: scale}})
		expectEdges(t, stored, want)
	})
}
