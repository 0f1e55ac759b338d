package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pithgraph/pith/schemas"
)

// status is a status of groups, and how many have it.
type status struct {
	Name, Meaning string
	Groups        int
}

// reviewed stands in the tally for whatever status such a group has.
const reviewed = "reviewed"

// statuses is in the order of the tally. The first newsStatuses of them call for a look.
var statuses = []status{
	{Name: schemas.StatusNew, Meaning: "It is like no remembered group."},
	{Name: schemas.StatusReturned, Meaning: "It was absent, and is back."},
	{Name: schemas.StatusMerged, Meaning: "Groups have become one."},
	{Name: schemas.StatusSplit, Meaning: "It is a part of a group that has split."},
	{Name: schemas.StatusGrown, Meaning: "It has gained members."},
	{Name: schemas.StatusShrunk, Meaning: "It has lost members."},
	{Name: schemas.StatusChanged, Meaning: "As many members have joined as left."},
	{Name: schemas.StatusSame, Meaning: "At most one member in twenty has joined or left."},
	{Name: reviewed, Meaning: "It is marked as reviewed, until it has a tenth more members."},
	{Name: schemas.StatusBelow, Meaning: "It misses the cut, but keeps at least half of its density."},
	{Name: schemas.StatusGone, Meaning: "It is no longer among the groups."},
}

const newsStatuses = 5

func statusIndex(name string) int {
	return slices.IndexFunc(statuses, func(s status) bool { return s.Name == name })
}

func statusMeaning(name string) string {
	if i := statusIndex(name); i >= 0 {
		return statuses[i].Meaning
	}
	return ""
}

// standing is the group's index in statuses, or -1.
func (g *group) standing() int {
	if g.Reviewed {
		return statusIndex(reviewed)
	}
	return statusIndex(g.Status)
}

// urgency is lower for a group that the reader should meet sooner. All that aren't news have the same.
func (g *group) urgency() int { return min(g.standing(), newsStatuses) }

// tally counts the groups of each status. An absorbed group is counted as the one that has taken it in.
func tally(groups []group) []status {
	counted := slices.Clone(statuses)
	for i := range groups {
		if at := groups[i].standing(); at >= 0 && !groups[i].isAbsorbed() {
			counted[at].Groups++
		}
	}
	return slices.DeleteFunc(counted, func(s status) bool { return s.Groups == 0 })
}

func hasWarmStart(r *schemas.Result) bool { return len(r.Runs) > 1 || r.Changes != nil }

func (g *group) isAbsorbed() bool { return g.absent != nil && g.Status == schemas.StatusMerged }

// listGroups returns the groups that the page has room for: today's by rank, and apart from them the absent ones.
func listGroups(r *schemas.Result) (today, absent []group) {
	for i, s := range head(r.Subgraphs, mostRows) {
		today = append(today, group{Subgraph: s, rank: i + 1})
	}
	for _, a := range slices.Concat(r.Absent, r.Absorbed) {
		last := schemas.Subgraph{Track: a.Track, Vertices: a.Vertices, Sources: a.Sources, Targets: a.Targets}
		absent = append(absent, group{Subgraph: last, absent: &a})
	}
	if r.Changes == nil {
		return today, absent
	}
	// Earlier releases have no tracks, and the changes are all that is known.
	isTracked := len(r.Runs) > 0
	for _, c := range r.Changes.Groups {
		switch {
		case c.New < 1 && !isTracked:
			absent = append(absent, untrackedGone(c))
		case c.New >= 1 && c.New <= len(today):
			g := &today[c.New-1]
			if !isTracked {
				g.Status = c.Status
			}
			if c.Old > 0 && g.Status != schemas.StatusNew && g.Status != schemas.StatusReturned {
				g.change = &c
			}
		}
	}
	return today, absent
}

func untrackedGone(c schemas.Change) group {
	g := group{rank: c.Old, members: bySide(c.Left), absent: &schemas.Absent{LastDensity: c.OldDensity}}
	g.Status, g.Vertices = schemas.StatusGone, int64(c.OldSize)
	if len(g.members[1]) > 0 {
		g.Sources, g.Targets = int64(len(g.members[0])), int64(len(g.members[1]))
	}
	return g
}

// isRecounted reports whether the result knows an absent group's density in its own graph.
func (g *group) isRecounted() bool { return g.ID != "" && !g.isAbsorbed() }

// news says in a few words what has become of the group.
func (g *group) news() string {
	var parts []string
	add := func(isSo bool, text string) {
		if isSo {
			parts = append(parts, text)
		}
	}
	if c := g.change; c != nil {
		add(len(c.Joined) > 0, count(len(c.Joined))+" joined")
		add(len(c.Left) > 0, count(len(c.Left))+" left")
		add(Number(c.NewDensity) != Number(c.OldDensity), "density was "+Number(c.OldDensity))
	}
	if g.absent != nil {
		parts = append(parts, "density was "+Number(g.absent.LastDensity))
	}
	return strings.Join(parts, ", ")
}

// relation leads in to the related ids.
func (g *group) relation() string {
	switch {
	case g.isAbsorbed():
		return "into"
	case g.Status == schemas.StatusSplit:
		return "from"
	}
	return "with"
}

// story says what the status means, and when the group was seen.
func (g *group) story() string {
	sentences := []string{statusMeaning(g.Status)}
	if g.Reviewed {
		sentences = append(sentences, statusMeaning(reviewed))
	}
	if g.change != nil && g.change.Old != g.rank {
		sentences = append(sentences, fmt.Sprintf("It was group %d.", g.change.Old))
	}
	if !g.FirstSeen.IsZero() {
		sentences = append(sentences, "First seen "+when(g.FirstSeen)+".")
	}
	if g.absent != nil && !g.absent.LastSeen.IsZero() {
		sentences = append(sentences, "Last seen "+when(g.absent.LastSeen)+".")
	}
	return strings.Join(sentences, " ")
}

// when is empty for a run of a release that stored no time.
func when(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02 15:04 UTC")
}

// sparkline is an SVG path of a bar for each size. It is 10 high, has a unit of width for each run, and ends at the last.
func sparkline(sizes []int64, runs int) string {
	var path strings.Builder
	for i, size := range sizes {
		if size > 0 {
			height := max(10*float64(size)/float64(slices.Max(sizes)), 1)
			fmt.Fprintf(&path, "M%d 10v-%s", runs-len(sizes)+i, strconv.FormatFloat(height, 'g', 2, 64))
		}
	}
	return path.String()
}
