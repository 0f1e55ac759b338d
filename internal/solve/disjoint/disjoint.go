// Package disjoint finds components: those of a graph by a search, and those of a stream of edges by union-find.
package disjoint

// Sets is a union-find structure over the vertices of a graph. A vertex is in no set until it has been joined.
type Sets struct {
	// parents holds a vertex's parent plus one, or 0.
	parents []uint32
}

// New returns the structure for a graph of n vertices.
func New(n int) Sets { return Sets{make([]uint32, n)} }

// Join puts two vertices in one set. They may be the same.
func (s Sets) Join(u, v uint32) {
	u = s.Root(u)
	v = s.Root(v)
	s.parents[max(u, v)] = min(u, v) + 1
}

// Root returns the lowest vertex of a set.
func (s Sets) Root(v uint32) uint32 {
	if s.parents[v] == 0 {
		s.parents[v] = v + 1
	}
	for parent := s.parents[v] - 1; parent != v; parent = s.parents[v] - 1 {
		s.parents[v] = s.parents[parent]
		v = s.parents[v] - 1
	}
	return v
}

// Holds reports whether a vertex is in a set.
func (s Sets) Holds(v uint32) bool { return s.parents[v] != 0 }

// Components returns the vertices of each connected component of a graph, in breadth-first order. Unless class is
// nil, no edge joins two of its classes.
func Components(offsets, heads []uint32, class []bool) (components [][]uint32) {
	seen := make([]bool, max(len(offsets)-1, 0))
	order := make([]uint32, 0, len(seen))
	for root := range uint32(len(seen)) {
		if seen[root] {
			continue
		}
		start := len(order)
		seen[root] = true
		order = append(order, root)
		for i := start; i < len(order); i++ {
			for _, u := range heads[offsets[order[i]]:offsets[order[i]+1]] {
				if !seen[u] && (class == nil || class[u] == class[root]) {
					seen[u] = true
					order = append(order, u)
				}
			}
		}
		components = append(components, order[start:])
	}
	return components
}
