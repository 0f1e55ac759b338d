// Splits of the edges of a graph in memory that prove one group after another. check.Stages says what
// each vertex may hold at each stage.
//
// It goes from the last stage to the first. A step back brings one group and its edges, and only raises the limits. So
// the split so far stays good, except where the group's edges overload its neighbours, and augmenting paths mend that.
//
// Invariant: no vertex that is there at the current stage holds more than its limit.
//
// Cost: one maximum flow on the graph, one within each group, and the paths. Where those grow long, one more flow on the
// graph takes their place. Each edge gets one row, and another whenever its split changes.

package proof

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/verify/check"
)

// stageRow gives the shares that the tail of an arc holds from a stage on. The head holds the rest of the edge.
type stageRow struct {
	From      int32
	Tail, Arc uint32
	Share     int64
}

// splitter is the state of one splitInStages.
type splitter struct {
	g      *graph.Graph
	stages *check.Stages
	band   band
	// groupOf goes by label.
	groupOf []int32
	stage   int32
	// share gives what the tail of each arc holds, and load what each vertex does.
	share, load []int64
	reverse     []uint32
	rows        []stageRow
	// changedAt gives the stage at which an edge last got a row, at its arc from the lower vertex.
	changedAt []int32
	// work counts the arcs that have been visited.
	work int
	// number is room for the numbers of some vertices in their subgraph.
	number []uint32
	paths  paths
}

// splitInStages returns the rows for a band of stages, with the latest stage first. The graph is that of the band's first
// stage. The groups count from 1 and go by label. It reports false if the limits can't be kept, or if that takes more
// rows or work than a graph of mostEdges edges is allowed.
func splitInStages(ctx context.Context, g *graph.Graph, groupOf []int32, stages *check.Stages, b band, mostEdges int) (rows []stageRow, found bool, err error) {
	const visitsPerEdge = 250
	s := newSplitter(g, groupOf, stages, b)
	arrivals := make([][]uint32, b.last+1)
	for v := range uint32(g.Len()) {
		arrivals[s.until(v)] = append(arrivals[s.until(v)], v)
	}
	found, err = s.solve(ctx, arrivals[s.stage])
	for found && s.stage > b.first {
		s.stage--
		found, err = s.bring(ctx, arrivals[s.stage])
		found = found && len(s.rows) <= mostEdges && s.work <= visitsPerEdge*mostEdges
	}
	if !found {
		return nil, false, err
	}
	s.rows = slices.Grow(s.rows, g.Edges())
	for v := range uint32(g.Len()) {
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			if v < g.Heads[arc] {
				s.rows = append(s.rows, stageRow{b.first, v, arc, s.share[arc]})
			}
		}
	}
	return s.rows, true, nil
}

func newSplitter(g *graph.Graph, groupOf []int32, stages *check.Stages, b band) *splitter {
	arcs := len(g.Heads)
	s := &splitter{
		g: g, stages: stages, band: b, groupOf: groupOf, stage: b.last,
		share: make([]int64, arcs), reverse: make([]uint32, arcs), changedAt: make([]int32, arcs),
		load: make([]int64, g.Len()), number: make([]uint32, g.Len()), paths: newPaths(g.Len()),
	}
	// Each vertex's arcs ascend by head, so its reverses come up in that order.
	next := slices.Clone(g.Offsets)
	for arc, head := range g.Heads {
		s.reverse[arc] = next[head]
		next[head]++
	}
	return s
}

// until returns the band's last stage at which a vertex is there.
func (s *splitter) until(v uint32) int32 {
	return min(s.stages.Until(s.groupOf[s.g.Labels[v]]), s.band.last)
}

func (s *splitter) limit(v uint32) int64 {
	group := s.groupOf[s.g.Labels[v]]
	if int64(s.g.Len()) <= s.stages.Spare {
		return s.stages.SpareLimit(s.stage, group)
	}
	return s.stages.Limit(s.stage, group)
}

// set gives the tail of an arc a share, and the head the rest. If the next stage has the edge, it keeps the old split.
func (s *splitter) set(tail, arc uint32, share int64) {
	head := s.g.Heads[arc]
	back := s.reverse[arc]
	rest := s.g.ArcWeight(arc)*s.stages.Shares - share
	if tail > head {
		s.set(head, back, rest)
		return
	}
	isInNextStage := min(s.until(tail), s.until(head)) > s.stage
	if isInNextStage && share != s.share[arc] && s.changedAt[arc] != s.stage {
		s.rows = append(s.rows, stageRow{s.stage + 1, tail, arc, s.share[arc]})
		s.changedAt[arc] = s.stage
	}
	s.load[tail] += share - s.share[arc]
	s.load[head] += rest - s.share[back]
	s.share[arc] = share
	s.share[back] = rest
}

// bring adds the current stage's group. It is full with its own edges, so its neighbours take the others.
func (s *splitter) bring(ctx context.Context, members []uint32) (found bool, err error) {
	if found, err := s.solve(ctx, members); !found {
		return false, err
	}
	var neighbours []uint32
	for _, v := range members {
		for arc := s.g.Offsets[v]; arc < s.g.Offsets[v+1]; arc++ {
			if head := s.g.Heads[arc]; s.until(head) > s.stage {
				s.set(v, arc, 0)
				neighbours = append(neighbours, head)
			}
		}
	}
	if s.relieveAll(neighbours) {
		return true, nil
	}
	var present []uint32
	for v := range uint32(s.g.Len()) {
		if s.until(v) >= s.stage {
			present = append(present, v)
		}
	}
	return s.solve(ctx, present)
}

// solve splits the edges among some ascending vertices afresh, by a maximum flow.
func (s *splitter) solve(ctx context.Context, vertices []uint32) (found bool, err error) {
	const visitsPerArc = 8
	sub, arcs := s.subgraph(vertices)
	s.work += visitsPerArc * len(arcs)
	limits := make([]int64, len(vertices))
	for i, v := range vertices {
		limits[i] = s.limit(v)
	}
	network, err := flow.SolvePriced(ctx, sub, limits, s.stages.Shares)
	if err != nil || network.Overloaded() {
		return false, err
	}
	shares := network.Shares()
	for i, v := range vertices {
		for arc := sub.Offsets[i]; arc < sub.Offsets[i+1]; arc++ {
			if uint32(i) < sub.Heads[arc] {
				s.set(v, arcs[arc], shares[arc])
			}
		}
	}
	return true, nil
}

// subgraph returns the graph among some ascending vertices, and the number that each of its arcs has in the whole.
// Unlike Graph.Subgraph, it takes no time for the other vertices.
func (s *splitter) subgraph(vertices []uint32) (sub *graph.Graph, arcs []uint32) {
	for i, v := range vertices {
		s.number[v] = uint32(i + 1)
	}
	sub = &graph.Graph{Offsets: []uint32{0}, Labels: vertices}
	for _, v := range vertices {
		for arc := s.g.Offsets[v]; arc < s.g.Offsets[v+1]; arc++ {
			number := s.number[s.g.Heads[arc]]
			if number == 0 {
				continue
			}
			arcs = append(arcs, arc)
			sub.Heads = append(sub.Heads, number-1)
			if s.g.Weights != nil {
				sub.Weights = append(sub.Weights, s.g.Weights[arc])
			}
		}
		sub.Offsets = append(sub.Offsets, uint32(len(arcs)))
	}
	for _, v := range vertices {
		s.number[v] = 0
	}
	return sub, arcs
}
