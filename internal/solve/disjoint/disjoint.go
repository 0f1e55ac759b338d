// Package disjoint is the union-find structure that every search for components uses.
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

// OfArcs returns the components of a graph whose vertices list their neighbours in ascending order. Unless class is
// nil, no edge joins two of its classes.
func OfArcs(offsets, heads []uint32, class []bool) Sets {
	s := New(max(len(offsets)-1, 0))
	for v := range uint32(len(s.parents)) {
		s.Join(v, v)
		for _, u := range heads[offsets[v]:offsets[v+1]] {
			if u > v {
				break
			}
			if class == nil || class[u] == class[v] {
				s.Join(u, v)
			}
		}
	}
	return s
}
