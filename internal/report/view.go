package report

import (
	"fmt"
	"html/template"
	"slices"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/schemas"
)

// view is what page.html shows.
type view struct {
	*schemas.Result
	Title   string
	Verdict string
	Asked   []option
	Given   []givenIDs
	Style   template.CSS
	Script  template.JS

	// HasTable is false where the table of groups would only repeat the details of the one group.
	HasTable  bool
	HasScores bool
	HasTotals bool
	Batches   []groupBatch
	// Tally is empty without a warm start, where every group is new.
	Tally []status
	// Meanings explains figures and columns by their names.
	Meanings map[string]string
	// Omissions tells what the limits left out of the groups.
	Omissions []string
	Details   []details
	Caption   string

	LayerRows     [][]layerRow
	OmittedLayers string

	Shrinking  template.URL
	Profile    template.URL
	LayerChart template.URL
}

func newView(r *schemas.Result, today, absent []group, share int) (*view, error) {
	v := &view{
		Result:    r,
		Title:     Title(r),
		Verdict:   Verdict(r),
		Style:     template.CSS(style),
		Script:    template.JS(script),
		Given:     givenByFate(r.Around),
		HasScores: hasScores(r),
		HasTotals: hasTotals(r),
		Meanings:  meanings(r),
		Asked:     asked(r),
		Caption:   sharedCaption(r),
		LayerRows: inBatches(layerRows(r.Layers)),
	}
	if len(r.Layers) > mostRows {
		v.OmittedLayers = omittedRows(len(r.Layers), "layers")
	}
	v.addGroups(today, absent, share)
	return v, v.addCharts()
}

// addGroups puts the news first, in the table and in the panel.
func (v *view) addGroups(today, absent []group, share int) {
	v.Omissions = omissions(v.Result, today)
	if len(absent) > mostRows {
		v.Omissions = append(v.Omissions, omittedRows(len(absent), "absent groups"))
	}
	if hasWarmStart(v.Result) {
		v.Tally = tally(slices.Concat(today, absent))
		slices.SortStableFunc(today, func(a, b group) int { return a.urgency() - b.urgency() })
	}
	describe := func(groups []group) (rows []groupRow) {
		for i := range groups {
			rows = append(rows, groups[i].row(v.Result))
			v.Details = append(v.Details, groups[i].details(v.Result, share))
		}
		return rows
	}
	v.Batches = groupBatches(describe(today), describe(head(absent, mostRows)))
	v.HasTable = len(today) > 1 || len(v.Tally) > 0
}

// HasHistory reports whether the groups have sizes from earlier runs.
func (v *view) HasHistory() bool { return len(v.Runs) > 1 }

// Columns names those of the table that hold figures.
func (v *view) Columns() []string {
	absent := map[string]bool{"Score": !v.HasScores, "Inside": !v.HasTotals}
	return slices.DeleteFunc([]string{"Size", "Score", "Density", "Full", "Inside"}, func(name string) bool { return absent[name] })
}

func (v *view) addCharts() (err error) {
	v.Shrinking, err = shrinking(v.Result)
	if err != nil {
		return err
	}
	v.Profile, err = profile(v.Cores)
	if err != nil {
		return err
	}
	v.LayerChart, err = layerChart(v.Layers)
	return err
}

func omissions(r *schemas.Result, groups []group) []string {
	var members, shownMembers, pictures int
	for _, s := range r.Subgraphs {
		members += memberCount(s)
	}
	for i := range groups {
		shownMembers += groups[i].members.len()
		if groups[i].picture.url != "" {
			pictures++
		}
	}
	var notes []string
	if len(groups) < len(r.Subgraphs) {
		notes = append(notes, omittedRows(len(r.Subgraphs), "groups"))
	}
	if shownMembers < members {
		notes = append(notes, fmt.Sprintf("The page holds the %s best connected of %s members, and the search finds only those. %s has all.",
			count(shownMembers), count(members), schemas.MembersFile))
	}
	if pictures > 0 && pictures < len(groups) {
		notes = append(notes, fmt.Sprintf("Only the first %s pictures.", plural.Phrase(pictures, "group has", "groups have")))
	}
	return notes
}

func omittedRows(all int, what string) string {
	return fmt.Sprintf("The table has the first %s of %s %s. %s has all.", count(mostRows), count(all), what, schemas.ResultFile)
}
