package engine

import (
	"context"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

// Degrees returns the number and the weight of each node's edges in the whole input. A graph that hardly shrinks is still
// there as a table, and then it takes no pass.
func (s *Scans) Degrees(ctx context.Context, nodes *Nodes) (edges, weights []int64, err error) {
	if t := s.input.stored; t != nil && s.jobs.work.Holds(t.Files()[0]) {
		return s.degreesIn(ctx, t, nodes)
	}
	touching, err := s.Touching(ctx, "totals", nodes)
	if err != nil {
		return nil, nil, err
	}
	return touching.Degrees(nodes)
}

// noteIfWhole remembers a new table if it has every edge of the input. A copy's rows are all distinct.
func (in *Input) noteIfWhole(t *table.Table, filter passes.Sieve) {
	lacksGroups := len(in.Settings.Without[0])+len(in.Settings.Without[1]) > 2*len(in.Excluded)
	isWhole := !lacksGroups && (filter.PassesAll() || t.Edges() == in.Edges())
	if in.Source != in.files {
		isWhole = t.Edges() == in.Source.Rows
	}
	if isWhole && t.Edges() > 0 {
		in.stored = t
	}
}

func (s *Scans) degreesIn(ctx context.Context, t *table.Table, nodes *Nodes) (edges, weights []int64, err error) {
	edges, weights = make([]int64, nodes.Len()), make([]int64, nodes.Len())
	for _, part := range t.Parts {
		if ctx.Err() != nil {
			return nil, nil, context.Cause(ctx)
		}
		p, err := table.Load(ctx, s.jobs.store, t.Shape, part)
		if err != nil {
			return nil, nil, err
		}
		for v, key := range p.Keys {
			id, end := s.input.unsplit(ids.ID{Key: key, Name: []byte(p.Name(v))})
			for side := range 2 {
				if node, isIn := nodes.Find(id, max(end, side)); isIn {
					p.Arcs(v, side, func(_ uint64, weight int64) {
						edges[node]++
						weights[node] += weight
					})
				}
			}
		}
	}
	return edges, weights, nil
}
