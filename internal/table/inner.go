package table

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/ids"
)

// innerGraph returns the edges that have both ends in the partition, and no hub at either. Its labels are the nodes.
// It calls leave for every other arc of its nodes.
func (p *Partition) innerGraph(leave func(node, arc int)) *graph.Graph {
	g := &graph.Graph{Offsets: []uint32{0}, Heads: make([]uint32, 0, len(p.heads))}
	if p.weights != nil {
		g.Weights = make([]int64, 0, len(p.heads))
	}
	var numbers [2]ids.Index
	for side := range numbers {
		numbers[side].Reset(len(p.Keys))
		for v, key := range p.Keys {
			if node := 2*v + side; p.offsets[node] < p.offsets[node+1] && !p.router.IsHub(key) {
				numbers[side].Add(key)
				g.Labels = append(g.Labels, uint32(node))
			}
		}
	}
	if p.Directed {
		g.Sources = len(numbers[0].Keys)
	}
	for _, label := range g.Labels {
		node := int(label)
		side := p.opposite(node % 2)
		first := uint32(side * g.Sources)
		for arc := p.offsets[node]; arc < p.offsets[node+1]; arc++ {
			number, inner := numbers[side].Find(p.heads[arc])
			if !inner {
				leave(node, arc)
				continue
			}
			g.Heads = append(g.Heads, first+number)
			if p.weights != nil {
				g.Weights = append(g.Weights, p.weights[arc])
			}
		}
		g.Offsets = append(g.Offsets, uint32(len(g.Heads)))
	}
	return g
}

// home returns the partition that holds the reverse of an arc, and whether the arc leads to a hub.
func (p *Partition) home(arc int) (part int, hub bool) {
	part, hub = p.router.find(p.heads[arc])
	switch {
	case hub:
		return p.Index, true
	case p.homes != nil:
		return p.router.owner(int(p.homes[arc])), false
	}
	return part, false
}

// countInner estimates the number of arcs whose reverse is in the partition too.
func (p *Partition) countInner() int64 {
	stride := len(p.heads)>>12 | 1
	inner := 0
	for arc := 0; arc < len(p.heads); arc += stride {
		if part, _ := p.home(arc); part == p.Index {
			inner += stride
		}
	}
	return int64(min(inner, len(p.heads)))
}

// Locality returns how well the partitions keep neighbours together: about 0 if no better than chance, and 1 if no
// edge leaves its partition.
func (t *Table) Locality() float64 {
	arcs := float64(2 * t.Edges())
	chance := 0.0
	for _, part := range t.Parts {
		share := float64(part.ArcCount) / arcs
		chance += share * share
	}
	if len(t.Parts) <= 1 {
		return 1
	}
	return (float64(t.InnerArcs)/arcs - chance) / (1 - chance)
}

// isInner reports whether an arc leads to a vertex of this partition that is no hub.
func (p *Partition) isInner(arc int) bool {
	part, hub := p.home(arc)
	return part == p.Index && !hub
}
