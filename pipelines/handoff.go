package pipelines

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/table"
)

// whole returns the input in memory, or nil if it doesn't fit. The size of a text file's graph shows only in the
// reading, so whole may give up midway, which wastes no more than one budget's worth of rows.
func (r *run) whole() (*load.Graph, error) {
	if r.loaded != nil || r.tooLarge || r.source.AtLeast > r.budget.maxEdges {
		return r.loaded, nil
	}
	threads := r.budget.threads()
	loader := load.New(load.Params{
		Workers: threads, Weighted: r.Reading.Weight != "", Sum: r.sums(), Dense: r.budget.dense(r.source.Rows), Fits: r.budget.fits,
	})
	ctx := progress.Stage(r.ctx, r.Log, "reading", len(r.source.Splits))
	tally, err := r.source.ScanAll(ctx, r.store, r.settings, threads, loader.Add)
	if r.tooLarge = errors.Is(err, load.ErrTooLarge); r.tooLarge {
		return nil, nil
	}
	if err == nil {
		r.account(tally)
		r.loaded, err = loader.Finish()
	}
	if err == nil && !r.runner.InProcess() {
		r.Log.InfoContext(r.ctx, "the graph fits the budget, so no job is submitted")
	}
	return r.loaded, err
}

// loadSample returns a sample, and the rank from which it has every row, or nil if there is none.
func (r *run) loadSample(s *sample) (*load.Graph, *big.Int, error) {
	r.freeMemory()
	loader := load.New(load.Params{Workers: 1, Weighted: r.weighted(), Sum: r.sums(), Dense: r.budget.dense(int64(s.Rows) / 4)})
	cut, err := passes.ReadSample(r.ctx, r.store, s.files, s.Rows, func(b *input.Batch) error {
		if b.Len() == 0 {
			return nil
		}
		return loader.Add(0, b)
	})
	if err != nil {
		return nil, nil, err
	}
	g, err := loader.Finish()
	return g, r.sketch.Covers(cut, s.ByProduct), err
}

// handOff loads a table. Its files stay until the end, because a resumed run will load them again.
func (r *run) handOff(t *table.Table) (*load.Graph, error) {
	r.hold(t)
	r.freeMemory()
	r.Log.InfoContext(r.ctx, fmt.Sprintf("loading %s edges into memory", humanize.Comma(t.Edges())), "edges", t.Edges())
	threads := r.budget.threads()
	loader := load.New(load.Params{Workers: threads, Weighted: t.Weighted, Dense: r.budget.dense(t.Vertices / 2), Named: true})
	if t.NameBytes > 0 {
		for _, part := range t.Parts {
			p, err := table.Load(r.ctx, r.store, t.Shape, table.Part{Vertices: part.Vertices})
			if err != nil {
				return nil, err
			}
			for v, key := range p.Keys {
				if ids.Hashed(key) {
					loader.Name(key, p.Name(v))
				}
			}
		}
	}
	err := parallel.Each(r.ctx, threads, len(t.Parts), func(thread, i int) error {
		p, err := table.Load(r.ctx, r.store, t.Shape, t.Parts[i])
		if err != nil {
			return err
		}
		var b input.Batch
		flush := func() {
			if b.Len() > 0 {
				_ = loader.Add(thread, &b) // it has no limit to pass
			}
			b.Keys[0], b.Keys[1], b.Weights = b.Keys[0][:0], b.Keys[1][:0], b.Weights[:0]
		}
		p.Edges(func(v int, head uint64, weight int64) {
			b.Keys[0], b.Keys[1], b.Weights = append(b.Keys[0], p.Keys[v]), append(b.Keys[1], head), append(b.Weights, weight)
			if b.Len() == input.BatchSize {
				flush()
			}
		})
		flush()
		return nil
	})
	if err != nil {
		return nil, err
	}
	return loader.Finish()
}
