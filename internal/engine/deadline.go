package engine

import (
	"context"
	"errors"
	"time"
)

// ErrTimeLimit is why a search's context ends at the time limit.
var ErrTimeLimit = errors.New("the time limit was reached")

// fewEdges is the size below which work takes no time to speak of.
const fewEdges = 1 << 20

// Deadline holds the contexts of a run.
type Deadline struct {
	// Run ends when the caller gives up or a lease is lost. It is for work without which there would be no answer.
	Run context.Context
	// Search also ends some time before the time limit. It is for work that improves an answer.
	Search context.Context

	// clock is nil without a time limit.
	clock *clock
}

// clock ends the search, and then the work that an answer can do without.
type clock struct {
	end time.Time
	// kept is how long before the end the timer ends the search.
	kept time.Duration
	// mostKept is half of the limit, or less for a search that has nothing to show if it is cut short.
	mostKept  time.Duration
	timer     *time.Timer
	endSearch context.CancelCauseFunc
	extras    context.Context
	endExtras context.CancelFunc
}

func newDeadline(ctx context.Context, limit time.Duration) Deadline {
	if limit <= 0 {
		return Deadline{Run: ctx, Search: ctx}
	}
	c := &clock{mostKept: limit / 2, end: time.Now().Add(limit)}
	c.extras, c.endExtras = context.WithDeadlineCause(ctx, c.end, ErrTimeLimit)
	search, endSearch := context.WithCancelCause(c.extras)
	c.endSearch = endSearch
	c.timer = time.AfterFunc(limit, func() { endSearch(ErrTimeLimit) })
	return Deadline{Run: ctx, Search: search, clock: c}
}

func (d Deadline) stop() {
	if d.clock != nil {
		d.clock.timer.Stop()
		d.clock.endExtras()
	}
}

// keepBack ends the search so long before the limit, unless it ends sooner already.
func (d Deadline) keepBack(wanted time.Duration) {
	c := d.clock
	if c == nil || wanted <= c.kept {
		return
	}
	c.kept = min(wanted, c.mostKept)
	c.timer.Reset(time.Until(c.end) - c.kept)
}

// forHints returns when work that only guides a search has had its part of the time limit. It is zero without one.
func (d Deadline) forHints() time.Time {
	if d.clock == nil {
		return time.Time{}
	}
	return time.Now().Add(time.Until(d.clock.end) / 8)
}

// AllOrNothing leaves nearly all the time to a search that fails if it is cut short. It must come before any work.
func (d Deadline) AllOrNothing() {
	if d.clock != nil {
		d.clock.mostKept /= 3
	}
}

// ForExtra returns the context for work on so many edges that an answer can do without. It ends at the time limit.
func (d Deadline) ForExtra(edges int64) context.Context {
	if d.clock == nil || edges < fewEdges {
		return d.Run
	}
	return d.clock.extras
}

// ForProof returns the context for a certificate that may take long. It leaves half of the time to the result's tables,
// which matter more.
func (d Deadline) ForProof() (context.Context, context.CancelFunc) {
	if d.clock == nil {
		return context.WithCancel(d.Run)
	}
	return context.WithTimeoutCause(d.Run, time.Until(d.clock.end)/2, ErrTimeLimit)
}

// ForTotals is ForProof for work that takes no time to speak of on a graph of few edges.
func (d Deadline) ForTotals(edges int64) (context.Context, context.CancelFunc) {
	if edges < fewEdges {
		return context.WithCancel(d.Run)
	}
	return d.ForProof()
}

// InTime runs some work in memory on so many edges, and reports whether it has ended while there is still time to
// write an answer. Otherwise nothing waits for it, and it must end by itself, as at its next look at Search.
func InTime[T any](d Deadline, edges int, work func() T) (result T, ended bool) {
	if d.clock == nil || edges < fewEdges {
		return work(), true
	}
	patience := time.Until(d.clock.end) - d.clock.kept*2/3
	if patience <= 0 {
		d.clock.endSearch(ErrTimeLimit)
		return result, false
	}
	done := make(chan T, 1)
	go func() { done <- work() }()
	select {
	case result = <-done:
		return result, true
	case <-time.After(patience):
		d.clock.endSearch(ErrTimeLimit)
		return result, false
	}
}

// Allows reports whether some work would end within the time limit.
func (d Deadline) Allows(work time.Duration) bool {
	return d.clock == nil || work <= time.Until(d.clock.end)
}

// AllowsSolving reports whether there is time to build a graph of so many edges, or to write them.
func (d Deadline) AllowsSolving(edges int64) bool {
	const perEdge = 300 * time.Nanosecond
	return edges < fewEdges || d.Allows(time.Duration(edges)*perEdge)
}

// EndedExtra reports whether an error only says that the time limit has ended such work.
func (d Deadline) EndedExtra(err error) bool {
	timedOut := errors.Is(err, ErrTimeLimit) || errors.Is(err, context.DeadlineExceeded)
	return d.clock != nil && timedOut && d.Run.Err() == nil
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

// finishingTime estimates what follows a search of so many edges in memory: the step that is under way, the bound,
// and the tables.
func (c *Config) finishingTime(edges int64) time.Duration {
	const toStop, toWrite = 100 * time.Nanosecond, 50 * time.Nanosecond // for each edge
	if c.Writes {
		return time.Duration(edges) * (toStop + toWrite)
	}
	return time.Duration(edges) * toStop
}
