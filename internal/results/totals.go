package results

import (
	"context"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/schemas"
)

// Totals counts the edges that some members have in the whole graph.
type Totals struct {
	input *engine.Input
	nodes *engine.Nodes
	// edges and weights go by node.
	edges, weights []int64
}

// NewTotals returns nil if so many members don't fit.
func NewTotals(e *engine.Engine, members int64) *Totals {
	if !e.Budget.Numbers(members) {
		return nil
	}
	return &Totals{input: e.Input, nodes: e.Input.NewNodes()}
}

// endsOf returns the ends of an edge that a member may be. That of a directed plex is both.
func (t *Totals) endsOf(role string) []int {
	switch {
	case role == schemas.RoleTarget:
		return []int{1}
	case role == schemas.RoleMember && t.nodes.Oriented():
		return []int{0, 1}
	}
	return []int{0}
}

// Add takes a member, before Count.
func (t *Totals) Add(id, role string) {
	for _, end := range t.endsOf(role) {
		t.nodes.Add(t.input.Settings.Keyer.ID(id), end)
	}
}

// Count takes at most one pass.
func (t *Totals) Count(ctx context.Context, scans *engine.Scans) (err error) {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	t.edges, t.weights, err = scans.Degrees(ctx, t.nodes)
	return err
}

// Of returns the number of a member's edges, and their weight as users see it.
func (t *Totals) Of(id, role string) (edges int64, degree float64) {
	weight := int64(0)
	for _, end := range t.endsOf(role) {
		node, _ := t.nodes.Find(t.input.Settings.Keyer.ID(id), end)
		edges += t.edges[node]
		weight += t.weights[node]
	}
	return edges, float64(weight) / float64(t.input.Scale())
}

// Inside returns a group's edges as a share of all that touch it, given the sum of its members' numbers of edges.
func Inside(edges, sum int64) float64 { return float64(edges) / float64(max(sum-edges, 1)) }

// countTotals gives the subgraphs their Inside. It returns nil if the budget or the time doesn't allow that.
func countTotals(ctx context.Context, e *engine.Engine, groups []*group.Group, result *schemas.Result) (*Totals, error) {
	const lacking = "so the result lacks inside and total_degree"
	if len(groups) == 0 {
		return nil, nil
	}
	t := NewTotals(e, CountMembers(result))
	if t == nil {
		e.Journal.Omit(schemas.OmittedTotals, "the members don't fit the budget, "+lacking)
		return nil, nil
	}
	if err := EachMember(ctx, e, groups, func(_ int, id, role string) { t.Add(id, role) }); err != nil {
		return nil, err
	}
	counting, cancel := e.Deadline.ForTotals(e.Input.Edges())
	defer cancel()
	switch err := t.Count(counting, e.Scans); {
	case e.Deadline.EndedExtra(err), err != nil && ctx.Err() == nil && e.Deadline.Run.Err() != nil:
		e.Journal.Omit(schemas.OmittedTotals, "the run ended before the members' edges were counted, "+lacking)
		return nil, nil
	case err != nil:
		return nil, err
	}
	sums := make([]int64, len(groups))
	err := EachMember(ctx, e, groups, func(subgraph int, id, role string) {
		edges, _ := t.Of(id, role)
		sums[subgraph] += edges
	})
	for i, sum := range sums {
		result.Subgraphs[i].Inside = Inside(result.Subgraphs[i].Edges, sum)
	}
	return t, err
}
