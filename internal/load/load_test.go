package load

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
)

// loadRows gives each row to the next worker, as a batch of its own.
func loadRows(p Params, keyer *ids.Keyer, rows [][2]string) (*Graph, error) {
	l := New(p)
	for i, row := range rows {
		var b input.Batch
		for end, id := range row {
			b.Keys[end] = []uint64{keyer.Key([]byte(id))}
			b.Names[end] = [][]byte{[]byte(id)}
		}
		if err := l.Add(i%p.Workers, &b); err != nil {
			return nil, err
		}
	}
	return l.Finish()
}

func spell(g *Graph) []string {
	var rows []string
	for _, block := range g.List.Blocks {
		for _, e := range block.Edges {
			rows = append(rows, g.ID(e.From)+">"+g.ID(e.To))
		}
	}
	slices.Sort(rows)
	return rows
}

func TestRowsComeBackWithNumbersInTheOrderOfTheKeys(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		id := rapid.StringMatching(`-?[0-9]{1,2}|[a-c]{1,2}`)
		var rows [][2]string
		var want []string
		for range rapid.IntRange(1, 30).Draw(t, "rows") {
			row := [2]string{id.Draw(t, "source"), id.Draw(t, "target")}
			rows = append(rows, row)
			want = append(want, row[0]+">"+row[1])
		}
		slices.Sort(want)
		keyer := new(ids.Keyer)
		g, err := loadRows(Params{Workers: 2, Dense: rapid.Uint64Range(0, 100).Draw(t, "dense")}, keyer, rows)
		if err != nil || !slices.Equal(spell(g), want) {
			t.Fatalf("got %+v, %v; want %q", g, err, want)
		}
		for v := range uint32(g.List.Vertices) {
			found, ok := g.Vertex(keyer, g.ID(v))
			descends := v > 0 && g.Key(v-1) >= g.Key(v)
			if !ok || found != v || descends {
				t.Fatalf("vertex %d, %q, is found at %d, %v", v, g.ID(v), found, ok)
			}
		}
	})
}

func TestFilter(t *testing.T) {
	keyer := new(ids.Keyer)
	g, err := loadRows(Params{Workers: 1}, keyer, [][2]string{{"a", "b"}, {"b", "a"}, {"a", "c"}})
	if err != nil {
		t.Fatal(err)
	}
	for inside, want := range map[bool]string{true: "a>b", false: "b>a"} {
		if got := spell(g.Filter(keyer, [2][]string{{"a", "absent"}, {"b"}}, inside)); !slices.Equal(got, []string{want}) {
			t.Errorf("inside %v: got %q", inside, got)
		}
	}
}

func TestLimitsAndCollisionsFail(t *testing.T) {
	rows := [][2]string{{"a", "b"}, {"b", "c"}}
	oneRow := func(rows, _, _ int64) bool { return rows <= 1 }
	if _, err := loadRows(Params{Workers: 1, Fits: oneRow}, new(ids.Keyer), rows); !errors.Is(err, ErrTooLarge) {
		t.Errorf("over the limit: %v", err)
	}
	var collision *ids.CollisionError
	if _, err := loadRows(Params{Workers: 1}, &ids.Keyer{Bits: 1}, rows); !errors.As(err, &collision) {
		t.Errorf("with a hash of one bit: %v", err)
	}
}

