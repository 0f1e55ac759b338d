package engine

import (
	"context"
	"errors"
	"time"
)

// ErrTimeLimit is why a search's context ends at the time limit.
var ErrTimeLimit = errors.New("the time limit was reached")

// Deadline holds the two contexts of a run.
type Deadline struct {
	// Run ends when the caller gives up. It is for work without which there would be no answer.
	Run context.Context
	// Search also ends at the time limit. It is for work that improves an answer.
	Search context.Context

	stop context.CancelFunc
}

func newDeadline(ctx context.Context, limit time.Duration) Deadline {
	d := Deadline{Run: ctx, Search: ctx, stop: func() {}}
	if limit > 0 {
		d.Search, d.stop = context.WithTimeoutCause(ctx, limit, ErrTimeLimit)
	}
	return d
}

// Passed reports whether the search has to end.
func (d Deadline) Passed() bool { return d.Search.Err() != nil }

// Caused reports whether an error only says that the search has to end.
func (d Deadline) Caused(err error) bool {
	if err == nil || !d.Passed() {
		return false
	}
	return errors.Is(err, context.Cause(d.Search)) || errors.Is(err, d.Search.Err())
}
