// Package brute solves tiny graphs by trying every vertex set. Tests compare the solvers with it, so it shares
// no code with them, only the type of their input.
package brute

import (
	"cmp"
	"math/big"
	"math/bits"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/inmemory/graph"
)

// Row is one row of an edge list.
type Row struct {
	From, To int
	Weight   int64
}

// Graph is an edge list on the vertices 0 to N-1, with repeats but without self-loops.
type Graph struct {
	N    int
	Rows []Row
	// Weighted tells whether the rows' weights count, and Sum whether repeats add up.
	Weighted, Sum bool
}

// List returns the rows as the solvers take them.
func (g Graph) List() *graph.List {
	var block graph.Block
	for _, r := range g.Rows {
		block.Edges = append(block.Edges, graph.Edge{From: uint32(r.From), To: uint32(r.To)})
		if g.Weighted {
			block.Weights = append(block.Weights, r.Weight)
		}
	}
	return &graph.List{Vertices: g.N, Blocks: []graph.Block{block}, Sum: g.Sum}
}

// Draw returns a graph with an edge and at most the given number of vertices. Some are two copies of one graph,
// so that ties and disconnected optima are common.
func Draw(t *rapid.T, vertices int, weights bool) Graph {
	g := Graph{N: rapid.IntRange(2, vertices).Draw(t, "vertices")}
	heaviest := int64(1)
	if weights {
		g.Weighted, g.Sum = rapid.Bool().Draw(t, "weighted"), rapid.Bool().Draw(t, "sum")
	}
	if g.Weighted {
		heaviest = rapid.SampledFrom([]int64{3, 100, 1_000_000}).Draw(t, "heaviest")
	}
	twin := g.N >= 4 && rapid.IntRange(0, 3).Draw(t, "twin") == 0
	part := g.N
	if twin {
		part /= 2
	}
	// Rapid favours small numbers, which would crowd the edges around vertex 0. Mixing spreads them.
	state := rapid.Uint64().Draw(t, "seed")
	next := func(n int64) int64 {
		state = state*6364136223846793005 + 1442695040888963407
		return int64(state>>33) % n
	}
	for range 1 + rapid.IntRange(0, 8).Draw(t, "fill")*part*part/4 + int(next(int64(part))) {
		row := Row{From: int(next(int64(part))), Weight: 1 + next(heaviest)}
		row.To = (row.From + 1 + int(next(int64(part-1)))) % part
		g.Rows = append(g.Rows, row)
		if twin {
			g.Rows = append(g.Rows, Row{row.From + part, row.To + part, row.Weight})
		}
	}
	return g
}

// Matrix holds the weight from each vertex to each other one.
type Matrix [][]int64

// Matrix merges the repeats, and for an undirected graph the two directions too.
func (g Graph) Matrix(directed bool) Matrix {
	m := make(Matrix, g.N)
	for v := range m {
		m[v] = make([]int64, g.N)
	}
	for _, r := range g.Rows {
		if g.Sum {
			m[r.From][r.To] += r.Weight
		} else {
			m[r.From][r.To] = max(m[r.From][r.To], r.Weight)
		}
		if !directed {
			m[r.To][r.From] = m[r.From][r.To]
		}
	}
	return m
}

// Set is a set of vertices.
type Set uint32

// SetOf returns the set of the given vertices.
func SetOf[V int | uint32](vertices []V) Set {
	var s Set
	for _, v := range vertices {
		s |= 1 << v
	}
	return s
}

// Len returns the number of vertices in s.
func (s Set) Len() int { return bits.OnesCount32(uint32(s)) }

// Has reports whether v is in s.
func (s Set) Has(v int) bool { return s>>v&1 == 1 }

// Used returns the vertices that have an edge.
func (m Matrix) Used() Set {
	var used Set
	all := Set(1)<<len(m) - 1
	for v := range m {
		if m.Between(1<<v, all)+m.Between(all, 1<<v) > 0 {
			used |= 1 << v
		}
	}
	return used
}

