package load

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/hugepage"
)

const (
	// blockRows is about the most rows in a block, the unit of work of what scans the list.
	blockRows = 1 << 16
	// slabRows is the most rows that are allocated at once.
	slabRows = 1 << 22
)

// A rowStore holds one worker's rows. It cuts its blocks from slabs, which grow until they can lie on huge pages.
type rowStore struct {
	blocks []graph.Block
	rows   int
	slab   graph.Block
	// The last block is the slab's rows from start up to end.
	start, end int
}

// extend adds n rows with the given weights, and returns their edges for the caller to fill.
func (s *rowStore) extend(n int, weighted bool, weights []int64) []graph.Edge {
	if len(s.blocks) == 0 || s.end+n > len(s.slab.Edges) {
		s.startSlab(n, weighted)
	} else if s.end-s.start >= blockRows {
		s.startBlock()
	}
	s.rows += n
	s.end += n
	block := &s.blocks[len(s.blocks)-1]
	block.Edges = s.slab.Edges[s.start:s.end:s.end]
	if weighted {
		block.Weights = s.slab.Weights[s.start:s.end:s.end]
		copy(s.slab.Weights[s.end-n:s.end], weights)
	}
	return s.slab.Edges[s.end-n : s.end]
}

// clear drops the rows. It keeps a small slab for the next ones.
func (s *rowStore) clear() {
	if len(s.blocks) != 1 || len(s.slab.Edges) > blockRows {
		*s = rowStore{}
		return
	}
	s.blocks[0] = graph.Block{}
	s.rows, s.start, s.end = 0, 0, 0
}

// startSlab makes room for at least n rows. A large list has at most a fifth of its room unused.
func (s *rowStore) startSlab(n int, weighted bool) {
	size := max(n, 1<<10, min(2*s.rows, blockRows), min(s.rows/4, slabRows))
	s.slab.Edges = hugepage.Make[graph.Edge](size)
	if weighted {
		s.slab.Weights = hugepage.Make[int64](size)
	}
	s.end = 0
	s.startBlock()
}

func (s *rowStore) startBlock() {
	s.blocks = append(s.blocks, graph.Block{})
	s.start = s.end
}
