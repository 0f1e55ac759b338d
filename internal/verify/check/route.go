package check

import (
	"math/bits"

	"github.com/pithgraph/pith/internal/ids"
)

// Filter is a set of keys with false positives: a bit for each hash. Its length is a power of two. A nil filter
// holds every key.
type Filter []byte

// newFilter returns an empty filter for some keys, of at most the given number of bytes.
func newFilter(keys, most int64) Filter {
	const bytesPerKey = 16
	size := max(min(keys, most/bytesPerKey), 1) * bytesPerKey
	return make(Filter, 1<<(bits.Len64(uint64(size))-1))
}

func (f Filter) place(key uint64) (index uint64, mask byte) {
	hash := ids.Mix(key)
	return hash / 8 & uint64(len(f)-1), 1 << (hash % 8)
}

func (f Filter) add(key uint64) {
	if f != nil {
		index, mask := f.place(key)
		f[index] |= mask
	}
}

func (f Filter) has(key uint64) bool {
	if f == nil {
		return true
	}
	index, mask := f.place(key)
	return f[index]&mask != 0
}

// Fullness returns the share of all keys that the filter holds.
func (f Filter) Fullness() float64 {
	if f == nil {
		return 1
	}
	set := 0
	for _, b := range f {
		set += bits.OnesCount8(b)
	}
	return float64(set) / float64(8*len(f))
}

// Router sends records to their partitions for the first step. It serves one goroutine.
type Router struct {
	Question
	// Listed holds the vertices whose edges must be counted.
	Listed Filter
	// Locate returns the partition of an edge that may be in the core of LeastDegrees, and false for another edge.
	Locate func(source, target ID) (part int, inCore bool)
	Out    *Outbox
}

// Row sends a row of the input, if anything depends on it. For a row that may be in the core, Locate must agree.
func (r *Router) Row(source, target ID, weight int64, inCore bool) {
	edge := edgeRecord{source: source, target: target, weight: weight}
	isListed := r.Listed.has(source.Key) && r.Listed.has(target.Key)
	if isListed && r.Later == nil {
		edge.duties = toCount
	}
	if inCore {
		edge.duties |= toCover
	}
	if edge.duties == 0 {
		return
	}
	if r.reverses(source, target) {
		edge.source, edge.target = target, source
	}
	part := r.hashedHome(edge.source, edge.target)
	if inCore {
		part, _ = r.Locate(edge.source, edge.target)
	}
	r.Out.edge(part, edge)
}

// Records sends a run of records: those of a result's tables, or those that a last step has left.
func (r *Router) Records(records []byte) {
	for len(records) > 0 {
		var record []byte
		var fields decoder
		record, fields.data, records = nextRecord(records)
		k := fields.kind()
		if k > shareKind {
			r.Out.Put(r.Out.home(fields.id()), record)
			continue
		}
		source := fields.id()
		target := fields.id()
		part, inCore := r.Locate(source, target)
		if inCore {
			r.Out.Put(part, record)
		} else if k == listedKind {
			r.Out.Put(r.hashedHome(source, target), record)
		}
	}
}

// hashedHome returns the partition of an edge outside the core.
func (r *Router) hashedHome(source, target ID) int {
	return r.Out.home(ID{Key: ids.Mix(source.Key) + target.Key})
}