func TestALoadFailsOnlyIfTheDistinctEdgesDontFit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Params{Workers: 3, Weighted: true, Sum: rapid.Bool().Draw(t, "sum"), Undirected: rapid.Bool().Draw(t, "undirected"), Dense: 20}
		merge := func(weights map[[2]uint64]int64, u, v uint64, weight int64) {
			if p.Undirected {
				u, v = min(u, v), max(u, v)
			}
			if p.Sum {
				weight += weights[[2]uint64{u, v}]
			}
			weights[[2]uint64{u, v}] = max(weights[[2]uint64{u, v}], weight)
		}
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		vertices := rapid.Uint64Range(1, 100).Draw(t, "vertices")
		batches := make([]input.Batch, 40)
		want := map[[2]uint64]int64{}
		for range 20_000 {
			b := &batches[random.IntN(len(batches))]
			u, v, weight := random.Uint64N(vertices), random.Uint64N(vertices), 1+random.Int64N(99)
			b.Keys = [2][]uint64{append(b.Keys[0], u), append(b.Keys[1], v)}
			b.Weights = append(b.Weights, weight)
			merge(want, u, v, weight)
		}
		limit := len(want) + rapid.IntRange(-1, 1).Draw(t, "room")
		p.Fits = func(edges, _, _ int64) bool { return edges <= int64(limit) }
		l := New(p)
		added := parallel.Each(t.Context(), p.Workers, len(batches), func(worker, i int) error { return l.Add(worker, &batches[i]) })
		g, err := l.Finish()
		if errors.Is(errors.Join(added, err), ErrTooLarge) != (len(want) > limit) {
			t.Fatalf("%d edges, at a limit of %d: %v, %v", len(want), limit, added, err)
		}
		if err != nil {
			return
		}
		got := map[[2]uint64]int64{}
		for _, block := range g.List.Blocks {
			for i, e := range block.Edges {
				merge(got, g.Key(e.From), g.Key(e.To), block.Weights[i])
			}
		}
		if !maps.Equal(got, want) || g.List.Rows() != len(want) {
			t.Fatalf("%d rows hold %d edges, want %d with the same weights", g.List.Rows(), len(got), len(want))
		}
	})
}

// randomID returns one of about so many ids: small integers, integers of any size and sign, and texts.
func randomID(random *rand.Rand, count uint64) string {
	n := random.Uint64N(count)
	switch n % 4 {
	case 0:
		return strconv.FormatUint(n, 10)
	case 1:
		return strconv.FormatInt(int64(ids.Mix(n)), 10)
	case 2:
		return strconv.FormatUint(n<<32, 10)
	}
	return fmt.Sprintf("https://example.com/%0*d", int(n%50), n)
}

func TestWorkersThatShareAGrowingDictionaryLoseNoID(t *testing.T) {
	const workers, batches, batchRows = 4, 60, 700
	keyer := new(ids.Keyer)
	for _, dense := range []uint64{0, 1000} {
		random := rand.New(rand.NewPCG(dense, 1))
		all := make([]input.Batch, batches)
		var want []string
		for row := range batches * batchRows {
			b := &all[row/batchRows]
			ends := [2]string{randomID(random, 60_000), randomID(random, 60_000)}
			for end, id := range ends {
				b.Keys[end] = append(b.Keys[end], keyer.Key([]byte(id)))
				b.Names[end] = append(b.Names[end], []byte(id))
			}
			want = append(want, ends[0]+">"+ends[1])
		}
		slices.Sort(want)
		l := New(Params{Workers: workers, Dense: dense})
		if err := parallel.Each(t.Context(), workers, batches, func(worker, i int) error { return l.Add(worker, &all[i]) }); err != nil {
			t.Fatal(err)
		}
		g, err := l.Finish()
		if err != nil || !slices.Equal(spell(g), want) {
			t.Fatalf("dense %d: the rows differ, or %v", dense, err)
		}
		if !slices.IsSorted(g.sparse) || len(slices.Compact(slices.Clone(g.sparse))) != len(g.sparse) {
			t.Errorf("dense %d: the keys don't ascend", dense)
		}
	}
}

func TestSortKeys(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		set := map[uint64]bool{}
		for range rapid.IntRange(0, 3000).Draw(t, "keys") {
			set[random.Uint64()>>random.IntN(64)] = true
		}
		keys := slices.Collect(maps.Keys(set))
		sortKeys(keys, make([]uint64, len(keys)))
		if !slices.Equal(keys, slices.Sorted(maps.Keys(set))) {
			t.Fatalf("got %v", keys)
		}
	})
}
