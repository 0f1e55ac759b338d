package results

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/internal/check"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

// Verdict says how far a result was checked. See pipelines.Verdict.
type Verdict struct {
	Recounted int
	Proved    bool
	Unproved  []string
}

// Inherit fills in the reading parameters that weren't given from those of a result. Columns and the text format
// go together, since the input may be another form of the same graph.
func Inherit(given, stored schemas.Reading) schemas.Reading {
	meaning := func(r *schemas.Reading) []*string {
		return []*string{&r.Weight, &r.Duplicates, &r.SelfLoops, &r.OnBadRow, &r.Fold}
	}
	form := given
	form.WeightPrecision = nil
	for _, field := range meaning(&form) {
		*field = ""
	}
	merged := given
	if form == (schemas.Reading{}) {
		merged = stored
	}
	for i, field := range meaning(&merged) {
		*field = cmp.Or(*meaning(&given)[i], *meaning(&stored)[i])
	}
	merged.WeightPrecision = cmp.Or(given.WeightPrecision, stored.WeightPrecision)
	return merged
}

// Verify checks a stored result, with its members, against the engine's input.
func Verify(e *engine.Engine, stored *Stored) (Verdict, error) {
	result := stored.Result
	verdict := Verdict{Recounted: len(result.Subgraphs), Unproved: []string{}}
	recount, err := recountGroups(e, result)
	if err != nil {
		return verdict, err
	}
	if len(result.Subgraphs) == 0 {
		if result.Problem != "cores" && e.Input.Edges() > 0 {
			return verdict, errors.New("the result has no group, but the input has edges")
		}
		return verdict, nil
	}
	first := result.Subgraphs[0]
	claimsOptimum := first.Exact || result.Exact
	if result.Problem != "densest" || result.Directed || !claimsOptimum {
		verdict.Unproved = append(verdict.Unproved, "optimality and bounds: only an exact undirected densest subgraph has a certificate")
		return verdict, nil
	}
	certificate := stored.Path(schemas.CertificateFile)
	_, err = e.Store.Stat(e.Deadline.Run, certificate)
	if errors.Is(err, fs.ErrNotExist) && mayLackCertificate(result) {
		verdict.Unproved = append(verdict.Unproved, "optimality: this result was saved without a certificate")
		return verdict, nil
	}
	if err != nil {
		return verdict, err
	}
	if len(result.Subgraphs) > 1 {
		verdict.Unproved = append(verdict.Unproved, "the optimality of the groups after the first")
	}
	verdict.Proved = true
	return verdict, checkOptimality(e, big.NewRat(recount.Weight(0), first.Vertices), certificate)
}

func mayLackCertificate(result *schemas.Result) bool {
	p := result.Parameters
	return p.AtLeast+p.AtMost+p.Exactly > 0 || slices.Contains(result.Warnings, noCertificate)
}

func recountGroups(e *engine.Engine, result *schemas.Result) (*check.Recount, error) {
	recount, err := check.NewRecount(result, e.Input.Sums(), e.Input.Scale())
	if err != nil {
		return nil, err
	}
	err = e.Input.Scan("recounting", e.Budget.Threads(), func(_ int, b *input.Batch) error { return recount.Add(b) })
	if err != nil {
		return nil, err
	}
	return recount, recount.Check()
}

// checkOptimality lets the passes do the first of the peeling if the input doesn't fit.
func checkOptimality(e *engine.Engine, density *big.Rat, certificate string) error {
	ctx := e.Deadline.Run
	least := exact.Ceil(density)
	g, core, err := engine.PeelToCore(ctx, e, [2]int64{least, least})
	if err != nil {
		return err
	}
	if core != nil {
		return fmt.Errorf("the %d edges left at the claimed density don't fit the budget (try --memory %dMiB), or the input holds a denser group",
			core.Edges(), e.Budget.MemoryFor(core)>>20)
	}
	proof := check.NewProof(g.List, density)
	keyer := &e.Input.Settings.Keyer
	err = columns.EachRow(ctx, e.Store, certificate, func(row schemas.CertificateRow) error {
		source, sourceKnown := g.Vertex(keyer, row.Source)
		target, targetKnown := g.Vertex(keyer, row.Target)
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
