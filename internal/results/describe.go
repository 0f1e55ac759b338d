package results

import (
	"context"
	"encoding/json"
	"math"
	"math/big"
	"strings"
	"time"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/schemas"
)

// describe returns the result without its members.
func describe(ctx context.Context, e *engine.Engine, p Publication, found Findings) (*schemas.Result, error) {
	result := p.Question.Result()
	result.FormatVersion = schemas.FormatVersion
	result.Input = e.Input.Describe(p.Reading)
	result.Time = p.Started.UTC().Truncate(time.Microsecond)
	result.Limit = found.Limit
	result.Cores = found.Cores
	result.Around = found.Around
	result.LaterCertificate = found.LaterCertificate
	if found.Layers != nil {
		result.Layers = found.Layers.describe(e.Input.Scale())
	}
	result.Exact = result.Limit == nil
	result.Subgraphs = []schemas.Subgraph{}
	for _, g := range found.Groups {
		n, err := countMembers(ctx, e, g, result.Bipartite)
		if err != nil {
			return nil, err
		}
		s := describeGroup(p.Question, g, n, e.Input.Scale())
		if g.Plex {
			addCohesion(g, &s, e.Journal.Warn)
		}
		result.Subgraphs = append(result.Subgraphs, s)
		result.Exact = result.Exact && g.Exact
	}
	if warning := remark(&result, e.Input.Edges()); warning != "" {
		e.Journal.Warn(warning)
	}
	if advice := report.StarAdvice(&result); advice != "" {
		e.Journal.Warn(advice)
	}
	return &result, nil
}

// markGiven tells which of a neighbourhood's given vertices are in the groups.
func markGiven(ctx context.Context, e *engine.Engine, found Findings) error {
	if found.Around == nil {
		return nil
	}
	given := map[string]*schemas.GivenVertex{}
	for i, v := range found.Around.Given {
		given[v.ID] = &found.Around.Given[i]
	}
	return EachMember(ctx, e, found.Groups, func(_ int, id, _ string) {
		if v := given[id]; v != nil {
			v.InAnswer = true
		}
	})
}

// remark returns what users should know about the groups, or nothing.
func remark(r *schemas.Result, edges int64) string {
	groups := len(r.Subgraphs)
	asked := r.Parameters
	switch {
	case groups == 0 && edges == 0:
		return "the graph has no edges"
	case groups == 0 && r.Limit != nil:
		return "the search ended at a limit before it had found a group"
	case groups == 0 && asked.MinDensity > 0:
		return "no group reaches --min-density"
	case groups == 0:
		return "the core is empty"
	case groups < asked.Top && r.Limit == nil && asked.MinDensity == 0 && r.Around == nil:
		return "no edges are left for the later groups"
	}
	return ""
}

// describeGroup gives a group in the user's units, of which a weight of 1 has scale.
func describeGroup(q question.Question, g *group.Group, n sizes, scale int64) schemas.Subgraph {
	s := schemas.Subgraph{
		Exact: g.Exact, Edges: g.Edges, Weight: decimal(g.Weight, scale), Vertices: n.vertices, Sources: n.sources, Targets: n.targets,
	}
	s.Density = exact.Float(exact.Quo(g.Density(), exact.Int(scale)))
	if q.Directed && n.sources > 0 {
		s.Density, s.Score = q.DirectedFigures(exact.Float(big.NewRat(g.Weight, scale)), n.sources, n.targets)
	}
	s.UpperBound = q.UpperBound(g.Bound, scale)
	value, _ := q.Worth(s)
	boundIsValue := g.Exact || s.UpperBound < value // the second only by rounding
	if boundIsValue {
		s.UpperBound = value
	}
	switch {
	case g.Core[0] == 0:
	case g.Sources > 0:
		s.X = decimal(g.Core[0], scale)
		s.Y = decimal(g.Core[1], scale)
	default:
		s.CoreNumber = decimal(g.Core[0], scale)
	}
	return s
}

// decimal spells out a number of units exactly.
func decimal(units, scale int64) json.Number {
	places := int(math.Round(math.Log10(float64(scale))))
	text := big.NewRat(units, scale).FloatString(places)
	if scale > 1 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return json.Number(text)
}
