package graph

import (
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/parallel"
)

// Induce returns the subgraph on the marked vertices, in the same order.
func (g *Graph) Induce(keep []bool) *Graph {
	return g.induce(keep, func(v uint32) uint32 { return countKept(g.Neighbors(v), keep) })
}

// Subgraph returns the subgraph on the listed vertices.
func (g *Graph) Subgraph(vertices []uint32) *Graph {
	keep := make([]bool, g.Len())
	for _, v := range vertices {
		keep[v] = true
	}
	return g.Induce(keep)
}

// dropped is the new number of a vertex that has none. Only it has the top bit set.
const dropped = ^uint32(0)

// induce is Induce, given the number of arcs that each marked vertex keeps.
func (g *Graph) induce(keep []bool, arcsOf func(v uint32) uint32) *Graph {
	n, arcs := g.sizeOf(keep)
	if n == g.Len() {
		return g
	}
	number := g.numberKept(keep)
	sub := &Graph{Offsets: hugepage.Make[uint32](n + 1), Labels: hugepage.Make[uint32](n)}
	sub.Sources, _ = g.sizeOf(keep[:min(g.Sources, len(keep))])
	eachRun(keep, arcs, func(first, last uint32) {
		copy(sub.Labels[number[first]:], g.Labels[first:last])
		for v := first; v < last; v++ {
			sub.Offsets[number[v]+1] = arcsOf(v)
		}
	})
	total := uint32(0)
	for v, count := range sub.Offsets {
		total += count
		sub.Offsets[v] = total
	}
	sub.Heads = hugepage.Make[uint32](int(total))
	if g.Weights != nil {
		sub.Weights = hugepage.Make[int64](int(total))
	}
	// The arcs of consecutive vertices are consecutive in both graphs, so one loop copies a whole run.
	eachRun(keep, arcs, func(first, last uint32) {
		from, to := g.Offsets[first], g.Offsets[last]
		start, end := sub.Offsets[number[first]], sub.Offsets[number[last-1]+1]
		copyKept(sub.Heads[start:end], g.Heads[from:to], number)
		if g.Weights != nil {
			copyKeptWeights(sub.Weights[start:end], g.Weights[from:to], g.Heads[from:to], keep)
		}
	})
	return sub
}

// sizeOf counts the marked vertices and all their arcs.
func (g *Graph) sizeOf(marked []bool) (vertices, arcs int) {
	for v, isMarked := range marked {
		one := gather.OneIf(isMarked)
		vertices += one
		arcs += one * int(g.Offsets[v+1]-g.Offsets[v])
	}
	return vertices, arcs
}

// numberKept returns the new number of each vertex.
func (g *Graph) numberKept(keep []bool) []uint32 {
	number := hugepage.Make[uint32](g.Len())
	next := uint32(0)
	for v, kept := range keep {
		own := dropped
		if kept {
			own = next
		}
		number[v] = own
		next += uint32(gather.OneIf(kept))
	}
	return number
}

// copyKept fills kept with the new numbers of the heads that have one.
func copyKept(kept, heads, number []uint32) {
	at := uint(0)
	for _, u := range heads {
		if at >= uint(len(kept)) {
			return
		}
		head := number[u]
		kept[at] = head
		at += uint(^head >> 31) // a dropped head is overwritten by the next one
	}
}

func copyKeptWeights(kept, weights []int64, heads []uint32, keep []bool) {
	at := 0
	for arc := 0; at < len(kept); arc++ {
		kept[at] = weights[arc]
		at += gather.OneIf(keep[heads[arc]])
	}
}

func countKept(heads []uint32, keep []bool) uint32 {
	n := 0
	for _, u := range heads {
		n += gather.OneIf(keep[u])
	}
	return uint32(n)
}

// eachRun visits the marked vertices as runs from first up to last, on all cores if they have enough arcs.
func eachRun(marked []bool, arcs int, visit func(first, last uint32)) {
	const stride = 256
	parallel.For(workersFor(arcs/8), (len(marked)+stride-1)/stride, func(_, job int) {
		end := min(len(marked), (job+1)*stride)
		for v := job * stride; v < end; v++ {
			first := v
			for v < end && marked[v] {
				v++
			}
			if v > first {
				visit(uint32(first), uint32(v))
			}
		}
	})
}
