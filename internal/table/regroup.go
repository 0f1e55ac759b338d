// Regrouping puts neighbours into the same partition where their ids don't, as with URLs or shuffled numbers. Label
// propagation (Raghavan, Albert and Kumara 2007) names the communities, and the vertices then move to the partitions
// of their labels. That only ever changes how fast flow peeling goes.

package table

import (
	"cmp"
	"context"
	"maps"
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
)

// Label is one round of label propagation: a vertex takes the commonest label among itself and its neighbours, ties
// going to the highest. A vertex's first label ranks it by degree. So the sources and the targets of a block agree
// on its best-linked vertex, where plain hashes would swap sides in every round.
type Label struct{}

func (*Label) signal(_ context.Context, p *Partition, labels []uint64) error {
	for v, key := range p.Keys {
		if p.router.IsHub(key) {
			continue // it belongs to no community, and doesn't move
		}
		label := uint64(p.offsets[2*v+2]-p.offsets[2*v])<<36 | ids.Mix(key)>>28 | 1
		if p.Labels == CommunityLabels {
			label = p.labels[v]
		}
		labels[2*v] = label
		if p.Directed {
			labels[2*v+1] = label
		}
	}
	return nil
}

func (*Label) apply(p *Partition, inbox *Inbox) Change {
	const mostVotes = 64
	p.labels = make([]uint64, len(p.Keys))
	var votes []uint64
	for v, key := range p.Keys {
		votes = append(votes[:0], inbox.get(0, key))
		stride := (p.offsets[2*v+2]-p.offsets[2*v])/mostVotes + 1
		for arc := p.offsets[2*v]; arc < p.offsets[2*v+2]; arc += stride {
			side := 0
			if arc >= p.offsets[2*v+1] {
				side = 1
			}
			if label := inbox.get(p.opposite(side), p.heads[arc]); label != 0 {
				votes = append(votes, label)
			}
		}
		p.labels[v] = commonest(votes)
	}
	return ChangedVertices
}

// commonest returns the value that occurs most often, ties going to the highest.
func commonest(values []uint64) (best uint64) {
	slices.Sort(values)
	longest := 0
	start := 0
	for i, value := range values {
		if value != values[start] {
			start = i
		}
		if i-start >= longest {
			longest = i - start
			best = value
		}
	}
	return best
}

// bucket returns one of a few dozen buckets for each partition. The driver learns the size of each.
func (l Layout) bucket(label uint64) uint32 {
	return uint32(ids.Mix(label) >> (64 - min(bits.Len(uint(len(l.Starts)))+7, 20)))
}

// countBuckets returns the number of arcs in each bucket.
func (p *Partition) countBuckets() map[uint32]int64 {
	arcs := map[uint32]int64{}
	for v, key := range p.Keys {
		if !p.router.IsHub(key) {
			arcs[p.Layout.bucket(p.labels[v])] += int64(p.offsets[2*v+2] - p.offsets[2*v])
		}
	}
	return arcs
}

// Move sends each vertex of a labelled table to a new partition. A vertex's place is its bucket and then a hash of its
// key, so a bucket that is too large can be cut. Its first half is that of a round. Arcs is the second.
type Move struct {
	// Starts holds the first place of each new partition.
	Starts []uint64 `json:"Starts"`
}

// NewMove cuts the buckets of a labelled table into partitions of at most about the given number of arcs.
func NewMove(t *Table, arcs int64) *Move {
	hubArcs := 2 * t.Edges()
	for _, size := range t.BucketArcs {
		hubArcs -= size
	}
	if hubArcs > 0 { // a partition also holds the hubs' arcs towards its vertices, at most as many as its own
		arcs = max(arcs/2, 1)
	}
	m := &Move{Starts: []uint64{0}}
	filled := int64(0)
	for _, bucket := range slices.Sorted(maps.Keys(t.BucketArcs)) {
		size := t.BucketArcs[bucket]
		if filled > 0 && filled+size > arcs {
			m.Starts = append(m.Starts, uint64(bucket)<<32)
			filled = 0
		}
		pieces := uint64((size-1)/arcs + 1)
		for piece := uint64(1); piece < pieces; piece++ {
			m.Starts = append(m.Starts, uint64(bucket)<<32|piece<<32/pieces)
		}
		filled += size
	}
	for int64(len(m.Starts)) < hubArcs/arcs { // room for the edges between hubs
		m.Starts = append(m.Starts, 1<<63)
	}
	return m
}

// signal is the new partition, plus one.
func (m *Move) signal(_ context.Context, p *Partition, homes []uint64) error {
	for v, key := range p.Keys {
		if p.router.IsHub(key) {
			continue
		}
		place := uint64(p.Layout.bucket(p.labels[v]))<<32 | ids.Mix(key)>>32
		after, _ := slices.BinarySearch(m.Starts, place+1)
		homes[2*v] = uint64(after)
		if p.Directed {
			homes[2*v+1] = uint64(after)
		}
	}
	return nil
}

// After returns the shape of the table once the vertices have moved.
func (m *Move) After(shape Shape) Shape {
	layout := Layout{Width: shape.Layout.Width, Starts: make([]uint32, len(m.Starts)), Hubs: shape.Layout.Hubs, Scatter: shape.Layout.Scatter}
	return Shape{Layout: layout, Directed: shape.Directed, Weighted: shape.Weighted, Regrouped: true}
}

// MovedArc is an arc on its way to a new partition.
type MovedArc struct {
	Vertex, Side int
	Head         uint64
	Weight       int64
	// Home is the arc's new partition, and HeadHome that of its reverse.
	Home, HeadHome int
}

// Arcs visits every arc of a partition, given the signals that have reached it.
func (m *Move) Arcs(p *Partition, inbox *Inbox, visit func(MovedArc)) {
	p.exchange(inbox, func(node, arc int, own, other uint64) bool {
		if own|other == 0 { // two hubs
			own = ids.Mix(p.Keys[node/2]+p.heads[arc])%uint64(len(m.Starts)) + 1
		}
		moved := MovedArc{Vertex: node / 2, Side: node % 2, Head: p.heads[arc], Weight: p.weight(arc)}
		moved.Home = int(cmp.Or(own, other)) - 1
		moved.HeadHome = int(cmp.Or(other, own)) - 1
		visit(moved)
		return true
	})
}

// SetHomes tells a partition that was built from moved arcs where their heads have gone. The inbox has the HeadHome,
// plus one, of each head that lies elsewhere.
func (p *Partition) SetHomes(inbox *Inbox) {
	p.homes = make([]uint32, len(p.heads))
	for arc, head := range p.heads {
		p.homes[arc] = uint32(cmp.Or(inbox.get(0, head), uint64(p.Index+1)) - 1)
	}
}
