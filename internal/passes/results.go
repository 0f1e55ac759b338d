package passes

import (
	"sync"

	"github.com/pithgraph/pith/internal/table"
)

// results gathers the report of a task that makes a table, from its threads.
type results struct {
	w      *worker
	router *table.Router
	mu     sync.Mutex
	Report
}

func (w *worker) newResults(task int, layout table.Layout) *results {
	return &results{w: w, router: layout.Router(), Report: Report{From: task}}
}

// add saves what has changed of a partition since it was loaded from a part, and counts it in.
func (r *results) add(p *table.Partition, change table.Change, from table.Part, collisions []string) error {
	summary := p.Summarize(r.router)
	summary.Collisions = collisions
	var parts []table.Part
	if len(p.Keys) > 0 {
		part, err := p.Save(r.w.ctx, r.w.store, r.w.Unique(), change, from)
		if err != nil {
			return err
		}
		part.Count = summary.Vertices
		parts = append(parts, part)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.Parts = append(r.Parts, parts...)
	r.Summary.Add(summary)
	return nil
}

func (r *results) emit(emit func([]byte)) error {
	r.w.count("arcs_kept", r.Summary.Sides[0].Arcs+r.Summary.Sides[1].Arcs)
	return r.Emit(emit)
}
