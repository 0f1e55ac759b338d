package local

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
)

func setOf(keys []uint64) (set brute.Set) {
	for _, key := range keys {
		set |= 1 << key
	}
	return set
}

// A search raises its lower bound to the best local group, so that must be a real subgraph.
func TestTheBestGroupIsWhatItSays(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g := brute.Draw(rt, 8, true)
		directed := rapid.Bool().Draw(rt, "directed")
		var w Window
		for _, row := range g.Rows {
			w.keys[0], w.keys[1] = append(w.keys[0], uint64(row.From)), append(w.keys[1], uint64(row.To))
			if g.Weighted {
				w.weights = append(w.weights, row.Weight)
			}
		}
		ranking := Ranking{Wish: Wish{Groups: rapid.IntRange(1, 3).Draw(rt, "groups")}}
		w.Search(t.Context(), directed, g.Sum, 0, &ranking)
		m, best := g.Matrix(directed), ranking.Groups[0]
		sources, targets := setOf(best.Members[0]), setOf(best.Members[1])
		value := m.Squared(sources, targets)
		if !directed {
			value, _ = m.Densest(1, g.N)
			if m.Density(sources).Cmp(value) != 0 {
				rt.Fatalf("%+v isn't an optimum", best)
			}
		}
		if best.Value().Cmp(value) != 0 || w.Len() > 0 || !slices.IsSortedFunc(ranking.Groups, denserFirst) {
			rt.Fatalf("got %+v, want the value %v first", ranking.Groups, value)
		}
	})
}

func block(firstSource, sources, firstTarget, targets uint64) (keys [2][]uint64) {
	for source := range sources {
		for target := range targets {
			keys[0], keys[1] = append(keys[0], firstSource+source), append(keys[1], firstTarget+target)
		}
	}
	return keys
}

func TestAWindowFindsBlocksOfDifferentShapes(t *testing.T) {
	var w Window
	for _, rows := range [][2][]uint64{block(0, 900, 1000, 10), block(2000, 80, 3000, 80), block(4000, 3000, 8000, 2)} {
		w.Add(rows, nil, 1<<15)
	}
	ranking := Ranking{Wish: Wish{Groups: 3}}
	w.Search(t.Context(), true, false, 70, &ranking)
	var got [][2]int64
	for _, g := range ranking.Groups {
		got = append(got, g.Sizes)
	}
	if !slices.Equal(got, [][2]int64{{900, 10}, {80, 80}, {3000, 2}}) {
		t.Fatal(got)
	}
}

func TestAWindowSkipsRowsInNoOrder(t *testing.T) {
	var w Window
	w.Add([2][]uint64{{1, 2, 3, 1, 2, 3}, {4, 5, 6, 5, 6, 4}}, nil, 100)
	if w.Len() != 0 {
		t.Fatalf("it holds %d rows", w.Len())
	}
}

func TestARankingKeepsWhatItsWishNeeds(t *testing.T) {
	group := func(weight, vertices int64, signature uint64) Group {
		return Group{Weight: weight, Sizes: [2]int64{vertices}, Signature: [2]uint64{signature}, Members: [2][]uint64{{signature}}}
	}
	r := Ranking{Wish: Wish{Groups: 2, Vertices: 25}}
	r.Add(group(50, 10, 1), group(70, 10, 2), group(30, 10, 2))
	if r.Last() != nil || r.Least() != 0 || len(r.Groups) != 2 {
		t.Fatalf("two pieces of one group were both kept: %+v", r.Groups)
	}
	r.Add(group(20, 10, 3), group(60, 10, 4), group(80, 10, 1))
	if r.Least() != 6 || r.Groups[0].Weight != 80 || len(r.Groups) != 3 || r.Groups[1].Members[0] != nil {
		t.Fatalf("%+v", r.Groups)
	}
}
