package table_test

import (
	"math"
	"math/big"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/table/tabletest"
)

const (
	vertices = 9
	everyone = 1<<vertices - 1
)

// draw returns a random graph twice: as a table in a random layout, and as a matrix.
func draw(t *rapid.T, directed bool) (*tabletest.Table, brute.Matrix) {
	g := brute.Draw(t, vertices, true)
	g.N = vertices
	return tabletest.Build(g, directed, tabletest.DrawLayout(t)), g.Matrix(directed)
}

func outDegree(m brute.Matrix, v int) int64 { return m.Between(1<<v, everyone) }
func inDegree(m brute.Matrix, v int) int64  { return m.Between(everyone, 1<<v) }

// drawDegrees returns a threshold for each side, at or just above the degree of some vertex.
func drawDegrees(t *rapid.T, m brute.Matrix, directed bool) [2]int64 {
	vertex := rapid.IntRange(0, vertices-1)
	out := outDegree(m, vertex.Draw(t, "source")) + rapid.Int64Range(0, 1).Draw(t, "above")
	if !directed {
		return [2]int64{out, out}
	}
	return [2]int64{out, inDegree(m, vertex.Draw(t, "target"))}
}

// where returns the vertices that pass a test.
func where(test func(v int) bool) brute.Set {
	var set brute.Set
	for v := range vertices {
		if test(v) {
			set |= 1 << v
		}
	}
	return set
}

// peelOnce drops the sources and the targets whose degree is below their side's threshold.
func peelOnce(m brute.Matrix, least [2]int64) brute.Matrix {
	sources := where(func(v int) bool { return outDegree(m, v) < least[0] })
	targets := where(func(v int) bool { return inDegree(m, v) < least[1] })
	return m.Without(sources, targets)
}

func keepEdges(m brute.Matrix, keep func(u, v int) bool) brute.Matrix {
	kept := m.Without(0, 0)
	for u := range m {
		for v := range m {
			if !keep(u, v) {
				kept[u][v] = 0
			}
		}
	}
	return kept
}

func expectEdges(t *rapid.T, stored *tabletest.Table, want brute.Matrix) {
	t.Helper()
	if got := stored.Matrix(t); !reflect.DeepEqual(got, want) {
		t.Fatalf("the table holds\n%v\nand not\n%v", got, want)
	}
}

func TestOneRoundOfPeelingDropsTheLowDegrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		directed := rapid.Bool().Draw(t, "directed")
		stored, m := draw(t, directed)
		least := drawDegrees(t, m, directed)
		changed := stored.Run(table.Step{Peel: &table.Peel{Min: least}})
		want := peelOnce(m, least)
		expectEdges(t, stored, want)
		if changed == reflect.DeepEqual(m, want) {
			t.Fatalf("changed is %v", changed)
		}
	})
}

func TestPeelingEndsAtTheCore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		directed := rapid.Bool().Draw(t, "directed")
		stored, m := draw(t, directed)
		least := drawDegrees(t, m, directed)
		stored.Settle(table.Step{Peel: &table.Peel{Min: least, Cascade: rapid.Bool().Draw(t, "cascade")}})
		sources, targets := m.Core(least[0], least[1])
		expectEdges(t, stored, m.Without(^sources, ^targets))
	})
}

func TestACascadeNeedsOneRoundInOnePartition(t *testing.T) {
	path := brute.Graph{N: vertices}
	for v := range vertices - 1 {
		path.Rows = append(path.Rows, brute.Row{From: v, To: v + 1, Weight: 1})
	}
	for cascade, want := range map[bool]int{true: 1, false: 4} {
		stored := tabletest.Build(path, false, table.Layout{Width: 4, Starts: []uint32{0}})
		rounds := stored.Settle(table.Step{Peel: &table.Peel{Min: [2]int64{2}, Cascade: cascade}})
		if rounds != want {
			t.Errorf("cascade %v: %d rounds, want %d", cascade, rounds, want)
		}
	}
}

func TestAJointPeelAsksBothDegreesOfEveryVertex(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, true)
		least := drawDegrees(t, m, true)
		stored.Settle(table.Step{Peel: &table.Peel{Min: least, Joint: true, Cascade: rapid.Bool().Draw(t, "cascade")}})
		for range vertices {
			gone := where(func(v int) bool { return outDegree(m, v) < least[0] || inDegree(m, v) < least[1] })
			m = m.Without(gone, gone)
		}
		expectEdges(t, stored, m)
	})
}

func TestDroppedKeysLeaveAndIsolatedVerticesMayStay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, false)
		v := rapid.IntRange(0, vertices-1).Draw(t, "dropped")
		keep := rapid.Bool().Draw(t, "keep")
		stored.Run(table.Step{Peel: &table.Peel{Drop: [2][]uint64{{uint64(v)}}, KeepIsolated: keep}})
		rest := m.Without(1<<v, 1<<v)
		expectEdges(t, stored, rest)
		want := rest.Used()
		if keep {
			want = m.Used() &^ (1 << v)
		}
		if got := stored.Vertices(); got != want {
			t.Fatalf("vertices %b, want %b", got, want)
		}
	})
}

