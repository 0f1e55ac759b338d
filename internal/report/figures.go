package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// figure is a name and its value.
type figure [2]string

func (g *group) figures(r *schemas.Result) []figure {
	var all []figure
	add := func(isKnown bool, name, value string) {
		if isKnown {
			all = append(all, figure{name, value})
		}
	}
	s := g.Subgraph
	addSize := func() {
		add(hasSides(s), "Sources", count(s.Sources))
		add(hasSides(s), "Targets", count(s.Targets))
		add(!hasSides(s), "Vertices", count(s.Vertices))
	}
	if a := g.absent; a != nil {
		add(g.isRecounted(), "Density today", Number(a.Density))
		add(true, "Last density", Number(a.LastDensity))
		addSize()
		add(g.isRecounted(), "Edges today", count(a.Edges))
		return all
	}
	add(hasScores(r), "Score", Score(s))
	add(true, "Density", Density(s))
	add(question.Of(r).Problem.Measure != question.ByLeastDegree, "Upper bound", Bound(s))
	addSize()
	add(true, "Edges", count(s.Edges))
	add(s.Weight.String() != strconv.FormatInt(s.Edges, 10), "Weight", s.Weight.String())
	add(true, "Full", fullness(r, s))
	add(s.Inside > 0, "Inside", Inside(s))
	add(s.CoreNumber != "", "Core number", s.CoreNumber.String())
	add(s.X != "", "[x,y]", fmt.Sprintf("[%s,%s]", s.X, s.Y))
	if c := s.Cohesion; c != nil {
		add(true, "Edge density", Number(c.EdgeDensity))
		add(true, "CMS in, out", fmt.Sprintf("%.2f, %.2f", c.CMSIn, c.CMSOut))
	}
	return all
}

// meanings explains the name of each figure and column.
func meanings(r *schemas.Result) map[string]string {
	_, worth := question.Of(r).Worth(schemas.Subgraph{})
	m := map[string]string{
		"Size":          "the number of vertices",
		"Score":         "density, lowered if the sides differ in size",
		"Density":       "the edges' weight per vertex",
		"Upper bound":   "proved limit on the " + worth,
		"Sources":       "members that link",
		"Targets":       "members that are linked to",
		"Vertices":      "its members",
		"Edges":         "links among the members",
		"Weight":        "the sum of the edges' weights",
		"Full":          "share of possible pairs that are linked",
		"Inside":        "share of members' edges that stay within",
		"Core number":   "the least degree of a member",
		"[x,y]":         "the least degrees of a source and a target",
		"Edge density":  "share of possible links that exist",
		"CMS in, out":   "how alike two members' neighbours are, from 0 to 1",
		"Density today": "of its last members, in this run's graph",
		"Edges today":   "links among them in this run's graph",
		"Last density":  "when it was last found",
		"Runs":          "its members in each remembered run",
	}
	if r.Parameters.MaxSkew > 1 {
		m["Score"] = fmt.Sprintf("density, lowered if one side is over %d times the other", r.Parameters.MaxSkew)
	}
	if slices.ContainsFunc(r.Subgraphs, hasSides) {
		m["Size"] = "sources × targets"
	}
	if r.Directed && question.Of(r).HasRoles() {
		m["Density"] = "the edges' weight over √(sources × targets)"
	}
	return m
}

func hasScores(r *schemas.Result) bool { return question.Of(r).Scored() }

// hasTotals reports whether the members' edges in the whole graph were counted.
func hasTotals(r *schemas.Result) bool {
	return slices.ContainsFunc(r.Subgraphs, func(s schemas.Subgraph) bool { return s.Inside > 0 })
}
