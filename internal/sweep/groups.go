package sweep

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/question"
)

// Write adds some disjoint subgraphs to a file, and returns them as groups.
func (g *Graph) Write(ctx context.Context, file *group.File, o question.Objective, subgraphs []Found) ([]*group.Group, error) {
	g, err := g.induce(ctx, g.within(g.union(subgraphs)), nil)
	if err != nil {
		return nil, err
	}
	defer g.Close()
	w := groupWriter{g: g, file: file, owners: make([]uint32, g.Nodes)}
	w.names, w.labels, err = g.name(ctx)
	if err != nil {
		return nil, err
	}
	number := g.origin.ranks()
	for i, nodes := range subgraphs {
		w.groups = append(w.groups, new(group.Group))
		for _, original := range nodes {
			w.owners[number.of(original)] = uint32(i)
		}
	}
	degrees, err := w.count(ctx)
	if err != nil {
		return nil, err
	}
	for i, nodes := range subgraphs {
		found := w.groups[i]
		found.Sources, found.Targets, found.Vertices = g.countRoles(nodes)
		found.Value = o.Value(found.Weight, found.Sources, int64(len(nodes))-found.Sources)
		for _, original := range nodes {
			v := number.of(original)
			file.AddMember(found, w.id(v), g.side(v), degrees[v])
		}
	}
	for first := 0; first < len(w.groups) && file.WithEdges && err == nil; {
		first, err = w.writeEdges(ctx, first)
	}
	return w.groups, cmp.Or(err, file.Flush())
}

// countRoles counts a vertex that is both a source and a target once.
func (p *packed) countRoles(nodes Found) (sources, targets, vertices int64) {
	vertices = int64(len(nodes))
	if !p.table.Directed {
		return 0, 0, vertices
	}
	firstTarget, _ := slices.BinarySearch(nodes, p.vertices)
	for _, target := range nodes[firstTarget:] {
		_, isSource := slices.BinarySearch(nodes[:firstTarget], target-p.vertices)
		vertices -= int64(gather.OneIf(isSource))
	}
	return int64(firstTarget), int64(len(nodes) - firstTarget), vertices
}

// groupWriter holds the subgraph on the members of some groups.
type groupWriter struct {
	g      *Graph
	file   *group.File
	groups []*group.Group
	names  *Kernel
	// labels and owners give each node's label among the names, and its group.
	labels, owners []uint32
}

func (w *groupWriter) id(v uint32) string { return w.names.ID(w.labels[v]) }

// eachEdge visits the edges that lie within a group.
func (w *groupWriter) eachEdge(ctx context.Context, visit func(owner int, e graph.Edge, weight int64)) error {
	return w.g.each(ctx, func(b *block) {
		for i, e := range b.ends {
			if owner := w.owners[e.From]; owner == w.owners[e.To] {
				visit(int(owner), e, b.weight(i))
			}
		}
	})
}

// count adds up the groups' edges, and returns each node's degree in its group.
func (w *groupWriter) count(ctx context.Context) ([]int64, error) {
	degrees := make([]int64, w.g.Nodes)
	return degrees, w.eachEdge(ctx, func(owner int, e graph.Edge, weight int64) {
		w.groups[owner].Edges++
		w.groups[owner].Weight += weight
		degrees[e.From] += weight
		degrees[e.To] += weight
	})
}

// writeEdges writes the edges of one group as they come, and those of as many next ones as it can hold. It returns the
// group after these.
func (w *groupWriter) writeEdges(ctx context.Context, first int) (end int, err error) {
	type heldEdge struct {
		graph.Edge
		weight int64
	}
	held := [][]heldEdge{nil}
	room := w.g.room.MaxEdges / 2
	for end = first + 1; end < len(w.groups) && w.groups[end].Edges <= room; end++ {
		room -= w.groups[end].Edges
		held = append(held, make([]heldEdge, 0, w.groups[end].Edges))
	}
	err = w.eachEdge(ctx, func(owner int, e graph.Edge, weight int64) {
		if owner == first {
			w.file.AddEdge(w.groups[first], w.id(e.From), w.id(e.To), weight)
		} else if first < owner && owner < end {
			held[owner-first] = append(held[owner-first], heldEdge{e, weight})
		}
	})
	for i, edges := range held {
		for _, e := range edges {
			w.file.AddEdge(w.groups[first+i], w.id(e.From), w.id(e.To), e.weight)
		}
	}
	return end, err
}
