package engine

import (
	"log/slog"
	"slices"

	"github.com/pithgraph/pith/schemas"
)

// The kinds of schemas.Limit.
const (
	MemoryLimit = "memory"
	TimeLimit   = "time"
	Interrupt   = "interrupt"
)

// Journal is what a run has to tell beside its answer.
type Journal struct {
	Log      *slog.Logger
	Warnings []string
	Passes   []schemas.Pass
	// Limit is nil unless one was met.
	Limit *schemas.Limit
}

// Warn logs and keeps a warning, once.
func (j *Journal) Warn(message string) {
	if !slices.Contains(j.Warnings, message) {
		j.Warnings = append(j.Warnings, message)
		j.Log.Warn(message)
	}
}

// Stopped reports whether the deadline has ended the search.
func (j *Journal) Stopped() bool { return j.Limit != nil && j.Limit.Kind != MemoryLimit }
