package load

import (
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
)

// merged returns the distinct edges of a list. With oriented rows, the sources come first.
func merged(l *graph.List, oriented bool) *graph.Graph {
	if oriented {
		return l.Bipartite()
	}
	return l.Undirected()
}

// Touching returns the distinct edges that have a marked source or a marked target.
func (g *Graph) Touching(marked [2][]bool, oriented bool) *graph.Graph {
	kept := &graph.List{Vertices: g.List.Vertices, Sum: g.List.Sum, Blocks: make([]graph.Block, len(g.List.Blocks))}
	buffers := make([][]uint32, parallel.Cores())
	parallel.For(len(buffers), len(kept.Blocks), func(worker, i int) {
		block := g.List.Blocks[i]
		rows := slices.Grow(buffers[worker][:0], len(block.Edges))[:len(block.Edges)]
		buffers[worker] = rows
		count := 0
		for row, e := range block.Edges {
			rows[count] = uint32(row)
			count += gather.OneIf(marked[0][e.From]) | gather.OneIf(marked[1][e.To])
		}
		if count < len(block.Edges) {
			block.Edges = gather.At(block.Edges, rows[:count])
			if block.Weights != nil {
				block.Weights = gather.At(block.Weights, rows[:count])
			}
		}
		kept.Blocks[i] = block
	})
	return merged(kept, oriented)
}

// Discount gives every distinct edge one row, with its discounted weight. The degree that counts is the target's or,
// unless the rows are oriented, the higher one.
func (g *Graph) Discount(units int64, oriented bool) error {
	const blockEdges = 1 << 16
	whole := merged(g.List, oriented)
	g.List = &graph.List{Vertices: g.List.Vertices}
	discounter := input.Discounter{Units: units}
	total := int64(0)
	var block *graph.Block
	for v := range uint32(whole.Len()) {
		for arc := whole.Offsets[v]; arc < whole.Offsets[v+1] && whole.Heads[arc] < v; arc++ {
			u := whole.Heads[arc]
			degree := len(whole.Neighbors(v))
			if !oriented {
				degree = max(degree, len(whole.Neighbors(u)))
			}
			weight, err := discounter.Weight(whole.ArcWeight(arc), int64(degree))
			if err != nil {
				return err
			}
			if total += weight; total > input.MaxWeight {
				return input.ErrTotalWeight
			}
			if block == nil || len(block.Edges) == cap(block.Edges) {
				size := min(blockEdges, whole.Edges())
				g.List.Blocks = append(g.List.Blocks, graph.Block{Edges: make([]graph.Edge, 0, size), Weights: make([]int64, 0, size)})
				block = &g.List.Blocks[len(g.List.Blocks)-1]
			}
			block.Edges = append(block.Edges, graph.Edge{From: whole.Labels[u], To: whole.Labels[v]})
			block.Weights = append(block.Weights, weight)
		}
	}
	return nil
}
