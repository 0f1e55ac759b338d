package check

import (
	"github.com/pithgraph/pith/internal/ids"
)

// Router sends records to their partitions for the first step. It serves one goroutine.
type Router struct {
	Question
	// Listed holds the vertices whose edges must be counted.
	Listed ids.Filter
	// Locate returns the partition of an edge that may be in the core of LeastDegrees, and false for another edge.
	Locate func(source, target ids.ID) (part int, inCore bool)
	Out    *Outbox
}

// Row sends a row of the input, if anything depends on it. For a row that may be in the core, Locate must agree.
func (r *Router) Row(source, target ids.ID, weight int64, inCore bool) {
	edge := edgeRecord{source: source, target: target, weight: weight}
	isListed := r.Listed.Has(source.Key) && r.Listed.Has(target.Key)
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
func (r *Router) hashedHome(source, target ids.ID) int {
	return r.Out.home(ids.ID{Key: ids.Mix(source.Key) + target.Key})
}
