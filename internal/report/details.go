package report

import (
	"fmt"
	"html/template"
	"strconv"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// details is what the page shows of the chosen group. All groups share one panel, which the script fills from these,
// so a group costs the browser nothing until it is chosen.
type details struct {
	Anchor  string   `json:"anchor"`
	Title   string   `json:"title"`
	Figures []figure `json:"figures"`
	// Remark tells of a star, and of the change since the warm start.
	Remark  string       `json:"remark,omitempty"`
	Picture template.URL `json:"picture,omitempty"`
	// Caption adds to the caption that all pictures share, or says why there is no picture.
	Caption string          `json:"caption,omitempty"`
	Members []memberColumns `json:"members,omitempty"`
	// Omitted is set if Members lacks some.
	Omitted string `json:"omitted,omitempty"`
	Lists   []list `json:"lists,omitempty"`
}

// figure is a name and its value.
type figure [2]string

// list is folded away until it is asked for.
type list struct {
	Title   string   `json:"title"`
	Items   []string `json:"items,omitempty"`
	Omitted string   `json:"omitted,omitempty"`
}

func newList[Item any](title string, items []Item, share int, label func(Item) string) list {
	l := list{Title: title}
	for _, item := range head(items, share) {
		l.Items = append(l.Items, label(item))
	}
	if len(items) > share {
		l.Omitted = fmt.Sprintf("These are the first %s. %s has all.", count(share), schemas.ResultFile)
	}
	return l
}

func (g *group) details(r *schemas.Result, changeShare int) details {
	d := details{
		Anchor:  g.anchor(),
		Title:   fmt.Sprintf("Group %d", g.rank),
		Figures: figures(r, g.Subgraph),
		Picture: g.picture.url,
		Caption: g.caption(),
		Members: g.members.columns(),
		Omitted: omittedMembers(g.members.len(), memberCount(g.Subgraph), schemas.MembersFile),
	}
	if question.Of(r).Problem.Layered {
		d.Title = "Densest subgraph"
	}
	if IsStar(r, g.Subgraph) {
		d.Remark = "This group is a star, or nearly. "
	}
	if g.change != nil {
		d.Remark += changeRemark(g.change)
		d.Lists = changeLists(g.change, changeShare)
	}
	if len(g.MissingLinks) > 0 {
		d.Lists = append(d.Lists, missingLinks(r, g.MissingLinks))
	}
	return d
}

func figures(r *schemas.Result, s schemas.Subgraph) []figure {
	var all []figure
	add := func(name, value string) { all = append(all, figure{name, value}) }
	if hasScores(r) {
		add("Score", Score(s))
	}
	add("Density", Density(s))
	if question.Of(r).Problem.Measure != question.ByLeastDegree {
		add(boundName(r), Bound(s))
	}
	if hasSides(s) {
		add("Sources", count(s.Sources))
		add("Targets", count(s.Targets))
	} else {
		add("Vertices", count(s.Vertices))
	}
	add("Edges", count(s.Edges))
	if s.Weight.String() != strconv.FormatInt(s.Edges, 10) {
		add("Weight", s.Weight.String())
	}
	add("Full", fullness(r, s))
	if s.Inside > 0 {
		add("Inside", Inside(s))
	}
	if s.CoreNumber != "" {
		add("Core number", s.CoreNumber.String())
	}
	if s.X != "" {
		add("[x,y]", fmt.Sprintf("[%s,%s]", s.X, s.Y))
	}
	if c := s.Cohesion; c != nil {
		add("Edge density", Number(c.EdgeDensity))
		add("CMS in, out", fmt.Sprintf("%.2f, %.2f", c.CMSIn, c.CMSOut))
	}
	return all
}

func hasScores(r *schemas.Result) bool { return question.Of(r).Scored() }

func boundName(r *schemas.Result) string {
	if _, name := question.Of(r).Worth(schemas.Subgraph{}); name != "density" {
		return "Upper bound on the " + name
	}
	return "Upper bound"
}

func changeRemark(c *schemas.Change) string {
	if isNew(c) {
		return "It is new since the warm start."
	}
	return fmt.Sprintf("In the warm start it was group %d, with %s and a density of %s.", c.Old, plural.Count(c.OldSize, "member"), Number(c.OldDensity))
}

func missingLinks(r *schemas.Result, links [][2]string) list {
	arrow := " – "
	if r.Directed {
		arrow = " → "
	}
	share := min(mostListedAList, mostListed/len(r.Subgraphs))
	return newList(plural.Count(len(links), "missing link"), links, share, func(link [2]string) string { return link[0] + arrow + link[1] })
}

func omittedMembers(shown, all int, file string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf("Only the %s best connected of %s members are shown. %s has all.", count(shown), count(all), file)
}

// sharedCaption says how to read any of a result's pictures.
func sharedCaption(r *schemas.Result) string {
	const shading = " Members with similar neighbours lie together, and darker means more links."
	switch {
	case r.Bipartite:
		return "Rows are the sources and columns the targets, which are different things even where they share an id." + shading
	case r.Directed:
		return "Rows link to columns." + shading
	}
	return "Rows and columns are the members." + shading
}

func (g *group) caption() string {
	if g.picture.url == "" {
		return "This group has no picture, to keep the page small. " + schemas.EdgesFile + " has its edges."
	}
	var caption string
	if g.members.len() < memberCount(g.Subgraph) {
		caption += "Only the listed members are drawn. "
	}
	if g.picture.sampled {
		caption += "The links are a sample."
	}
	return caption
}
