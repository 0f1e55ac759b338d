package graph

import "github.com/pithgraph/pith/internal/parallel"

// Undirected builds the graph in which a row and its reverse are one edge. The list must hold no self-loop.
// Unused vertex numbers are left out.
func (l *List) Undirected() *Graph {
	out, in := l.counts()
	for v := range out {
		out[v] += in[v]
	}
	g := &Graph{Offsets: []uint32{0}}
	g.addVertices(out, out)
	return g.fill(l, out, out)
}

// Bipartite builds the directed graph as a bipartite one: every vertex with outgoing rows appears as a
// source, and every vertex with incoming rows appears again as a target.
func (l *List) Bipartite() *Graph {
	out, in := l.counts()
	g := &Graph{Offsets: []uint32{0}}
	g.addVertices(out, out)
	g.Sources = g.Len()
	g.addVertices(in, in)
	return g.fill(l, out, in)
}

// Paired is Bipartite with every vertex on both sides, so source v and target Sources+v are the same vertex.
func (l *List) Paired() *Graph {
	out, in := l.counts()
	used := make([]uint32, len(out))
	for v := range used {
		used[v] = out[v] | in[v]
	}
	g := &Graph{Offsets: []uint32{0}}
	g.addVertices(out, used)
	g.Sources = g.Len()
	g.addVertices(in, used)
	return g.fill(l, out, in)
}

// counts returns the number of rows that leave and that enter each vertex.
func (l *List) counts() (out, in []uint32) {
	var sides [2][]uint32
	parallel.For(workersFor(l.Rows()), 2, func(_, side int) {
		count := make([]uint32, l.Vertices)
		for _, b := range l.Blocks {
			for _, e := range b.Edges {
				count[e.end(side)]++
			}
		}
		sides[side] = count
	})
	return sides[0], sides[1]
}

// addVertices appends the used vertices with room for their rows, and replaces each count by the new number.
func (g *Graph) addVertices(count, used []uint32) {
	for v, rows := range count {
		if used[v] != 0 {
			count[v] = uint32(len(g.Labels))
			g.Offsets = append(g.Offsets, g.Offsets[len(g.Labels)]+rows)
			g.Labels = append(g.Labels, uint32(v))
		}
	}
}

// fill sorts the rows into lists by two counting passes: a scatter, then a transposition, which for a
// symmetric matrix gives the same lists in order. Each worker writes the lists of one range of vertices.
func (g *Graph) fill(l *List, source, target []uint32) *Graph {
	arcs := int(g.Offsets[g.Len()])
	weighted := l.Weighted()
	workers := min(workersFor(arcs), 8) // every worker reads all rows, so more would only share the memory bus
	cuts := g.split(workers)
	loose := &Graph{Offsets: g.Offsets, Heads: make([]uint32, arcs)}
	g.Heads = make([]uint32, arcs)
	if weighted {
		loose.Weights, g.Weights = make([]int64, arcs), make([]int64, arcs)
	}
	ends := make([]uint32, g.Len())
	copy(ends, g.Offsets)
	parallel.For(workers, workers, func(_, i int) { loose.scatter(l, source, target, ends, cuts[i], cuts[i+1]) })
	copy(ends, g.Offsets)
	parallel.For(workers, workers, func(_, i int) { g.transpose(loose, ends, cuts[i], cuts[i+1]) })
	g.mergeRepeats(l.Sum)
	return g
}

// split cuts the vertices into ranges with about the same number of arcs.
func (g *Graph) split(parts int) []uint32 {
	cuts := make([]uint32, parts+1)
	n, v := uint32(g.Len()), uint32(0)
	for i := 1; i < parts; i++ {
		for v < n && uint64(g.Offsets[v])*uint64(parts) < uint64(g.Offsets[n])*uint64(i) {
			v++
		}
		cuts[i] = v
	}
	cuts[parts] = n
	return cuts
}

// arcBatch gathers the arcs of one worker's range without a branch per arc, which would be unpredictable.
type arcBatch struct {
	tail, head, row [batchSize + 2]uint32
}

const batchSize = 1024

func (b *arcBatch) put(at int, tail, head, row uint32) {
	b.tail[at] = tail
	b.head[at] = head
	b.row[at] = row
}

func inRange(v, from, to uint32) int {
	return int((uint64(v-from) - uint64(to-from)) >> 63)
}

func (g *Graph) scatter(l *List, source, target, ends []uint32, from, to uint32) {
	var batch arcBatch
	for _, b := range l.Blocks {
		n := 0
		for i, e := range b.Edges {
			u, v := source[e.From], target[e.To]
			batch.put(n, u, v, uint32(i))
			n += inRange(u, from, to)
			batch.put(n, v, u, uint32(i))
			n += inRange(v, from, to)
			if n >= batchSize {
				g.place(&batch, n, ends, b.Weights)
				n = 0
			}
		}
		g.place(&batch, n, ends, b.Weights)
	}
}

func (g *Graph) transpose(loose *Graph, ends []uint32, from, to uint32) {
	var batch arcBatch
	n := 0
	for u := range uint32(len(ends)) {
		for arc := loose.Offsets[u]; arc < loose.Offsets[u+1]; arc++ {
			v := loose.Heads[arc]
			batch.put(n, v, u, arc)
			n += inRange(v, from, to)
			if n >= batchSize {
				g.place(&batch, n, ends, loose.Weights)
				n = 0
			}
		}
	}
	g.place(&batch, n, ends, loose.Weights)
}

func (g *Graph) place(batch *arcBatch, n int, ends []uint32, weights []int64) {
	for i, v := range batch.tail[:n] {
		arc := ends[v]
		ends[v]++
		g.Heads[arc] = batch.head[i]
		if weights != nil {
			g.Weights[arc] = weights[batch.row[i]]
		} else if g.Weights != nil {
			g.Weights[arc] = 1
		}
	}
}

func (g *Graph) mergeRepeats(sum bool) {
	kept, arc := uint32(0), uint32(0)
	for v := range g.Labels {
		last := ^uint32(0)
		for end := g.Offsets[v+1]; arc < end; arc++ {
			switch head := g.Heads[arc]; {
			case head != last:
				g.Heads[kept], last = head, head
				if g.Weights != nil {
					g.Weights[kept] = g.Weights[arc]
				}
				kept++
			case sum:
				g.Weights[kept-1] += g.Weights[arc]
			case g.Weights != nil:
				g.Weights[kept-1] = max(g.Weights[kept-1], g.Weights[arc])
			}
		}
		g.Offsets[v+1] = kept
	}
	g.Heads = g.Heads[:kept]
	if g.Weights != nil {
		g.Weights = g.Weights[:kept]
	}
}
