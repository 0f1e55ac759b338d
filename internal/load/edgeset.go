package load

import (
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/prefetch"
)

const shardBits = 6

// An edgeSet holds each edge once, with the largest of its weights or their sum. It is cut into shards, so that
// workers seldom wait for each other, and so that growing needs little spare memory.
type edgeSet struct {
	undirected, weighted, sum bool
	shards                    [1 << shardBits]shard
	edges                     atomic.Int64
}

// A shard is a hash table with linear probing.
type shard struct {
	sync.Mutex
	// pairs is zero at the free slots. The weights run beside it, unless they are nil.
	pairs   []pair
	weights []int64
	used    int
}

// A pair is the two ends of an edge, inverted so that no edge is zero.
type pair uint64

func pairOf(e graph.Edge) pair  { return ^(pair(e.From)<<32 | pair(e.To)) }
func (p pair) edge() graph.Edge { return graph.Edge{From: uint32(^p >> 32), To: uint32(^p)} }

// A row is on its way to a shard.
type row struct {
	pair   pair
	weight int64
}

// A dealer holds one worker's rows by shard.
type dealer [1 << shardBits][]row

func (s *edgeSet) add(b graph.Block, dealt *dealer) {
	for i, e := range b.Edges {
		if s.undirected {
			e = graph.Edge{From: min(e.From, e.To), To: max(e.From, e.To)}
		}
		r := row{pairOf(e), 1}
		if b.Weights != nil {
			r.weight = b.Weights[i]
		}
		to := ids.Mix(uint64(r.pair)) % uint64(len(dealt))
		dealt[to] = append(dealt[to], r)
	}
	added := 0
	for i, rows := range dealt {
		if len(rows) > 0 {
			added += s.addTo(&s.shards[i], rows)
			dealt[i] = rows[:0]
		}
	}
	s.edges.Add(int64(added))
}

// addTo returns how many of the rows are new edges.
func (s *edgeSet) addTo(t *shard, rows []row) int {
	t.Lock()
	defer t.Unlock()
	before := t.used
	for i, r := range rows {
		if 4*t.used >= 3*len(t.pairs) {
			t.grow(s.weighted)
		}
		if i+ahead < len(rows) {
			prefetch.Line(&t.pairs[t.home(rows[i+ahead].pair)])
		}
		at := t.slot(r.pair)
		if t.pairs[at] == 0 {
			t.pairs[at] = r.pair
			t.used++
		}
		if s.sum {
			t.weights[at] += r.weight
		} else if s.weighted {
			t.weights[at] = max(t.weights[at], r.weight)
		}
	}
	return t.used - before
}

func (t *shard) home(p pair) int {
	at, _ := bits.Mul64(ids.Mix(uint64(p)), uint64(len(t.pairs)))
	return int(at)
}

// slot returns where a pair is, or else where it belongs.
func (t *shard) slot(p pair) int {
	at := t.home(p)
	for t.pairs[at] != p && t.pairs[at] != 0 {
		at++
		if at == len(t.pairs) {
			at = 0
		}
	}
	return at
}

func (t *shard) grow(weighted bool) {
	pairs, weights := t.pairs, t.weights
	t.pairs = make([]pair, 2*t.used+64)
	if weighted {
		t.weights = make([]int64, len(t.pairs))
	}
	for from, p := range pairs {
		if p == 0 {
			continue
		}
		to := t.slot(p)
		t.pairs[to] = p
		if weighted {
			t.weights[to] = weights[from]
		}
	}
}

// take empties the set, and returns its edges.
func (s *edgeSet) take() []graph.Block {
	var store rowStore
	for i := range s.shards {
		t := &s.shards[i]
		for at, p := range t.pairs {
			if p == 0 {
				continue
			}
			var weight []int64
			if s.weighted {
				weight = t.weights[at : at+1]
			}
			store.extend(1, s.weighted, weight)[0] = p.edge()
		}
		*t = shard{}
	}
	return store.blocks
}
