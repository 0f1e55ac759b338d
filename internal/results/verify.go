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
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

// Verdict says how far a result was checked. See pipelines.Verdict.
type Verdict struct {
	Recounted int
	Layers    int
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
	form.Bipartite = nil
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
	merged.Bipartite = stored.Bipartite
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
	if result.Problem == "layers" {
		verdict.Layers = len(result.Layers)
		verdict.Unproved = append(verdict.Unproved, "that each layer after the first is the best choice")
		if err := recountLayers(e, stored); err != nil {
			return verdict, err
		}
	}
	least := result.Parameters.MinDensity
	if least > 0 {
		verdict.Unproved = append(verdict.Unproved, "that nothing else reaches --min-density")
	}
	if len(result.Subgraphs) == 0 {
		mayBeEmpty := result.Problem == "cores" || least > 0
		if !mayBeEmpty && e.Input.Edges() > 0 {
			return verdict, errors.New("the result has no group, but the input has edges")
		}
		return verdict, nil
	}
	first := result.Subgraphs[0]
	claimsOptimum := first.Exact || result.Exact
	isDensest := result.Problem == "densest" || result.Problem == "layers"
	if !isDensest || e.Input.Directed() || !claimsOptimum {
		verdict.Unproved = append(verdict.Unproved, "optimality and bounds: only an exact densest subgraph, undirected or of --max-skew 1, has a certificate")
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
	return verdict, checkOptimality(e, big.NewRat(recount.Weight(0), int64(len(first.Members))), certificate)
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

func recountLayers(e *engine.Engine, stored *Stored) error {
	var rows []schemas.BipartiteLayerRow
	err := columns.EachRow(e.Deadline.Run, e.Store, stored.Path(schemas.LayersFile), func(row schemas.BipartiteLayerRow) error {
		rows = append(rows, row)
		return nil
	})
	if err != nil {
		return err
	}
	recount, err := check.NewLayers(stored.Result, rows, e.Input.Sums(), e.Input.Scale())
	if err != nil {
		return err
	}
	err = e.Input.Scan("recounting", e.Budget.Threads(), func(_ int, b *input.Batch) error { return recount.Add(b) })
	if err != nil {
		return err
	}
	return recount.Check()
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
		if e.Input.Split() {
			row.Source = ids.Split(row.Source, 0)
			row.Target = ids.Split(row.Target, 1)
		}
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
	if !e.Input.Split() {
		return proof.Check(g.ID)
	}
	return proof.Check(func(v uint32) string {
		id, role := unsplit(g.ID(v))
		return role + " " + id
	})
}
