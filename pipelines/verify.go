package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/check"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// Verdict says how far a result was checked.
type Verdict struct {
	// Recounted is the number of groups whose members, edges and weight match the input.
	Recounted int `json:"recounted"`
	// Proved tells that no subgraph of the input is denser than the first group.
	Proved bool `json:"proved"`
	// Unproved says what was not checked, and why.
	Unproved []string `json:"unproved"`
}

// Verify checks the result in a folder against the input, and returns an error if they disagree. It reads the
// input as the result did, except where p.Reading says otherwise.
func Verify(ctx context.Context, dir string, p Params) (_ *Verdict, err error) {
	r := &run{Params: p, result: new(schemas.Result), ctx: ctx, soft: ctx, store: new(storage.Store), identity: "verify"}
	defer func() { r.close(err == nil) }()
	stored, dir, err := readResult(ctx, r.store, dir)
	if err != nil {
		return nil, err
	}
	r.Reading, r.directed, r.Output = inherit(p.Reading, stored.Input.Reading), stored.Directed, ""
	if stored.Input.ExcludedIDs > 0 {
		if err := columns.EachRow(ctx, r.store, storage.Join(dir, schemas.ExcludedFile), func(row schemas.ExcludedRow) error {
			r.excluded = append(r.excluded, row.ID)
			return nil
		}); err != nil {
			return nil, err
		}
	}
	if err := r.open(); err != nil {
		return nil, err
	}
	for {
		verdict, err := r.verify(stored, dir)
		if err == nil {
			return verdict, nil
		}
		if err = r.startOver(err); err != nil {
			return nil, err
		}
	}
}

// inherit fills in the reading parameters that weren't given. Columns and the text format go together, since the
// input may be another form of the same graph.
func inherit(given, stored schemas.Reading) schemas.Reading {
	meaning := func(r *schemas.Reading) []*string {
		return []*string{&r.Weight, &r.Duplicates, &r.SelfLoops, &r.OnBadRow, &r.Fold}
	}
	form := given
	for _, field := range meaning(&form) {
		*field = ""
	}
	merged := given
	if form.WeightPrecision = nil; form == (schemas.Reading{}) {
		merged = stored
	}
	for i, field := range meaning(&merged) {
		if *field = *meaning(&given)[i]; *field == "" {
			*field = *meaning(&stored)[i]
		}
	}
	if merged.WeightPrecision = given.WeightPrecision; given.WeightPrecision == nil {
		merged.WeightPrecision = stored.WeightPrecision
	}
	return merged
}

func (r *run) verify(stored *schemas.Result, dir string) (*Verdict, error) {
	recount, err := check.NewRecount(stored, r.sums(), r.scale())
	if err != nil {
		return nil, err
	}
	threads := r.budget.threads()
	tally, err := r.source.ScanAll(progress.Stage(r.ctx, r.Log, "recounting", len(r.source.Splits)), r.store, r.settings, threads,
		func(_ int, b *input.Batch) error { return recount.Add(b) })
	if err != nil {
		return nil, err
	}
	r.account(tally)
	if err := recount.Check(); err != nil {
		return nil, err
	}
	verdict := &Verdict{Recounted: len(stored.Subgraphs), Unproved: []string{}}
	if len(stored.Subgraphs) == 0 {
		if stored.Problem != "cores" && tally.Edges(r.settings.Options) > 0 {
			return nil, errors.New("the result has no group, but the input has edges")
		}
		return verdict, nil
	}
	first, sized := stored.Subgraphs[0], stored.Parameters.AtLeast+stored.Parameters.AtMost+stored.Parameters.Exactly > 0
	certificate := storage.Join(dir, schemas.CertificateFile)
	_, err = r.store.Stat(r.ctx, certificate)
	switch {
	case stored.Problem != "densest" || stored.Directed || !first.Exact && !stored.Exact:
		verdict.Unproved = append(verdict.Unproved, "optimality and bounds: only an exact undirected densest subgraph has a certificate")
		return verdict, nil
	case errors.Is(err, fs.ErrNotExist) && (sized || slices.Contains(stored.Warnings, noCertificate)):
		verdict.Unproved = append(verdict.Unproved, "optimality: this result was saved without a certificate")
		return verdict, nil
	case err != nil:
		return nil, err
	case len(stored.Subgraphs) > 1:
		verdict.Unproved = append(verdict.Unproved, "the optimality of the groups after the first")
	}
	verdict.Proved = true
	return verdict, r.checkOptimality(big.NewRat(recount.Weight(0), first.Vertices), certificate)
}

// checkOptimality lets the passes do the first of the peeling if the input doesn't fit.
func (r *run) checkOptimality(density *big.Rat, certificate string) error {
	need := exact.Ceil(density)
	g, core, err := r.peelToCore([2]int64{need, need})
	if err != nil {
		return err
	}
	if core != nil {
		r.stalled(core)
		return fmt.Errorf("the %d edges left at the claimed density don't fit the budget (try --memory %dMiB), or the input holds a denser group",
			core.Edges(), r.result.Limit.Memory>>20)
	}
	proof := check.NewProof(g.List, density)
	err = columns.EachRow(r.ctx, r.store, certificate, func(row schemas.CertificateRow) error {
		source, sourceKnown := g.Vertex(&r.settings.Keyer, row.Source)
		target, targetKnown := g.Vertex(&r.settings.Keyer, row.Target)
		if !sourceKnown || !targetKnown {
			return nil // an edge that the input lacks can load nothing
		}
		return proof.Split(source, target, row.SourceShare, row.TargetShare)
	})
	if err != nil {
		return err
	}
	return proof.Check(g.ID)
}
