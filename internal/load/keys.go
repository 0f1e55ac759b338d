package load

import (
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/prefetch"
)

// Keys numbers some distinct keys in ascending order, in about ten bytes each.
type Keys struct {
	Sorted []uint64
	// starts gives the first number in each range of keys. The ranges are equally wide.
	starts []uint32
	shift  int
}

// NewKeys sorts the keys.
func NewKeys(keys []uint64) Keys {
	k := Keys{Sorted: keys}
	if len(keys) == 0 {
		return k
	}
	if !slices.IsSorted(keys) {
		sortKeys(keys, make([]uint64, len(keys)))
	}
	span := keys[len(keys)-1] - keys[0]
	k.shift = max(bits.Len64(span)-bits.Len(uint(len(keys)/4)), 0)
	k.starts = make([]uint32, span>>k.shift+2)
	for _, key := range keys {
		k.starts[(key-keys[0])>>k.shift+1]++
	}
	for i := 1; i < len(k.starts); i++ {
		k.starts[i] += k.starts[i-1]
	}
	return k
}

// Find returns the number of a key, and whether it is one of them.
func (k Keys) Find(key uint64) (uint32, bool) {
	if len(k.Sorted) == 0 || key < k.Sorted[0] || key > k.Sorted[len(k.Sorted)-1] {
		return 0, false
	}
	at := (key - k.Sorted[0]) >> k.shift
	first := k.starts[at]
	rank, found := slices.BinarySearch(k.Sorted[first:k.starts[at+1]], key)
	return first + uint32(rank), found
}

// FindAll visits the number of each of some keys, which must all be there. It asks for their memory in advance.
func (k Keys) FindAll(keys []uint64, visit func(i int, number uint32)) {
	const ahead = 12
	start := func(i int) *uint32 { return &k.starts[(keys[min(i, len(keys)-1)]-k.Sorted[0])>>k.shift] }
	for i, key := range keys {
		prefetch.Line(start(i + 2*ahead))
		prefetch.Line(&k.Sorted[*start(i + ahead)])
		number, _ := k.Find(key)
		visit(i, number)
	}
}

// Graph returns a graph of these vertices, with no rows yet.
func (k Keys) Graph() *Graph {
	return &Graph{List: &graph.List{Vertices: len(k.Sorted)}, sparse: k.Sorted}
}

// SetName gives a vertex of Keys.Graph the text of its hashed key.
func (g *Graph) SetName(v uint32, text string) {
	if g.places == nil {
		g.places = make([]place, len(g.sparse))
	}
	if g.places[v] == 0 {
		g.places[v] = g.texts.add([]byte(text))
	}
}
