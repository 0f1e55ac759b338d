package results

import (
	"fmt"
	"math/bits"

	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/schemas"
)

// A plex with more members has no cohesion, and no list of missing links is longer.
const (
	MostPlexMembers  = 5000
	MostMissingLinks = 1 << 20
)

// addCohesion adds the cohesion figures of Gao et al. to a plex, and the links that it lacks.
func addCohesion(plex *group.Group, into *schemas.Subgraph, warn func(string)) {
	n := len(plex.IDs)
	if n > MostPlexMembers {
		warn(fmt.Sprintf("the plex has more than %d members, so its cohesion and missing links are left out", MostPlexMembers))
		return
	}
	directed := plex.Graph.Sources > 0
	out := adjacency(plex, 0)
	in := adjacency(plex, plex.Graph.Sources)
	into.Cohesion = &schemas.Cohesion{CMSOut: Similarity(out), CMSIn: Similarity(in)}
	links := float64(plex.Edges)
	if !directed {
		links *= 2
	}
	if n > 1 {
		into.Cohesion.EdgeDensity = links / float64(n*(n-1))
	}
	for u := range n {
		for v := range n {
			isPair := u < v || (directed && u > v)
			if !isPair || out[u][v/64]>>(v%64)&1 == 1 {
				continue
			}
			if len(into.MissingLinks) == MostMissingLinks {
				warn(fmt.Sprintf("only the first %d missing links are listed", MostMissingLinks))
				return
			}
			into.MissingLinks = append(into.MissingLinks, [2]string{plex.IDs[u], plex.IDs[v]})
		}
	}
}

// adjacency returns the neighbours of each member as a bitset, on the side of the graph that starts at first.
func adjacency(plex *group.Group, first int) [][]uint64 {
	n := len(plex.IDs)
	rows := make([][]uint64, n)
	for v := range rows {
		rows[v] = make([]uint64, n/64+1)
		for _, u := range plex.Graph.Neighbors(uint32(first + v)) {
			member := int(u) % n
			rows[v][member/64] |= 1 << (member % 64)
		}
	}
	return rows
}

// Similarity returns the mean Jaccard similarity over all ordered pairs of rows. Two empty rows count as 0.
func Similarity(rows [][]uint64) float64 {
	sum := 0.0
	for _, a := range rows {
		for _, b := range rows {
			var both, either int
			for i := range a {
				both += bits.OnesCount64(a[i] & b[i])
				either += bits.OnesCount64(a[i] | b[i])
			}
			sum += float64(both) / float64(max(either, 1))
		}
	}
	return sum / float64(len(rows)*len(rows))
}
