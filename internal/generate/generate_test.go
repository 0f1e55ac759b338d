package generate

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/storage"
)

func rowsOf(t rapid.TB, p Params) [][2]uint64 {
	t.Helper()
	var rows [][2]uint64
	add := func(source, target uint64) { rows = append(rows, [2]uint64{source, target}) }
	if err := p.withDefaults().each(context.Background(), add, func() error { return nil }); err != nil {
		t.Fatal(err)
	}
	return rows
}

func textOf(t *testing.T, p Params) string {
	t.Helper()
	path, err := Write(t.Context(), new(storage.Store), p, filepath.Join(t.TempDir(), "g.csv"))
	if err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// idsOf returns the source and the target of each row in turn.
func idsOf(t *testing.T, p Params) []string {
	t.Helper()
	return strings.Fields(strings.ReplaceAll(textOf(t, p), ",", " "))[2:]
}

func TestEveryModelGivesItsRowsWithoutSelfLoops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Params{
			Model:    rapid.SampledFrom([]string{"crawl", "bter", "ba", "rmat", "uniform", "hosts", "powerlaw", "ratings", "social"}).Draw(t, "model"),
			Vertices: rapid.Uint64Range(2, 30_000).Draw(t, "vertices"),
			Edges:    rapid.Uint64Range(1, 100_000).Draw(t, "edges"),
			Seed:     rapid.Uint64().Draw(t, "seed"),
		}
		rows := rowsOf(t, p)
		if uint64(len(rows)) != p.Edges {
			t.Fatalf("%d rows", len(rows))
		}
		for _, row := range rows {
			if row[0] == row[1] || max(row[0], row[1]) >= p.Vertices {
				t.Fatalf("the row %v", row)
			}
		}
	})
}

func TestALatticeHasItsRowsOnceEachBetweenSitesNearby(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Params{
			Model: rapid.SampledFrom([]string{"grid", "mesh", "solid", "road"}).Draw(t, "model"),
			Edges: rapid.Uint64Range(1, 5000).Draw(t, "edges"),
			Seed:  rapid.Uint64().Draw(t, "seed"),
		}
		side := lattices[p.Model].side(p.Edges)
		sites := lattices[p.Model].sites(p.Edges)
		seen := map[[2]uint64]bool{}
		for _, row := range rowsOf(t, p) {
			low, high := min(row[0], row[1]), max(row[0], row[1])
			if low == high || high >= sites {
				t.Fatalf("the row %v", row)
			}
			for u, v := low, high; v > 0; u, v = u/side, v/side {
				if max(u%side, v%side)-min(u%side, v%side) > 1 {
					t.Fatalf("the row %v joins distant sites, with a side of %d", row, side)
				}
			}
			seen[[2]uint64{low, high}] = true
		}
		if uint64(len(seen)) != p.Edges {
			t.Fatalf("%d distinct rows", len(seen))
		}
	})
}

// Published figures name these graphs by their parameters, so they must stay the same on every platform.
func TestTheSameParametersGiveTheSameFile(t *testing.T) {
	for model, want := range map[string]string{
		"bter": "c500df5d73c5", "ba": "b6eb6e9bb6fa", "rmat": "be1de73495f5", "crawl": "3d14c614c685",
		"hosts": "104d654582e4", "powerlaw": "83450d8f37de", "ratings": "10e6172c43d3", "social": "cff64c745d60",
	} {
		p := Params{Model: model, Vertices: 20_000, Edges: 160_000, Seed: 1, IDs: "url", Plants: []Plant{{20, 0.9}}, Hub: 5, Chain: 9}
		sum := sha256.Sum256([]byte(textOf(t, p)))
		if got := fmt.Sprintf("%x", sum[:6]); got != want {
			t.Errorf("%s: the checksum is %s, want %s", model, got, want)
		}
	}
}

func TestEveryKindOfIDNamesTheSameGraph(t *testing.T) {
	for _, model := range []string{"crawl", "bter"} {
		p := Params{Model: model, Vertices: 3000, Edges: 20_000, Plants: []Plant{{10, 1}}, Hub: 3, Chain: 3}
		rows := rowsOf(t, p)
		for _, p.IDs = range []string{"int", "shuffled", "sparse", "host", "url"} {
			vertexOf := map[string]uint64{}
			idOf := map[uint64]string{}
			for i, id := range idsOf(t, p) {
				v := rows[i/2][i%2]
				if other, seen := vertexOf[id]; seen && other != v {
					t.Fatalf("%s, %s: %d and %d are both %s", model, p.IDs, v, other, id)
				}
				if other, seen := idOf[v]; seen && other != id {
					t.Fatalf("%s, %s: %d is both %s and %s", model, p.IDs, v, id, other)
				}
				vertexOf[id] = v
				idOf[v] = id
			}
		}
	}
}

func TestAPlantedGroupAddsEachPairOnceAndChangesNothingElse(t *testing.T) {
	for _, model := range []string{"crawl", "bter"} {
		p := Params{Model: model, Vertices: 20_000, Edges: 160_000}
		added := map[[2]uint64]int{}
		for _, row := range rowsOf(t, p) {
			added[row]--
		}
		p.Plants = []Plant{{30, 1}, {20, 1}}
		for _, row := range rowsOf(t, p) {
			added[row]++
		}
		plants := newNamer(p).plants
		pairs := map[[2]uint64]bool{}
		for row, count := range added {
			if count == 0 {
				continue
			}
			pair := [2]uint64{min(row[0], row[1]), max(row[0], row[1])}
			if count != 1 || pairs[pair] || plants[row[0]] == 0 || plants[row[0]] != plants[row[1]] {
				t.Fatalf("%s: the row %v was added %d times", model, row, count)
			}
			pairs[pair] = true
		}
		if want := 30*29/2 + 20*19/2; len(pairs) != want {
			t.Errorf("%s: %d pairs, want %d", model, len(pairs), want)
		}
	}
}

func TestWrongParametersAreRefused(t *testing.T) {
	for words, p := range map[string]Params{
		"unknown model": {Model: "lattice", Vertices: 5, Edges: 5},
		"unknown --ids": {Model: "ba", Vertices: 5, Edges: 5, IDs: "uuid"},
		"--vertices":    {Model: "bter", Edges: 5},
		"--edges":       {Model: "crawl"},
		"more members":  {Model: "ba", Vertices: 5, Edges: 5, Plants: []Plant{{6, 1}}},
		"over half":     {Model: "crawl", Edges: 800, Plants: []Plant{{51, 1}}},
	} {
		if err := p.Check(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%+v: got %v, want %q", p, err, words)
		}
	}
	for _, text := range []string{"", "1", "5:0", "5:1.1", "5:NaN", "many"} {
		if _, err := ParsePlant(text); err == nil {
			t.Errorf("--plant %q was accepted", text)
		}
	}
}

func TestACancelledRunLeavesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()
	_, err := Write(ctx, new(storage.Store), Params{Model: "crawl", Edges: 1 << 24}, filepath.Join(dir, "g.parquet"))
	left, _ := os.ReadDir(dir)
	if !errors.Is(err, context.Canceled) || slices.ContainsFunc(left, func(e os.DirEntry) bool { return !e.IsDir() }) {
		t.Fatalf("got %v, and the files %v", err, left)
	}
}
