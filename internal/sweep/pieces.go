package sweep

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/question"
)

// All returns the whole graph as a subgraph.
func (g *Graph) All() Found { return slices.Collect(g.origin.all) }

// WriteOptima is Write for optima. It writes a directed one piece by piece, so that its group knows its Pieces.
func (g *Graph) WriteOptima(ctx context.Context, file *group.File, o question.Objective, optima []Found) ([]*group.Group, error) {
	if !o.Sided {
		return g.Write(ctx, file, o, optima)
	}
	members, err := g.induce(ctx, g.within(g.union(optima)), nil)
	if err != nil {
		return nil, err
	}
	defer members.Close()
	number := members.origin.ranks()
	owners := make([]uint32, members.Nodes)
	for i, nodes := range optima {
		for _, original := range nodes {
			owners[number.of(original)] = uint32(i)
		}
	}
	apart, err := members.induce(ctx, members.within(members.origin), func(e graph.Edge) bool { return owners[e.From] == owners[e.To] })
	if err != nil {
		return nil, err
	}
	defer apart.Close()
	pieces, err := apart.components(ctx)
	if err != nil {
		return nil, err
	}
	written, err := apart.Write(ctx, file, o, pieces)
	if err != nil {
		return nil, err
	}
	byOwner := make([][]*group.Group, len(optima))
	for i, nodes := range pieces {
		owner := owners[number.of(nodes[0])]
		byOwner[owner] = append(byOwner[owner], written[i])
	}
	groups := make([]*group.Group, len(optima))
	for i := range groups {
		groups[i] = group.Join(byOwner[i])
	}
	return groups, nil
}
