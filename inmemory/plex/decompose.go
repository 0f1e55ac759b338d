package plex

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pithgraph/pith/internal/parallel"
)

// decomposition splits the search by vertex (Stage II): the sub-problem of v looks for a plex whose first vertex
// in peel order is v. The sub-problems run on all cores, from the dense end of the order, and share the best size.
type decomposition struct {
	s *solver
	g *digraph
	// room bounds each sub-problem, and ceiling[v] all those up to v.
	room, ceiling []int
	lowerBound    int
	// local tells that every member is within two hops of the first.
	local bool

	// record holds the best size in its high half, and in its low half the highest vertex that has reached it.
	record atomic.Uint64
	mu     sync.Mutex
	done   []bool
	open   int // the highest vertex whose sub-problem is unfinished, or -1
}

// searchLocally finds the largest plex above lowerBound, which is at least k+l-2.
func (s *solver) searchLocally(ctx context.Context, lowerBound int) {
	g := s.g
	if lowerBound > s.size() {
		g = g.reduce(ctx, lowerBound)
	}
	s.decompose(ctx, g, lowerBound, true)
}

func (s *solver) decompose(ctx context.Context, g *digraph, lowerBound int, local bool) {
	order, _ := g.peel()
	g = g.keep(order.above(lowerBound))
	if g.hopeless() {
		g = g.keep(nil)
	}
	d := &decomposition{s: s, g: g, lowerBound: lowerBound, local: local, done: make([]bool, g.n), open: g.n - 1}
	highest := 0
	for v := range uint32(g.n) {
		room := min(len(g.from(out, v, v))+g.limit[out], len(g.from(in, v, v))+g.limit[in], g.n-int(v), s.bound)
		highest = max(highest, room)
		d.room, d.ceiling = append(d.room, room), append(d.ceiling, highest)
	}
	d.record.Store(uint64(lowerBound)<<32 | uint64(absent))
	workers := make([]*subproblem, parallel.Cores())
	// The only error is the context's, and it leaves sub-problems open, which the bound then covers.
	_ = parallel.Each(ctx, len(workers), g.n, func(worker, job int) error {
		if workers[worker] == nil {
			workers[worker] = newSubproblem(g, local)
		}
		v := uint32(g.n - 1 - job)
		wanted := func() int { return d.wanted(v) }
		if d.room[v] >= wanted() {
			workers[worker].solve(ctx, v, wanted, func(plex []uint32) { d.found(v, plex) })
		}
		if ctx.Err() == nil {
			d.finish(v)
		}
		return nil
	})
	d.finish(absent)
	if d.open < 0 && len(s.members) > lowerBound {
		d.settle(ctx)
	}
}

// wanted returns the size that the sub-problem of v must reach. A higher vertex may tie with the record, so the
// vertex that holds it in the end doesn't depend on timing.
func (d *decomposition) wanted(v uint32) int {
	record := d.record.Load()
	if v > uint32(record) {
		return int(record >> 32)
	}
	return int(record>>32) + 1
}

func (d *decomposition) found(v uint32, plex []uint32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.record.Store(max(d.record.Load(), uint64(len(plex))<<32|uint64(v)))
	if d.s.offer(d.g, plex) {
		d.s.report()
	}
}

func (d *decomposition) finish(v uint32) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if v != absent {
		d.done[v] = true
	}
	for d.open >= 0 && d.done[d.open] {
		d.open--
	}
	bound := max(d.lowerBound, d.s.size())
	if d.open >= 0 {
		bound = max(bound, d.ceiling[d.open])
	}
	if bound < d.s.bound {
		d.s.bound = bound
		d.s.report()
	}
}

// settle solves the record's sub-problem again for the final size. The first search of it was steered by the
// other workers' finds, and this one isn't.
func (d *decomposition) settle(ctx context.Context) {
	wanted := len(d.s.members)
	newSubproblem(d.g, d.local).solve(ctx, uint32(d.record.Load()), func() int { return wanted }, func(plex []uint32) {
		d.s.members = nil
		d.s.offer(d.g, plex)
		wanted = d.g.n + 1
	})
}

