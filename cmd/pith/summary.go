package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/schemas"
)

const shortList = 10

func summary(r *schemas.Result, output string) string {
	var t text
	verdict, _, _ := strings.Cut(report.Verdict(r), ":")
	t.addf("%s: %s\n", report.Title(r), verdict)
	t.groups(r)
	t.around(r.Around)
	t.layers(r.Layers)
	if c := r.Cores; c != nil {
		t.addf("\nCores: %s; w* = %s, k* = %s\n", plural.Count(len(c.Profile), "level"), report.Number(c.WStar), humanize.Comma(c.KStar))
		row := func(name string, core schemas.Core) []string {
			return []string{name, report.Number(core.CoreNumber), humanize.Comma(core.Vertices), report.Number(core.Density), report.Number(core.WorstR)}
		}
		t.table([][]string{{"core", "number", "vertices", "density", "worst R_k"}, row("densest", c.Densest), row("highest", c.Highest)})
	}
	if r.Changes != nil {
		t.addf("\nSince the warm start\n%s", diffSummary(r.Changes, false))
	}
	t.addf("\nRead %s (%s) and took %.2f s.\n", plural.Count(r.Input.Rows, "row"), leftOut(r.Input), r.Seconds)
	t.passes(r.Passes)
	if output != "" {
		t.addf("The result and report.html are in %s.\n", ids.Printable(output))
	}
	return t.String()
}

// leftOut counts the rows that are no edges.
func leftOut(read schemas.Input) string {
	counts := fmt.Sprintf("%s, %s skipped", plural.Count(read.SelfLoops, "self-loop"), humanize.Comma(read.SkippedRows))
	if len(read.Where) > 0 {
		counts += fmt.Sprintf(", %s filtered out", humanize.Comma(read.FilteredRows))
	}
	if read.NonWebRows > 0 {
		counts += fmt.Sprintf(", %s with no web host", humanize.Comma(read.NonWebRows))
	}
	return counts
}

// groups prints each group in full or, if they are many and no member lists were asked for, in one line.
func (t *text) groups(r *schemas.Result) {
	switch {
	case len(r.Subgraphs) == 0:
		t.addf("  none\n")
	case len(r.Subgraphs) == 1:
		t.subgraph(r, r.Subgraphs[0])
	case len(r.Subgraphs) > shortList && r.Subgraphs[0].Members == nil:
		t.groupLines(r)
	default:
		for i, s := range r.Subgraphs {
			t.addf("\nGroup %d\n", i+1)
			t.subgraph(r, s)
		}
	}
}

func (t *text) groupLines(r *schemas.Result) {
	const members = 3
	measure, value := "density", report.Density
	if question.Of(r).Scored() {
		measure, value = "score", report.Score
	}
	rows := [][]string{{"group", "id", measure, "size", "edges", "inside"}}
	notes := []string{"best connected"}
	for i, s := range r.Subgraphs {
		size := humanize.Comma(s.Vertices)
		if s.Sources > 0 {
			size = humanize.Comma(s.Sources) + " × " + humanize.Comma(s.Targets)
		}
		rows = append(rows, []string{strconv.Itoa(i + 1), s.ID, value(s), size, humanize.Comma(s.Edges), report.Inside(s)})
		note := ids.Printable(strings.Join(labels(s.Preview[:min(len(s.Preview), members)]), ", "))
		if !s.Exact {
			note += fmt.Sprintf(" (no %s is above %s)", measure, report.Bound(s))
		}
		if s.Reviewed {
			note += " (reviewed)"
		}
		notes = append(notes, note)
	}
	var figures text
	figures.table(rows)
	for i, line := range strings.Split(strings.TrimSuffix(figures.String(), "\n"), "\n") {
		t.addf("%s  %s\n", line, notes[i])
	}
}

