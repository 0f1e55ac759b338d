package results

import (
	"cmp"
	"slices"

	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// identity is what makes a member the same in two results.
type identity struct{ label, role string }

// matching says how the members of two results are told apart.
type matching struct{ byName, byRole bool }

func (m matching) identify(member schemas.Member) identity {
	id := identity{label: member.ID}
	if m.byName && member.Name != "" {
		id.label = member.Name
	}
	if m.byRole {
		id.role = member.Role
	}
	return id
}

// vertex tells apart the members of one result that share a name. Without roles, a source and a target may be one vertex.
type vertex struct {
	identity
	id string
}

func (m matching) vertexOf(member schemas.Member) vertex {
	return vertex{m.identify(member), member.ID}
}

// roster holds the vertices of a group, and how many of them have each identity.
type roster struct {
	vertices map[vertex]bool
	counts   map[identity]int
}

func (m matching) rosters(r *schemas.Result) (all []roster) {
	for _, s := range r.Subgraphs {
		group := roster{vertices: map[vertex]bool{}, counts: map[identity]int{}}
		for _, member := range s.Members {
			group.vertices[m.vertexOf(member)] = true
		}
		for v := range group.vertices {
			group.counts[v.identity]++
		}
		all = append(all, group)
	}
	return all
}

// outside returns the members that have no partner in another group. Of those that share a name, the ones that have kept
// their ids are paired first. It is never nil, so that JSON shows an empty list.
func (m matching) outside(members []schemas.Member, other roster) []schemas.Member {
	paired := map[vertex]bool{}
	taken := map[identity]int{}
	for _, needsSameID := range []bool{true, false} {
		for _, member := range members {
			v := m.vertexOf(member)
			isFree := !paired[v] && taken[v.identity] < other.counts[v.identity]
			suits := other.vertices[v] || !needsSameID
			if isFree && suits {
				paired[v] = true
				taken[v.identity]++
			}
		}
	}
	copied := append([]schemas.Member{}, members...)
	return slices.DeleteFunc(copied, func(member schemas.Member) bool { return paired[m.vertexOf(member)] })
}

func hasNames(r *schemas.Result) bool {
	return slices.ContainsFunc(r.Subgraphs, func(s schemas.Subgraph) bool {
		return slices.ContainsFunc(s.Members, func(m schemas.Member) bool { return m.Name != "" })
	})
}

// Compare pairs groups by their overlap, largest first. Two groups are the same one if they share at least half
// of the smaller. Members go by their names where both results have them, because a crawl may renumber its hosts.
func Compare(before, after *schemas.Result) *schemas.Diff {
	m := matching{
		byName: hasNames(before) && hasNames(after),
		byRole: question.Of(before).SameRoles(question.Of(after)),
	}
	oldRosters := m.rosters(before)
	newRosters := m.rosters(after)
	partner := matchGroups(oldRosters, newRosters)
	diff := &schemas.Diff{FormatVersion: schemas.FormatVersion, Groups: []schemas.Change{}}
	for i, s := range after.Subgraphs {
		change := schemas.Change{Status: "new", New: i + 1, NewSize: len(s.Members), NewDensity: s.Density}
		change.Joined = m.outside(s.Members, roster{})
		change.Left = []schemas.Member{}
		if j := partner[i]; j >= 0 {
			old := before.Subgraphs[j]
			change.Old = j + 1
			change.OldSize = len(old.Members)
			change.OldDensity = old.Density
			change.Joined = m.outside(s.Members, oldRosters[j])
			change.Left = m.outside(old.Members, newRosters[i])
			change.Status = status(len(change.Joined), len(change.Left))
		}
		diff.Groups = append(diff.Groups, change)
	}
	matched := map[int]bool{}
	for _, j := range partner {
		matched[j] = true
	}
	for j, old := range before.Subgraphs {
		if !matched[j] {
			diff.Groups = append(diff.Groups, schemas.Change{
				Status: "gone", Old: j + 1, OldSize: len(old.Members), OldDensity: old.Density, Joined: []schemas.Member{}, Left: m.outside(old.Members, roster{}),
			})
		}
	}
	return diff
}

func status(joined, left int) string {
	if joined+left == 0 {
		return "same"
	}
	return [3]string{"shrunk", "changed", "grown"}[1+cmp.Compare(joined, left)]
}

// matchGroups returns the old group of each new one, or -1.
func matchGroups(before, after []roster) []int {
	type pair struct{ old, new, shared int }
	holders := map[identity][]int{}
	for j, group := range before {
		for member := range group.counts {
			holders[member] = append(holders[member], j)
		}
	}
	var pairs []pair
	for i, group := range after {
		shared := map[int]int{}
		for member, count := range group.counts {
			for _, j := range holders[member] {
				shared[j] += min(count, before[j].counts[member])
			}
		}
		for j, members := range shared {
			if 2*members >= min(len(group.vertices), len(before[j].vertices)) {
				pairs = append(pairs, pair{old: j, new: i, shared: members})
			}
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Or(b.shared-a.shared, a.new-b.new, a.old-b.old) })
	partner := slices.Repeat([]int{-1}, len(after))
	taken := make([]bool, len(before))
	for _, p := range pairs {
		if partner[p.new] < 0 && !taken[p.old] {
			partner[p.new] = p.old
			taken[p.old] = true
		}
	}
	return partner
}
