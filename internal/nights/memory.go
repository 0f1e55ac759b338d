// Package nights follows groups from one run to the next. It gives each its id and its status, and remembers those that
// are absent. It knows only results and their members.
package nights

import (
	"encoding/base32"
	"encoding/binary"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/schemas"
)

// A result remembers so many runs, and absent groups with so many members in all.
const (
	mostRuns    = 30
	mostMembers = 250_000
	mostGroups  = 10_000
)

// Group is a remembered group. If the last run has found it, its status is that of a found group.
type Group struct {
	schemas.Absent
	Members []schemas.Member
	state   state
}

type state int

const (
	present state = iota
	absent
	absorbed
)

// Memory is what a result knows of earlier runs. The zero value is that of a cold start.
type Memory struct {
	Groups []Group
	Runs   []time.Time
}

// Recall returns the memory of a result that has its member lists, given the rows of its RememberedFile. It gives the
// groups of earlier releases the ids that they would have had.
func Recall(r *schemas.Result, remembered []schemas.RememberedRow) Memory {
	m := Memory{Runs: r.Runs}
	if r.Runs == nil {
		m.Runs = []time.Time{r.Time}
	}
	taken := map[string]bool{}
	for _, s := range r.Subgraphs {
		if s.ID == "" {
			s.Track = schemas.Track{ID: fingerprintOf(s.Members).freeID(taken), FirstSeen: r.Time, Sizes: []int64{Size(s)}}
		}
		last := schemas.Absent{Track: s.Track, LastSeen: r.Time, LastDensity: s.Density, LastEdges: s.Edges, Vertices: s.Vertices, Sources: s.Sources, Targets: s.Targets}
		m.Groups = append(m.Groups, Group{Absent: last, Members: s.Members})
	}
	members := map[string][]schemas.Member{}
	for _, row := range remembered {
		members[row.GroupID] = append(members[row.GroupID], schemas.Member{ID: row.ID, Role: row.Role, Name: row.Name})
	}
	for _, a := range r.Absent {
		m.Groups = append(m.Groups, Group{a, members[a.ID], absent})
	}
	for _, a := range r.Absorbed {
		m.Groups = append(m.Groups, Group{a, members[a.ID], absorbed})
	}
	return m
}

// Size is the number of a group's members. A vertex that is both a source and a target counts twice.
func Size(s schemas.Subgraph) int64 { return max(s.Vertices, s.Sources+s.Targets) }

// IsAbsorbed reports whether the group is now part of another.
func (g Group) IsAbsorbed() bool { return g.state == absorbed }

// SetRoles gives the members the roles of a question with or without sources and targets.
func (m Memory) SetRoles(hasRoles bool) {
	for i, g := range m.Groups {
		if len(g.Members) == 0 || hasRoles == (g.Members[0].Role != schemas.RoleMember) {
			continue
		}
		roles := []string{schemas.RoleMember}
		if hasRoles {
			roles = []string{schemas.RoleSource, schemas.RoleTarget}
		}
		var members []schemas.Member
		seen := map[string]bool{}
		for _, member := range g.Members {
			for i := 0; i < len(roles) && !seen[member.ID]; i++ {
				members = append(members, schemas.Member{ID: member.ID, Role: roles[i], Name: member.Name})
			}
			seen[member.ID] = true
		}
		m.Groups[i].Members = members
	}
}

// Fingerprint sums up the members of a group, in whatever order they come.
type Fingerprint uint64

// Add takes a member.
func (f *Fingerprint) Add(id, role string) { *f += Fingerprint(xxhash.Sum64String(role + " " + id)) }

func fingerprintOf(members []schemas.Member) (f Fingerprint) {
	for _, m := range members {
		f.Add(m.ID, m.Role)
	}
	return f
}

// freeID takes an id that no other group has. It begins with a letter, so that a spreadsheet leaves it alone.
func (f Fingerprint) freeID(taken map[string]bool) string {
	const letters, length = "abcdefghjkmnpqrstuvwxyz123456789", 7
	for hash := uint64(f); ; hash = ids.Mix(hash + 1) {
		id := "g" + base32.NewEncoding(letters).EncodeToString(binary.BigEndian.AppendUint64(nil, hash))[:length]
		if !taken[id] {
			taken[id] = true
			return id
		}
	}
}

// within returns the groups that a result keeps, which are the latest, and the number of those that it has no room for.
func within(groups []Group) (kept []Group, forgotten int) {
	slices.SortStableFunc(groups, func(a, b Group) int { return b.LastSeen.Compare(a.LastSeen) })
	room := mostMembers
	for _, g := range groups {
		switch {
		case !slices.ContainsFunc(g.Sizes, func(size int64) bool { return size > 0 }):
		case len(g.Members) > room || len(kept) == mostGroups:
			forgotten++
		default:
			room -= len(g.Members)
			kept = append(kept, g)
		}
	}
	return kept, forgotten
}

// lastRuns returns the end of a list by run, with one more value. It is one longer than mostRuns, so that a group is
// still known after so many runs without it.
func lastRuns[T any](list []T, value T) []T {
	return append(slices.Clone(list[max(len(list)-mostRuns, 0):]), value)
}
