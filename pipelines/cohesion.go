package pipelines

import (
	"fmt"
	"math/bits"

	"github.com/pithgraph/pith/schemas"
)

// describePlex adds the cohesion figures of Gao et al., and the links that the plex lacks.
func (r *run) describePlex(g *group, into *schemas.Subgraph) {
	const mostMembers, mostMissing = 5000, 1 << 20
	n, shift := len(g.ids), g.graph.Sources
	if n > mostMembers {
		r.warn(fmt.Sprintf("the plex has more than %d members, so its cohesion and missing links are left out", mostMembers))
		return
	}
	var rows [2][][]uint64
	for side := range rows {
		for v := range n {
			row := make([]uint64, n/64+1)
			for _, u := range g.graph.Neighbors(uint32(v + side*shift)) {
				row[int(u)%n/64] |= 1 << (int(u) % n % 64)
			}
			rows[side] = append(rows[side], row)
		}
	}
	into.Cohesion = &schemas.Cohesion{CMSOut: similarity(rows[0]), CMSIn: similarity(rows[1])}
	if links := float64(g.edges); n > 1 {
		if shift == 0 {
			links *= 2
		}
		into.Cohesion.EdgeDensity = links / float64(n*(n-1))
	}
	for u := range n {
		for v := range n {
			if u == v || shift == 0 && v < u || rows[0][u][v/64]>>(v%64)&1 == 1 {
				continue
			}
			if len(into.MissingLinks) == mostMissing {
				r.warn(fmt.Sprintf("only the first %d missing links are listed", mostMissing))
				return
			}
			into.MissingLinks = append(into.MissingLinks, [2]string{g.ids[u], g.ids[v]})
		}
	}
}

// similarity returns the mean Jaccard similarity over all ordered pairs of rows. Two empty rows count as 0.
func similarity(rows [][]uint64) float64 {
	sum := 0.0
	for _, a := range rows {
		for _, b := range rows {
			both, either := 0, 0
			for i := range a {
				both, either = both+bits.OnesCount64(a[i]&b[i]), either+bits.OnesCount64(a[i]|b[i])
			}
			sum += float64(both) / float64(max(either, 1))
		}
	}
	return sum / float64(len(rows)*len(rows))
}
