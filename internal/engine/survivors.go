package engine

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// Survivors is what is left of the graph: a hold on a table that rounds move forward.
type Survivors struct {
	Table *table.Table
	// Groups holds the local groups that the latest round was asked for.
	Groups []local.Group
	// Cuts is nil until a round of flow peeling has run.
	Cuts *Cuts

	tables *Tables
}

// Cuts is what flow peeling has deleted beyond what the degrees would have.
type Cuts struct {
	// Before is the table that the first such round started from. It is kept until the end of the run.
	Before *table.Table
	// Recording tells that Shares has, for every edge of that table's core that has gone since, a table.Share.
	Recording bool
	Shares    []storage.Entry
}

// From returns survivors that start at a table, with a hold of their own.
func (ts *Tables) From(t *table.Table) *Survivors {
	ts.Hold(t)
	return &Survivors{Table: t, tables: ts}
}

// Branch returns a copy that moves on its own.
func (s *Survivors) Branch() *Survivors {
	branch := s.tables.From(s.Table)
	branch.Cuts = s.Cuts
	return branch
}

// MoveTo makes these survivors the same as some others.
func (s *Survivors) MoveTo(other *Survivors) {
	s.tables.Hold(other.Table)
	s.Close()
	s.Table = other.Table
	s.Cuts = other.Cuts
}

// Close lets go of the table.
func (s *Survivors) Close() { s.tables.Release(s.Table) }

// Edges returns the number of edges left.
func (s *Survivors) Edges() int64 { return s.Table.Edges() }

// Fits reports whether the in-memory stage can take the survivors.
func (s *Survivors) Fits() bool { return s.tables.jobs.budget.Fits(s.Table) }

// Load hands the survivors to the in-memory stage.
func (s *Survivors) Load() (*load.Graph, error) { return s.tables.Load(s.Table) }

// Advance runs a round, and lets go of the table before it.
func (s *Survivors) Advance(ctx context.Context, round Round) error {
	return s.advance(ctx, s.Table, round)
}

func (s *Survivors) advance(ctx context.Context, from *table.Table, round Round) error {
	next, err := s.tables.apply(ctx, from, round)
	if err != nil {
		return err
	}
	s.Close()
	s.Table = next.table
	s.Groups = next.groups
	if s.Recording() {
		s.Cuts = &Cuts{Before: s.Cuts.Before, Recording: true, Shares: slices.Concat(s.Cuts.Shares, next.shares)}
	}
	return nil
}

// Recording reports whether a round that deletes edges must record their shares.
func (s *Survivors) Recording() bool { return s.Cuts != nil && s.Cuts.Recording }

// StopRecording is for survivors that no certificate will be made of.
func (s *Survivors) StopRecording() {
	if s.Recording() {
		s.Cuts = &Cuts{Before: s.Cuts.Before}
	}
}

// RoundsPerJob returns how many rounds to chain in one pipeline.
func (s *Survivors) RoundsPerJob() int { return s.tables.jobs.roundsPerJob(s.Edges()) }

// Peeling is the next pass of a peel.
type Peeling struct {
	Context   context.Context
	Rule      table.Peel
	Threshold float64
}

// Pace is how a peel has gone so far.
type Pace struct {
	Passes int64
	// Before is the table that the latest pass started from, or nil before the first.
	Before *table.Table
}

// Peel is the one peel loop. It runs passes until the survivors fit, no vertex fails the rule, or next returns nil.
func (s *Survivors) Peel(next func(Pace) *Peeling) error {
	for pace := (Pace{}); ; pace.Passes++ {
		peeling := next(pace)
		if peeling == nil || s.Fits() || !Deletes(peeling.Rule, s.Table) {
			return nil
		}
		pace.Before = s.Table
		rule := peeling.Rule
		rule.Shares = s.Recording()
		steps := slices.Repeat([]table.Step{{Peel: &rule}}, s.RoundsPerJob())
		if err := s.Advance(peeling.Context, NewRound("peel", peeling.Threshold, steps...)); err != nil {
			return err
		}
	}
}

// Deletes reports whether a rule would delete a vertex of a table.
func Deletes(rule table.Peel, t *table.Table) bool {
	sides := t.Sides[:1]
	if t.Directed {
		sides = t.Sides[:]
	}
	for side, summary := range sides {
		if rule.Min[side] <= 0 {
			continue
		}
		tooLow := summary.Nodes > 0 && summary.MinDegree < rule.Min[side]
		lacksSide := rule.Joint && summary.Nodes < t.Vertices
		if tooLow || lacksSide {
			return true
		}
	}
	return false
}
