package proof

import (
	"errors"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/schemas"
)

// Directed stages the proof that no sources and targets score above best. That needs the whole input in memory.
func Directed(e *engine.Engine, output *storage.Folder, best *group.Group, skew exact.Skew) error {
	ctx := e.Deadline.Run
	if e.Scans.Counted() {
		e.Journal.Log.InfoContext(ctx, "a directed answer gets a certificate only if the input fits the budget")
		return nil
	}
	whole, err := e.Input.LoadWhole()
	if whole == nil {
		return err
	}
	claim := check.RatioClaim{Weight: best.Weight, Sources: best.Sources, Targets: best.Targets, Skew: skew}
	proving := e.Deadline.ForExtra(int64(whole.List.Rows()))
	if !e.Deadline.AllowsSolving(int64(whole.List.Rows())) {
		return withoutCertificate(e, engine.ErrTimeLimit)
	}
	var intervals []check.Interval
	err = output.Add(ctx, schemas.RatioSharesFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.RatioShareRow]) error {
		return proveRatios(proving, whole.List.Bipartite(), claim, func(split ratioSplit) error {
			writeRatioShares(w, whole, split, len(intervals))
			intervals = append(intervals, split.Interval)
			return w.Err()
		})
	}))
	if errors.Is(err, check.ErrTooFine) {
		e.Journal.Omit(schemas.OmittedCertificate, err.Error()+", so no certificate is saved")
		return nil
	}
	if err != nil {
		return withoutCertificate(e, err)
	}
	return output.Add(ctx, schemas.RatiosFile, columns.FillEach(len(intervals), func(at int) schemas.RatioRow {
		i := intervals[at]
		return schemas.RatioRow{
			LowSources: i.Low.Num().Int64(), LowTargets: i.Low.Denom().Int64(), HighSources: i.High.Num().Int64(), HighTargets: i.High.Denom().Int64(),
			SourcePrice: i.Prices[0], TargetPrice: i.Prices[1], Scale: i.Scale,
		}
	}))
}

func writeRatioShares(w *columns.Writer[schemas.RatioShareRow], whole *load.Graph, split ratioSplit, interval int) {
	core := split.Core
	names := make([]string, core.Len())
	for v, label := range core.Labels {
		names[v] = whole.ID(label)
	}
	for u := range core.Sources {
		for arc := core.Offsets[u]; arc < core.Offsets[u+1]; arc++ {
			if share := split.Shares[arc]; share > 0 {
				w.Add(schemas.RatioShareRow{Interval: int32(interval), Source: names[u], Target: names[core.Heads[arc]], SourceShare: share})
			}
		}
	}
}
