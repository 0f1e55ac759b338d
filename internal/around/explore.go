package around

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/ids"
)

const (
	// Four rounds reach a ring with two sides: its seeds, some targets, the sources, and the other targets. A large and
	// sparse one needs a fifth.
	leastRounds, mostRounds = 4, 5
	// A round asks for the edges of so many new nodes, and keeps so many of them.
	roundNodes, roundArcs = 1 << 13, 1 << 18
	steps, restart        = 6, 0.15
	wholeMass             = 1 << 56
)

// arc leads from an explored node.
type arc struct {
	tail, head uint32
	weight     int64
}

// reach is what is known of a node.
type reach struct {
	// mass is its PageRank so far.
	mass int64
	// edges and degree are 0 until it has been asked for.
	edges, degree int64
	isSeed        bool
}

func (r reach) rank() float64 { return float64(r.mass) / float64(r.degree) }

type explorer struct {
	engine *engine.Engine
	nodes  *engine.Nodes
	known  []reach
	arcs   []arc
}

func (x *explorer) add(id ids.ID, end int) uint32 {
	node := x.nodes.Add(id, end)
	x.known = append(x.known, make([]reach, x.nodes.Len()-len(x.known))...)
	return node
}

// frontier returns the nodes to ask for next: at first the seeds, and then the new ones of the most mass.
func (x *explorer) frontier() []uint32 {
	if x.arcs == nil {
		return x.best(len(x.known), func(r reach) bool { return r.isSeed && !isAsked(r) }, x.byID)
	}
	return x.best(roundNodes, func(r reach) bool { return r.mass > 0 && !isAsked(r) }, x.byMass)
}

// round explores a frontier. It returns the edges at that and at some known nodes.
func (x *explorer) round(ctx context.Context, frontier, known []uint32) (engine.Touching, error) {
	asked, _ := x.subset(slices.Concat(frontier, known))
	touching, err := x.engine.Scans.Touching(ctx, "around", asked)
	if err != nil {
		return nil, err
	}
	set, places := x.subset(frontier)
	edges, degrees, err := touching.Degrees(set)
	if err != nil {
		return nil, err
	}
	for number := range set.All {
		r := &x.known[frontier[places[number]]]
		r.edges, r.degree = edges[number], degrees[number]
	}
	err = x.follow(x.nearest(frontier, roundArcs), touching)
	x.spread()
	return touching, err
}

// nearest returns by rank those of some nodes that have edges, as far as those are so many in all. Seeds always stay.
// Hubs come last, and would spread their mass too thinly to matter.
func (x *explorer) nearest(nodes []uint32, room int64) []uint32 {
	nodes = slices.DeleteFunc(slices.Clone(nodes), func(node uint32) bool { return !isAsked(x.known[node]) })
	slices.SortFunc(nodes, x.byRank)
	others := 0
	return slices.DeleteFunc(nodes, func(node uint32) bool {
		r := x.known[node]
		stays := r.isSeed || others == 0 || r.edges <= room
		if stays {
			others += gather.OneIf(!r.isSeed)
			room -= r.edges * int64(gather.OneIf(!r.isSeed))
		}
		return !stays
	})
}

func isAsked(r reach) bool { return r.edges > 0 }

// subset numbers some nodes anew, and returns the place in the list for each new number.
func (x *explorer) subset(nodes []uint32) (set *engine.Nodes, places []uint32) {
	set = x.engine.Input.NewNodes()
	places = make([]uint32, 2*len(nodes))
	for place, node := range nodes {
		places[set.Add(x.nodes.ID(node))] = uint32(place)
	}
	return set, places
}

// best returns the first nodes in some order that pass a test.
func (x *explorer) best(most int, passes func(reach) bool, order func(u, v uint32) int) (nodes []uint32) {
	for node, r := range x.known {
		if passes(r) {
			nodes = append(nodes, uint32(node))
		}
	}
	slices.SortFunc(nodes, order)
	return nodes[:min(len(nodes), most)]
}

func (x *explorer) byMass(u, v uint32) int {
	if order := cmp.Compare(x.known[v].mass, x.known[u].mass); order != 0 {
		return order
	}
	return x.byID(u, v)
}

func (x *explorer) byRank(u, v uint32) int {
	a, b := x.known[u], x.known[v]
	if order := cmp.Or(gather.OneIf(b.isSeed)-gather.OneIf(a.isSeed), cmp.Compare(b.rank(), a.rank())); order != 0 {
		return order
	}
	return x.byID(u, v)
}

func (x *explorer) byID(u, v uint32) int {
	a, sideOfA := x.nodes.ID(u)
	b, sideOfB := x.nodes.ID(v)
	return cmp.Or(gather.OneIf(b.Before(a))-gather.OneIf(a.Before(b)), sideOfA-sideOfB)
}

// follow keeps the arcs of some nodes or, if they are too many, a sample.
func (x *explorer) follow(nodes []uint32, touching engine.Touching) error {
	arcs := int64(0)
	for _, node := range nodes {
		arcs += x.known[node].edges
	}
	stride := uint64(1 + arcs/(2*roundArcs))
	set, places := x.subset(nodes)
	return touching.Arcs(set, func(number uint32, head ids.ID, weight int64) {
		if stride == 1 || ids.Mix(head.Key)%stride == 0 {
			x.arcs = append(x.arcs, arc{nodes[places[number]], x.add(head, 1-int(number%2)), weight})
		}
	})
}

// spread works out the masses. A walk ends where it leaves the explored nodes.
func (x *explorer) spread() {
	seeds := x.best(len(x.known), func(r reach) bool { return r.isSeed && isAsked(r) }, x.byID)
	walking := make([]int64, len(x.known))
	for _, seed := range seeds {
		walking[seed] = wholeMass / int64(len(seeds))
	}
	perWeight := make([]float64, len(x.known))
	for step := 0; step <= steps; step++ {
		for node := range x.known {
			r := &x.known[node]
			r.mass = r.mass*int64(min(step, 1)) + walking[node]
			perWeight[node] = (1 - restart) * float64(walking[node]) / float64(max(r.degree, 1))
		}
		clear(walking)
		for _, a := range x.arcs {
			walking[a.head] += int64(perWeight[a.tail] * float64(a.weight))
		}
	}
}
