package report

import (
	"cmp"
	"strconv"

	"github.com/pithgraph/pith/schemas"
)

// groupRow is a row of the table of groups.
type groupRow struct {
	// Anchor names the group's details.
	Anchor string
	Rank   string
	Size   string

	Density  string
	Score    string
	Fullness string
	Star     bool
	Inexact  bool
	// Inside is rounded, so the table sorts by ExactInside.
	Inside      string
	ExactInside float64
	Best        []namedSide

	schemas.Track
	// The table sorts by Place and Standing, in place of Rank and Status.
	Place, Standing int
	// Relation leads in to Related, and News gives the figures of a change.
	Relation, News string
	Sparkline      string
}

// namedSide is a few members of one role.
type namedSide struct {
	// Role is empty in a group without sides.
	Role  string
	Names []string
}

// groupBatch is rows that are revealed together.
type groupBatch struct {
	Rows   []groupRow
	Absent bool
	// Later tells that the rows stay hidden until they are asked for.
	Later bool
}

// groupBatches puts the absent groups after today's. The first batch of each kind shows at once.
func groupBatches(today, absent []groupRow) []groupBatch {
	var batches []groupBatch
	for i, rows := range inBatches(today) {
		batches = append(batches, groupBatch{Rows: rows, Later: i > 0})
	}
	for i, rows := range inBatches(absent) {
		batches = append(batches, groupBatch{Rows: rows, Absent: true, Later: i > 0})
	}
	return batches
}

func (g *group) row(r *schemas.Result) groupRow {
	row := groupRow{
		Anchor:    g.anchor(),
		Size:      count(g.Vertices),
		Best:      nameBest(g.members),
		Track:     g.Track,
		Place:     g.rank,
		Standing:  g.standing(),
		Relation:  g.relation(),
		News:      g.news(),
		Sparkline: sparkline(g.Sizes, len(r.Runs)),
	}
	if hasSides(g.Subgraph) {
		row.Size = count(g.Sources) + " × " + count(g.Targets)
	}
	switch {
	case g.absent == nil:
		row.Rank = strconv.Itoa(g.rank)
		row.Density, row.Score, row.Fullness = Density(g.Subgraph), Score(g.Subgraph), fullness(r, g.Subgraph)
		row.Inside, row.ExactInside = Inside(g.Subgraph), g.Inside
		row.Star, row.Inexact = IsStar(r, g.Subgraph), !g.Exact
	case g.isRecounted():
		row.Density = Number(g.absent.Density)
	case g.ID == "":
		row.Rank = "was " + strconv.Itoa(g.rank)
	}
	return row
}

func nameBest(members sides) []namedSide {
	const named = 3
	var best []namedSide
	for _, side := range members {
		if len(side) == 0 {
			continue
		}
		var few namedSide
		if side[0].Role != schemas.RoleMember {
			few.Role = side[0].Role + "s"
		}
		for _, m := range head(side, named) {
			few.Names = append(few.Names, visible(shorten(cmp.Or(m.Name, m.ID))))
		}
		best = append(best, few)
	}
	return best
}

// shorten keeps both ends of a long name, because the URLs of one site differ only at the end.
func shorten(name string) string {
	const kept = 24 // at each end
	letters := []rune(name)
	if len(letters) <= 2*kept+1 {
		return name
	}
	return string(letters[:kept]) + "…" + string(letters[len(letters)-kept:])
}
