package graph

import (
	"math"
	"sync/atomic"

	"github.com/pithgraph/pith/internal/parallel"
)

// Edge is one row of an edge list.
type Edge struct{ From, To uint32 }

// Block is a run of rows. Weights is nil when every row weighs 1; otherwise each weight is positive.
type Block struct {
	Edges   []Edge
	Weights []int64
}

// List is an edge list as it was read: in any order, and with repeats. The sum of its weights is below 2^62.
type List struct {
	// Vertices is above every vertex number in the list. Numbers may go unused.
	Vertices int
	Blocks   []Block
	// Sum makes repeated rows add up. Otherwise the heaviest one counts.
	Sum bool
}

// Rows returns the number of rows.
func (l *List) Rows() int {
	rows := 0
	for _, b := range l.Blocks {
		rows += len(b.Edges)
	}
	return rows
}

// Weighted reports whether an edge can weigh more than 1.
func (l *List) Weighted() bool {
	for _, b := range l.Blocks {
		if b.Weights != nil {
			return true
		}
	}
	return l.Sum
}

// Degrees returns the weight of the rows that leave and that enter each vertex. Repeats only raise these
// counts, so they bound the true degrees from above and it is safe to prune by them.
func (l *List) Degrees() (out, in []int64) {
	var sides [2][]int64
	parallel.For(workersFor(l.Rows()), 2, func(_, side int) {
		sides[side] = make([]int64, l.Vertices)
		addDegrees(l.Blocks, sides[side], side, side)
	})
	return sides[0], sides[1]
}

// UndirectedDegrees returns the sum of the two Degrees.
func (l *List) UndirectedDegrees() []int64 {
	degrees := make([]int64, l.Vertices)
	workers := min(workersFor(l.Rows()), 4)
	parallel.For(workers, workers, func(_, i int) {
		addDegrees(l.Blocks[i*len(l.Blocks)/workers:(i+1)*len(l.Blocks)/workers], degrees, 0, 1)
	})
	return degrees
}

// addDegrees adds the weight at the ends first to last, and may run on several goroutines. It counts in bytes,
// which stay in the cache where whole degrees wouldn't, and carries the rest over.
func addDegrees(blocks []Block, degrees []int64, first, last int) {
	low := make([]uint8, len(degrees))
	for _, b := range blocks {
		for side := first; side <= last; side++ {
			for i, e := range b.Edges {
				v, sum := e.end(side), int64(1)
				if b.Weights != nil {
					sum = b.Weights[i]
				}
				sum += int64(low[v])
				low[v] = uint8(sum)
				if sum > math.MaxUint8 {
					atomic.AddInt64(&degrees[v], sum&^math.MaxUint8)
				}
			}
		}
	}
	for v, rest := range low {
		if rest > 0 {
			atomic.AddInt64(&degrees[v], int64(rest))
		}
	}
}

func (e Edge) end(side int) uint32 {
	if side == 0 {
		return e.From
	}
	return e.To
}

// Keep returns the rows whose first vertex satisfies from and whose second satisfies to.
func (l *List) Keep(from, to func(v uint32) bool) *List {
	sets := [2][]uint64{}
	workers := workersFor(l.Rows())
	parallel.For(workers, 2, func(_, side int) {
		keep := [2]func(uint32) bool{from, to}[side]
		set := make([]uint64, l.Vertices/64+1)
		for v := range uint32(l.Vertices) {
			if keep(v) {
				set[v/64] |= 1 << (v % 64)
			}
		}
		sets[side] = set
	})
	kept := &List{Vertices: l.Vertices, Sum: l.Sum, Blocks: make([]Block, len(l.Blocks))}
	scratch := make([][]uint32, workers)
	parallel.For(workers, len(l.Blocks), func(worker, i int) {
		if n := len(l.Blocks[i].Edges); len(scratch[worker]) < n {
			scratch[worker] = make([]uint32, n)
		}
		kept.Blocks[i] = l.Blocks[i].keep(sets[0], sets[1], scratch[worker])
	})
	return kept
}

func (b Block) keep(from, to []uint64, rows []uint32) Block {
	n := uint64(0)
	for i, e := range b.Edges {
		rows[n] = uint32(i)
		n += from[e.From/64] >> (e.From % 64) & (to[e.To/64] >> (e.To % 64)) & 1
	}
	if int(n) == len(b.Edges) {
		return b
	}
	kept := Block{Edges: make([]Edge, n)}
	for i, row := range rows[:n] {
		kept.Edges[i] = b.Edges[row]
	}
	if b.Weights != nil {
		kept.Weights = make([]int64, n)
		for i, row := range rows[:n] {
			kept.Weights[i] = b.Weights[row]
		}
	}
	return kept
}

// workersFor keeps small jobs on one goroutine, where starting others would cost more than they save.
func workersFor(rows int) int { return min(parallel.Cores(), 1+rows>>15) }
