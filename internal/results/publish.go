// Package results turns groups into a result and its folder, and reads and compares stored results.
package results

import (
	"context"
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/nights"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// Files lists every file of a result folder, the marker first.
func Files() []string {
	return []string{
		schemas.ResultFile, schemas.MembersFile, schemas.EdgesFile, schemas.ReportFile, schemas.CertificateFile, schemas.CoresFile,
		schemas.LayersFile, schemas.ExcludedFile, schemas.LaterCertificateFile, schemas.RatiosFile, schemas.RatioSharesFile,
		schemas.NeighbourhoodFile, schemas.GroupsFile, schemas.RememberedFile,
	}
}

// Findings is what an algorithm has found.
type Findings struct {
	Groups []*group.Group
	// Limit is nil unless one has kept the algorithm from its usual answer.
	Limit *schemas.Limit
	// Cores is set by a full core decomposition.
	Cores *schemas.Cores
	// Around is set if the groups are those of a neighbourhood.
	Around *schemas.Around
	// Layers is set by a density decomposition.
	Layers *Layers
	// LaterCertificate is set if proof.Later has staged a file.
	LaterCertificate *schemas.LaterCertificate
}

// Publication says how to publish.
type Publication struct {
	Question question.Question
	Reading  schemas.Reading
	Started  time.Time
	// Output is nil if no files are wanted.
	Output *storage.Folder
	// Names is the path of a table of names, if there is one, and Members asks for the whole member lists.
	Names   string
	Members bool
	// Previous is the warm start, or nil.
	Previous *Stored
	// Reviewed holds the ids of groups that don't count towards the number asked for. The findings may have so many more.
	Reviewed map[string]bool
}

// Publish returns the result, and writes the output folder.
func Publish(ctx context.Context, e *engine.Engine, p Publication, found Findings) (*schemas.Result, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	result, err := describe(ctx, e, p, found)
	if err != nil {
		return nil, err
	}
	totals, err := countTotals(ctx, e, found.Groups, result)
	if err != nil {
		return nil, err
	}
	if p.Members && !e.Budget.Lists(CountMembers(result)) {
		e.Journal.Warn("the members don't fit the budget, so --members goes beyond it (--output writes them without)")
	}
	lister := &memberLister{engine: e, names: p.Names, totals: totals, keepAll: p.Members || p.Previous != nil, subgraphs: result.Subgraphs}
	if lister.keepAll || p.Output == nil {
		if err := lister.pickPreviews(ctx, found.Groups); err != nil {
			return nil, err
		}
	}
	rest, err := follow(ctx, e, p, &found, result)
	if err != nil {
		return nil, err
	}
	if err := markGiven(ctx, e, found); err != nil {
		return nil, err
	}
	e.Input.Unload()
	progress.Stage(ctx, e.Journal.Log, "writing", 0)
	if p.Output != nil {
		if err := writeTables(ctx, e, p.Output, found, lister, result); err != nil {
			return nil, err
		}
		if err := writeGroups(ctx, p.Output, result, rest); err != nil {
			return nil, err
		}
	}
	result.Passes = append([]schemas.Pass{}, e.Journal.Passes...)
	result.Warnings = e.Journal.Warnings
	result.Omitted = e.Journal.Omitted
	result.Seconds = time.Since(p.Started).Seconds()
	stored := withoutMembers(result)
	if p.Output != nil {
		if err := commit(ctx, e.Store, p.Output, stored); err != nil {
			return nil, err
		}
	}
	if p.Members {
		return result, nil
	}
	return stored, nil
}

// CountMembers returns the length of all member lists, whether or not the result has them.
func CountMembers(result *schemas.Result) (members int64) {
	for _, s := range result.Subgraphs {
		members += nights.Size(s)
	}
	return members
}

func withoutMembers(result *schemas.Result) *schemas.Result {
	bare := *result
	bare.Subgraphs = slices.Clone(result.Subgraphs)
	for i := range bare.Subgraphs {
		bare.Subgraphs[i].Members = nil
	}
	return &bare
}

func writeTables(ctx context.Context, e *engine.Engine, output *storage.Folder, found Findings, lister *memberLister, result *schemas.Result) error {
	if found.Layers != nil {
		if err := found.Layers.write(ctx, e, output); err != nil {
			return err
		}
	}
	groups := found.Groups
	members := func(w *columns.Writer[schemas.MemberRow]) error {
		add := func(subgraph int, m schemas.Member) {
			w.Add(schemas.MemberRow{
				Subgraph: int32(subgraph), ID: m.ID, Role: m.Role, Degree: m.Degree, Name: m.Name, TotalDegree: m.TotalDegree,
				GroupID: result.Subgraphs[subgraph].ID, Time: result.Time,
			})
		}
		if !lister.keepAll {
			return lister.list(ctx, groups, add)
		}
		for i, s := range result.Subgraphs {
			for _, m := range s.Members {
				add(i, m)
			}
		}
		return nil
	}
	if err := output.Add(ctx, schemas.MembersFile, columns.Fill(columns.ForUsers, members)); err != nil {
		return err
	}
	if err := writeEdges(ctx, e, output, groups); err != nil {
		return err
	}
	excluded := e.Input.Excluded
	if len(excluded) == 0 {
		return nil
	}
	row := func(i int) schemas.ExcludedRow { return schemas.ExcludedRow{ID: excluded[i]} }
	return output.Add(ctx, schemas.ExcludedFile, columns.FillEach(len(excluded), row))
}

// commit adds the report and result.json to the staged tables, and makes the folder visible.
func commit(ctx context.Context, store *storage.Store, output *storage.Folder, result *schemas.Result) error {
	page := func(w io.Writer) error { return report.Write(ctx, store, output.Staging(), result, w) }
	if err := output.Add(ctx, schemas.ReportFile, page); err != nil {
		return err
	}
	data, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		return err
	}
	return output.Commit(ctx, append(data, '\n'))
}
