package engine

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// roomyArcs returns the size of partition for a round that gains from having neighbours together. It is as large as
// the budget allows, but leaves work for every thread unless that would make it small.
func (s *Survivors) roomyArcs() int64 {
	const worthAThread = 1 << 20
	j := s.tables.jobs
	arcs := 2 * s.Edges()
	even := max(arcs/int64(j.plannedThreads())+1, worthAThread)
	if j.config.Partitions > 0 {
		even = arcs/int64(j.config.Partitions) + 1
	}
	return min(even, j.partitionArcs(s.Table.NameBytes/max(arcs, 1)))
}

func (s *Survivors) merged() *table.Table { return s.Table.Merged(s.roomyArcs()) }

// Local reports whether the next merged round would find most neighbours in the same partition.
func (s *Survivors) Local() bool {
	const enough = 0.25
	merged := s.merged()
	alone := len(merged.Parts) == 0 || merged.Parts[len(merged.Parts)-1].Index == 0
	return alone || s.Table.Locality() >= enough
}

// AdvanceMerged is Advance, with small partitions merged first.
func (s *Survivors) AdvanceMerged(ctx context.Context, round Round) error {
	return s.advance(ctx, s.merged(), round)
}

// Flow runs a pass of flow peeling. If the first one is told to record, all later rounds do.
func (s *Survivors) Flow(ctx context.Context, threshold float64, step table.Flow, record bool) error {
	switch {
	case s.Recording():
		step.Shares = table.RecordAll
	case s.Cuts == nil:
		s.tables.Hold(s.Table)
		s.Cuts = &Cuts{Before: s.Table, Recording: record}
		if record {
			step.Shares = table.RecordCut
		}
	}
	return s.AdvanceMerged(ctx, NewRound("flow peel", threshold, s.chainFlows(step)...))
}

// chainFlows repeats a round at the same prices, where jobs are slow to start. The chain is short, because between
// jobs the driver can raise the prices.
func (s *Survivors) chainFlows(first table.Flow) []table.Step {
	const longestChain = 3
	steps := []table.Step{{Flow: &first}}
	for last := &first; len(steps) < min(s.RoundsPerJob(), longestChain); {
		next := last.Again()
		last.Wish = local.Wish{} // a group would be reported once for each round
		last = &next
		steps = append(steps, table.Step{Flow: last})
	}
	return steps
}

// Regroup moves the vertices so that neighbours share partitions, in two passes. The threshold is only for the log.
func (s *Survivors) Regroup(ctx context.Context, threshold float64) error {
	// In a block of sources and targets, the sources choose a label, the targets agree, and the sources follow.
	const labelRounds = 3
	steps := slices.Repeat([]table.Step{{Label: new(table.Label)}}, labelRounds)
	if err := s.AdvanceMerged(ctx, NewRound("label", threshold, steps...)); err != nil {
		return err
	}
	move := table.NewMove(s.Table, s.roomyArcs())
	return s.Advance(ctx, NewRound("regroup", threshold, table.Step{Move: move}))
}
