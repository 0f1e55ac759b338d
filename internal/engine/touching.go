package engine

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
)

// Touching is the input's distinct edges at some nodes. Its methods take any subset of those.
type Touching interface {
	// Degrees returns the number and the weight of each node's edges.
	Degrees(nodes *Nodes) (edges, weights []int64, err error)
	// Arcs visits each node's edges. The id at the other end is valid during the visit.
	Arcs(nodes *Nodes, visit func(node uint32, other ids.ID, weight int64)) error
}

// Among visits each edge between some nodes once, from its source.
func Among(t Touching, nodes *Nodes, visit func(source, target uint32, weight int64)) error {
	return t.Arcs(nodes, func(node uint32, other ids.ID, weight int64) {
		if node%2 == 1 {
			return
		}
		if target, isIn := nodes.Find(other, 1); isIn && (nodes.oriented || node < target) {
			visit(node, target, weight)
		}
	})
}

// Touching returns the input's distinct edges at some nodes. No group has been removed from them. It takes one pass, unless
// the input fits, is a small copy, or the last call has asked for these nodes too. The kind names the pass.
func (s *Scans) Touching(ctx context.Context, kind string, nodes *Nodes) (edges Touching, err error) {
	last := &s.input.touched
	if last.nodes == nil || !last.nodes.holds(nodes) {
		if edges, err = s.findTouching(ctx, kind, nodes); err != nil {
			return nil, err
		}
		*last = touched{nodes, edges}
	}
	return last.edges, nil
}

// touched is an answer of Touching.
type touched struct {
	nodes *Nodes
	edges Touching
}

func (s *Scans) findTouching(ctx context.Context, kind string, nodes *Nodes) (Touching, error) {
	in := s.input
	in.Without([2][]string{})
	whole, err := in.LoadWhole()
	if err != nil {
		return nil, err
	}
	if whole != nil {
		return in.touching(whole, nodes), nil
	}
	if err := s.discount(ctx); err != nil {
		return nil, err
	}
	// A copy has no repeats, so the driver reads a small one itself.
	const fewRows = 1 << 25
	if in.Source != in.files && in.Source.Rows <= fewRows {
		return storedEdges{in.ctx, in.store, in.Source.Splits, input.CopySettings(in.Settings, in.Weighted())}, nil
	}
	if slices.ContainsFunc(in.Source.Splits, input.Split.NeedsDecoding) {
		if err := s.count(ctx, nil); err != nil {
			return nil, err
		}
	}
	const leastKeys = 1 << 12 // a filter of so many is still small, and lets fewer hubs through by chance
	filter := ids.NewFilter(int64(max(nodes.Len(), leastKeys)), min(in.budget.Working()/64, 32<<20))
	nodes.eachEnd(func(id ids.ID, end int) { filter.Add([2]uint64{id.Key, ^id.Key}[end]) })
	copies, err := s.distinct(ctx, kind, passes.Distinction{Touching: filter}, passes.Distinct)
	return storedEdges{in.ctx, in.store, copies, input.CopySettings(in.Settings, true)}, err
}

// storedEdges is a Touching in the work folder.
type storedEdges struct {
	ctx      context.Context
	store    *storage.Store
	copies   []input.Split
	settings input.Settings
}

func (s storedEdges) Arcs(nodes *Nodes, visit func(node uint32, other ids.ID, weight int64)) error {
	_, err := input.Scan(s.ctx, s.store, s.copies, s.settings, 1, func(_ int, b *input.Batch) error {
		for end := range b.Keys {
			for row := range b.Len() {
				if node, isIn := nodes.Find(b.ID(end, row), end); isIn {
					visit(node, b.ID(1-end, row), b.Weight(row))
				}
			}
		}
		return nil
	})
	return err
}

func (s storedEdges) Degrees(nodes *Nodes) (edges, weights []int64, err error) {
	edges, weights = make([]int64, nodes.Len()), make([]int64, nodes.Len())
	return edges, weights, s.Arcs(nodes, func(node uint32, _ ids.ID, weight int64) {
		edges[node]++
		weights[node] += weight
	})
}

// loadedEdges is a Touching in memory.
type loadedEdges struct {
	in    *Input
	whole *load.Graph
	g     *graph.Graph
}

func (in *Input) touching(whole *load.Graph, nodes *Nodes) Touching {
	marked := [2][]bool{make([]bool, whole.List.Vertices), make([]bool, whole.List.Vertices)}
	nodes.eachEnd(func(id ids.ID, end int) {
		if v, isThere := whole.Find(in.ownID(id, end)); isThere {
			marked[end][v] = true
		}
	})
	return loadedEdges{in, whole, whole.Touching(marked, nodes.oriented)}
}

// each visits the nodes that have edges, with their vertices in g.
func (l loadedEdges) each(nodes *Nodes, visit func(node, v uint32)) {
	sides := [2][]uint32{l.g.Labels[:l.g.Sources], l.g.Labels[l.g.Sources:]}
	for node := range nodes.All {
		id, side := nodes.ID(node)
		label, isThere := l.whole.Find(l.in.ownID(id, side))
		if !nodes.oriented {
			side = 1
		}
		if place, hasEdges := slices.BinarySearch(sides[side], label); isThere && hasEdges {
			visit(node, uint32(side*l.g.Sources+place))
		}
	}
}

func (l loadedEdges) Arcs(nodes *Nodes, visit func(node uint32, other ids.ID, weight int64)) error {
	l.each(nodes, func(node, v uint32) {
		for arc := l.g.Offsets[v]; arc < l.g.Offsets[v+1]; arc++ {
			visit(node, l.in.UserID(l.whole, l.g.Labels[l.g.Heads[arc]]), l.g.ArcWeight(arc))
		}
	})
	return nil
}

func (l loadedEdges) Degrees(nodes *Nodes) (edges, weights []int64, err error) {
	edges, weights = make([]int64, nodes.Len()), make([]int64, nodes.Len())
	l.each(nodes, func(node, v uint32) { edges[node], weights[node] = int64(len(l.g.Neighbors(v))), l.g.Degree(v) })
	return edges, weights, nil
}

// ownID returns an end of an edge as the engine's graphs know it.
func (in *Input) ownID(id ids.ID, end int) ids.ID {
	if !in.Split() {
		return id
	}
	if key, isInteger := ids.SplitKey(id.Key, end); isInteger {
		return ids.ID{Key: key}
	}
	name := ids.AppendSplit(nil, id.Key, id.Name, end)
	return ids.ID{Key: in.Settings.Keyer.Key(name), Name: name}
}

// UserID returns a vertex as the user knows it, and so not by its split id.
func (in *Input) UserID(g *load.Graph, v uint32) ids.ID {
	id, _ := in.unsplit(ids.ID{Key: g.Key(v), Name: g.Name(v)})
	return id
}

// unsplit undoes ownID. The end is 0 unless the vertices have split ids.
func (in *Input) unsplit(own ids.ID) (id ids.ID, end int) {
	switch {
	case !in.Split():
		return own, 0
	case !ids.Hashed(own.Key):
		return ids.ID{Key: uint64(int64(own.Key) >> 1)}, int(own.Key & 1)
	}
	_, end = ids.Unsplit(string(own.Name[:1]))
	id = ids.ID{Key: in.Settings.Keyer.Key(own.Name[1:]), Name: own.Name[1:]}
	if !ids.Hashed(id.Key) {
		id.Name = nil
	}
	return id, end
}
