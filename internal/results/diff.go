package results

import (
	"cmp"
	"slices"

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

func (m matching) sets(r *schemas.Result) (all []map[identity]bool) {
	for _, s := range r.Subgraphs {
		set := make(map[identity]bool, len(s.Members))
		for _, member := range s.Members {
			set[m.identify(member)] = true
		}
		all = append(all, set)
	}
	return all
}

// outside returns the members that aren't in the set. It is never nil, so that JSON shows an empty list.
func (m matching) outside(members []schemas.Member, set map[identity]bool) []schemas.Member {
	copied := append([]schemas.Member{}, members...)
	return slices.DeleteFunc(copied, func(member schemas.Member) bool { return set[m.identify(member)] })
}

func hasNames(r *schemas.Result) bool {
	return slices.ContainsFunc(r.Subgraphs, func(s schemas.Subgraph) bool {
		return slices.ContainsFunc(s.Members, func(m schemas.Member) bool { return m.Name != "" })
	})
}

// Compare pairs groups by their overlap, largest first. Two groups are the same one if they share at least half
// of the smaller. Members go by their names where both results have them, because a crawl may renumber its hosts.
func Compare(before, after *schemas.Result) *schemas.Diff {
	sameQuestion := before.Directed == after.Directed && before.Bipartite == after.Bipartite && before.Problem == after.Problem
	bothBipartite := before.Bipartite && after.Bipartite
	m := matching{
		byName: hasNames(before) && hasNames(after),
		byRole: sameQuestion || bothBipartite,
	}
	oldSets := m.sets(before)
	newSets := m.sets(after)
	partner := matchGroups(oldSets, newSets)
	diff := &schemas.Diff{FormatVersion: schemas.FormatVersion, Groups: []schemas.Change{}}
	for i, s := range after.Subgraphs {
		change := schemas.Change{Status: "new", New: i + 1, NewSize: len(s.Members), NewDensity: s.Density}
		change.Joined = m.outside(s.Members, nil)
		change.Left = []schemas.Member{}
		if j := partner[i]; j >= 0 {
			old := before.Subgraphs[j]
			change.Old = j + 1
			change.OldSize = len(old.Members)
			change.OldDensity = old.Density
			change.Joined = m.outside(s.Members, oldSets[j])
			change.Left = m.outside(old.Members, newSets[i])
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
				Status: "gone", Old: j + 1, OldSize: len(old.Members), OldDensity: old.Density, Joined: []schemas.Member{}, Left: m.outside(old.Members, nil),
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
func matchGroups(before, after []map[identity]bool) []int {
	type pair struct{ old, new, shared int }
	holders := map[identity][]int{}
	for j, set := range before {
		for member := range set {
			holders[member] = append(holders[member], j)
		}
	}
	var pairs []pair
	for i, set := range after {
		shared := map[int]int{}
		for member := range set {
			for _, j := range holders[member] {
				shared[j]++
			}
		}
		for j, members := range shared {
			if 2*members >= min(len(set), len(before[j])) {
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
