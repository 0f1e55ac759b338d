// A screen drops most of what a cut of a bipartite graph would, in about one pass and with no network.
//
// The side of the lower price are the spokes, and the others the hubs. A light vertex can hold all its edges, and does.
// Each other spoke holds the whole of its edges to kept hubs. Of its edges to the hubs in doubt, it holds as much as its
// price allows, the same part of each, and the hubs hold the rest. A vertex that is over its price is kept, and then
// holds nothing for the others.
//
// Invariant at the end: each dropped vertex holds at most its price, and all its edges to kept ones. So the edges that
// touch any set of dropped vertices weigh no more than its prices, as beyond a cut.

package flow

import (
	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
)

// Screen returns a subgraph that holds every set in which each part touches edges that weigh more than its prices. Those
// are for a source and for a target, and a weight of 1 pays scale, which is that of ScaleFor. It returns g if too little would go.
func Screen(g *graph.Graph, prices [2]int64, scale int64) *graph.Graph {
	s := newScreen(g, prices, scale)
	for s.spokes = s.heavySpokes(); len(s.spokes) > 0; s.settle() {
		for _, u := range s.spokes {
			s.spread(u)
		}
		if 4*s.keptArcs > 3*s.heavyArcs || s.steps > 3*g.Edges() {
			return g
		}
	}
	return g.Induce(s.keep)
}

// Sift is Prune with a Screen, if g is bipartite.
func Sift(g *graph.Graph, costs exact.Costs, density exact.Fraction) *graph.Graph {
	if g.Sources == 0 {
		return Prune(g, costs, density)
	}
	scale := ScaleFor(g.Weight())
	justBelow := func(cost int64) int64 {
		return max(exact.Ceil(exact.Mul(density.Rat(), exact.Int(cost), exact.Int(scale)))-1, 0)
	}
	g = Screen(g, [2]int64{justBelow(costs.Source), justBelow(costs.Target)}, scale)
	return Prune(g, costs, density)
}

type screen struct {
	g                           *graph.Graph
	firstSpoke, lastSpoke       uint32
	spokePrice, hubPrice, scale int64
	// heavy marks the hubs that aren't light.
	heavy, keep []bool
	loads       []load
	// spokes lists those that have yet to spread their edges, and hubs the kept ones that their spokes have yet to learn of.
	spokes, hubs []uint32
	// heavyArcs and keptArcs count the arcs of hubs, and steps those that were spread along.
	heavyArcs, keptArcs, steps int
}

type load struct {
	// held is a hub's load, and the weight of a spoke's edges to kept hubs.
	held int64
	// passed is what a spoke leaves to the hubs in doubt, of each unit of weight.
	passed int32
	// waiting tells that a spoke is listed, or will never need to be.
	waiting bool
}

func newScreen(g *graph.Graph, prices [2]int64, scale int64) *screen {
	n := uint32(g.Len())
	s := &screen{g: g, scale: scale, heavy: make([]bool, n), keep: make([]bool, n), loads: make([]load, n)}
	s.spokePrice, s.hubPrice = min(prices[0], prices[1]), max(prices[0], prices[1])
	s.firstSpoke, s.lastSpoke = 0, uint32(g.Sources)
	firstHub, lastHub := uint32(g.Sources), n
	if prices[0] > prices[1] {
		s.firstSpoke, s.lastSpoke, firstHub, lastHub = firstHub, lastHub, s.firstSpoke, s.lastSpoke
	}
	for v := firstHub; v < lastHub; v++ {
		if g.Degree(v)*scale > s.hubPrice {
			s.heavy[v] = true
			s.heavyArcs += len(g.Neighbors(v))
		}
	}
	return s
}

// heavySpokes lists the spokes that aren't light.
func (s *screen) heavySpokes() (spokes []uint32) {
	for u := s.firstSpoke; u < s.lastSpoke && s.heavyArcs > 0; u++ {
		s.loads[u].waiting = true
		if s.g.Degree(u)*s.scale > s.spokePrice {
			spokes = append(spokes, u)
		}
	}
	return spokes
}

// spread leaves to the hubs in doubt what a spoke can't hold. That never falls as more hubs are kept.
func (s *screen) spread(u uint32) {
	g, spoke := s.g, &s.loads[u]
	room := s.spokePrice - spoke.held*s.scale
	inDoubt := g.DegreeWithin(u, s.heavy) - spoke.held
	if inDoubt*s.scale <= room {
		return
	}
	passed := s.scale - max(room, 0)/max(inDoubt, 1)
	more := passed - int64(spoke.passed)
	s.keep[u] = room < 0
	spoke.waiting = room < 0
	spoke.passed = int32(passed)
	if more == 0 {
		return
	}
	first := g.Offsets[u]
	for i, v := range g.Neighbors(u) {
		hub := &s.loads[v]
		hub.held += more * g.ArcWeight(first+uint32(i))
		if hub.held > s.hubPrice && !s.keep[v] {
			s.keep[v] = true
			s.hubs = append(s.hubs, v)
			s.keptArcs += len(g.Neighbors(v))
		}
	}
	s.steps += len(g.Neighbors(u))
}

// settle hands the edges of the newly kept hubs to their spokes, and lists those.
func (s *screen) settle() {
	g := s.g
	s.spokes = s.spokes[:0]
	inMemoryOrder(g, s.hubs)
	for _, v := range s.hubs {
		first := g.Offsets[v]
		for i, u := range g.Neighbors(v) {
			spoke := &s.loads[u]
			spoke.held += g.ArcWeight(first + uint32(i))
			if !spoke.waiting {
				spoke.waiting = true
				s.spokes = append(s.spokes, u)
			}
		}
	}
	s.hubs = s.hubs[:0]
	inMemoryOrder(g, s.spokes)
}
