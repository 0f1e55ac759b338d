package proof

import (
	"context"
	"errors"
	"math/big"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/schemas"
)

// Directed is the proof that no sources and targets score above a group.
type Directed struct {
	Engine *engine.Engine
	Output *storage.Folder
	Best   *group.Group
	Skew   exact.Skew
	// Sieved tells that the graph has only the rows that pass Sieve, and otherwise it is the whole input.
	Sieved bool
}

func (d Directed) claim() check.RatioClaim {
	return check.RatioClaim{Weight: d.Best.Weight, Sources: d.Best.Sources, Targets: d.Best.Targets, Skew: d.Skew}
}

// Sieve passes the core of every interval that isn't very wide. The prices of a single ratio multiply to a quarter of
// the squared score, and it asks for half of that.
func (d Directed) Sieve() passes.Sieve {
	squared := d.claim().SquaredScore()
	return passes.Sieve{Min: [2]int64{1, 1}, Product: new(big.Int).Quo(squared.Num(), new(big.Int).Lsh(squared.Denom(), 3))}
}

// InMemory stages the proof.
func (d Directed) InMemory(ctx context.Context, g *load.Graph) error {
	if !d.Engine.Deadline.AllowsSolving(int64(g.List.Rows())) {
		return d.Omit(engine.ErrTimeLimit)
	}
	return d.stage(ctx, loadedCores(g.List.Bipartite(), g.ID))
}

// BySweeps is InMemory for a sieved graph whose edges don't fit.
func (d Directed) BySweeps(ctx context.Context, g *sweep.Graph) error {
	g, err := g.Prune(ctx, sweep.Rule{Product: d.Sieve().Product})
	if err != nil {
		return d.Omit(err)
	}
	defer g.Close()
	return d.stage(ctx, sweptCores(g))
}

// Omit turns the end of the time or of the room for the proof into a warning, and returns any other error.
func (d Directed) Omit(err error) error { return withoutCertificate(d.Engine, err) }

func (d Directed) stage(proving context.Context, coreOf func(context.Context, check.Interval) (ratioCore, error)) error {
	e, output, ctx := d.Engine, d.Output, d.Engine.Deadline.Run
	p := &ratioProver{ctx: proving, claim: d.claim(), coreOf: coreOf}
	if d.Sieved {
		p.product = d.Sieve().Product
	}
	err := output.Add(ctx, schemas.RatioSharesFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.RatioShareRow]) error {
		p.visit = func(source, target string, share int64) {
			if share > 0 {
				w.Add(schemas.RatioShareRow{Interval: int32(len(p.intervals)), Source: source, Target: target, SourceShare: share})
			}
		}
		return p.prove(e.Input.Edges()) // a checker beyond memory knows no better bound
	}))
	if errors.Is(err, check.ErrTooFine) {
		e.Journal.Omit(schemas.OmittedCertificate, err.Error()+", so no certificate is saved")
		return nil
	}
	if err != nil {
		return d.Omit(err)
	}
	return output.Add(ctx, schemas.RatiosFile, columns.FillEach(len(p.intervals), func(at int) schemas.RatioRow {
		i := p.intervals[at]
		return schemas.RatioRow{
			LowSources: i.Low.Num().Int64(), LowTargets: i.Low.Denom().Int64(), HighSources: i.High.Num().Int64(), HighTargets: i.High.Denom().Int64(),
			SourcePrice: i.Prices[0], TargetPrice: i.Prices[1], Scale: i.Scale,
		}
	}))
}
