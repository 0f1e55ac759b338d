package table

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/flow"
)

// Share is the split of a deleted edge between its ends. No deleted vertex holds more than its price in all, and a
// vertex that stays holds nothing. So the shares of a round are its part of a certificate. An edge whose ends are
// deleted in the same round by two partitions has a share from each, and either serves.
type Share struct {
	Key  uint64 `parquet:"key"`
	Name string `parquet:"name"`
	Head uint64 `parquet:"head"`
	// Own and Other are what Key and Head hold. They add up to the weight times Scale.
	Own   int64 `parquet:"own"`
	Other int64 `parquet:"other"`
	Scale int64 `parquet:"scale"`
}

// Recording says for which deleted edges a round records a Share.
type Recording int

// The kinds of Recording.
const (
	RecordNone Recording = iota
	// RecordCut leaves out what the degrees alone delete. A verifier deletes that too, as long as no earlier round
	// has deleted more than the degrees would.
	RecordCut
	RecordAll
)

// recordWhole gives a node the whole of the arcs that pass.
func (p *Partition) recordWhole(node int, scale int64, passes func(arc int) bool) {
	for arc := p.offsets[node]; arc < p.offsets[node+1]; arc++ {
		if passes(arc) {
			share := Share{Key: p.Keys[node/2], Name: p.Name(node / 2), Head: p.heads[arc], Own: p.weight(arc) * scale, Scale: scale}
			p.Found.Shares = append(p.Found.Shares, share)
		}
	}
}

// recordCut records the edges of the vertices that a cut of the inner graph g deletes.
func (p *Partition) recordCut(g *graph.Graph, network *flow.Network, scale int64) {
	held := network.Shares()
	for v := range uint32(g.Len()) {
		if network.OnSourceSide(v) {
			continue
		}
		node := int(g.Labels[v])
		p.recordWhole(node, scale, func(arc int) bool { return !p.isInner(arc) })
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			if u < v && !network.OnSourceSide(u) {
				continue // u has recorded it
			}
			share := Share{Key: p.Keys[node/2], Name: p.Name(node / 2), Head: p.Keys[g.Labels[u]/2], Own: held[arc], Scale: scale}
			share.Other = g.ArcWeight(arc)*scale - share.Own
			p.Found.Shares = append(p.Found.Shares, share)
		}
	}
}

// recordPeel gives each edge of a deleted node to the end that went first. The order counts from 1.
func (p *Partition) recordPeel(order []uint64) {
	for node, place := range order {
		if place == 0 {
			continue
		}
		hub := p.router.IsHub(p.Keys[node/2])
		p.recordWhole(node, 1, func(arc int) bool {
			if hub || !p.isInner(arc) {
				return true
			}
			v, _ := p.find(p.heads[arc])
			return order[2*v] == 0 || order[2*v] > place
		})
	}
}
