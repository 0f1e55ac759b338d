// Package proof makes the certificates that package verify checks: of the first group, of the groups after it, and of a
// directed optimum.
package proof

import (
	"errors"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

var errDenser = errors.New("a denser subgraph exists")

// First stages the proof that no subgraph is denser than best. The kernel holds the core at that density, but for
// what the cuts have recorded.
func First(e *engine.Engine, output *storage.Folder, best *group.Group, kernel *load.Graph, cuts *engine.Cuts) error {
	ctx := e.Deadline.Run
	rows := kernel.List.Rows()
	density := exact.Fraction{Num: best.Weight, Den: best.Vertices}
	var split flow.Split
	err, ended := engine.InTime(e.Deadline, rows, func() (err error) {
		split, err = flow.SplitAt(e.Deadline.ForExtra(int64(rows)), toSplit(kernel.List, density, cuts), density)
		return err
	})
	if ended && err != nil {
		return withoutCertificate(e, err)
	}
	if !ended || !e.Deadline.AllowsSolving(int64(split.Core.Edges())+cutEdges(cuts)) {
		return withoutCertificate(e, engine.ErrTimeLimit)
	}
	return output.Add(ctx, schemas.CertificateFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.CertificateRow]) error {
		add := func(row schemas.CertificateRow) { w.Add(userShares(e.Input, row)) }
		members := group.Of(kernel, split.Core).IDs
		if cuts == nil {
			writeSplit(add, split, members, 1)
			return nil
		}
		// All shares must be in one unit. The rounds' scales are powers of two, and the answer's weight gives the finest.
		scale := flow.ScaleFor(best.Weight)
		writeSplit(add, split, members, split.Unit*scale)
		return writeCuts(add, w.Err, e, cuts, scale, split.Parts)
	}))
}

// FirstBySweeps is First for a kernel whose edges don't fit.
func FirstBySweeps(e *engine.Engine, output *storage.Folder, best *group.Group, kernel *sweep.Graph, cuts *engine.Cuts) (err error) {
	ctx := e.Deadline.ForExtra(kernel.Edges)
	density := exact.Fraction{Num: best.Weight, Den: best.Vertices}.Reduced()
	scale := flow.ScaleFor(best.Weight) // as in First
	if cuts == nil {                    // see toSplit
		scale = 1
		kernel, err = kernel.Prune(ctx, sweep.Rule{Min: [2]int64{density.CeilTimes(1)}})
		if err != nil {
			return withoutCertificate(e, err)
		}
		defer kernel.Close()
	}
	return withoutCertificate(e, output.Add(e.Deadline.Run, schemas.CertificateFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.CertificateRow]) error {
		add := func(row schemas.CertificateRow) { w.Add(userShares(e.Input, row)) }
		price := density.Num * scale
		dense, err := kernel.Split(ctx, [2]int64{price, price}, density.Den*scale, func(source, target string, shares [2]int64) {
			add(schemas.CertificateRow{Source: source, Target: target, SourceShare: shares[0], TargetShare: shares[1]})
		})
		if dense != nil {
			dense.Close()
			return errDenser
		}
		if err != nil || cuts == nil {
			return err
		}
		return writeCuts(add, w.Err, e, cuts, scale, density.Den)
	})))
}

// toSplit returns the kernel's core at a density. After cuts it returns all of the kernel: a vertex outside its core
// may be inside the input's, through edges that a cut has deleted.
func toSplit(kernel *graph.List, density exact.Fraction, cuts *engine.Cuts) *graph.Graph {
	if cuts != nil {
		return kernel.Undirected()
	}
	return peel.Core(kernel, density.CeilTimes(1))
}

// cutEdges bounds the edges whose shares the cuts have recorded.
func cutEdges(cuts *engine.Cuts) int64 {
	if cuts == nil {
		return 0
	}
	return cuts.Before.Edges()
}

// userShares returns a row with the ids that users know, and the source first.
func userShares(in *engine.Input, row schemas.CertificateRow) schemas.CertificateRow {
	var turned bool
	row.Source, row.Target, turned = in.UserEdge(row.Source, row.Target)
	if turned {
		row.SourceShare, row.TargetShare = row.TargetShare, row.SourceShare
	}
	return row
}

// writeSplit writes the kernel's shares, each times a factor.
func writeSplit(add func(schemas.CertificateRow), split flow.Split, members []string, factor int64) {
	core := split.Core
	for v, id := range members {
		for arc := core.Offsets[v]; arc < core.Offsets[v+1]; arc++ {
			u := core.Heads[arc]
			if int(u) < v {
				continue
			}
			whole := core.ArcWeight(arc) / split.Unit * split.Parts
			own := split.Share(arc)
			add(schemas.CertificateRow{Source: id, Target: members[u], SourceShare: own * factor, TargetShare: (whole - own) * factor})
		}
	}
}

// writeCuts writes the shares that the rounds have recorded, so that those of a weight of 1 add up to scale·parts.
// It stops as soon as failed returns an error.
func writeCuts(add func(schemas.CertificateRow), failed func() error, e *engine.Engine, cuts *engine.Cuts, scale, parts int64) error {
	ctx := e.Deadline.Run
	return group.EachNaming(ctx, e.Store, cuts.Before, e.Budget.Working()/4, func(name group.Naming) error {
		write := func(share table.Share) error {
			if target, known := name(share.Head); known {
				factor := scale / share.Scale * parts
				add(schemas.CertificateRow{
					Source: ids.Text(share.Key, share.Name), Target: target, SourceShare: share.Own * factor, TargetShare: share.Other * factor,
				})
			}
			return failed()
		}
		for _, file := range cuts.Shares {
			if err := columns.EachRow(ctx, e.Store, file.Path, write); err != nil {
				return err
			}
		}
		return nil
	})
}

// withoutCertificate turns the end of the time or of the room for a certificate into a warning, and returns any other error.
func withoutCertificate(e *engine.Engine, err error) error {
	switch {
	case errors.Is(err, sweep.ErrNoRoom):
		e.Journal.Omit(schemas.OmittedCertificate, "the answer's core doesn't fit the budget, so no certificate is saved")
	case e.Deadline.EndedExtra(err):
		e.Journal.Omit(schemas.OmittedCertificate, "--time-limit left no time for the certificate, so none is saved")
	default:
		return err
	}
	return nil
}
