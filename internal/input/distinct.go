package input

import (
	"context"
	"math"
	"math/bits"
	"sync"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/storage"
)

// stretches is the number of runs of consecutive rows in a sample of edges.
const stretches = 8

// Exceeds reports whether the source very likely has more than so many distinct edges. If it has more rows than that,
// a few per cent of them are read to see how they repeat. The answer doesn't depend on the workers.
func (s *Source) Exceeds(ctx context.Context, store *storage.Store, edges int64, workers int) bool {
	const leastRows, keptEdges = 1 << 18, 1 << 16
	if s.AtLeast <= edges {
		return false
	}
	wanted := max(min(s.Rows/32, edges/4), leastRows)
	sample := edgeSample{directed: s.Options.Directed, oneIn: uint64(min(wanted, s.Rows)/keptEdges + 1), seen: map[uint64]uint8{}}
	places := min(len(s.Splits), stretches)
	sinks := make([]*scan.Sink, min(workers, places))
	for i := range sinks {
		sinks[i] = scan.NewSink(ctx, store, Settings{Options: s.Options}, [2]*scan.IDSet{})
		sinks[i].KeepsAll = true // or else it would read on and on through self-loops, which most folded rows are
	}
	parallel.For(workers, places, func(worker, place int) {
		splits := s.Splits[place*len(s.Splits)/places : (place+1)*len(s.Splits)/places]
		own := int64(stretches / places)
		read := int64(0)
		sink := sinks[worker]
		sink.Discard()
		sink.Visit = func(b *Batch) error {
			sample.add(b, int64(place)*own+read*own*int64(places)/wanted)
			read += int64(b.Len())
			if read*int64(places) >= wanted {
				return scan.ErrEnough
			}
			return nil
		}
		for i := range splits {
			if splits[i].scan(sink) != nil {
				break // any fault is for the whole scan to report, which finds the first
			}
		}
	})
	return sample.estimate(s.AtLeast) > float64(edges)
}

// An edgeSample notes in which stretches each edge occurs. It keeps one edge in so many, chosen by their hashes.
type edgeSample struct {
	directed bool
	oneIn    uint64

	mu   sync.Mutex
	rows int64
	// seen has a bit for each stretch.
	seen map[uint64]uint8
}

func (s *edgeSample) add(b *Batch, stretch int64) {
	kept := b.Keys[0][:0]
	highest := math.MaxUint64 / s.oneIn
	for row, u := range b.Keys[0] {
		v := b.Keys[1][row]
		if !s.directed {
			u, v = min(u, v), max(u, v)
		}
		if hash := ids.Mix(ids.Mix(u) + v); hash <= highest {
			kept = append(kept, hash)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.rows += int64(b.Len())
	for _, hash := range kept {
		s.seen[hash] |= 1 << stretch
	}
}

// estimate returns about how many distinct edges so many rows hold, and tends to be low. It is Chao and Lin's (2012)
// bound on the species in a region, from those found in just one and in just two of its sampled plots. If no edge is
// in two stretches, the rest of the rows are taken to bring new edges at the same rate.
func (s *edgeSample) estimate(rows int64) float64 {
	var edgesIn [stretches + 1]float64
	for _, seen := range s.seen {
		edgesIn[bits.OnesCount8(seen)]++
	}
	once, twice := edgesIn[1], edgesIn[2]
	unseen := 0.0
	if once > 0 && rows > s.rows {
		readPerUnread := float64(s.rows) / float64(rows-s.rows)
		unseen = once / (2*twice/once*stretches/(stretches-1) + readPerUnread)
	}
	return (float64(len(s.seen)) + unseen) * float64(s.oneIn)
}
