package table

import (
	"context"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/storage"
)

// The rows of a partition's two files. The arcs are in the order of their vertices.
type (
	vertexRow struct {
		Key    uint64 `parquet:"key"`
		Out    int32  `parquet:"out"`
		In     int32  `parquet:"in"`
		Marked int32  `parquet:"marked"`
		Name   string `parquet:"name"`
	}
	arcRow struct {
		Head uint64 `parquet:"head"`
	}
	weightedArcRow struct {
		Head   uint64 `parquet:"head"`
		Weight int64  `parquet:"weight"`
	}
	statedArcRow struct {
		Head  uint64 `parquet:"head"`
		State uint64 `parquet:"state"`
	}
	fullArcRow struct {
		Head   uint64 `parquet:"head"`
		Weight int64  `parquet:"weight"`
		State  uint64 `parquet:"state"`
	}
)

// Save writes the partition under a path that no other attempt uses.
func (p *Partition) Save(ctx context.Context, store *storage.Store, path string) (part Part, err error) {
	part = Part{Index: p.Index}
	part.Vertices, err = store.Write(ctx, path+".vertices.parquet", columns.FillEach(len(p.Keys), func(v int) vertexRow {
		row := vertexRow{
			Key:  p.Keys[v],
			Out:  int32(p.offsets[2*v+1] - p.offsets[2*v]),
			In:   int32(p.offsets[2*v+2] - p.offsets[2*v+1]),
			Name: p.Name(v),
		}
		if p.marked[v] {
			row.Marked = 1
		}
		return row
	}))
	if err != nil {
		return part, err
	}
	fill := columns.FillEach(len(p.heads), func(i int) arcRow { return arcRow{p.heads[i]} })
	switch {
	case p.Weighted && p.states != nil:
		fill = columns.FillEach(len(p.heads), func(i int) fullArcRow { return fullArcRow{p.heads[i], p.weights[i], p.states[i]} })
	case p.Weighted:
		fill = columns.FillEach(len(p.heads), func(i int) weightedArcRow { return weightedArcRow{p.heads[i], p.weights[i]} })
	case p.states != nil:
		fill = columns.FillEach(len(p.heads), func(i int) statedArcRow { return statedArcRow{p.heads[i], p.states[i]} })
	}
	part.Arcs, err = store.Write(ctx, path+".arcs.parquet", fill)
	return part, err
}

// Load reads a stored partition. Without an arcs file it reads only the vertices.
func Load(ctx context.Context, store *storage.Store, shape Shape, part Part) (*Partition, error) {
	p := &Partition{Shape: shape, Index: part.Index}
	vertices := columns.OpenTable(ctx, store, part.Vertices)
	p.Keys = columns.Integers[uint64](vertices, "key")
	counts := [2][]uint32{columns.Integers[uint32](vertices, "out"), columns.Integers[uint32](vertices, "in")}
	marks := columns.Integers[uint32](vertices, "marked")
	if slices.ContainsFunc(p.Keys, ids.Hashed) {
		vertices.Pages("name", func(page *columns.Values) {
			for i := range page.Len {
				p.Names = append(p.Names, string(page.Bytes(i)))
			}
		})
	}
	if vertices.Err != nil {
		return nil, vertices.Err
	}
	p.offsets = make([]int, 2*len(p.Keys)+1)
	p.marked = make([]bool, len(p.Keys))
	for node := range 2 * len(p.Keys) {
		p.offsets[node+1] = p.offsets[node] + int(counts[node%2][node/2])
		p.marked[node/2] = marks[node/2] != 0
	}
	if part.Arcs.Path == "" {
		return p, nil
	}
	arcs := columns.OpenTable(ctx, store, part.Arcs)
	p.heads = columns.Integers[uint64](arcs, "head")
	p.weights = columns.Integers[int64](arcs, "weight")
	p.states = columns.Integers[uint64](arcs, "state")
	if arcs.Err == nil && len(p.heads) != p.offsets[2*len(p.Keys)] {
		return nil, fmt.Errorf("%s: the arcs don't match their vertices", part.Arcs.Path)
	}
	return p, arcs.Err
}