// Between returns the weight from the sources to the targets.
func (m Matrix) Between(sources, targets Set) int64 {
	weight := int64(0)
	for s := sources; s != 0; s &= s - 1 {
		row := m[bits.TrailingZeros32(uint32(s))]
		for t := targets; t != 0; t &= t - 1 {
			weight += row[bits.TrailingZeros32(uint32(t))]
		}
	}
	return weight
}

// Density returns the undirected density of s.
func (m Matrix) Density(s Set) *big.Rat { return big.NewRat(m.Between(s, s)/2, int64(max(1, s.Len()))) }

// Densest returns the best density among the sets of an allowed size, and the union of those that have it.
func (m Matrix) Densest(minSize, maxSize int) (*big.Rat, Set) {
	best := new(big.Rat)
	union := Set(0)
	used := m.Used()
	for s := used; s != 0; s = (s - 1) & used {
		if s.Len() < minSize || s.Len() > maxSize {
			continue
		}
		switch density := m.Density(s); density.Cmp(best) {
		case 1:
			best, union = density, s
		case 0:
			union |= s
		}
	}
	return best, union
}

// Canonical returns the largest component of the largest densest subgraph, ties going to the lowest vertex.
func (m Matrix) Canonical() Set {
	_, rest := m.Densest(1, len(m))
	var best Set
	for rest != 0 {
		component := rest & -rest
		for range m {
			for v := range m {
				if rest.Has(v) && m.Between(1<<v, component) > 0 {
					component |= 1 << v
				}
			}
		}
		rest &^= component
		if component.Len() > best.Len() {
			best = component
		}
	}
	return best
}

// Squared returns the square of the directed density.
func (m Matrix) Squared(sources, targets Set) *big.Rat {
	weight := big.NewInt(m.Between(sources, targets))
	return new(big.Rat).SetFrac(weight.Mul(weight, weight), big.NewInt(int64(max(1, sources.Len()*targets.Len()))))
}

// DirectedDensest returns the densest pair of sets; among equals the heaviest, then the one with most sources.
func (m Matrix) DirectedDensest() (sources, targets Set) {
	var weight, area int64 = 0, 1
	for s := Set(1); s < 1<<len(m); s++ {
		for t := Set(1); t < 1<<len(m); t++ {
			w, a := m.Between(s, t), int64(s.Len()*t.Len())
			ahead := cmp.Or(w*w*area-weight*weight*a, w-weight, int64(s.Len()-sources.Len()))
			if w > 0 && ahead > 0 {
				sources, targets = s, t
				weight, area = w, a
			}
		}
	}
	return sources, targets
}

// Core returns the largest sets in which each source sends at least x and each target receives at least y.
// With a symmetric matrix and x = y, both are the k-core.
func (m Matrix) Core(x, y int64) (sources, targets Set) {
	sources = 1<<len(m) - 1
	targets = sources
	for range 2 * len(m) {
		for v := range m {
			if m.Between(1<<v, targets) < x {
				sources &^= 1 << v
			}
			if m.Between(sources, 1<<v) < y {
				targets &^= 1 << v
			}
		}
	}
	return sources, targets
}

// IsPlex reports whether every member links to all but k members and is linked from all but l.
func (m Matrix) IsPlex(s Set, k, l int) bool {
	for v := range m {
		if !s.Has(v) {
			continue
		}
		if m.Between(1<<v, s) < int64(s.Len()-k) || m.Between(s, 1<<v) < int64(s.Len()-l) {
			return false
		}
	}
	return true
}

// LargestPlex returns the size of the largest (k,l)-plex that holds the required vertices.
func (m Matrix) LargestPlex(k, l int, required Set) int {
	best, used := 0, m.Used()
	for s := used; s != 0; s = (s - 1) & used {
		if s.Len() > best && s&required == required && m.IsPlex(s, k, l) {
			best = s.Len()
		}
	}
	return best
}

// Without returns the matrix without the edges that leave the sources or enter the targets.
func (m Matrix) Without(sources, targets Set) Matrix {
	rest := make(Matrix, len(m))
	for u := range m {
		rest[u] = make([]int64, len(m))
		for v := range m {
			if !sources.Has(u) && !targets.Has(v) {
				rest[u][v] = m[u][v]
			}
		}
	}
	return rest
}
