// Package tabletest holds a table in memory and runs steps over it, so that tests can compare a step with brute
// force without Beam or files. A vertex's key is its number in the brute.Graph.
package tabletest

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/brute"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// DrawLayout returns a random partitioning of at most 32 vertices. It may have hubs and empty partitions, and may
// put several vertices in one slot.
func DrawLayout(t *rapid.T) table.Layout {
	width := rapid.SampledFrom([]uint{4, 3, 2, 5}).Draw(t, "width")
	slot := rapid.Uint32Range(0, 1<<width-1)
	layout := table.Layout{
		Width:   width,
		Starts:  append(rapid.SliceOfN(slot, 0, 5).Draw(t, "starts"), 0),
		Hubs:    rapid.SliceOfNDistinct(slot, 0, 3, rapid.ID).Draw(t, "hubs"),
		Scatter: rapid.Bool().Draw(t, "scatter"),
	}
	slices.Sort(layout.Starts)
	slices.Sort(layout.Hubs)
	return layout
}

// Table is every partition of a graph.
type Table struct {
	Shape      table.Shape
	Router     *table.Router
	Partitions []*table.Partition
	// Shares holds what the rounds have recorded.
	Shares   []table.Share
	vertices int
}

// Build routes the rows of a graph to their partitions, as the partition pass does.
func Build(g brute.Graph, directed bool, layout table.Layout) *Table {
	t := &Table{
		Shape:    table.Shape{Layout: layout, Directed: directed, Weighted: g.Weighted || g.Sum},
		Router:   layout.Router(),
		vertices: g.N,
	}
	const unmerged = 16 // few enough that builders also merge early
	builders := make([]*table.Builder, len(layout.Starts))
	for i := range builders {
		builders[i] = table.NewBuilder(t.Shape, g.Sum, len(g.Rows), unmerged)
	}
	inSide := 0
	if directed {
		inSide = 1
	}
	for _, row := range g.Rows {
		source, target := uint64(row.From), uint64(row.To)
		atSource, atTarget := t.Router.Homes(source, target)
		builders[atSource].Add(source, 0, target, row.Weight)
		builders[atTarget].Add(target, inSide, source, row.Weight)
	}
	for i, builder := range builders {
		t.Partitions = append(t.Partitions, builder.Build(i))
	}
	return t
}

// Summary returns what the driver would learn of the table.
func (t *Table) Summary() table.Summary { return t.Stored().Summary }

// Run runs one round, with the hubs' current measures. It reports whether any partition changed.
func (t *Table) Run(step table.Step) (changed bool) {
	inboxes := t.send(step)
	for i, p := range t.Partitions {
		if step.Apply(p, t.Router, &inboxes[i]) != table.Unchanged {
			changed = true
		}
	}
	t.Shape = step.After(t.Shape)
	return changed
}

func (t *Table) send(step table.Step) []table.Inbox {
	hubs := t.Summary().Hubs
	inboxes := make([]table.Inbox, len(t.Partitions))
	for _, p := range t.Partitions {
		err := step.Send(context.Background(), p, t.Router, hubs, func(part, side int, key, signal uint64) {
			inboxes[part].Put(side, key, signal)
		})
		if err != nil {
			panic(err) // only the end of a context fails a step
		}
		t.Shares = append(t.Shares, p.Found.Shares...)
	}
	return inboxes
}

// Stored returns the table as the driver would see it, without files.
func (t *Table) Stored() *table.Table {
	var sum table.Summary
	var parts []table.Part
	for _, p := range t.Partitions {
		summary := p.Summarize(t.Router)
		sum.Add(summary)
		part := table.Part{Index: p.Index, ArcCount: 1} // an empty partition has a known size too
		p.Edges(func(int, uint64, int64) { part.ArcCount += 2 })
		parts = append(parts, part)
	}
	return table.New(t.Shape, parts, sum)
}

// Save writes the table into a folder.
func (t *Table) Save(test *rapid.T, store *storage.Store, dir string) *table.Table {
	stored := t.Stored()
	for i, p := range t.Partitions {
		part, err := p.Save(context.Background(), store, filepath.Join(dir, strconv.Itoa(i)), table.ChangedArcs, table.Part{})
		if err != nil {
			test.Fatal(err)
		}
		stored.Parts[i] = part
	}
	return stored
}

// Merge joins neighbouring partitions up to about the given number of arcs, as the next round would.
func (t *Table) Merge(arcs int64) {
	merged := t.Stored().Merged(arcs)
	runs := make([][]*table.Partition, merged.Parts[len(merged.Parts)-1].Index+1)
	for i, p := range t.Partitions {
		p.Index = merged.Parts[i].Index
		p.Shape = merged.Shape
		runs[p.Index] = append(runs[p.Index], p)
	}
	t.Partitions = nil
	for _, run := range runs {
		t.Partitions = append(t.Partitions, table.Join(run))
	}
	t.Shape = merged.Shape
	t.Router = merged.Layout.Router()
}

// Regroup labels the vertices and moves them to partitions of about the given number of arcs.
func (t *Table) Regroup(labelRounds int, arcs int64) {
	for range labelRounds {
		t.Run(table.Step{Label: new(table.Label)})
	}
	move := table.NewMove(t.Stored(), arcs)
	inboxes := t.send(table.Step{Move: move})
	t.Shape = move.After(t.Shape)
	builders := make([]*table.Builder, len(move.Starts))
	homes := make([]table.Inbox, len(move.Starts))
	for i := range builders {
		builders[i] = table.NewBuilder(t.Shape, false, 0, math.MaxInt)
	}
	for i, p := range t.Partitions {
		move.Arcs(p, &inboxes[i], func(arc table.MovedArc) {
			builders[arc.Home].Add(p.Keys[arc.Vertex], arc.Side, arc.Head, arc.Weight)
			homes[arc.Home].Put(0, arc.Head, uint64(arc.HeadHome)+1)
		})
	}
	t.Partitions = nil
	for i, builder := range builders {
		t.Partitions = append(t.Partitions, builder.Build(i))
		t.Partitions[i].SetHomes(&homes[i])
	}
	t.Router = t.Shape.Layout.Router()
}

// Settle repeats a step until it changes nothing, and returns the number of rounds that changed something.
func (t *Table) Settle(step table.Step) (rounds int) {
	for t.Run(step) {
		rounds++
	}
	return rounds
}

// Vertices returns the vertices that some partition holds.
func (t *Table) Vertices() brute.Set {
	var all brute.Set
	for _, p := range t.Partitions {
		all |= setOf(p.Keys)
	}
	return all
}

func setOf(keys []uint64) brute.Set {
	var set brute.Set
	for _, key := range keys {
		set |= 1 << key
	}
	return set
}

// Matrix returns the edges that are left. It fails the test if the two arcs of an edge disagree.
func (t *Table) Matrix(test rapid.TB) brute.Matrix {
	test.Helper()
	out := t.arcs(0)
	in := out
	if t.Shape.Directed {
		in = t.arcs(1)
	}
	for u := range out {
		for v := range out {
			if out[u][v] != in[v][u] {
				test.Fatalf("the edge from %d to %d weighs %d at its source and %d at its target", u, v, out[u][v], in[v][u])
			}
		}
	}
	return out
}

// arcs adds up the arcs of one side, so that an arc which is stored twice shows.
func (t *Table) arcs(side int) brute.Matrix {
	m := brute.Graph{N: t.vertices}.Matrix(true)
	for _, p := range t.Partitions {
		for v, key := range p.Keys {
			p.Arcs(v, side, func(head uint64, weight int64) { m[key][head] += weight })
		}
	}
	return m
}
