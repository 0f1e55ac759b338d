package results

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/nights"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// follow gives a result's groups their tracks, drops those that only stood in for reviewed ones, and recounts the absent
// ones. After a warm start, the subgraphs must have their member lists.
func follow(ctx context.Context, e *engine.Engine, p Publication, found *Findings, result *schemas.Result) (rest nights.Memory, err error) {
	var memory nights.Memory
	if p.Previous != nil {
		if memory, err = p.Previous.Recall(ctx, p.Question); err != nil {
			return rest, err
		}
	}
	night := nights.Night{Time: result.Time, Found: result.Subgraphs, Reviewed: p.Reviewed, Fingerprints: make([]nights.Fingerprint, len(found.Groups))}
	if err := EachMember(ctx, e, found.Groups, func(i int, id, role string) { night.Fingerprints[i].Add(id, role) }); err != nil {
		return rest, err
	}
	rest, forgotten := memory.Follow(night)
	if wanted := nights.Wanted(night.Found, p.Question.Groups()); wanted < len(night.Found) {
		found.keep(wanted, result)
		night.Found = result.Subgraphs
		rest, forgotten = memory.Follow(night)
	}
	if forgotten > 0 {
		e.Journal.Warn(fmt.Sprintf("the result has no room to remember %s", plural.Count(forgotten, "absent group")))
	}
	if err := recountAbsent(ctx, e, p, result, rest); err != nil {
		return rest, err
	}
	rest.Store(result)
	warnOfUnknown(e, p.Reviewed, result)
	if p.Previous != nil {
		compareWithWarmStart(e, p.Previous.Result, memory, result)
	}
	return rest, nil
}

// keep drops all but the first groups.
func (found *Findings) keep(groups int, result *schemas.Result) {
	found.Groups = found.Groups[:groups]
	result.Subgraphs = result.Subgraphs[:groups]
	if later := result.LaterCertificate; later != nil && groups > 1 {
		later.Groups = min(later.Groups, groups)
	} else {
		result.LaterCertificate = nil
	}
}

func warnOfUnknown(e *engine.Engine, reviewed map[string]bool, result *schemas.Result) {
	unknown := maps.Clone(reviewed)
	for _, s := range result.Subgraphs {
		delete(unknown, s.ID)
	}
	for _, a := range slices.Concat(result.Absent, result.Absorbed) {
		delete(unknown, a.ID)
	}
	if len(unknown) > 0 {
		first := slices.Min(slices.Collect(maps.Keys(unknown)))
		e.Journal.Warn(fmt.Sprintf("--reviewed lists %s that this result doesn't know, such as %q", plural.Count(len(unknown), "id"), first))
	}
}

func compareWithWarmStart(e *engine.Engine, previous *schemas.Result, memory nights.Memory, result *schemas.Result) {
	if now, before := result.Input.Rows, previous.Input.Rows; 2*now < before {
		e.Journal.Warn(fmt.Sprintf("the input has %s, under half of the warm start's %s (--min-rows refuses such an input)", plural.Count(now, "row"), humanize.Comma(before)))
	}
	if !e.Budget.Compares(max(CountMembers(previous), CountMembers(result))) {
		e.Journal.Warn("the groups have too many members to compare within the budget, so no changes are listed (pith diff does), and following them may go beyond it")
		return
	}
	result.Changes = Compare(previous, result)
	memory.Annotate(result.Changes, result)
}

