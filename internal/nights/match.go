package nights

import (
	"cmp"
	"slices"

	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/schemas"
)

// overlap is a remembered group and a found one that are related. They share at least half of the smaller, and a tenth of
// the larger. So a farm is neither a part of the popular core that its hosts were in, nor the heir of a few old hosts.
type overlap struct {
	old, found, shared int
	// isMutual tells that they share most of each.
	isMutual bool
}

type identity struct{ label, role string }

// goByName reports whether members go by their names, as they do if both runs have some. A crawl may renumber its hosts.
func goByName(old []Group, found []schemas.Subgraph) bool {
	isNamed := func(m schemas.Member) bool { return m.Name != "" }
	return slices.ContainsFunc(old, func(g Group) bool { return slices.ContainsFunc(g.Members, isNamed) }) &&
		slices.ContainsFunc(found, func(s schemas.Subgraph) bool { return slices.ContainsFunc(s.Members, isNamed) })
}

// overlaps returns the mutual ones first, so that a part which has left a merger gets its own id back, and otherwise goes
// from the largest down. Among equals, a group that the last run has found comes first.
func overlaps(old []Group, found []schemas.Subgraph) (all []overlap) {
	byName := goByName(old, found)
	identify := func(m schemas.Member) identity {
		if byName && m.Name != "" {
			return identity{m.Name, m.Role}
		}
		return identity{m.ID, m.Role}
	}
	// The found groups are disjoint, unless some of their members share a name.
	holders := map[identity]int32{}
	for i, s := range slices.Backward(found) {
		for _, m := range s.Members {
			holders[identify(m)] = int32(i)
		}
	}
	for j, g := range old {
		shared := map[int32]int{}
		for _, m := range g.Members {
			if i, isFound := holders[identify(m)]; isFound {
				shared[i]++
			}
		}
		for i, count := range shared {
			before, now := len(g.Members), len(found[i].Members)
			if 2*count >= min(before, now) && 10*count >= max(before, now) {
				all = append(all, overlap{j, int(i), min(count, now), 2*count > max(before, now)})
			}
		}
	}
	slices.SortFunc(all, func(a, b overlap) int {
		return cmp.Or(gather.OneIf(b.isMutual)-gather.OneIf(a.isMutual), b.shared-a.shared, a.old-b.old, a.found-b.found)
	})
	return all
}

// matching pairs each found group with the remembered one whose id it keeps. The first overlap decides.
type matching struct {
	old []Group
	// kept has an entry for each found group that keeps an id, and heir one for each remembered group that passes its id on.
	kept map[int]overlap
	heir map[int]int
	// sources and parts list all overlaps by the found group and by the remembered one.
	sources, parts map[int][]overlap
}

func match(old []Group, found []schemas.Subgraph) matching {
	m := matching{old, map[int]overlap{}, map[int]int{}, map[int][]overlap{}, map[int][]overlap{}}
	for _, o := range overlaps(old, found) {
		m.sources[o.found] = append(m.sources[o.found], o)
		m.parts[o.old] = append(m.parts[o.old], o)
		_, hasID := m.kept[o.found]
		if _, isTaken := m.heir[o.old]; !hasID && !isTaken {
			m.kept[o.found], m.heir[o.old] = o, o.found
		}
	}
	return m
}

// goesOn reports whether a found group is one of the last run's.
func (m matching) goesOn(found int) bool {
	o, hasID := m.kept[found]
	return hasID && m.old[o.old].state == present
}

// isAbsorbed reports whether a remembered group lives on under other ids: at least half of it is in found groups.
func (m matching) isAbsorbed(old int) bool {
	shared := 0
	for _, o := range m.parts[old] {
		shared += o.shared
	}
	_, hasHeir := m.heir[old]
	return !hasHeir && shared > 0 && 2*shared >= len(m.old[old].Members)
}

// status returns that of a found group, and the other ids involved. The found groups must have their ids.
func (m matching) status(found []schemas.Subgraph, i int) (status string, related []string) {
	var joined, parted []string
	kept, hasID := m.kept[i]
	for _, o := range m.sources[i] {
		switch g := m.old[o.old]; {
		case m.isAbsorbed(o.old) && g.state != absorbed:
			joined = append(joined, g.ID)
		case g.state == present && !m.goesOn(i):
			parted = append(parted, g.ID)
		}
	}
	for _, o := range m.parts[kept.old] {
		if m.goesOn(i) && !m.goesOn(o.found) {
			parted = append(parted, found[o.found].ID)
		}
	}
	switch {
	case joined != nil:
		return schemas.StatusMerged, append(joined, parted...)
	case parted != nil:
		return schemas.StatusSplit, parted
	case !hasID:
		return schemas.StatusNew, nil
	case !m.goesOn(i):
		return schemas.StatusReturned, nil
	}
	return churn(len(m.old[kept.old].Members), len(found[i].Members), kept.shared), nil
}

// churn returns the status of a group by its sizes, and the members that have stayed.
func churn(before, now, stayed int) string {
	const quiet = 20 // up to one member in so many may join or leave
	if quiet*(before+now-2*stayed) <= before {
		return schemas.StatusSame
	}
	return [3]string{schemas.StatusShrunk, schemas.StatusChanged, schemas.StatusGrown}[1+cmp.Compare(now, before)]
}
