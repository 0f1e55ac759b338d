// Package around picks the neighbourhood of some given vertices, the seeds. It is a heuristic: explore.go ranks the
// vertices nearby by personalised PageRank per degree (Andersen, Chung and Lang 2006), and choose.go takes as many as
// the group among them needs.
//
// Invariant: the choice depends on the graph alone. Masses are integers, so the order of the edges doesn't matter.
//
// Cost: four or five requests for the edges at some thousands of vertices, and a few small solves.
package around

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/question"
)

// Neighbourhood is a part of the graph whose first groups each hold a seed. Denser groups that hold none are left out of
// it. So its densest subgraph is also the densest one with a seed, and the usual certificate proves that.
type Neighbourhood struct {
	Nodes *engine.Nodes
	Edges engine.Touching
	// Groups is the number of those first groups.
	Groups int
	// InGraph tells for each seed whether it has an edge.
	InGraph []bool
}

// Choose returns the neighbourhood for so many groups. It has no nodes if no seed is in the graph.
func Choose(ctx context.Context, e *engine.Engine, o question.Objective, seeds []string, wanted int) (n Neighbourhood, err error) {
	x := &explorer{engine: e, nodes: e.Input.NewNodes()}
	ends := make([][2]uint32, len(seeds))
	for i, seed := range seeds {
		for end := range ends[i] {
			ends[i][end] = x.add(e.Input.Settings.Keyer.ID(seed), end)
			x.known[ends[i][end]].isSeed = true
		}
	}
	for round := 1; round <= mostRounds; round++ {
		frontier := x.frontier()
		isLast := len(frontier) == 0 || round == mostRounds || round > 1 && x.arcs == nil
		if round < leastRounds && !isLast {
			if _, err := x.round(ctx, frontier, nil); err != nil {
				return n, err
			}
			continue
		}
		var isSettled bool
		n, isSettled, err = x.choose(ctx, frontier, &chooser{objective: o, wanted: wanted})
		if err != nil || isSettled || isLast {
			break
		}
	}
	for _, nodes := range ends {
		n.InGraph = append(n.InGraph, isAsked(x.known[nodes[0]]) || isAsked(x.known[nodes[1]]))
	}
	return n, err
}

// choose runs a round that also asks for the best nodes so far, and chooses among them all.
func (x *explorer) choose(ctx context.Context, frontier []uint32, c *chooser) (n Neighbourhood, isSettled bool, err error) {
	const mostArcs = (mostRounds - 2) * roundArcs
	known := x.nearest(x.best(len(x.known), isAsked, x.byID), mostArcs)
	if n.Edges, err = x.round(ctx, frontier, known); err != nil {
		return n, false, err
	}
	ranked := x.nearest(slices.Concat(frontier, known), mostArcs)
	for _, node := range ranked {
		c.degrees = append(c.degrees, x.known[node].degree)
		c.seeds += gather.OneIf(x.known[node].isSeed)
	}
	var near graph.Block
	set, places := x.subset(ranked)
	err = engine.Among(n.Edges, set, func(source, target uint32, weight int64) {
		near.Edges = append(near.Edges, graph.Edge{From: places[source], To: places[target]})
		if x.engine.Input.Weighted() {
			near.Weights = append(near.Weights, weight)
		}
	})
	if err != nil {
		return n, false, err
	}
	c.near = &graph.List{Vertices: len(ranked), Blocks: []graph.Block{near}}
	chosen, isSettled, err := c.choose(ctx)
	var nodes []uint32
	for place, isIn := range chosen.has {
		if isIn {
			nodes = append(nodes, ranked[place])
		}
	}
	n.Nodes, _ = x.subset(nodes)
	n.Groups = chosen.groups
	return n, isSettled, err
}
