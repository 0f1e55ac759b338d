package load

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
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
