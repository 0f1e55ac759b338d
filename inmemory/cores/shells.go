// Core numbers without weights, a shell at a time. The k-shell is what leaves the k-core when vertices of degree k
// or less are removed, in any order. That needs no priority queue, and the next vertices are known early enough to
// fetch their arcs together.
//
// Only a Level's Peak and Worst depend on the order within a shell, and only if k is above the k-core's density. Those
// shells are peeled again by smallest degree, so the profile is that of a true peel.
//
// Cost: linear. A vertex is scanned once for each number up to its own, which is at most its degree.

package cores

import (
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/prefetch"
	"github.com/pithgraph/pith/internal/solve/peel"
)

// A shell is the vertices of one core number.
type shell struct {
	number   int64
	vertices []uint32
	// coreVertices and coreEdges give the size of the shell together with all higher ones.
	coreVertices, coreEdges int64
	// leaving gives the degrees at which a true peel removes the vertices, where that matters.
	leaving []int64
}

func decomposeByShells(g *graph.Graph, from Level) (numbers []int64, profile []Level) {
	shells := findShells(g)
	orderShells(g, shells)
	numbers = hugepage.Make[int64](g.Len())
	core := from
	for _, s := range shells {
		before := core.Number
		core = core.Next(max(before, s.number), s.coreVertices, s.coreEdges)
		if core.Number > before {
			profile = append(profile, core)
		}
		for _, v := range s.vertices {
			numbers[v] = core.Number
		}
		for _, degree := range s.leaving {
			core = core.Next(core.Number, core.Vertices-1, core.Weight-degree)
		}
	}
	return numbers, profile
}

// A shellPeel is the state of findShells.
type shellPeel struct {
	g *graph.Graph
	// degrees counts each vertex's neighbours that haven't been removed. It goes on falling once the vertex has left.
	degrees []uint32
	// order[:found] lists the vertices whose shell is known. There is one spare place, for writes without a branch.
	order []uint32
	found int
	// waiting lists the vertices that were in the last core.
	waiting []uint32
}

// findShells returns the shells that aren't empty, from the lowest up.
func findShells(g *graph.Graph) []shell {
	n := g.Len()
	p := shellPeel{g: g, degrees: hugepage.Make[uint32](n), order: hugepage.Make[uint32](n + 1), waiting: hugepage.Make[uint32](n)}
	for v := range uint32(n) {
		p.degrees[v] = g.Offsets[v+1] - g.Offsets[v]
		p.waiting[v] = v
	}
	var shells []shell
	edges := int64(g.Edges())
	for k := uint32(0); p.found < n; k++ {
		start := p.found
		p.startShell(k)
		if p.found == start {
			continue
		}
		removed := p.finishShell(k, start)
		shells = append(shells, shell{number: int64(k), vertices: p.order[start:p.found], coreVertices: int64(n - start), coreEdges: edges})
		edges -= removed
	}
	return shells
}

// startShell finds the vertices of degree k in the k-core. Those of lower shells have lower degrees.
func (p *shellPeel) startShell(k uint32) {
	degrees, order, waiting := p.degrees, p.order, p.waiting
	found, left := p.found, 0
	for _, v := range waiting {
		degree := degrees[v]
		order[found] = v
		waiting[left] = v
		found += gather.OneIf(degree == k)
		left += gather.OneIf(degree > k)
	}
	p.found, p.waiting = found, waiting[:left]
}

// finishShell removes the vertices from order[start] on, and each that falls to degree k. It returns the number of
// edges that went with them. It stops early in the highest shell, once that is known to hold all that is left.
func (p *shellPeel) finishShell(k uint32, start int) (edges int64) {
	for next := start; next < p.found && p.found < p.g.Len(); next++ {
		p.prefetchAfter(next)
		v := p.order[next]
		edges += int64(p.degrees[v])
		p.found = lowerDegrees(p.g.Neighbors(v), p.degrees, k, p.order, p.found)
	}
	return edges
}

// prefetchAfter asks for the arcs of a vertex that leaves soon, and for the place of those of one that leaves later.
func (p *shellPeel) prefetchAfter(next int) {
	const soon, later = 8, 16
	if next+later < p.found {
		prefetch.Line(&p.g.Offsets[p.order[next+later]])
	}
	if next+soon < p.found {
		prefetch.Ends(p.g.Neighbors(p.order[next+soon]))
	}
}

// lowerDegrees appends the neighbours that fall to degree k to order[:found], and returns the new length.
func lowerDegrees(neighbors, degrees []uint32, k uint32, order []uint32, found int) int {
	for _, u := range neighbors {
		degree := degrees[u] - 1
		degrees[u] = degree
		if degree == k {
			order[found] = u
			found++
		}
	}
	return found
}

// mayLowerDensity reports whether the density can fall while the shell is peeled. Otherwise every vertex leaves at a
// degree of at most the density, which therefore only rises: the next core has the peak, and no ratio is worse.
func (s shell) mayLowerDensity() bool { return s.number*s.coreVertices > s.coreEdges }

// orderShells sets leaving for the shells that may lower the density. No core follows the highest, so it needs none.
func orderShells(g *graph.Graph, shells []shell) {
	first := slices.IndexFunc(shells, shell.mayLowerDensity)
	if first < 0 || first == len(shells)-1 {
		return
	}
	shells = shells[first:]
	// Ranks count down to 1 through the shells, so a core is the ranks up to its size. Lower shells have none.
	ranks := make([]uint32, g.Len())
	for _, s := range shells {
		for i, v := range s.vertices {
			ranks[v] = uint32(s.coreVertices) - uint32(i)
		}
	}
	workers := min(parallel.Cores(), 1+int(shells[0].coreEdges>>15))
	parallel.For(workers, len(shells)-1, func(_, i int) {
		if shells[i].mayLowerDensity() {
			shells[i].leaving = shells[i].peel(g, ranks)
		}
	})
}

// peel returns the degrees at which the shell's vertices leave its core, by smallest degree. The higher shells never
// have the smallest, because they keep a degree above this shell's number.
func (s shell) peel(g *graph.Graph, ranks []uint32) []int64 {
	top := uint32(s.coreVertices)
	degrees := make([]int64, len(s.vertices))
	for i, v := range s.vertices {
		for _, u := range g.Neighbors(v) {
			degrees[i] += int64(gather.OneIf(ranks[u]-1 < top))
		}
	}
	queue := peel.NewQueue(degrees)
	leaving := make([]int64, len(s.vertices))
	for i := range leaving {
		item, degree := queue.Pop()
		leaving[i] = degree
		for _, u := range g.Neighbors(s.vertices[item]) {
			if other := top - ranks[u]; other < uint32(len(leaving)) {
				queue.Lower(other, 1)
			}
		}
	}
	return leaving
}