// recountAbsent counts the edges among the members of each absent group. It takes one pass, unless the input fits.
func recountAbsent(ctx context.Context, e *engine.Engine, p Publication, result *schemas.Result, rest nights.Memory) error {
	var absent []*nights.Group
	for i := range rest.Groups {
		if !rest.Groups[i].IsAbsorbed() {
			absent = append(absent, &rest.Groups[i])
		}
	}
	if len(absent) == 0 {
		return nil
	}
	today, err := idsToday(ctx, e, p.Names, absent)
	if err != nil {
		return err
	}
	nodes := e.Input.NewNodes()
	holders := map[uint32][]int{}
	for i, g := range absent {
		for _, m := range g.Members {
			if id := today(m); id != "" {
				node := nodes.Add(e.Input.Settings.Keyer.ID(id), gather.OneIf(m.Role == schemas.RoleTarget))
				holders[node] = slices.Compact(append(holders[node], i))
			}
		}
	}
	touching, err := e.Scans.Touching(ctx, "absent", nodes)
	if err != nil {
		return err
	}
	edges, weights := make([]int64, len(absent)), make([]int64, len(absent))
	err = engine.Among(touching, nodes, func(source, target uint32, weight int64) {
		for _, i := range holders[source] {
			if slices.Contains(holders[target], i) {
				edges[i]++
				weights[i] += weight
			}
		}
	})
	for i, g := range absent {
		weight := exact.Float(big.NewRat(weights[i], e.Input.Scale()))
		g.Recounted(densityOf(p.Question, g.Members, weight), edges[i], weighsAlike(p.Previous.Result, result))
	}
	return err
}

// idsToday returns the id that a remembered member has in this run's input, or nothing if its name is no longer listed.
func idsToday(ctx context.Context, e *engine.Engine, names string, groups []*nights.Group) (func(schemas.Member) string, error) {
	byName := map[string]string{}
	for _, g := range groups {
		for _, m := range g.Members {
			if names != "" && m.Name != "" {
				byName[m.Name] = ""
			}
		}
	}
	today := func(m schemas.Member) string {
		if id, isNamed := byName[m.Name]; isNamed {
			return id
		}
		return m.ID
	}
	if len(byName) == 0 {
		return today, nil
	}
	return today, input.EachName(ctx, e.Store, names, func(id, name string) error {
		if _, isWanted := byName[name]; isWanted {
			byName[name] = id
		}
		return nil
	})
}

func densityOf(q question.Question, members []schemas.Member, weight float64) float64 {
	if !q.Directed {
		return weight / float64(max(len(members), 1))
	}
	sides := Sides(schemas.Subgraph{Members: members})
	density, _ := q.DirectedFigures(weight, int64(max(len(sides[0]), 1)), int64(max(len(sides[1]), 1)))
	return density
}

// weighsAlike reports whether the densities of two results are in the same terms.
func weighsAlike(a, b *schemas.Result) bool {
	x, y := a.Input.Reading, b.Input.Reading
	sameWeights := x.Weight == y.Weight && x.Discount == y.Discount && cmp.Or(x.Duplicates, "merge") == cmp.Or(y.Duplicates, "merge")
	return sameWeights && a.Directed == b.Directed && a.Bipartite == b.Bipartite
}

// writeGroups stages the table of all groups, and the members of those that are only remembered.
func writeGroups(ctx context.Context, output *storage.Folder, result *schemas.Result, rest nights.Memory) error {
	row := func(t schemas.Track) schemas.GroupRow {
		return schemas.GroupRow{ID: t.ID, Time: result.Time, Status: t.Status, FirstSeen: t.FirstSeen, Reviewed: t.Reviewed, Related: t.Related}
	}
	err := output.Add(ctx, schemas.GroupsFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.GroupRow]) error {
		for i, s := range result.Subgraphs {
			r := row(s.Track)
			r.Subgraph = new(int32(i))
			r.Density, r.Score, r.Inside = s.Density, s.Score, s.Inside
			r.Vertices, r.Sources, r.Targets, r.Edges = s.Vertices, s.Sources, s.Targets, s.Edges
			w.Add(r)
		}
		for _, a := range result.Absent {
			r := row(a.Track)
			r.Density = a.Density
			r.Vertices, r.Sources, r.Targets, r.Edges = a.Vertices, a.Sources, a.Targets, a.Edges
			w.Add(r)
		}
		return nil
	}))
	if err != nil || len(rest.Groups) == 0 {
		return err
	}
	return output.Add(ctx, schemas.RememberedFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.RememberedRow]) error {
		for _, g := range rest.Groups {
			for _, m := range g.Members {
				w.Add(schemas.RememberedRow{GroupID: g.ID, ID: m.ID, Role: m.Role, Name: m.Name})
			}
		}
		return nil
	}))
}
