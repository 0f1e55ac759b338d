package table

import (
	"cmp"
	"slices"
)

// Merged returns the table with runs of neighbouring partitions joined, up to the given number of arcs each. No file
// changes: the parts of a run get the same Index, and the next round loads them as one. Larger partitions have
// fewer edges that leave them.
func (t *Table) Merged(arcs int64) *Table {
	merged := *t
	merged.Parts = slices.Clone(t.Parts)
	joined := make([]int, len(t.Layout.Starts))
	index := -1
	filled := int64(0)
	for i, part := range t.Parts {
		sizeIsKnown := part.ArcCount > 0 // the first release didn't store it
		if index < 0 || !sizeIsKnown || filled+part.ArcCount > arcs {
			index++
			filled = 0
		}
		filled += part.ArcCount
		joined[part.Index] = index
		merged.Parts[i].Index = index
	}
	if index+1 == len(t.Parts) {
		return t
	}
	router := Router{Layout: t.Layout}
	merged.Layout.Owners = make([]int, len(joined))
	for original := range joined {
		merged.Layout.Owners[original] = joined[router.owner(original)]
	}
	return &merged
}

// Join returns one partition with the vertices of several. A hub gets the arcs of all its copies.
func Join(partitions []*Partition) *Partition {
	first := partitions[0]
	if len(partitions) == 1 {
		return first
	}
	type vertex struct {
		from *Partition
		v    int
	}
	var vertices []vertex
	arcs := 0
	named := false
	for _, p := range partitions {
		for v := range p.Keys {
			vertices = append(vertices, vertex{p, v})
		}
		arcs += len(p.heads)
		named = named || p.Names != nil
	}
	slices.SortStableFunc(vertices, func(a, b vertex) int { return cmp.Compare(a.from.Keys[a.v], b.from.Keys[b.v]) })
	joined := &Partition{Shape: first.Shape, Index: first.Index, offsets: []int{0}, heads: make([]uint64, 0, arcs)}
	for len(vertices) > 0 {
		one := vertices[0]
		key := one.from.Keys[one.v]
		copies := 1
		for copies < len(vertices) && vertices[copies].from.Keys[vertices[copies].v] == key {
			copies++
		}
		joined.Keys = append(joined.Keys, key)
		joined.marked = append(joined.marked, one.from.marked[one.v])
		if named {
			joined.Names = append(joined.Names, one.from.Name(one.v))
		}
		if one.from.labels != nil {
			joined.labels = append(joined.labels, one.from.labels[one.v])
		}
		for side := range 2 {
			for _, c := range vertices[:copies] {
				joined.appendArcs(c.from, 2*c.v+side)
			}
			joined.offsets = append(joined.offsets, len(joined.heads))
		}
		vertices = vertices[copies:]
	}
	return joined
}

// appendArcs copies the arcs of another partition's node.
func (p *Partition) appendArcs(other *Partition, node int) {
	from, to := other.offsets[node], other.offsets[node+1]
	p.heads = append(p.heads, other.heads[from:to]...)
	p.weights = appendColumn(p.weights, other.weights, from, to, cap(p.heads))
	p.states = appendColumn(p.states, other.states, from, to, cap(p.heads))
	p.homes = appendColumn(p.homes, other.homes, from, to, cap(p.heads))
}

// appendColumn appends part of a column that a table may lack.
func appendColumn[T any](column, other []T, from, to, capacity int) []T {
	if other == nil {
		return column
	}
	if column == nil {
		column = make([]T, 0, capacity)
	}
	return append(column, other[from:to]...)
}
