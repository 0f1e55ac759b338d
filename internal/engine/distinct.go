package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/passes"
)

// Passes that merge repeated rows, and the copies of distinct edges that can take the input's place.

// distinct runs a pass that merges repeated rows, and returns the copies that it has written.
func (s *Scans) distinct(ctx context.Context, kind string, d passes.Distinction, transform Transform) (copies []input.Split, err error) {
	in := s.input
	if len(in.held) > 0 { // only a count can tell whether those lines are edges
		if err := s.countRows(ctx, nil); err != nil {
			return nil, err
		}
	}
	nameBytes, err := in.firstNameBytes()
	if err != nil {
		return nil, err
	}
	// Partitions that fit a core's cache merge several times faster, but each costs a file.
	const cachedRows, mostCached = 1 << 16, 128
	rows := in.Source.Rows
	d.Partitions = max(int(rows/s.jobs.partitionArcs(nameBytes))+1, int(min(rows/cachedRows, mostCached)), s.jobs.plannedThreads(), s.jobs.config.Partitions)
	plan := s.plan(nil)
	plan.Settings.Options.SplitSides = false
	plan.Distinction = &d
	err = s.run(ctx, kind, 0, plan, transform, func(reports []passes.Report) (edges int64, _ error) {
		for _, report := range reports {
			copies = append(copies, report.Decoded...)
		}
		for _, split := range copies {
			edges += split.DecodedRows()
		}
		s.jobs.work.Hold(input.Copies(copies)...)
		return edges, nil
	})
	slices.SortFunc(copies, func(a, b input.Split) int { return a.Index - b.Index })
	return copies, err
}

// discount comes before any other pass. If the weights are to be discounted, it replaces the input by a copy of the
// distinct edges with their new weights.
func (s *Scans) discount(ctx context.Context) error {
	in := s.input
	if !in.lacksDiscount() {
		return nil
	}
	copies, err := s.distinct(ctx, "discount", passes.Distinction{Units: in.discountUnits()}, passes.Discount)
	if err == nil {
		s.replace(copies)
	}
	return err
}

func (in *Input) lacksDiscount() bool { return in.config.Discount && in.Source == in.files }

func (in *Input) discountUnits() int64 { return in.Scale() / in.config.Options.Scale() }

// replace makes some copies of distinct edges the input.
func (s *Scans) replace(copies []input.Split) {
	in := s.input
	in.Source = in.Source.ReplacedBy(copies)
	in.Settings = input.CopySettings(in.Settings, in.Weighted())
	in.Settings.Options.SplitSides = in.Split()
	in.held = nil
	in.touched, in.stored = touched{}, nil
	s.census = nil
}

// Confine makes the subgraph on some nodes the input, until the caller widens it again. It returns the number of
// its edges.
func (e *Engine) Confine(nodes *Nodes, touching Touching) (edges int64, widen func(), err error) {
	work, err := e.Work()
	if err != nil {
		return 0, nil, err
	}
	path := passes.Job{Prefix: work.Prefix()}.Unique() + ".rows"
	part, err := input.WriteCopy(e.Deadline.Run, e.Store, path, 0, func(visit func(*input.Batch) error) error {
		batches := input.Batcher{Visit: visit, Weighted: e.Input.Weighted()}
		err := Among(touching, nodes, func(u, v uint32, weight int64) {
			source, _ := nodes.ID(u)
			target, _ := nodes.ID(v)
			batches.Add(source, target, weight)
		})
		return cmp.Or(err, batches.Flush())
	})
	if err != nil {
		return 0, nil, err
	}
	work.Hold(part.File.Path)
	whole, census := e.Input.view, e.Scans.census
	e.Scans.replace([]input.Split{part})
	e.Input.loaded, e.Input.tooLarge = nil, false
	return part.DecodedRows(), func() {
		whole.Settings.Keyer = e.Input.Settings.Keyer
		e.Input.view, e.Scans.census = whole, census
	}, nil
}
