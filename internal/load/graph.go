package load

import (
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/ids"
)

// Graph is a loaded edge list. Its vertex numbers ascend with the keys, whatever the order of the rows.
type Graph struct {
	List *graph.List
	// dense is the number of vertices that are their own keys, and sparse lists the keys of the others.
	dense  uint32
	sparse []uint64
	// places runs beside sparse, if any key is hashed.
	places []place
	texts  texts
}

// Key returns the key of a vertex.
func (g *Graph) Key(v uint32) uint64 {
	if v < g.dense {
		return uint64(v)
	}
	return g.sparse[v-g.dense]
}

// ID returns the id of a vertex.
func (g *Graph) ID(v uint32) string {
	key := g.Key(v)
	if ids.Hashed(key) {
		return string(g.Name(v))
	}
	return ids.Text(key, "")
}

// Name returns the text of a vertex whose key is hashed, or else nothing. The caller must not change it.
func (g *Graph) Name(v uint32) []byte {
	if !ids.Hashed(g.Key(v)) {
		return nil
	}
	return g.texts.at(g.places[v-g.dense])
}

// Vertex returns the number of an id, if it has one. A small integer may have a number but no rows.
func (g *Graph) Vertex(keyer *ids.Keyer, id string) (uint32, bool) { return g.Find(keyer.ID(id)) }

// Find is Vertex for an id with its key.
func (g *Graph) Find(id ids.ID) (uint32, bool) {
	if id.Key < uint64(g.dense) {
		return uint32(id.Key), true
	}
	rank, found := slices.BinarySearch(g.sparse, id.Key)
	v := g.dense + uint32(rank)
	return v, found && string(g.Name(v)) == string(id.Name)
}

// Mark returns which vertices have one of the ids.
func (g *Graph) Mark(keyer *ids.Keyer, list []string) []bool {
	marked := make([]bool, g.List.Vertices)
	for _, id := range list {
		if v, ok := g.Vertex(keyer, id); ok {
			marked[v] = true
		}
	}
	return marked
}

// Filter returns the graph with only the rows whose source and target are in the two lists, or else in neither.
func (g *Graph) Filter(keyer *ids.Keyer, lists [2][]string, inside bool) *Graph {
	if !inside && len(lists[0])+len(lists[1]) == 0 {
		return g
	}
	sources := g.Mark(keyer, lists[0])
	targets := g.Mark(keyer, lists[1])
	rest := *g
	rest.List = g.List.Keep(func(v uint32) bool { return sources[v] == inside }, func(v uint32) bool { return targets[v] == inside })
	return &rest
}

// Compare orders two vertices by their ids.
func (g *Graph) Compare(u, v uint32) int { return ids.Compare(g.ID(u), g.ID(v)) }
