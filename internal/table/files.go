package table

import (
	"context"
	"fmt"
	"io"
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
	labelledVertexRow struct {
		vertexRow
		Label uint64 `parquet:"label"`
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
	homedArcRow struct {
		Head  uint64 `parquet:"head"`
		State uint64 `parquet:"state"`
		Home  uint32 `parquet:"home"`
	}
	weightedHomedArcRow struct {
		Head   uint64 `parquet:"head"`
		Weight int64  `parquet:"weight"`
		State  uint64 `parquet:"state"`
		Home   uint32 `parquet:"home"`
	}
)

// Save writes the partition under a path that no other attempt uses. If only its vertices have changed since it was
// loaded from a part, that part's arcs serve again.
func (p *Partition) Save(ctx context.Context, store *storage.Store, path string, change Change, from Part) (part Part, err error) {
	part = from
	part.Index = p.Index
	part.ArcCount = int64(len(p.heads))
	if change >= ChangedVertices {
		part.Vertices, err = store.Write(ctx, path+".vertices.parquet", p.fillVertices())
	}
	if change == ChangedArcs && err == nil {
		part.Arcs, err = store.Write(ctx, path+".arcs.parquet", p.fillArcs())
	}
	return part, err
}

func (p *Partition) fillVertices() func(io.Writer) error {
	row := func(v int) vertexRow {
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
	}
	if p.labels == nil {
		return columns.FillEach(len(p.Keys), row)
	}
	return columns.FillEach(len(p.Keys), func(v int) labelledVertexRow { return labelledVertexRow{row(v), p.labels[v]} })
}

func (p *Partition) fillArcs() func(io.Writer) error {
	n := len(p.heads)
	switch {
	case p.homes != nil && p.Weighted:
		return columns.FillEach(n, func(i int) weightedHomedArcRow {
			return weightedHomedArcRow{p.heads[i], p.weights[i], p.state(i), p.homes[i]}
		})
	case p.homes != nil:
		return columns.FillEach(n, func(i int) homedArcRow { return homedArcRow{p.heads[i], p.state(i), p.homes[i]} })
	case p.Weighted && p.states != nil:
		return columns.FillEach(n, func(i int) fullArcRow { return fullArcRow{p.heads[i], p.weights[i], p.states[i]} })
	case p.Weighted:
		return columns.FillEach(n, func(i int) weightedArcRow { return weightedArcRow{p.heads[i], p.weights[i]} })
	case p.states != nil:
		return columns.FillEach(n, func(i int) statedArcRow { return statedArcRow{p.heads[i], p.states[i]} })
	}
	return columns.FillEach(n, func(i int) arcRow { return arcRow{p.heads[i]} })
}

func (p *Partition) state(arc int) uint64 {
	if p.states == nil {
		return 0
	}
	return p.states[arc]
}

// Load reads a stored partition. Without an arcs file it reads only the vertices.
func Load(ctx context.Context, store *storage.Store, shape Shape, part Part) (*Partition, error) {
	p := &Partition{Shape: shape, Index: part.Index}
	vertices := columns.OpenTable(ctx, store, part.Vertices)
	p.Keys = columns.Integers[uint64](vertices, "key")
	counts := [2][]uint32{columns.Integers[uint32](vertices, "out"), columns.Integers[uint32](vertices, "in")}
	marks := columns.Integers[uint32](vertices, "marked")
	if shape.Labels != NoLabels {
		p.labels = columns.Integers[uint64](vertices, "label")
	}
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
	if shape.hasStates() {
		p.states = columns.Integers[uint64](arcs, "state")
	}
	p.homes = columns.Integers[uint32](arcs, "home")
	if arcs.Err == nil && len(p.heads) != p.offsets[2*len(p.Keys)] {
		return nil, fmt.Errorf("%s: the arcs don't match their vertices", part.Arcs.Path)
	}
	return p, arcs.Err
}
