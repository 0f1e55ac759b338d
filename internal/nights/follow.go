package nights

import (
	"cmp"
	"slices"
	"time"

	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/schemas"
)

// Night is a run's groups.
type Night struct {
	Time time.Time
	// Found needs its member lists unless the start is cold.
	Found        []schemas.Subgraph
	Fingerprints []Fingerprint
	// Reviewed holds the ids that are listed as such.
	Reviewed map[string]bool
}

// Follow gives each found group its Track. It returns the memory of the others, whose statuses are yet to be counted,
// and the number of groups that it has had no room for.
func (m Memory) Follow(n Night) (rest Memory, forgotten int) {
	pairs := match(m.Groups, n.Found)
	taken := map[string]bool{}
	for _, g := range m.Groups {
		taken[g.ID] = true
	}
	before := make([]schemas.Track, len(n.Found))
	for i := range n.Found {
		if o, hasID := pairs.kept[i]; hasID {
			before[i] = m.Groups[o.old].Track
		} else {
			before[i] = schemas.Track{ID: n.Fingerprints[i].freeID(taken), FirstSeen: n.Time}
		}
		n.Found[i].Track = n.next(before[i], Size(n.Found[i]))
	}
	for i := range n.Found {
		t := &n.Found[i].Track
		t.Status, t.Related = pairs.status(n.Found, i)
		if hasOutgrown := before[i].Reviewed && t.MarkedSize > 0 && !t.Reviewed; hasOutgrown && t.Status == schemas.StatusSame {
			t.Status = schemas.StatusGrown
		}
	}
	for j, g := range m.Groups {
		if _, isFound := pairs.heir[j]; isFound {
			continue
		}
		var partOf []string
		if pairs.isAbsorbed(j) {
			partOf = []string{n.Found[pairs.parts[j][0].found].ID}
		} else if g.state == absorbed && !n.findsAny(g.Related) { // it is absent with the group that it is part of
			partOf = g.Related
		}
		g.Track, g.state = n.next(g.Track, 0), absent
		if partOf != nil {
			g.state, g.Status, g.Related = absorbed, schemas.StatusMerged, partOf
		}
		rest.Groups = append(rest.Groups, g)
	}
	rest.Runs = lastRuns(m.Runs, n.Time)
	rest.Groups, forgotten = within(rest.Groups)
	return rest, forgotten
}

func (n Night) findsAny(ids []string) bool {
	return slices.ContainsFunc(n.Found, func(s schemas.Subgraph) bool { return slices.Contains(ids, s.ID) })
}

// next returns a track one run later, without a status. A size of 0 stands for an absent group.
func (n Night) next(t schemas.Track, size int64) schemas.Track {
	next := schemas.Track{ID: t.ID, FirstSeen: t.FirstSeen, Sizes: lastRuns(t.Sizes, size)}
	if !n.Reviewed[t.ID] {
		return next
	}
	// A group was marked as the reviewer last saw it.
	lastSeen := int64(0)
	for _, earlier := range t.Sizes {
		lastSeen = cmp.Or(earlier, lastSeen)
	}
	next.MarkedSize = cmp.Or(t.MarkedSize, lastSeen, size)
	next.Reviewed = 10*cmp.Or(size, lastSeen) < 11*next.MarkedSize
	return next
}

// Wanted returns how many of the found groups it takes to have so many that aren't reviewed.
func Wanted(found []schemas.Subgraph, top int) int {
	for i, s := range found {
		if top -= gather.OneIf(!s.Reviewed); top == 0 {
			return i + 1
		}
	}
	return len(found)
}

// Recounted gives an absent group its status by its figures in this run's graph. If the weights aren't comparable with the
// last run's, its last density is worked out from its edges.
func (g *Group) Recounted(density float64, edges int64, isComparable bool) {
	if !isComparable && edges > 0 {
		g.LastDensity = density * float64(g.LastEdges) / float64(edges)
	}
	g.Density, g.Edges, g.Status = density, edges, schemas.StatusGone
	if edges > 0 && 2*density >= g.LastDensity {
		g.Status = schemas.StatusBelow
	}
}

// Store puts the memory into a result.
func (m Memory) Store(r *schemas.Result) {
	r.Runs = m.Runs
	for _, g := range m.Groups {
		if g.IsAbsorbed() {
			r.Absorbed = append(r.Absorbed, g.Absent)
		} else {
			r.Absent = append(r.Absent, g.Absent)
		}
	}
}

// Annotate gives the changes from one result to another their tracks. The memory is that of the first. If that wasn't
// the second's warm start, the statuses are worked out against it.
func (m Memory) Annotate(diff *schemas.Diff, after *schemas.Result) {
	found, others := after.Subgraphs, slices.Concat(after.Absent, after.Absorbed)
	if runs := len(after.Runs); runs < 2 || len(m.Runs) == 0 || !after.Runs[runs-2].Equal(m.Runs[len(m.Runs)-1]) {
		found = m.against(after)
	}
	tracks := map[string]schemas.Track{}
	for _, a := range others {
		tracks[a.ID] = a.Track
	}
	for _, s := range found {
		for _, id := range s.Related {
			if _, isKnown := tracks[id]; !isKnown && s.Status == schemas.StatusMerged {
				tracks[id] = schemas.Track{ID: id, Status: s.Status, Related: []string{s.ID}}
			}
		}
	}
	for i := range diff.Groups {
		c := &diff.Groups[i]
		var t schemas.Track
		if c.New > 0 {
			t = found[c.New-1].Track
		} else if t = tracks[m.Groups[c.Old-1].ID]; t.ID == "" {
			t = schemas.Track{ID: m.Groups[c.Old-1].ID, Status: schemas.StatusGone}
		}
		c.ID, c.GroupStatus, c.Related, c.Reviewed = t.ID, t.Status, t.Related, t.Reviewed
	}
}

// against returns a result's groups with their statuses against the memory. They keep their own ids and marks.
func (m Memory) against(after *schemas.Result) []schemas.Subgraph {
	n := Night{Found: slices.Clone(after.Subgraphs)}
	for _, s := range n.Found {
		n.Fingerprints = append(n.Fingerprints, fingerprintOf(s.Members))
	}
	m.Follow(n)
	own := map[string]string{}
	for i, s := range after.Subgraphs {
		own[n.Found[i].ID] = s.ID
	}
	for i, s := range after.Subgraphs {
		t := &n.Found[i].Track
		t.ID, t.Reviewed = cmp.Or(s.ID, t.ID), s.Reviewed
		for j, id := range t.Related {
			t.Related[j] = cmp.Or(own[id], id)
		}
	}
	return n.Found
}