func (t *text) around(a *schemas.Around) {
	if a == nil {
		return
	}
	t.addf("\nOnly a neighbourhood of %s and %s was searched. Of the given ids:\n", plural.Count(a.Vertices, "vertex"), plural.Count(a.Edges, "edge"))
	lists := map[string][]string{}
	for _, given := range a.Given {
		place := "unknown"
		if given.InAnswer {
			place = "found"
		} else if given.InGraph {
			place = "outside"
		}
		lists[place] = append(lists[place], given.ID)
	}
	for _, place := range []string{"found", "outside", "unknown"} {
		list := lists[place]
		t.list(place, list[:min(len(list), shortList)], int64(len(list)))
	}
}

func (t *text) layers(layers []schemas.Layer) {
	if len(layers) == 0 {
		return
	}
	t.addf("\nLayers: %s\n", humanize.Comma(int64(len(layers))))
	rows := [][]string{{"layer", "density", "vertices", "weight"}}
	for i, layer := range layers {
		rows = append(rows, []string{strconv.Itoa(i), report.Number(layer.Density), humanize.Comma(layer.Vertices), layer.Weight.String()})
	}
	t.table(abridged(rows))
}

func (t *text) subgraph(r *schemas.Result, s schemas.Subgraph) {
	if s.Reviewed || r.Parameters.Top > 0 || r.Parameters.MinDensity > 0 {
		t.addf("  id        %s\n", idAndMarks(s.ID, s.Related, s.Reviewed))
	}
	if s.Score > 0 {
		t.addf("  score     %s\n", report.Score(s))
	}
	t.addf("  density   %s\n", report.Density(s))
	if s.Sources > 0 {
		t.addf("  size      %s, %s", plural.Count(s.Sources, "source"), plural.Count(s.Targets, "target"))
	} else {
		t.addf("  size      %s", plural.Count(s.Vertices, "vertex"))
	}
	t.addf(", %s", plural.Count(s.Edges, "edge"))
	if s.Weight.String() != strconv.FormatInt(s.Edges, 10) {
		t.addf(" of weight %s", s.Weight)
	}
	if report.IsStar(r, s) && s.Score == 0 {
		t.addf(": a star, or nearly (see --max-skew)")
	}
	t.addf("\n")
	if s.Inside > 0 {
		t.addf("  inside    %s of the members' edges\n", report.Inside(s))
	}
	if !s.Exact {
		_, measure := question.Of(r).Worth(s)
		t.addf("  bound     no %s is above %s\n", measure, report.Bound(s))
	}
	if s.CoreNumber != "" {
		t.addf("  core      %s\n", s.CoreNumber)
	} else if s.X != "" {
		t.addf("  core      [%s,%s]\n", s.X, s.Y)
	}
	if c := s.Cohesion; c != nil {
		t.addf("  cohesion  edge density %.3f, CMS in %.3f, CMS out %.3f\n", c.EdgeDensity, c.CMSIn, c.CMSOut)
		arrow := " – "
		if r.Directed {
			arrow = " → "
		}
		var links []string
		for _, link := range s.MissingLinks[:min(len(s.MissingLinks), shortList/2)] {
			links = append(links, link[0]+arrow+link[1])
		}
		t.list("missing", links, int64(len(s.MissingLinks)))
	}
	members := s.Preview
	if s.Members != nil {
		members = s.Members
	}
	withRole := func(role string) []string {
		return labels(slices.DeleteFunc(slices.Clone(members), func(m schemas.Member) bool { return m.Role != role }))
	}
	t.list("members", withRole(schemas.RoleMember), s.Vertices)
	t.list("sources", withRole(schemas.RoleSource), s.Sources)
	t.list("targets", withRole(schemas.RoleTarget), s.Targets)
}

func labels(members []schemas.Member) []string {
	var all []string
	for _, m := range members {
		all = append(all, report.Label(m))
	}
	return all
}

func (t *text) passes(passes []schemas.Pass) {
	rows := [][]string{{"pass", "kind", "edges", "vertices", "threshold", "seconds"}}
	for i, p := range passes {
		rows = append(rows, []string{
			strconv.Itoa(i + 1), p.Kind, humanize.Comma(p.Edges), humanize.Comma(p.Vertices), report.Number(p.Threshold), fmt.Sprintf("%.2f", p.Seconds),
		})
	}
	if len(passes) > 0 {
		t.table(abridged(rows))
	}
}
