package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// sides holds a group's sources and its targets. A group without sides has all its members in the first.
type sides [2][]schemas.Member

func (s sides) len() int { return len(s[0]) + len(s[1]) }

func bySide(members []schemas.Member) (s sides) {
	for _, m := range members {
		s[sideOf(m.Role)] = append(s[sideOf(m.Role)], m)
	}
	return s
}

func sideOf(role string) int {
	if role == schemas.RoleTarget {
		return 1
	}
	return 0
}

// sideSizes returns the lengths that a group's sides have when no member is left out.
func sideSizes(s schemas.Subgraph) []int64 {
	if hasSides(s) {
		return []int64{s.Sources, s.Targets}
	}
	return []int64{s.Vertices, 0}
}

// memberCount counts a vertex once for each role that it has.
func memberCount(s schemas.Subgraph) int {
	sizes := sideSizes(s)
	return int(sizes[0] + sizes[1])
}

// bestConnected sorts members by falling degree, and keeps the first n.
func bestConnected(members []schemas.Member, n int) []schemas.Member {
	slices.SortFunc(members, func(a, b schemas.Member) int {
		if a.Degree != b.Degree {
			return cmp.Compare(b.Degree, a.Degree)
		}
		return ids.Compare(a.ID, b.ID)
	})
	return head(members, n)
}

// checkSubgraph refuses a row of a table that belongs to another result.
func checkSubgraph(r *schemas.Result, index int32) error {
	if index < 0 || int(index) >= len(r.Subgraphs) {
		return fmt.Errorf("a row belongs to subgraph %d, which the result lacks", index)
	}
	return nil
}

// readMembers gives today's groups their best-connected members.
func readMembers(ctx context.Context, store *storage.Store, path string, r *schemas.Result, groups []group) error {
	var sizes []int64
	for i := range groups {
		sizes = append(sizes, sideSizes(groups[i].Subgraph)...)
	}
	share := int(fairShare(sizes, mostMembers, mostMembersASide))
	err := columns.EachRow(ctx, store, path, func(row schemas.MemberRow) error {
		if err := checkSubgraph(r, row.Subgraph); err != nil {
			return err
		}
		if int(row.Subgraph) >= len(groups) {
			return nil
		}
		side := &groups[row.Subgraph].members[sideOf(row.Role)]
		*side = append(*side, schemas.Member{ID: row.ID, Role: row.Role, Degree: row.Degree, TotalDegree: row.TotalDegree, Name: row.Name})
		if len(*side) == 2*share {
			*side = bestConnected(*side, share)
		}
		return nil
	})
	for i := range groups {
		for side, members := range groups[i].members {
			groups[i].members[side] = bestConnected(members, share)
		}
	}
	return err
}

// listShare returns the longest that a list may be of those who joined or left, or of a side of an absent group.
func listShare(today, absent []group) int {
	var lengths []int64
	for i := range today {
		if c := today[i].change; c != nil {
			lengths = append(lengths, int64(len(c.Joined)), int64(len(c.Left)))
		}
	}
	for i := range absent {
		lengths = append(lengths, sideSizes(absent[i].Subgraph)...)
	}
	return int(fairShare(lengths, mostListed, mostListedAList))
}

// readRemembered gives absent groups the first of their members, which were the best connected.
func readRemembered(ctx context.Context, store *storage.Store, path string, groups []group, share int) error {
	byID := map[string]*sides{}
	for i := range groups {
		g := &groups[i]
		g.members = sides{head(g.members[0], share), head(g.members[1], share)}
		if g.ID != "" {
			byID[g.ID] = &g.members
		}
	}
	if len(byID) == 0 {
		return nil
	}
	return columns.EachRow(ctx, store, path, func(row schemas.RememberedRow) error {
		if members, side := byID[row.GroupID], sideOf(row.Role); members != nil && len(members[side]) < share {
			members[side] = append(members[side], schemas.Member{ID: row.ID, Role: row.Role, Name: row.Name})
		}
		return nil
	})
}

// memberColumns is the members of one role, for the script. Columns take half the bytes of rows.
type memberColumns struct {
	Role    string    `json:"role"`
	IDs     []string  `json:"ids"`
	Names   []string  `json:"names,omitempty"`
	Degrees []float64 `json:"degrees,omitempty"`
	Totals  []float64 `json:"totals,omitempty"`
}

// columns leaves out the degrees unless they are today's.
func (s sides) columns(areToday bool) []memberColumns {
	var all []memberColumns
	for _, members := range s {
		if len(members) == 0 {
			continue
		}
		named := slices.ContainsFunc(members, func(m schemas.Member) bool { return m.Name != "" })
		counted := areToday && slices.ContainsFunc(members, func(m schemas.Member) bool { return m.TotalDegree > 0 })
		side := memberColumns{Role: members[0].Role}
		for _, m := range members {
			side.IDs = append(side.IDs, visible(m.ID))
			if areToday {
				side.Degrees = append(side.Degrees, m.Degree)
			}
			if counted {
				side.Totals = append(side.Totals, m.TotalDegree)
			}
			if named {
				side.Names = append(side.Names, visible(m.Name))
			}
		}
		all = append(all, side)
	}
	return all
}
