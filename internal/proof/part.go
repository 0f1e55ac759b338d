package proof

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/schemas"
)

// part is an undirected graph that the proof of the later groups has yet to split, in memory or on disk.
type part interface {
	size() (edges, vertices int64)
	maxDegree(ctx context.Context) (int64, error)
	// split is sweep.Graph.Split.
	split(ctx context.Context, limit, scale int64, add func(schemas.CertificateRow)) (dense part, err error)
	// without leaves out the groups from one up to another.
	without(p *laterProof, from, to int32) (part, error)
	// load returns the graph, and the ids for its labels.
	load(ctx context.Context) (*load.Graph, *graph.Graph, error)
	close()
}

type sweptPart struct{ g *sweep.Graph }

func (s sweptPart) size() (edges, vertices int64) { return s.g.Edges, int64(s.g.Nodes) }
func (s sweptPart) close()                        { s.g.Close() }

func (s sweptPart) maxDegree(ctx context.Context) (int64, error) { return s.g.MaxDegree(ctx) }

func (s sweptPart) split(ctx context.Context, limit, scale int64, add func(schemas.CertificateRow)) (part, error) {
	dense, err := s.g.Split(ctx, [2]int64{limit, limit}, scale, func(source, target string, shares [2]int64) {
		add(schemas.CertificateRow{Source: source, Target: target, SourceShare: shares[0], TargetShare: shares[1]})
	})
	if dense == nil || err != nil {
		return nil, err
	}
	return sweptPart{dense}, nil
}

func (s sweptPart) without(p *laterProof, from, to int32) (part, error) {
	rest, err := s.g.Without(p.ctx, p.keysOf(from, to))
	return sweptPart{rest}, err
}

func (s sweptPart) load(ctx context.Context) (*load.Graph, *graph.Graph, error) {
	kernel, err := s.g.Load(ctx)
	if err != nil {
		return nil, nil, err
	}
	g := kernel.List.Undirected()
	kernel.List.Blocks = nil
	return kernel.Graph, g, nil
}

// loadedPart is some vertices of a graph. Its edges are copied only while they are in use, because parts nest deeply.
type loadedPart struct {
	names           *load.Graph
	whole           *graph.Graph
	keep            []bool
	edges, vertices int64
}

func newLoadedPart(names *load.Graph, g *graph.Graph) loadedPart {
	return loadedPart{names, g, slices.Repeat([]bool{true}, g.Len()), int64(g.Edges()), int64(g.Len())}
}

func (l loadedPart) size() (edges, vertices int64) { return l.edges, l.vertices }
func (loadedPart) close()                          {}

func (l loadedPart) graph() *graph.Graph {
	if l.vertices == int64(l.whole.Len()) {
		return l.whole
	}
	return l.whole.Induce(l.keep)
}

func (l loadedPart) load(context.Context) (*load.Graph, *graph.Graph, error) {
	return l.names, l.graph(), nil
}

func (l loadedPart) maxDegree(context.Context) (most int64, _ error) {
	for v := range uint32(l.whole.Len()) {
		most = max(most, l.whole.Degree(v))
	}
	return most, nil
}

// narrow keeps the vertices that pass a test, which gets their numbers in the part and in the whole.
func (l loadedPart) narrow(passes func(number, v uint32) bool) loadedPart {
	sub := loadedPart{names: l.names, whole: l.whole, keep: make([]bool, len(l.keep))}
	number := uint32(0)
	for v := range uint32(len(l.keep)) {
		if !l.keep[v] {
			continue
		}
		sub.keep[v] = passes(number, v)
		number++
		if !sub.keep[v] {
			continue
		}
		sub.vertices++
		for _, u := range l.whole.Neighbors(v) {
			if sub.keep[u] {
				sub.edges++
			}
		}
	}
	return sub
}

func (l loadedPart) split(ctx context.Context, limit, scale int64, add func(schemas.CertificateRow)) (part, error) {
	g := l.graph()
	network, err := flow.SolvePriced(ctx, g, slices.Repeat([]int64{limit}, g.Len()), scale)
	if err != nil {
		return nil, err
	}
	isDense, shares := network.Overloaded(), network.Shares()
	for v := range uint32(g.Len()) {
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			if u := g.Heads[arc]; v < u && (!isDense || !network.OnSourceSide(v) || !network.OnSourceSide(u)) {
				add(arcRow(l.names, g, v, arc, shares[arc], scale))
			}
		}
	}
	if !isDense {
		return nil, nil
	}
	return l.narrow(func(number, _ uint32) bool { return network.OnSourceSide(number) }), nil
}

func (l loadedPart) without(p *laterProof, from, to int32) (part, error) {
	groupOf, err := p.numberGroups(l.names, from, to)
	return l.narrow(func(_, v uint32) bool { return groupOf[l.whole.Labels[v]] == 0 }), err
}

// arcRow returns the row for an arc whose tail holds a share.
func arcRow(names *load.Graph, g *graph.Graph, tail, arc uint32, share, scale int64) schemas.CertificateRow {
	return schemas.CertificateRow{
		Source: names.ID(g.Labels[tail]), Target: names.ID(g.Labels[g.Heads[arc]]), SourceShare: share, TargetShare: g.ArcWeight(arc)*scale - share,
	}
}
