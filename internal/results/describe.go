package results

import (
	"encoding/json"
	"math"
	"math/big"
	"strings"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/schemas"
)

// describe returns the result without its members.
func describe(e *engine.Engine, p Publication, found Findings) *schemas.Result {
	result := p.Question
	result.FormatVersion = schemas.FormatVersion
	result.Input = e.Input.Describe(p.Reading)
	result.Passes = append([]schemas.Pass{}, e.Journal.Passes...)
	result.Limit = e.Journal.Limit
	result.Cores = found.Cores
	result.Exact = result.Limit == nil
	result.Subgraphs = []schemas.Subgraph{}
	for _, g := range found.Groups {
		s := describeGroup(g, e.Input.Scale())
		if g.Plex {
			addCohesion(g, &s, e.Journal.Warn)
		}
		result.Subgraphs = append(result.Subgraphs, s)
		result.Exact = result.Exact && g.Exact
	}
	switch groups := len(found.Groups); {
	case groups == 0 && e.Input.Edges() == 0:
		e.Journal.Warn("the graph has no edges")
	case groups == 0:
		e.Journal.Warn("the core is empty")
	case groups < result.Parameters.Top && result.Limit == nil:
		e.Journal.Warn("no edges are left for the later groups")
	}
	return &result
}

// describeGroup gives a group in the user's units, of which a weight of 1 has scale.
func describeGroup(g *group.Group, scale int64) schemas.Subgraph {
	s := schemas.Subgraph{
		Exact: g.Exact, Edges: g.Edges, Weight: decimal(g.Weight, scale), Vertices: g.Vertices, Sources: g.Sources, Targets: g.Targets,
	}
	unit := big.NewRat(1, scale)
	if g.Sources > 0 {
		s.Density = exact.Float(big.NewRat(g.Weight, scale)) / math.Sqrt(float64(g.Sources)*float64(g.Targets))
		s.UpperBound = exact.SqrtUp(exact.Mul(g.Bound, unit, unit))
	} else {
		s.Density = exact.Float(exact.Mul(g.Density(), unit))
		s.UpperBound = exact.Up(exact.Mul(g.Bound, unit))
	}
	boundIsDensity := g.Exact || s.UpperBound < s.Density // the second only by rounding
	if boundIsDensity && !g.Plex {
		s.UpperBound = s.Density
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
