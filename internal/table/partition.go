package table

// Partition is one partition in memory. Side s of vertex v is the node 2v+s.
type Partition struct {
	Shape
	Index int
	// Keys ascends. Names is nil if no key is hashed.
	Keys  []uint64
	Names []string
	// marked is a flag that steps set on vertices.
	marked []bool
	// labels is nil unless the shape has them.
	labels []uint64
	// offsets delimits the arcs of each node. The heads of each node ascend, unless it is a hub.
	offsets []int
	heads   []uint64
	weights []int64
	states  []uint64
	// homes holds the partition of each arc's head in a regrouped table, before any merging.
	homes []uint32

	// Found is what the latest Send has found.
	Found Found
	// support and shells are what the latest Apply has found, for the summary.
	support map[uint64][]Support
	shells  map[int64]Shell

	router *Router
	// measures holds stride numbers for each node.
	measures []int64
	stride   int
}

// Arcs visits the arcs of one side of a vertex.
func (p *Partition) Arcs(v, side int, visit func(head uint64, weight int64)) {
	for arc := p.offsets[2*v+side]; arc < p.offsets[2*v+side+1]; arc++ {
		visit(p.heads[arc], p.weight(arc))
	}
}

// HasArcs reports whether one side of a vertex has arcs here. It needs only the file of the vertices.
func (p *Partition) HasArcs(v, side int) bool { return p.offsets[2*v+side] < p.offsets[2*v+side+1] }

// Edges visits each edge whose source lies here. Over all partitions that is every edge once.
func (p *Partition) Edges(visit func(v int, head uint64, weight int64)) {
	for v, key := range p.Keys {
		for arc := p.offsets[2*v]; arc < p.offsets[2*v+1]; arc++ {
			if p.Directed || key < p.heads[arc] {
				visit(v, p.heads[arc], p.weight(arc))
			}
		}
	}
}

func (p *Partition) weight(arc int) int64 {
	if p.weights == nil {
		return 1
	}
	return p.weights[arc]
}

// Name returns the text of a vertex whose key is hashed.
func (p *Partition) Name(v int) string {
	if p.Names == nil {
		return ""
	}
	return p.Names[v]
}

// filter keeps the arcs that keep accepts, in order, and reports whether any went.
func (p *Partition) filter(keep func(node, arc int) bool) bool {
	kept, arc := 0, 0
	for node := range 2 * len(p.Keys) {
		for end := p.offsets[node+1]; arc < end; arc++ {
			if !keep(node, arc) {
				continue
			}
			p.heads[kept] = p.heads[arc]
			if p.weights != nil {
				p.weights[kept] = p.weights[arc]
			}
			if p.states != nil {
				p.states[kept] = p.states[arc]
			}
			if p.homes != nil {
				p.homes[kept] = p.homes[arc]
			}
			kept++
		}
		p.offsets[node+1] = kept
	}
	p.heads = p.heads[:kept]
	p.weights = p.weights[:min(kept, len(p.weights))]
	p.states = p.states[:min(kept, len(p.states))]
	p.homes = p.homes[:min(kept, len(p.homes))]
	return kept < arc
}

// dropVertices removes the vertices that gone accepts, which must have no arcs, and reports whether any went.
func (p *Partition) dropVertices(gone func(v int) bool) bool {
	kept, all := 0, len(p.Keys)
	for v := range all {
		if gone(v) {
			continue
		}
		p.Keys[kept] = p.Keys[v]
		p.marked[kept] = p.marked[v]
		p.offsets[2*kept+1] = p.offsets[2*v+1]
		p.offsets[2*kept+2] = p.offsets[2*v+2]
		if p.Names != nil {
			p.Names[kept] = p.Names[v]
		}
		if p.labels != nil {
			p.labels[kept] = p.labels[v]
		}
		kept++
	}
	p.Keys = p.Keys[:kept]
	p.marked = p.marked[:kept]
	p.offsets = p.offsets[:2*kept+1]
	p.Names = p.Names[:min(kept, len(p.Names))]
	p.labels = p.labels[:min(kept, len(p.labels))]
	return kept < all
}
