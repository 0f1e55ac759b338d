package sweep

import (
	"context"
	"runtime/debug"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
)

// Kernel is a graph that has been loaded. Both roles of a vertex have one label there.
type Kernel struct {
	*load.Graph
	from *packed
	// vertices gives the number in the packed table for each label.
	vertices []uint32
}

// name returns a kernel with the graph's vertices and none of its edges, and the label of each node.
func (g *Graph) name(ctx context.Context) (k *Kernel, labels []uint32, err error) {
	if !g.room.Holds(0, 0, g.nameBytes(int64(g.Nodes))) {
		return nil, nil, ErrNoRoom
	}
	vertices := newSet(int(g.vertices))
	for original := range g.origin.all {
		vertices.add(original % g.vertices)
	}
	keys, err := g.keysOf(vertices)
	if err != nil {
		return nil, nil, err
	}
	k = &Kernel{Graph: keys.Graph(), from: g.packed}
	k.vertices = slices.AppendSeq(make([]uint32, 0, len(keys.Sorted)), vertices.all)
	label := vertices.ranks()
	labels = make([]uint32, g.Nodes)
	for v, original := range g.origin.numbered {
		labels[v] = label.of(original % g.vertices)
	}
	if g.table.NameBytes == 0 {
		return k, labels, nil
	}
	return k, labels, g.eachVertex(ctx, func(key uint64, name string, _ [2]bool) {
		if v, isHere := keys.Find(key); isHere && ids.Hashed(key) {
			k.SetName(v, name)
		}
	})
}

// Load reads a graph that fits into memory.
func (g *Graph) Load(ctx context.Context) (*Kernel, error) {
	if g.Edges > blockEdges {
		debug.FreeOSMemory() // that of the sweeps
	}
	k, labels, err := g.name(ctx)
	if err != nil {
		return nil, err
	}
	return k, g.each(ctx, func(b *block) {
		rows := graph.Block{Edges: make([]graph.Edge, len(b.ends)), Weights: slices.Clone(b.weights)}
		for i, e := range b.ends {
			rows.Edges[i] = graph.Edge{From: labels[e.From], To: labels[e.To]}
		}
		k.List.Blocks = append(k.List.Blocks, rows)
	})
}

// Found is a subgraph, as the ascending numbers that its nodes have in the packed table.
type Found []uint32

// found returns a subgraph that has been built from the kernel's list.
func (k *Kernel) found(sub *graph.Graph) Found {
	nodes := make(Found, sub.Len())
	for v, label := range sub.Labels {
		nodes[v] = k.vertices[label]
		if sub.Sources > 0 && v >= sub.Sources {
			nodes[v] += k.from.vertices
		}
	}
	return nodes
}

// union returns the nodes of some subgraphs.
func (p *packed) union(subgraphs []Found) set {
	nodes := newSet(p.originNodes())
	for _, found := range subgraphs {
		for _, v := range found {
			nodes.add(v)
		}
	}
	return nodes
}
