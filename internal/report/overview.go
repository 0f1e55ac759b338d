package report

import (
	"cmp"
	"fmt"
	"slices"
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
	// Status is that of the group's schemas.Change, and Change gives its figures.
	Status string
	Change string
	Best   []namedSide
}

// namedSide is a few members of one role.
type namedSide struct {
	// Role is empty in a group without sides.
	Role  string
	Names []string
}

// groupBatch is rows that are revealed together.
type groupBatch struct {
	Rows []groupRow
	Gone bool
	// Later tells that the rows stay hidden until they are asked for.
	Later bool
}

// groupBatches puts the groups that are gone after today's. The first batch of each kind shows at once.
func groupBatches(today, gone []groupRow) []groupBatch {
	var batches []groupBatch
	for i, rows := range inBatches(today) {
		batches = append(batches, groupBatch{Rows: rows, Later: i > 0})
	}
	for i, rows := range inBatches(gone) {
		batches = append(batches, groupBatch{Rows: rows, Gone: true, Later: i > 0})
	}
	return batches
}

// legend explains the table's columns.
func legend(r *schemas.Result) string {
	text := "Size counts the vertices."
	if slices.ContainsFunc(r.Subgraphs, hasSides) {
		text = "Size is sources × targets."
	}
	if hasScores(r) {
		text += fmt.Sprintf(" Score is the density, lowered where the sides differ by more than a factor of %d.", r.Parameters.MaxSkew)
	}
	text += " Full is the share of the possible pairs that are linked."
	if hasTotals(r) {
		text += " Inside is the share of the members' edges that stay in the group."
	}
	return text
}

// hasTotals reports whether the members' edges in the whole graph were counted.
func hasTotals(r *schemas.Result) bool {
	return slices.ContainsFunc(r.Subgraphs, func(s schemas.Subgraph) bool { return s.Inside > 0 })
}

func (g *group) row(r *schemas.Result) groupRow {
	row := groupRow{
		Anchor:      g.anchor(),
		Rank:        strconv.Itoa(g.rank),
		Size:        count(g.Vertices),
		Density:     Density(g.Subgraph),
		Score:       Score(g.Subgraph),
		Fullness:    fullness(r, g.Subgraph),
		Inside:      Inside(g.Subgraph),
		ExactInside: g.Inside,
		Star:        IsStar(r, g.Subgraph),
		Inexact:     !g.Exact,
		Best:        nameBest(g.members),
	}
	if hasSides(g.Subgraph) {
		row.Size = count(g.Sources) + " × " + count(g.Targets)
	}
	if g.change != nil {
		row.Status = g.change.Status
		row.Change = describeChange(g.change)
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
			few.Names = append(few.Names, shorten(cmp.Or(m.Name, m.ID)))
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
