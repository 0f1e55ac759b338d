package pipelines

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/schemas"
)

// Diff compares the groups of two result folders.
func Diff(ctx context.Context, oldDir, newDir string) (*schemas.Diff, error) {
	before, err := ReadResult(ctx, oldDir)
	if err != nil {
		return nil, err
	}
	after, err := ReadResult(ctx, newDir)
	if err != nil {
		return nil, err
	}
	return compare(before, after), nil
}

// identity is what makes a member the same in two results.
type identity struct{ label, role string }

// compare pairs groups by their overlap, largest first. Two groups are the same one if they share at least half
// of the smaller. Members go by their names where both results have them, because a crawl may renumber its hosts.
func compare(before, after *schemas.Result) *schemas.Diff {
	named := func(r *schemas.Result) bool {
		return slices.ContainsFunc(r.Subgraphs, func(s schemas.Subgraph) bool {
			return slices.ContainsFunc(s.Members, func(m schemas.Member) bool { return m.Name != "" })
		})
	}
	byName, byRole := named(before) && named(after), before.Directed == after.Directed && before.Problem == after.Problem
	identify := func(m schemas.Member) identity {
		id := identity{label: m.ID}
		if byName && m.Name != "" {
			id.label = m.Name
		}
		if byRole {
			id.role = m.Role
		}
		return id
	}
	sets := func(r *schemas.Result) (all []map[identity]bool) {
		for _, s := range r.Subgraphs {
			set := make(map[identity]bool, len(s.Members))
			for _, m := range s.Members {
				set[identify(m)] = true
			}
			all = append(all, set)
		}
		return all
	}
	outside := func(members []schemas.Member, set map[identity]bool) []schemas.Member {
		return slices.DeleteFunc(append([]schemas.Member{}, members...), func(m schemas.Member) bool { return set[identify(m)] })
	}
	oldSets, newSets := sets(before), sets(after)
	partner := matchGroups(oldSets, newSets)
	diff := &schemas.Diff{FormatVersion: schemas.FormatVersion, Groups: []schemas.Change{}}
	for i, s := range after.Subgraphs {
		change := schemas.Change{Status: "new", New: i + 1, NewSize: len(s.Members), NewDensity: s.Density, Joined: outside(s.Members, nil), Left: []schemas.Member{}}
		if j := partner[i]; j >= 0 {
			old := before.Subgraphs[j]
			change.Old, change.OldSize, change.OldDensity = j+1, len(old.Members), old.Density
			change.Joined, change.Left = outside(s.Members, oldSets[j]), outside(old.Members, newSets[i])
			change.Status = [3]string{"shrunk", "changed", "grown"}[1+cmp.Compare(len(change.Joined), len(change.Left))]
			if len(change.Joined)+len(change.Left) == 0 {
				change.Status = "same"
			}
		}
		diff.Groups = append(diff.Groups, change)
	}
	for j, old := range before.Subgraphs {
		if !slices.Contains(partner, j) {
			diff.Groups = append(diff.Groups, schemas.Change{
				Status: "gone", Old: j + 1, OldSize: len(old.Members), OldDensity: old.Density, Joined: []schemas.Member{}, Left: outside(old.Members, nil),
			})
		}
	}
	return diff
}

// matchGroups returns the old group of each new one, or -1.
func matchGroups(before, after []map[identity]bool) []int {
	type pair struct{ old, new, shared int }
	var pairs []pair
	for i, set := range after {
		for j, old := range before {
			p := pair{old: j, new: i}
			for member := range set {
				if old[member] {
					p.shared++
				}
			}
			if p.shared > 0 && 2*p.shared >= min(len(set), len(old)) {
				pairs = append(pairs, p)
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return b.shared - a.shared })
	partner := slices.Repeat([]int{-1}, len(after))
	for _, p := range pairs {
		if partner[p.new] < 0 && !slices.Contains(partner, p.old) {
			partner[p.new] = p.old
		}
	}
	return partner
}