func TestAQuotaDeletesTheLowestDegreesAndSparesHubs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, false)
		quotas := map[int]int64{}
		members := make([]brute.Set, len(stored.Partitions))
		for i, p := range stored.Partitions {
			quotas[i] = rapid.Int64Range(0, 3).Draw(t, "quota")
			for _, key := range p.Keys {
				if !stored.Router.IsHub(key) {
					members[i] |= 1 << key
				}
			}
		}
		stored.Run(table.Step{Peel: &table.Peel{Min: [2]int64{math.MaxInt64}, Quota: quotas, KeepIsolated: true}})
		var gone brute.Set
		for i, candidates := range members {
			for range min(int(quotas[i]), candidates.Len()) {
				gone |= 1 << lowestDegree(m, candidates&^gone)
			}
		}
		expectEdges(t, stored, m.Without(gone, gone))
	})
}

func lowestDegree(m brute.Matrix, among brute.Set) int {
	best, lowest := -1, int64(math.MaxInt64)
	for v := range vertices {
		if among.Has(v) && outDegree(m, v) < lowest {
			best, lowest = v, outDegree(m, v)
		}
	}
	return best
}

func TestProductDropsTheEdgesBetweenLowDegrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, true)
		degrees := drawDegrees(t, m, true)
		least := degrees[0] * degrees[1]
		stored.Run(table.Step{Product: &table.Product{Min: big.NewInt(least)}})
		expectEdges(t, stored, keepEdges(m, func(u, v int) bool { return outDegree(m, u)*inDegree(m, v) >= least }))
	})
}

func TestProductComparesIn128Bits(t *testing.T) {
	const weight = 1<<40 + 1
	g := brute.Graph{N: 2, Weighted: true, Rows: []brute.Row{{From: 0, To: 1, Weight: weight}}}
	square := new(big.Int).Mul(big.NewInt(weight), big.NewInt(weight))
	for above, want := range map[int64]int64{-1 << 62: 1, 0: 1, 1: 0} {
		stored := tabletest.Build(g, true, table.Layout{Width: 1, Starts: []uint32{0, 1}})
		stored.Run(table.Step{Product: &table.Product{Min: new(big.Int).Add(square, big.NewInt(above))}})
		if summary := stored.Summary(); summary.Edges() != want {
			t.Errorf("%d above the product: %d edges, want %d", above, summary.Edges(), want)
		}
	}
}

func TestTwoSpreadsKeepAllWithinTwoHops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, rapid.Bool().Draw(t, "directed"))
		center := rapid.IntRange(0, vertices-1).Draw(t, "center")
		hubs := where(func(v int) bool { return stored.Router.IsHub(uint64(v)) })
		near := brute.Set(1) << center
		for range 2 {
			stored.Run(table.Step{Spread: &table.Spread{Center: uint64(center)}})
			near |= hubs | where(func(v int) bool { return m.Between(1<<v, near)+m.Between(near, 1<<v) > 0 })
		}
		stored.Run(table.Step{Peel: &table.Peel{Unmarked: true}})
		expectEdges(t, stored, m.Without(^near, ^near))
	})
}

func TestAroundKeepsOneStar(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, true)
		star := stored.Summary().Star
		stored.Run(table.Step{Around: (*table.Around)(&star)})
		expectEdges(t, stored, keepEdges(m, func(u, v int) bool { return [2]int{u, v}[star.Side] == int(star.Key) }))
	})
}

func TestPeelsThatShareATableDoNotMix(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, true)
		peels := []brute.Matrix{m, m, m}
		for range rapid.IntRange(1, 3).Draw(t, "rounds") {
			var guess table.Guess
			for i := range peels {
				least := drawDegrees(t, peels[i], true)
				guess.Drop = append(guess.Drop, [2]int64{least[0] - 1, least[1] - 1})
				peels[i] = peelOnce(peels[i], least)
			}
			stored.Run(table.Step{Guess: &guess})
		}
		chosen := rapid.IntRange(0, len(peels)-1).Draw(t, "chosen")
		want := peels[chosen].Between(everyone, everyone)
		if weights := stored.Summary().Sides[0].GuessWeight; want > 0 && weights[chosen] != want {
			t.Fatalf("the peels weigh %v, want %d for number %d", weights, want, chosen)
		}
		stored.Run(table.Step{Select: &table.Select{Guess: chosen}})
		expectEdges(t, stored, peels[chosen])
	})
}

func TestBalancedLoadsBoundTheDensityAndApproachIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, false)
		optimum, _ := m.Densest(1, vertices)
		loadBits := table.LoadBits(stored.Summary().Sides[0].MaxDegree)
		var bound *big.Rat
		for round := range 60 {
			stored.Run(table.Step{Balance: &table.Balance{Round: round, Costs: [2]float64{1, 1}, LoadBits: loadBits}})
			bound = big.NewRat(stored.Summary().Sides[0].MaxLoad, 1<<loadBits)
			if bound.Cmp(optimum) < 0 {
				t.Fatalf("round %d: the largest load %v is below the optimum %v", round, bound, optimum)
			}
		}
		if gap := new(big.Rat).Quo(bound, optimum); gap.Cmp(big.NewRat(105, 100)) > 0 {
			t.Fatalf("the bound is still %s times the optimum", gap.FloatString(3))
		}
		expectEdges(t, stored, m)
	})
}
