// Package group holds a subgraph that may become an answer. Searches find groups, and results publish them.
package group

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// Group is a subgraph. It is in memory, in a File, or a whole stored table.
type Group struct {
	Edges, Weight, Vertices int64
	// Sources and Targets are zero unless the members have those roles.
	Sources, Targets int64

	// Graph has the IDs of its vertices beside it.
	Graph *graph.Graph
	IDs   []string
	Table *table.Table
	filed *filed
	// pieces is set in a group that Join has made.
	pieces []*Group

	// Value is the group's worth in its problem's terms, and Bound is at least that of any other.
	Value, Bound *big.Rat
	Exact        bool
	// Core holds the lowest degree on each side of a core, and is zero for any other group.
	Core [2]int64
	// Plex tells that Value counts vertices, and that the members are not split into sources and targets.
	Plex bool
}

// Of returns the group of a subgraph of a loaded graph, or nil if that is empty.
func Of(from *load.Graph, g *graph.Graph) *Group {
	if g == nil || g.Len() == 0 {
		return nil
	}
	return named(g, func(v int) string { return from.ID(g.Labels[v]) })
}

func named(g *graph.Graph, id func(v int) string) *Group {
	found := &Group{Edges: int64(g.Edges()), Weight: g.Weight(), Vertices: int64(g.Len()), Graph: g}
	found.IDs = make([]string, g.Len())
	for v := range found.IDs {
		found.IDs[v] = id(v)
	}
	if g.Sources > 0 {
		found.Sources = int64(g.Sources)
		found.Targets = int64(g.Len() - g.Sources)
		found.Vertices = int64(len(slices.Compact(slices.Sorted(slices.Values(g.Labels)))))
	}
	found.Value = found.Density()
	return found
}

// OfTable returns the group that is a whole table, or nil if that is empty.
func OfTable(t *table.Table) *Group {
	if t.Vertices == 0 {
		return nil
	}
	found := &Group{Edges: t.Edges(), Weight: t.Weight(), Vertices: t.Vertices, Table: t}
	if t.Directed {
		found.Sources = t.Sides[0].Nodes
		found.Targets = t.Sides[1].Nodes
	}
	found.Value = found.Density()
	return found
}

// List returns a list of the group, or an empty one if it is nil.
func List(g *Group) []*Group {
	if g == nil {
		return nil
	}
	return []*Group{g}
}

// Fetch brings a stored group into memory, given its table as it was loaded.
func (g *Group) Fetch(loaded *load.Graph) {
	build := loaded.List.Undirected
	if g.Table.Directed {
		build = loaded.List.Bipartite
	}
	fetched := Of(loaded, build())
	g.Table = nil
	g.Graph = fetched.Graph
	g.IDs = fetched.IDs
}

// Density returns the density, squared if the group has sources and targets.
func (g *Group) Density() *big.Rat {
	if g.Sources > 0 {
		return exact.SquaredDensity(g.Weight, g.Sources, g.Targets)
	}
	return big.NewRat(g.Weight, g.Vertices)
}

// Scored gives a directed group its value by an objective, and returns it. It may be nil.
func (g *Group) Scored(o question.Objective) *Group {
	if g != nil && g.Sources > 0 {
		g.Value = o.Value(g.Weight, g.Sources, g.Targets)
	}
	return g
}

// Beats orders groups by value, and then as the solvers order equals. Any group beats nil.
func (g *Group) Beats(other *Group) bool {
	if other == nil {
		return true
	}
	order := cmp.Or(
		g.Value.Cmp(other.Value),
		cmp.Compare(other.Core[0], g.Core[0]),
		cmp.Compare(g.Weight, other.Weight),
		cmp.Compare(g.Sources, other.Sources),
	)
	return order > 0
}

// Sides returns the ids of the members, as sources and as targets.
func (g *Group) Sides(ctx context.Context, store *storage.Store) (sides [2][]string, err error) {
	err = g.EachMember(ctx, store, func(m Member) error {
		if m.Role != schemas.RoleTarget {
			sides[0] = append(sides[0], m.ID)
		}
		if m.Role != schemas.RoleSource {
			sides[1] = append(sides[1], m.ID)
		}
		return nil
	})
	return sides, err
}

// Members returns the length of the list of members.
func (g *Group) Members() int64 { return max(g.Vertices, g.Sources+g.Targets) }

// side returns 1 for a target of a group in memory, and 0 for any other vertex.
func (g *Group) side(v int) int {
	if g.Sources > 0 && int64(v) >= g.Sources {
		return 1
	}
	return 0
}

// LeastDegrees returns the lowest degree on each side.
func (g *Group) LeastDegrees() (least [2]int64) {
	if g.filed != nil {
		return g.filed.least
	}
	if g.Table != nil {
		return [2]int64{g.Table.Sides[0].MinDegree, g.Table.Sides[1].MinDegree}
	}
	for v := range g.Graph.Len() {
		side := g.side(v)
		degree := g.Graph.Degree(uint32(v))
		if least[side] == 0 || degree < least[side] {
			least[side] = degree
		}
	}
	return least
}
