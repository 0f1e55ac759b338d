package pipelines

import (
	"encoding/json"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/schemas"
)

const previewSize = 10

// resultFiles lists every file of a result folder, the marker first.
func resultFiles() []string {
	return []string{
		schemas.ResultFile, schemas.MembersFile, schemas.EdgesFile, schemas.ReportFile, schemas.CertificateFile, schemas.CoresFile, schemas.ExcludedFile,
	}
}

// publish fills in the result and writes the output folder.
func (r *run) publish(groups []*group, started time.Time) error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	r.loaded = nil
	progress.Stage(r.ctx, r.Log, "writing", 0)
	result := r.result
	result.Exact = result.Limit == nil
	for _, g := range groups {
		result.Subgraphs = append(result.Subgraphs, r.describe(g))
		result.Exact = result.Exact && g.exact
	}
	if len(groups) == 0 && r.tally.Edges(r.settings.Options) == 0 {
		r.warn("the graph has no edges")
	} else if len(groups) == 0 {
		r.warn("the core is empty")
	} else if len(groups) < result.Parameters.Top && result.Limit == nil {
		r.warn("no edges are left for the later groups")
	}
	var err error
	if r.output != nil {
		err = r.writeTables(groups)
	} else {
		err = r.listMembers(groups, func(int, schemas.Member) {})
	}
	if err != nil {
		return err
	}
	if r.previous != nil {
		result.Changes = compare(r.previous, result)
	}
	stored := *result
	stored.Subgraphs = slices.Clone(result.Subgraphs)
	for i := range stored.Subgraphs {
		if stored.Subgraphs[i].Members = nil; !r.Members {
			result.Subgraphs[i].Members = nil
		}
	}
	result.Seconds = time.Since(started).Seconds()
	if stored.Seconds = result.Seconds; r.output == nil {
		return nil
	}
	if err := r.output.Add(r.ctx, schemas.ReportFile, func(w io.Writer) error { return report.Write(r.ctx, r.store, r.output.Staging(), &stored, w) }); err != nil {
		return err
	}
	data, err := json.MarshalIndent(stored, "", "  ")
	if err != nil {
		return err
	}
	return r.output.Commit(r.ctx, append(data, '\n'))
}

// decimal spells out a number of units exactly.
func decimal(units, scale int64) json.Number {
	text := big.NewRat(units, scale).FloatString(int(math.Round(math.Log10(float64(scale)))))
	if scale > 1 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return json.Number(text)
}

func (r *run) describe(g *group) schemas.Subgraph {
	s := schemas.Subgraph{
		Exact: g.exact, Edges: g.edges, Weight: decimal(g.weight, r.scale()), Vertices: g.vertices, Sources: g.sources, Targets: g.targets,
	}
	if g.sources > 0 {
		s.Density = exact.Float(r.unscaled(exact.Int(g.weight))) / math.Sqrt(float64(g.sources)*float64(g.targets))
		s.UpperBound = exact.SqrtUp(r.unscaled(r.unscaled(g.bound)))
	} else {
		s.Density, s.UpperBound = exact.Float(r.unscaled(g.density())), exact.Up(r.unscaled(g.bound))
	}
	if g.plex {
		r.describePlex(g, &s)
	} else if g.exact || s.UpperBound < s.Density {
		s.UpperBound = s.Density
	}
	switch {
	case g.least[0] == 0:
	case g.sources > 0:
		s.X, s.Y = decimal(g.least[0], r.scale()), decimal(g.least[1], r.scale())
	default:
		s.CoreNumber = decimal(g.least[0], r.scale())
	}
	return s
}

func (r *run) writeTables(groups []*group) error {
	err := r.output.Add(r.ctx, schemas.MembersFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.MemberRow]) error {
		return r.listMembers(groups, func(subgraph int, m schemas.Member) {
			w.Add(schemas.MemberRow{Subgraph: int32(subgraph), ID: m.ID, Role: m.Role, Degree: m.Degree, Name: m.Name})
		})
	}))
	if err != nil {
		return err
	}
	err = r.output.Add(r.ctx, schemas.EdgesFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.EdgeRow]) error {
		for i, g := range groups {
			if err := r.eachEdge(g, func(source, target string, weight int64) {
				w.Add(schemas.EdgeRow{Subgraph: int32(i), Source: source, Target: target, Weight: float64(weight) / float64(r.scale())})
			}); err != nil {
				return err
			}
		}
		return nil
	}))
	if err != nil || len(r.excluded) == 0 {
		return err
	}
	return r.output.Add(r.ctx, schemas.ExcludedFile, columns.FillEach(len(r.excluded), func(i int) schemas.ExcludedRow {
		return schemas.ExcludedRow{ID: r.excluded[i]}
	}))
}
