package reduce

import (
	"context"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/table"
)

// solveInTime calls the solver. One step of it, such as a peel, may take longer than the time limit allows. The search
// then takes a group from the top degrees and a bound from a scan of the rows, and ends with the limit's error.
func (s *Search) solveInTime(k Kernel, final bool) (Solution, error) {
	type outcome struct {
		found Solution
		err   error
	}
	deadline := s.engine.Deadline
	lower := s.Lower()
	solve := func() (o outcome) {
		o.found, o.err = s.problem.Solve(deadline.Search, k.Graph, lower, final)
		return o
	}
	o, ended := engine.InTime(deadline, k.Graph.List.Rows(), solve)
	if ended {
		return o.found, o.err
	}
	degrees := k.Graph.List.UndirectedDegrees()
	quick, err := s.problem.Solve(deadline.Search, TopDegrees(k.Graph, degrees, 0), exact.Int(0), false)
	if err != nil {
		return quick, err
	}
	s.Offer(quick.Best)
	s.Tighten(k.Threshold, s.quickBound(k.Graph.List, degrees))
	if !s.hasAnswer() {
		o = solve()
		return o.found, o.err
	}
	return Solution{}, context.Cause(deadline.Search)
}

// TopDegrees returns a small subgraph of the vertices of the highest degrees, but of at least so many vertices if the
// graph has them.
func TopDegrees(g *load.Graph, degrees []int64, vertices int64) *load.Graph {
	const smallRows = 1 << 18
	top := *g
	for share := float64(max(smallRows, vertices)) / float64(g.List.Rows()); share < 1; share *= 4 {
		top.List = peel.AtLeast(g.List, degrees, peel.TopRank(g.List, degrees, share))
		linked := slices.DeleteFunc(top.List.UndirectedDegrees(), func(degree int64) bool { return degree == 0 })
		if int64(len(linked)) >= max(vertices, 1) {
			return &top
		}
	}
	return g
}

// quickBound bounds the optimum by the degrees. Where loads are values, it gives each edge to its end of the lower
// degree, and no subgraph is denser than the most that a vertex then holds.
func (s *Search) quickBound(l *graph.List, degrees []int64) *big.Rat {
	highest := table.Side{MaxDegree: slices.Max(degrees)}
	anything := &table.Table{
		Shape:   table.Shape{Directed: s.engine.Input.Directed()},
		Summary: table.Summary{Vertices: int64(l.Vertices), Sides: [2]table.Side{highest, highest}},
	}
	upper := s.problem.Judge(anything).Upper
	if s.engine.Input.Directed() {
		return upper
	}
	if loads := s.problem.Loads(anything); loads == nil || !loads.AreValues {
		return upper
	}
	loads := make([]int64, l.Vertices)
	for _, block := range l.Blocks {
		for row, edge := range block.Edges {
			holder := edge.From
			if degrees[edge.To] < degrees[holder] {
				holder = edge.To
			}
			loads[holder] += weightAt(block, row)
		}
	}
	return exact.Min(upper, exact.Int(slices.Max(loads)))
}

func weightAt(block graph.Block, row int) int64 {
	if block.Weights == nil {
		return 1
	}
	return block.Weights[row]
}