// subproblem gathers the candidates of one vertex, and hands them to the branch and bound.
type subproblem struct {
	g     *digraph
	local bool
	// mark has the sides of the first vertex on which a vertex lies.
	mark []uint8
	// common[v][a][b] counts the candidates on side a of the first vertex and side b of v.
	common  [][2][2]int32
	seen    []bool
	touched []uint32
	number  []uint32
	search  brancher
}

func newSubproblem(g *digraph, local bool) *subproblem {
	return &subproblem{
		g: g, local: local, mark: make([]uint8, g.n), common: make([][2][2]int32, g.n), seen: make([]bool, g.n),
		number: slices.Repeat([]uint32{absent}, g.n),
	}
}

func (p *subproblem) solve(ctx context.Context, first uint32, wanted func() int, found func([]uint32)) {
	vertices := p.candidates(first, wanted())
	if len(vertices) < wanted() {
		return
	}
	for i, v := range vertices {
		p.number[v] = uint32(i)
	}
	forced := []uint32{0}
	if r := p.g.required; r != absent && r != first {
		forced = append(forced, p.number[r])
	}
	if !slices.Contains(forced, absent) {
		p.search.run(ctx, p.g, vertices, p.number, forced, wanted, found)
	}
	for _, v := range vertices {
		p.number[v] = absent
	}
}

// candidates returns first, then the later vertices that share enough neighbours with it for a plex of the
// given size. As the best size rises, this is the paper's reduction after each better answer.
func (p *subproblem) candidates(first uint32, size int) []uint32 {
	g, vertices := p.g, []uint32{first}
	if !p.local {
		for v := first + 1; int(v) < g.n; v++ {
			vertices = append(vertices, v)
		}
		return vertices
	}
	g.toggle(first, p.mark)
	defer g.toggle(first, p.mark)
	var near []uint32
	var left [2]int
	for side := range g.sides {
		left[side] = len(g.from(side, first, first))
		for _, v := range g.from(side, first, first) {
			if p.touch(v) {
				near = append(near, v)
			}
		}
	}
	for _, v := range near {
		p.count(first, v, 1)
	}
	enough := func() bool { return left[out]+g.limit[out] >= size && left[g.sides-1]+g.limit[in] >= size }
	for before := -1; before != len(near) && enough(); {
		before = len(near)
		near = slices.DeleteFunc(near, func(v uint32) bool {
			if !enough() || p.fits(v, size) {
				return false
			}
			left[out], left[in] = left[out]-int(p.mark[v]&1), left[in]-int(p.mark[v]>>1)
			p.count(first, v, -1)
			return true
		})
	}
	for _, v := range p.touched {
		if enough() && p.fits(v, size) {
			vertices = append(vertices, v)
		}
		p.common[v], p.seen[v] = [2][2]int32{}, false
	}
	p.touched = p.touched[:0]
	slices.Sort(vertices)
	return vertices
}

func (p *subproblem) touch(v uint32) bool {
	if p.seen[v] {
		return false
	}
	p.seen[v] = true
	p.touched = append(p.touched, v)
	return true
}

// count adds or removes w, a neighbour of the first vertex, as a common neighbour.
func (p *subproblem) count(first, w uint32, by int32) {
	outgoing, incoming := by*int32(p.mark[w]&1), by*int32(p.mark[w]>>1)
	for b := range p.g.sides {
		for _, v := range p.g.from(1-b, w, first+1) {
			p.touch(v)
			p.common[v][out][b] += outgoing
			p.common[v][in][b] += incoming
		}
	}
}

func (p *subproblem) fits(v uint32, size int) bool {
	missing := [2]int{int(^p.mark[v] & 1), int(^p.mark[v] >> 1 & 1)}
	for b := range p.g.sides {
		for a := range 2 {
			if int(p.common[v][a][b]) < p.g.shared(size, a, b, missing) {
				return false
			}
		}
	}
	return true
}
