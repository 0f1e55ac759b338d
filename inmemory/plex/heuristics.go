package plex

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/solve/peel"
)

// peelOrder lists the vertices by the smallest pseudo-degree first, with the required vertex last.
type peelOrder struct {
	vertices []uint32
	// room[i] bounds the plexes that hold vertices[i] and otherwise only later vertices.
	room []int
}

// above returns the suffix of the order that holds every plex larger than size.
func (o peelOrder) above(size int) []uint32 {
	for i, room := range o.room {
		if room > size {
			return o.vertices[i:]
		}
	}
	return nil
}

// peel returns the order, and the longest suffix that is a plex.
func (d *digraph) peel() (order peelOrder, suffix []uint32) {
	if d.hopeless() {
		return order, nil
	}
	var degree [2][]int
	keys := make([]int64, d.n)
	for side := range d.sides {
		degree[side] = make([]int, d.n)
		for v := range uint32(d.n) {
			degree[side][v] = len(d.list(side, v)) + d.limit[side]
		}
	}
	pseudo := func(v uint32) int { return min(degree[out][v], degree[d.sides-1][v], d.n) }
	for v := range keys {
		keys[v] = int64(pseudo(uint32(v)))
	}
	if d.required != absent {
		keys[d.required] = int64(d.n + 1)
	}
	queue, start := peel.NewQueue(keys), d.n
	for left := d.n; left > 0; left-- {
		v, _ := queue.Pop()
		room := min(pseudo(v), left)
		if d.required != absent {
			room = min(room, pseudo(d.required))
		}
		if room == left {
			start = min(start, d.n-left)
		}
		order.vertices, order.room = append(order.vertices, v), append(order.room, room)
		for side := range d.sides {
			for _, u := range d.list(d.sides-1-side, v) {
				degree[side][u]--
				if u != d.required && int64(degree[side][u]) < queue.Key(u) {
					queue.Lower(u, 1)
				}
			}
		}
	}
	return order, order.vertices[start:]
}

// fastHeuristic is FastHeuris (Algorithm 2): remove the smallest pseudo-degree until a plex is left. It also
// returns a bound on every plex in g. O(n + m).
func (s *solver) fastHeuristic(g *digraph) (order peelOrder, bound int) {
	order, suffix := g.peel()
	s.offer(g, suffix)
	for _, room := range order.room {
		bound = max(bound, room)
	}
	return order, bound
}

// startRule tells from how many of a graph's vertices StrongHeuris starts, given the size to beat.
type startRule func(vertices, size int) int

func everyStart(vertices, _ int) int { return vertices }

// fewStarts is for the exact search, which soon finds what more would. A start reads the lists of about size
// vertices, so all of them together cost about one reading of the graph.
func fewStarts(vertices, size int) int { return min(1+vertices/(size+1), 32) }

// strongHeuristic is StrongHeuris (Algorithm 3): grow a maximal plex from each vertex, highest pseudo-degree
// first. It reports whether it found a larger plex.
func (s *solver) strongHeuristic(ctx context.Context, g *digraph, starts startRule) bool {
	if g.hopeless() {
		return false
	}
	seeds := g.allVertices()
	slices.SortStableFunc(seeds, func(u, v uint32) int { return cmp.Compare(g.pseudoDegree(v), g.pseudoDegree(u)) })
	e := newExtension(g)
	for i, seed := range seeds[:min(starts(g.n, s.size()), g.n)] {
		if i > 0 && ctx.Err() != nil {
			break
		}
		if s.offer(g, e.extend(seed, seeds)) {
			return true
		}
	}
	return false
}

// extension is a plex that grows and shrinks by one vertex at a time.
type extension struct {
	g       *digraph
	members []uint32
	inside  []bool
	// links[side][v] counts the members on that side of v.
	links [2][]int32
}

func newExtension(g *digraph) *extension {
	e := &extension{g: g, inside: make([]bool, g.n)}
	e.links[out] = make([]int32, g.n)
	e.links[in] = e.links[out]
	if g.sides == 2 {
		e.links[in] = make([]int32, g.n)
	}
	return e
}

func (e *extension) push(v uint32) {
	e.members = append(e.members, v)
	e.count(v, 1)
}

func (e *extension) pop() {
	e.count(e.members[len(e.members)-1], -1)
	e.members = e.members[:len(e.members)-1]
}

func (e *extension) count(v uint32, by int32) {
	e.inside[v] = by > 0
	for side := range e.g.sides {
		for _, u := range e.g.list(1-side, v) {
			e.links[side][u] += by
		}
	}
}

// lacks returns how many more links v needs on a side to be in a plex of the given size with the members.
func (e *extension) lacks(side int, v uint32, size int) int {
	return size - e.g.limit[side] - int(e.links[side][v])
}

// admits reports whether the members and v are a plex.
func (e *extension) admits(v uint32) bool {
	size := len(e.members) + 1
	if e.inside[v] || e.lacks(out, v, size) > 0 || e.lacks(in, v, size) > 0 {
		return false
	}
	for _, u := range e.members {
		for side := range e.g.sides {
			if e.lacks(side, u, size) <= 0 {
				continue
			}
			if _, linked := slices.BinarySearch(e.g.list(side, u), v); !linked {
				return false
			}
		}
	}
	return true
}

// extend returns a maximal plex grown from the seed: next comes the vertex with the most links to the members,
// then the one with the highest pseudo-degree. Spare lists the vertices to use while unlinked ones will do.
func (e *extension) extend(seed uint32, spare []uint32) []uint32 {
	for len(e.members) > 0 {
		e.pop()
	}
	var near []uint32
	add := func(v uint32) {
		for side := range e.g.sides {
			for _, u := range e.g.list(side, v) {
				if e.links[out][u]+e.links[in][u] == 0 {
					near = append(near, u)
				}
			}
		}
		e.push(v)
	}
	if e.g.required != absent {
		add(e.g.required)
	}
	if e.admits(seed) {
		add(seed)
	}
	for {
		best := absent
		bestLinks := int32(0)
		kept := near[:0]
		for _, v := range near {
			links, size := e.links[out][v]+e.links[in][v], len(e.members)+1
			ahead := links > bestLinks
			if links == bestLinks {
				ahead = e.g.pseudoDegree(v) > e.g.pseudoDegree(best)
			}
			// A vertex that is refused once stays refused.
			if e.lacks(out, v, size) > 0 || e.lacks(in, v, size) > 0 {
				continue
			}
			if ahead && !e.admits(v) {
				continue
			}
			kept = append(kept, v)
			if ahead {
				best, bestLinks = v, links
			}
		}
		near = kept
		for ; best == absent && len(spare) > 0 && len(e.members) < min(e.g.limit[out], e.g.limit[in]); spare = spare[1:] {
			if e.admits(spare[0]) {
				best = spare[0]
			}
		}
		if best == absent {
			return e.members
		}
		add(best)
	}
}
