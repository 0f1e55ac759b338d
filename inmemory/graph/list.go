package graph

import (
	"github.com/pithgraph/pith/internal/gather"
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

// Keep returns the rows whose first vertex satisfies from and whose second satisfies to. If to is nil, from
// tests both.
func (l *List) Keep(from, to func(v uint32) bool) *List {
	workers := workersFor(l.Rows())
	sources := l.marked(workers, from)
	targets := sources
	if to != nil {
		targets = l.marked(workers, to)
	}
	kept := &List{Vertices: l.Vertices, Sum: l.Sum, Blocks: make([]Block, len(l.Blocks))}
	scratch := make([][]uint32, workers)
	parallel.For(workers, len(l.Blocks), func(worker, i int) {
		if n := len(l.Blocks[i].Edges); len(scratch[worker]) < n {
			scratch[worker] = make([]uint32, n)
		}
		kept.Blocks[i] = l.Blocks[i].keep(sources, targets, scratch[worker])
	})
	return kept
}

// A bitset has a bit for each vertex.
type bitset []uint64

// bit returns 1 for a member, or else 0.
func (s bitset) bit(v uint32) int { return gather.OneIf(s[v/64]&(1<<(v%64)) != 0) }

// marked returns the vertices that pass a test.
func (l *List) marked(workers int, passes func(v uint32) bool) bitset {
	set := make(bitset, (l.Vertices+63)/64)
	parallel.Ranges(workers, len(set), func(first, last int) {
		for i := first; i < last; i++ {
			word := uint64(0)
			for v := 64 * i; v < min(64*i+64, l.Vertices); v++ {
				word |= uint64(gather.OneIf(passes(uint32(v)))) << (v & 63)
			}
			set[i] = word
		}
	})
	return set
}

// keptRows lists the rows with both ends in their sets, and returns their number.
func keptRows(edges []Edge, from, to bitset, rows []uint32) int {
	n := 0
	for i, e := range edges {
		rows[n] = uint32(i)
		n += from.bit(e.From)
	}
	// The targets of a sorted file are the scattered end, so they are looked up only where the source has passed.
	candidates := rows[:n]
	n = 0
	for _, row := range candidates {
		rows[n] = row
		n += to.bit(edges[row].To)
	}
	return n
}

func (b Block) keep(from, to bitset, rows []uint32) Block {
	n := keptRows(b.Edges, from, to, rows)
	if n == len(b.Edges) {
		return b
	}
	kept := Block{Edges: gather.At(b.Edges, rows[:n])}
	if b.Weights != nil {
		kept.Weights = gather.At(b.Weights, rows[:n])
	}
	return kept
}

// workersFor keeps small jobs on one goroutine, where starting others would cost more than they save.
func workersFor(rows int) int { return min(parallel.Cores(), 1+rows>>15) }
