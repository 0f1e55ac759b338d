// Package table holds a graph as Parquet partitions in the work folder, and defines the steps that a round can
// apply to it. It knows nothing of Beam.
//
// Every edge is stored twice, as an arc at each of its ends. A vertex has an outgoing and an incoming side; an
// undirected graph uses only the first. All arcs of a vertex lie in one partition, so its degree is known there.
// The exception is a hub, which could fill a partition alone: each of its arcs lies with the vertex at the other
// end, and the driver adds up its degree.
package table

import (
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/storage"
)

// Slot returns the place of a key among 2^width slots. Consecutive integers get consecutive slots, so small ids
// never collide, and the neighbourhoods of a crawl stay together.
func Slot(key uint64, width uint) uint32 {
	return uint32(key+(key>>(width&63))*0x9e3779b97f4a7c15>>32) & (1<<(width&31) - 1)
}

// Layout assigns ranges of slots to partitions.
type Layout struct {
	Width uint `json:"Width"`
	// Starts holds the first slot of each partition.
	Starts []uint32 `json:"Starts"`
	// Hubs lists the slots whose vertices are spread over all partitions, in order.
	Hubs []uint32 `json:"Hubs"`
	// Scatter mixes the keys first, for a layout that is made without knowing their degrees.
	Scatter bool `json:"Scatter,omitempty"`
	// Owners, if set, gives the partition that each of those above has been merged into.
	Owners []int `json:"Owners,omitempty"`
}

// Router finds partitions quickly.
type Router struct {
	Layout
	shift uint
	// cells holds, for each run of slots, the partition of its first slot, and hubCell if it has a hub.
	cells []uint32
}

const hubCell = 1 << 31

// Router prepares the layout for lookups.
func (l Layout) Router() *Router {
	r := &Router{Layout: l, shift: l.Width - min(l.Width, uint(bits.Len(uint(len(l.Starts))))+6)}
	r.cells = make([]uint32, 1<<(l.Width-r.shift))
	part := 0
	for cell := range r.cells {
		for part+1 < len(l.Starts) && l.Starts[part+1] <= uint32(cell)<<r.shift {
			part++
		}
		r.cells[cell] = uint32(part)
	}
	for _, slot := range l.Hubs {
		r.cells[slot>>r.shift] |= hubCell
	}
	return r
}

func (r *Router) find(key uint64) (part int, hub bool) {
	if r.Scatter {
		key = ids.Mix(key)
	}
	slot := Slot(key, r.Width)
	cell := r.cells[slot>>r.shift]
	for part = int(cell &^ hubCell); part+1 < len(r.Starts) && r.Starts[part+1] <= slot; {
		part++
	}
	if cell&hubCell != 0 {
		_, hub = slices.BinarySearch(r.Hubs, slot)
	}
	return r.owner(part), hub
}

func (r *Router) owner(part int) int {
	if r.Owners == nil {
		return part
	}
	return r.Owners[part]
}

// IsHub reports whether a vertex is spread over the partitions.
func (r *Router) IsHub(key uint64) bool {
	_, hub := r.find(key)
	return hub
}

// Homes returns the partitions of a new table that hold the arc of u towards v, and that of v towards u.
func (r *Router) Homes(u, v uint64) (int, int) {
	atU, uIsHub := r.find(u)
	atV, vIsHub := r.find(v)
	switch {
	case uIsHub && vIsHub:
		shared := int(ids.Mix(u+v) % uint64(len(r.Starts)))
		return shared, shared
	case uIsHub:
		return atV, atV
	case vIsHub:
		return atU, atU
	}
	return atU, atV
}

// Shape is what all partitions of a table have in common.
type Shape struct {
	Layout   Layout `json:"Layout"`
	Directed bool   `json:"Directed"`
	Weighted bool   `json:"Weighted"`
	// Guesses, if not 0, is the number of peels that share the table. An arc's state marks those that dropped it.
	Guesses int `json:"Guesses,omitempty"`
	// Balanced tells that an arc's state is its share of the edge. Loads count 2^LoadBits parts to a unit of weight.
	Balanced bool `json:"Balanced,omitempty"`
	LoadBits uint `json:"LoadBits,omitempty"`
	// HasCases tells that an arc's state marks the cases of a Flow that have dropped it.
	HasCases bool `json:"HasCases,omitempty"`
	// Labels says what the vertices' labels are.
	Labels Labelling `json:"Labels,omitempty"`
	// Regrouped tells that the vertices have moved. The layout then only names the hubs, and each arc knows the
	// partition of its head.
	Regrouped bool `json:"Regrouped,omitempty"`
}

// Labelling is a meaning of the vertices' labels.
type Labelling int

// The kinds of Labelling.
const (
	NoLabels Labelling = iota
	CommunityLabels
	CoreLabels
)

func (s Shape) hasStates() bool { return s.Guesses > 0 || s.Balanced || s.HasCases }

func (s Shape) opposite(side int) int {
	if s.Directed {
		return 1 - side
	}
	return 0
}

// Part is a stored partition.
type Part struct {
	Index    int           `json:"Index"`
	Vertices storage.Entry `json:"Vertices"`
	Arcs     storage.Entry `json:"Arcs"`
	// Count is its number of vertices, without hubs.
	Count int64 `json:"Count"`
	// ArcCount is its number of arcs.
	ArcCount int64 `json:"ArcCount,omitempty"`
}

// Table is a whole stored graph.
type Table struct {
	Shape
	Parts []Part
	Summary
}

// Files returns the paths of the table's files.
func (t *Table) Files() []string {
	var paths []string
	for _, part := range t.Parts {
		paths = append(paths, part.Vertices.Path, part.Arcs.Path)
	}
	return paths
}
