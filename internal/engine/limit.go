package engine

import (
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// The kinds of schemas.Limit.
const (
	MemoryLimit = "memory"
	TimeLimit   = "time"
	Interrupt   = "interrupt"
)

// Stop returns the limit of a search that the deadline has ended, and keeps the checkpoint for a later run.
func (e *Engine) Stop() *schemas.Limit {
	e.stopped = true
	if e.jobs.work != nil {
		e.jobs.work.Freeze()
	}
	if e.Deadline.Run.Err() != nil {
		return &schemas.Limit{Kind: Interrupt}
	}
	return &schemas.Limit{Kind: TimeLimit}
}

// Stopped reports whether a search has ended so. Any pass after that serves to collect its answer.
func (e *Engine) Stopped() bool { return e.stopped }

// Stall returns the limit of a search that can't make a table fit, with the budget at which it would have.
func (b Budget) Stall(t *table.Table) *schemas.Limit {
	return &schemas.Limit{Kind: MemoryLimit, Edges: t.Edges(), Memory: b.MemoryFor(t)}
}

// JoinLimits returns the limit of a run that has met both. Either may be nil.
func JoinLimits(a, b *schemas.Limit) *schemas.Limit {
	switch {
	case a == nil || b != nil && b.Kind != MemoryLimit:
		return b
	case b == nil || a.Kind != MemoryLimit:
		return a
	}
	return &schemas.Limit{Kind: MemoryLimit, Edges: max(a.Edges, b.Edges), Memory: max(a.Memory, b.Memory)}
}
