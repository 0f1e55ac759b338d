package table_test

import (
	"context"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/table/tabletest"
)

func TestATableHoldsEachEdgeOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		directed := rapid.Bool().Draw(t, "directed")
		stored, m := draw(t, directed)
		expectEdges(t, stored, m)
		visited := m.Without(everyone, everyone)
		for _, p := range stored.Partitions {
			p.Edges(func(v int, head uint64, weight int64) { visited[p.Keys[v]][head] += weight })
		}
		want := keepEdges(m, func(u, v int) bool { return directed || u < v })
		if !reflect.DeepEqual(visited, want) {
			t.Fatalf("visited\n%v\nand not\n%v", visited, want)
		}
	})
}

func TestTheSummaryAddsUpHubs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stored, m := draw(t, rapid.Bool().Draw(t, "directed"))
		var want table.Side
		for u := range m {
			degree := outDegree(m, u)
			if degree == 0 {
				continue
			}
			if want.Nodes == 0 || degree < want.MinDegree {
				want.MinDegree = degree
			}
			want.Nodes++
			want.Arcs += int64(where(func(v int) bool { return m[u][v] > 0 }).Len())
			want.Weight += degree
			want.MaxDegree = max(want.MaxDegree, degree)
		}
		got := stored.Summary()
		if !reflect.DeepEqual(got.Sides[0], want) || got.Vertices != int64(m.Used().Len()) {
			t.Fatalf("got %+v, want %d vertices and %+v", got, m.Used().Len(), want)
		}
		for _, hub := range got.Hubs {
			if want := outDegree(m, int(hub.Key)); hub.Degree(0) != want {
				t.Fatalf("hub %d has degree %d, want %d", hub.Key, hub.Degree(0), want)
			}
		}
	})
}

func TestPartitionsComeBackFromTheirFiles(t *testing.T) {
	ctx := context.Background()
	store := new(storage.Store)
	rapid.Check(t, func(rt *rapid.T) {
		stored, m := draw(rt, rapid.Bool().Draw(rt, "directed"))
		stored.Run(table.Step{Spread: &table.Spread{Center: 0}})
		if rapid.Bool().Draw(rt, "balanced") {
			stored.Run(table.Step{Balance: &table.Balance{Costs: [2]float64{1, 1}, LoadBits: 8}})
		}
		before := stored.Summary()
		for i, p := range stored.Partitions {
			if len(p.Keys) == 0 {
				continue
			}
			part, err := p.Save(ctx, store, filepath.Join(t.TempDir(), "part"), table.ChangedArcs, table.Part{})
			if err != nil {
				rt.Fatal(err)
			}
			stored.Partitions[i], err = table.Load(ctx, store, stored.Shape, part)
			if err != nil {
				rt.Fatal(err)
			}
		}
		expectEdges(rt, stored, m)
		if after := stored.Summary(); !reflect.DeepEqual(before, after) {
			rt.Fatalf("saved %+v\nloaded %+v", before, after)
		}
	})
}

func TestArcsOfAnotherPartitionAreRefused(t *testing.T) {
	ctx := context.Background()
	store := new(storage.Store)
	g := brute.Graph{N: 3, Rows: []brute.Row{{From: 0, To: 1, Weight: 1}, {From: 1, To: 2, Weight: 1}}}
	stored := tabletest.Build(g, false, table.Layout{Width: 2, Starts: []uint32{0, 1}})
	var parts []table.Part
	for _, p := range stored.Partitions {
		part, err := p.Save(ctx, store, filepath.Join(t.TempDir(), "part"), table.ChangedArcs, table.Part{})
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, part)
	}
	_, err := table.Load(ctx, store, stored.Shape, table.Part{Vertices: parts[0].Vertices, Arcs: parts[1].Arcs})
	if err == nil || !strings.Contains(err.Error(), "don't match") {
		t.Fatalf("got %v", err)
	}
}

func TestTwoNamesForOneKeyAreReported(t *testing.T) {
	key := new(ids.Keyer).Key([]byte("a.example"))
	builder := table.NewBuilder(table.Shape{}, false, 1, 1)
	builder.Name(key, []byte("a.example"))
	builder.Name(key, []byte("b.example"))
	builder.Add(key, 0, 7, 1)
	if name := builder.Build(0).Name(0); name != "a.example" {
		t.Errorf("the vertex is named %q", name)
	}
	if len(builder.Collisions()) != 2 {
		t.Errorf("collisions: %v", builder.Collisions())
	}
}
