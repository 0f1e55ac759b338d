package report

import (
	"fmt"
	"html/template"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// details is what the page shows of the chosen group. All groups share one panel, which the script fills from these,
// so a group costs the browser nothing until it is chosen.
type details struct {
	Anchor  string   `json:"anchor"`
	ID      string   `json:"id,omitempty"`
	Title   string   `json:"title"`
	Figures []figure `json:"figures"`
	// Remark tells of a star, and of earlier runs.
	Remark string `json:"remark,omitempty"`
	// Sizes ends with this run's.
	Sizes   []int64      `json:"sizes,omitempty"`
	Picture template.URL `json:"picture,omitempty"`
	// Caption adds to the caption that all pictures share, or says why there is no picture.
	Caption string          `json:"caption,omitempty"`
	Members []memberColumns `json:"members,omitempty"`
	Joined  []memberColumns `json:"joined,omitempty"`
	Left    []memberColumns `json:"left,omitempty"`
	// Omitted is set if one of those three lacks some.
	Omitted string `json:"omitted,omitempty"`
	Missing *list  `json:"missing,omitempty"`
}

// list is folded away until it is asked for.
type list struct {
	Title   string   `json:"title"`
	Items   []string `json:"items,omitempty"`
	Omitted string   `json:"omitted,omitempty"`
}

// details lists at most share of the members who joined, and of those who left.
func (g *group) details(r *schemas.Result, share int) details {
	d := details{
		Anchor:  g.anchor(),
		ID:      g.ID,
		Title:   fmt.Sprintf("Group %d", g.rank),
		Figures: g.figures(r),
		Picture: g.picture.url,
		Caption: g.caption(),
		Members: g.members.columns(g.absent == nil),
		Omitted: omittedMembers(g.members.len(), memberCount(g.Subgraph), g.membersFile()),
		Missing: missingLinks(r, g.MissingLinks),
	}
	switch {
	case g.absent != nil && g.ID == "":
		d.Title = fmt.Sprintf("Old group %d", g.rank)
	case g.absent != nil:
		d.Title = "Absent group"
	case question.Of(r).Problem.Layered:
		d.Title = "Densest subgraph"
	}
	if IsStar(r, g.Subgraph) {
		d.Remark = "This group is a star, or nearly. "
	}
	if hasWarmStart(r) {
		d.Remark += g.story()
		d.Sizes = g.Sizes
	}
	if c := g.change; c != nil {
		d.Joined = bySide(head(c.Joined, share)).columns(true)
		d.Left = bySide(head(c.Left, share)).columns(false)
		if max(len(c.Joined), len(c.Left)) > share {
			d.Omitted += fmt.Sprintf(" Only the first %s who joined or left are listed. %s has all.", count(share), schemas.ResultFile)
		}
	}
	return d
}

func (g *group) membersFile() string {
	switch {
	case g.absent == nil:
		return schemas.MembersFile
	case g.ID == "":
		return schemas.ResultFile
	}
	return schemas.RememberedFile
}

func missingLinks(r *schemas.Result, links [][2]string) *list {
	if len(links) == 0 {
		return nil
	}
	arrow := " – "
	if r.Directed {
		arrow = " → "
	}
	l := &list{Title: plural.Count(len(links), "missing link")}
	share := min(mostListedAList, mostListed/len(r.Subgraphs))
	for _, link := range head(links, share) {
		l.Items = append(l.Items, visible(link[0]+arrow+link[1]))
	}
	if len(links) > share {
		l.Omitted = fmt.Sprintf("These are the first %s. %s has all.", count(share), schemas.ResultFile)
	}
	return l
}

func omittedMembers(shown, all int, file string) string {
	if shown >= all {
		return ""
	}
	return fmt.Sprintf("Only the %s best connected of %s members are shown. %s has all.", count(shown), count(all), file)
}

// sharedCaption says how to read any of a result's pictures.
func sharedCaption(r *schemas.Result) string {
	const shading = " Members with similar neighbours lie together, and a stronger colour means more links."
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
		return g.picture.whyNone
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
