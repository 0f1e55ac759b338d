// Package verify checks a stored result against its input. It reads the result's folder and runs the passes. Package
// check makes every decision, in integers and without a solver.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/question"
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

// Result checks a stored result against the engine's input, which is read in the given way.
func Result(e *engine.Engine, stored *Folder, reading schemas.Reading) (Verdict, error) {
	q, result := stored.Question, stored.Result
	if err := checkConsistency(q, result); err != nil {
		return Verdict{}, err
	}
	verdict, err := scope(e, stored)
	if err != nil {
		return Verdict{}, err
	}
	// The totals go first, while a small input is still in memory. A fault of the groups themselves says more.
	totalsErr := checkTotals(e, stored, &verdict)
	if e.Deadline.Run.Err() != nil {
		return Verdict{}, totalsErr
	}
	widen, err := confine(e, stored, &verdict)
	if err != nil {
		return Verdict{}, err
	}
	defer widen()
	claims, err := hold(e, stored, func(ctx context.Context, claims *check.Claims) error { return addTables(ctx, stored, claims, verdict) })
	if err != nil {
		return Verdict{}, err
	}
	if claims.Unlisted {
		verdict.Unchecked = append(verdict.Unchecked, schemas.EdgesFile)
	}
	if claims.HasLoners() {
		verdict.Unproved = append(verdict.Unproved, "that the input has the members whose degree is 0")
	}
	if len(result.Subgraphs) == 0 && !mayBeEmpty(q, result) && e.Input.Edges() > 0 {
		return Verdict{}, errors.New("the result has no group, but the input has edges")
	}
	if err := checkPlex(e, stored); err != nil {
		return Verdict{}, err
	}
	if verdict.ProvedGroups > 1 {
		if _, err := hold(e, stored, func(ctx context.Context, claims *check.Claims) error { return addLater(ctx, stored, claims) }); err != nil {
			return Verdict{}, fmt.Errorf("the proof of the later groups fails: %w", err)
		}
	}
	if e.Input.Directed() && claimsOptimum(stored) {
		if err := addDirectedProof(e, stored, &verdict); err != nil {
			return Verdict{}, err
		}
	}
	if err := cmp.Or(totalsErr, checkCounts(e, result.Input, reading, &verdict)); err != nil {
		return Verdict{}, err
	}
	return verdict, nameUnchecked(e, stored, &verdict)
}

func mayBeEmpty(q question.Question, result *schemas.Result) bool {
	stoppedEarly := q.Problem.Measure == question.ByLeastDegree && result.Limit != nil
	return q.NamesCore() || stoppedEarly || q.MinDensity > 0
}

// claimsOptimum reports whether the first group is said to be the best of all subgraphs.
func claimsOptimum(stored *Folder) bool {
	groups := stored.Result.Subgraphs
	return stored.Question.Problem.Unconstrained && len(groups) > 0 && groups[0].Exact
}

// scope returns what a result is proved to be if it passes, and the claims that it can't be held to.
func scope(e *engine.Engine, stored *Folder) (Verdict, error) {
	q, result := stored.Question, stored.Result
	verdict := Verdict{Recounted: len(result.Subgraphs), Unproved: []string{}}
	if q.Problem.Layered {
		verdict.Layers = len(result.Layers)
		verdict.Unproved = append(verdict.Unproved, "that each layer after the first is the best choice")
	}
	if q.MinDensity > 0 {
		verdict.Unproved = append(verdict.Unproved, "that nothing else reaches --min-density")
	} else if len(result.Subgraphs) < q.Top {
		verdict.Unproved = append(verdict.Unproved, "that no edges are left for more groups")
	}
	if q.Problem.Measure == question.ByLeastDegree {
		scopeCores(e, q, result, &verdict)
		return verdict, nil
	}
	if len(result.Subgraphs) == 0 {
		return verdict, nil
	}
	if !claimsOptimum(stored) {
		verdict.Unproved = append(verdict.Unproved, "optimality and bounds: only an exact densest subgraph has a certificate")
		return verdict, nil
	}
	if e.Input.Directed() {
		return verdict, nil // addDirectedProof comes after the recount
	}
	mayLackCertificate := q.Sized() || slices.Contains(result.Omitted, schemas.OmittedCertificate)
	_, err := e.Store.Stat(e.Deadline.Run, stored.Path(schemas.CertificateFile))
	if errors.Is(err, fs.ErrNotExist) && mayLackCertificate {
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

func scopeCores(e *engine.Engine, q question.Question, result *schemas.Result, verdict *Verdict) {
	hasClaim := len(result.Subgraphs) > 0 || q.NamesCore()
	isRounded := result.Cores != nil && !check.NumbersAreExact(result.Cores, e.Input.Scale())
	verdict.CoresProved = hasClaim && !isRounded
	if isRounded {
		verdict.Unproved = append(verdict.Unproved, "the core numbers: they have more digits than the table's floats hold")
	}
	if result.Directed && !q.NamesCore() {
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

// hold compares the members, and the claims that add makes about them, with the input.
func hold(e *engine.Engine, stored *Folder, add func(context.Context, *check.Claims) error) (*check.Claims, error) {
	ctx := progress.Stage(e.Deadline.Run, e.Journal.Log, "reading the result", 0)
	run, claims, err := newAudit(e, stored.Result)
	if err != nil {
		return nil, err
	}
	if err := eachRow(ctx, stored, schemas.MembersFile, claims.AddMember); err != nil {
		return nil, err
	}
	if err := add(ctx, claims); err != nil {
		return nil, err
	}
	found, err := run.run(claims)
	if err != nil {
		return nil, err
	}
	if err := claims.Check(found); err != nil {
		return nil, err
	}
	return claims, run.finishProof(claims.Question, found)
}

// addTables adds the edges, the layers and the tables of the proof that the verdict promises.
func addTables(ctx context.Context, stored *Folder, claims *check.Claims, verdict Verdict) error {
	q, result := stored.Question, stored.Result
	err := eachRow(ctx, stored, schemas.EdgesFile, claims.AddEdge)
	claims.Unlisted = errors.Is(err, fs.ErrNotExist) && slices.Contains(result.Omitted, schemas.OmittedEdges)
	if err != nil && !claims.Unlisted {
		return err
	}
	if q.Problem.Layered {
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
	case q.Problem.Measure == question.ByLeastDegree:
		claims.ProveWholeCore()
	case verdict.Proved:
		if err := claims.ProveFirst(); err != nil {
			return err
		}
		return eachRow(ctx, stored, schemas.CertificateFile, claims.AddShare)
	}
	return nil
}

func addLater(ctx context.Context, stored *Folder, claims *check.Claims) error {
	if err := claims.ProveLater(); err != nil {
		return err
	}
	// A run with reviewed groups may have proved more groups than it has kept.
	return eachRow(ctx, stored, schemas.LaterCertificateFile, func(row schemas.LaterCertificateRow) error {
		if int(row.Subgraph) >= len(stored.Result.Subgraphs) {
			return nil
		}
		return claims.AddLaterShare(row)
	})
}
