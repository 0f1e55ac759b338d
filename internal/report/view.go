package report

import (
	"fmt"
	"html/template"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/schemas"
)

// view is what page.html shows.
type view struct {
	*schemas.Result
	Title   string
	Verdict string
	Given   []givenIDs
	Style   template.CSS
	Script  template.JS

	// HasTable is false where the table of groups would only repeat the details of the one group.
	HasTable  bool
	HasScores bool
	HasTotals bool
	Batches   []groupBatch
	Legend    string
	Tallies   []changeTally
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

func newView(r *schemas.Result, groups []group) (*view, error) {
	v := &view{
		Result:    r,
		Title:     Title(r),
		Verdict:   Verdict(r),
		Style:     template.CSS(style),
		Script:    template.JS(script),
		Given:     givenByFate(r.Around),
		HasScores: hasScores(r),
		HasTotals: hasTotals(r),
		Legend:    legend(r),
		Caption:   sharedCaption(r),
		LayerRows: inBatches(layerRows(r.Layers)),
	}
	if len(r.Layers) > mostRows {
		v.OmittedLayers = omittedRows(len(r.Layers), "layers")
	}
	v.addGroups(groups)
	return v, v.addCharts()
}

func (v *view) addGroups(groups []group) {
	var changes []schemas.Change
	if v.Changes != nil {
		changes = v.Changes.Groups
	}
	gone := attachChanges(groups, changes)
	share := changeShare(changes)
	var rows, goneRows []groupRow
	for i := range groups {
		rows = append(rows, groups[i].row(v.Result))
		v.Details = append(v.Details, groups[i].details(v.Result, share))
	}
	for _, c := range head(gone, mostRows) {
		row, details := describeGone(c, share)
		goneRows = append(goneRows, row)
		v.Details = append(v.Details, details)
	}
	v.HasTable = len(groups) > 1 || len(changes) > 0
	v.Batches = groupBatches(rows, goneRows)
	v.Tallies = tallyChanges(changes)
	v.Omissions = omissions(v.Result, groups)
	if len(gone) > mostRows {
		v.Omissions = append(v.Omissions, omittedRows(len(gone), "groups that are gone"))
	}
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
	if pictures < len(groups) {
		notes = append(notes, fmt.Sprintf("Only the first %s pictures.", plural.Phrase(pictures, "group has", "groups have")))
	}
	return notes
}

func omittedRows(all int, what string) string {
	return fmt.Sprintf("The table has the first %s of %s %s. %s has all.", count(mostRows), count(all), what, schemas.ResultFile)
}
