package results

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/schemas"
)

// Verdict says how far a result was checked. See pipelines.Verdict.
type Verdict struct {
	Recounted    int
	Layers       int
	Proved       bool
	Unproved     []string
	ProvedGroups int
	CoresProved  bool
	Given        []string
	Unchecked    []string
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

// Verify checks a stored result against the engine's input, which is read in the given way.
func Verify(e *engine.Engine, stored *Stored, reading schemas.Reading) (Verdict, error) {
	result := stored.Result
	if err := checkConsistency(result); err != nil {
		return Verdict{}, err
	}
	verdict, err := scope(e, stored)
	if err != nil {
		return Verdict{}, err
	}
	claims, err := audit(e, stored, func(ctx context.Context, claims *check.Claims) error { return addTables(ctx, stored, claims, verdict) })
	if err != nil {
		return Verdict{}, err
	}
	if claims.Unlisted {
		verdict.Unchecked = append(verdict.Unchecked, schemas.EdgesFile)
	}
	if claims.HasLoners() {
		verdict.Unproved = append(verdict.Unproved, "that the input has the members whose degree is 0")
	}
	if len(result.Subgraphs) == 0 && !mayBeEmpty(result) && e.Input.Edges() > 0 {
		return Verdict{}, errors.New("the result has no group, but the input has edges")
	}
	if err := checkPlex(e, stored); err != nil {
		return Verdict{}, err
	}
	if verdict.ProvedGroups > 1 {
		if _, err := audit(e, stored, func(ctx context.Context, claims *check.Claims) error { return addLater(ctx, stored, claims) }); err != nil {
			return Verdict{}, fmt.Errorf("the proof of the later groups fails: %w", err)
		}
	}
	if claimsDirectedOptimum(e, result) {
		if err := addDirectedProof(e, stored, &verdict); err != nil {
			return Verdict{}, err
		}
	}
	if err := checkCounts(e, result.Input, reading, &verdict); err != nil {
		return Verdict{}, err
	}
	return verdict, nameUnchecked(e, stored, &verdict)
}

func mayBeEmpty(result *schemas.Result) bool {
	p := result.Parameters
	stoppedEarly := result.Problem == "cores" && result.Limit != nil
	return namesCore(result) || stoppedEarly || p.MinDensity > 0
}

// scope returns what a result is proved to be if it passes, and the claims that it can't be held to.
func scope(e *engine.Engine, stored *Stored) (Verdict, error) {
	result := stored.Result
	verdict := Verdict{Recounted: len(result.Subgraphs), Unproved: []string{}}
	if result.Problem == "layers" {
		verdict.Layers = len(result.Layers)
		verdict.Unproved = append(verdict.Unproved, "that each layer after the first is the best choice")
	}
	if result.Parameters.MinDensity > 0 {
		verdict.Unproved = append(verdict.Unproved, "that nothing else reaches --min-density")
	} else if len(result.Subgraphs) < result.Parameters.Top {
		verdict.Unproved = append(verdict.Unproved, "that no edges are left for more groups")
	}
	if result.Problem == "cores" {
		scopeCores(e, result, &verdict)
		return verdict, nil
	}
	if len(result.Subgraphs) == 0 {
		return verdict, nil
	}
	isDensest := result.Problem == "densest" || result.Problem == "layers"
	if !isDensest || !result.Subgraphs[0].Exact {
		verdict.Unproved = append(verdict.Unproved, "optimality and bounds: only an exact densest subgraph has a certificate")
		return verdict, nil
	}
	if e.Input.Directed() {
		return verdict, nil // addDirectedProof comes after the recount
	}
	_, err := e.Store.Stat(e.Deadline.Run, stored.Path(schemas.CertificateFile))
	if errors.Is(err, fs.ErrNotExist) && mayLackCertificate(result) {
		verdict.Unproved = append(verdict.Unproved, "optimality: this result was saved without a certificate")
		return verdict, nil
	}
	verdict.Proved = true
	verdict.ProvedGroups = 1
	if result.LaterCertificate != nil {
		verdict.ProvedGroups = result.LaterCertificate.Groups
	}
	nameUnprovedGroups(result, &verdict)
	return verdict, err
}

func scopeCores(e *engine.Engine, result *schemas.Result, verdict *Verdict) {
	hasClaim := len(result.Subgraphs) > 0 || namesCore(result)
	isRounded := result.Cores != nil && !check.NumbersAreExact(result.Cores, e.Input.Scale())
	verdict.CoresProved = hasClaim && !isRounded
	if isRounded {
		verdict.Unproved = append(verdict.Unproved, "the core numbers: they have more digits than the table's floats hold")
	}
	if result.Directed && !namesCore(result) {
		verdict.Unproved = append(verdict.Unproved, "that no core has a larger x·y")
	}
}

// nameUnprovedGroups takes a verdict with its ProvedGroups.
func nameUnprovedGroups(result *schemas.Result, verdict *Verdict) {
	first := verdict.ProvedGroups + 1
	last := len(result.Subgraphs)
	switch {
	case first == last:
		verdict.Unproved = append(verdict.Unproved, fmt.Sprintf("the optimality of group %d, which has no certificate", last))
	case first < last:
		verdict.Unproved = append(verdict.Unproved, fmt.Sprintf("the optimality of groups %d to %d, which have no certificate", first, last))
	}
	verdict.Unproved = append(verdict.Unproved, "which of several equally dense groups was chosen, and rows of a certificate that the proof doesn't need")
}

func mayLackCertificate(result *schemas.Result) bool {
	return isSized(result.Parameters) || slices.Contains(result.Warnings, noCertificate) || slices.Contains(result.Warnings, lateCertificate)
}

// audit holds the members, and the claims that add makes about them, to the input.
func audit(e *engine.Engine, stored *Stored, add func(context.Context, *check.Claims) error) (*check.Claims, error) {
	ctx := progress.Stage(e.Deadline.Run, e.Journal.Log, "reading the result", 0)
	run := e.NewAudit()
	reading := check.Reading{Keyer: &e.Input.Settings.Keyer, Sum: e.Input.Sums(), Scale: e.Input.Scale(), FilterBytes: e.Budget.Working() / 16}
	claims, err := check.NewClaims(stored.Result, reading, run.Add)
	if err != nil {
		return nil, err
	}
	if err := eachRow(ctx, stored, schemas.MembersFile, claims.AddMember); err != nil {
		return nil, err
	}
	if err := add(ctx, claims); err != nil {
		return nil, err
	}
	found, err := run.Run(claims)
	if err != nil {
		return nil, err
	}
	if err := claims.Check(found); err != nil {
		return nil, err
	}
	for found.Undecided() {
		found, err = run.Peel(found.Peeling.Uncovered)
		if err != nil {
			return nil, err
		}
	}
	return claims, claims.CheckProof(found)
}

// addTables adds the edges, the layers and the tables of the proof that the verdict promises.
func addTables(ctx context.Context, stored *Stored, claims *check.Claims, verdict Verdict) error {
	result := stored.Result
	err := eachRow(ctx, stored, schemas.EdgesFile, claims.AddEdge)
	claims.Unlisted = errors.Is(err, fs.ErrNotExist) && slices.Contains(result.Warnings, noEdges)
	if err != nil && !claims.Unlisted {
		return err
	}
	if result.Problem == "layers" {
		if err := eachRow(ctx, stored, schemas.LayersFile, claims.AddLayerRow); err != nil {
			return err
		}
	}
	switch {
	case verdict.CoresProved && result.Cores != nil:
		if err := claims.ProveCoreNumbers(); err != nil {
			return err
		}
		return eachRow(ctx, stored, schemas.CoresFile, claims.AddCoreRow)
	case result.Problem == "cores":
		claims.ProveWholeCore()
	case verdict.Proved:
		if err := claims.ProveFirst(); err != nil {
			return err
		}
		return eachRow(ctx, stored, schemas.CertificateFile, claims.AddShare)
	}
	return nil
}

func addLater(ctx context.Context, stored *Stored, claims *check.Claims) error {
	if err := claims.ProveLater(); err != nil {
		return err
	}
	return eachRow(ctx, stored, schemas.LaterCertificateFile, claims.AddLaterShare)
}
