// A graph is tight if its vertices are in an order in which each has about as many edges to later ones as it can carry.
// Trees, bands, grids and Barabási-Albert graphs are, in the order of a peel. Giving each edge to its lower end is then
// nearly the answer: most vertices have a sliver of excess, and a few late ones have much room.

package flow

// isTight takes each vertex's first arc to a higher one.
func (n *network[S]) isTight(upward []uint32) bool {
	g := n.g
	for v := range uint32(g.Len()) {
		held := int64(0)
		for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
			held += n.capacity(arc)
		}
		if price := -n.excess[v]; held-held/16 > price {
			return false
		}
	}
	return true
}

// orient gives each edge to its lower end.
func (n *network[S]) orient() {
	g := n.g
	for v := range uint32(g.Len()) {
		held := int64(0)
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			c := n.capacity(arc)
			if g.Heads[arc] < v {
				c = 0
			}
			n.share[arc] = S(c)
			held += c
		}
		n.excess[v] += held
	}
}

// demand is a step of a path in fill: a vertex, what it was asked for, and what it has yet to find of that.
type demand struct {
	v             uint32
	asked, wanted int64
}

// fill lets each vertex with room draw excess from lower vertices, depth first: a blocking flow (Dinitz 1970) on
// the acyclic orientation. The lowest draws first, because the fewest can reach it. This is only a start, so it
// stops after a pass's worth of steps.
func (n *network[S]) fill() {
	g, steps := n.g, len(n.share)
	current := n.scratch
	copy(current, g.Offsets)
	dry := make([]bool, g.Len())
	var path []demand
	for root := range uint32(g.Len()) {
		if room := -n.excess[root]; room > 0 {
			path = append(path, demand{root, room, room})
		}
		for ; len(path) > 0; steps-- {
			d := path[len(path)-1]
			if d.wanted > 0 && steps > 0 {
				if arc, found := n.supplier(d.v, current, dry); found {
					u, asked := g.Heads[arc], min(d.wanted, n.capacity(arc)-int64(n.share[arc]))
					path = append(path, demand{u, asked, asked - min(asked, max(n.excess[u], 0))})
					continue
				}
				dry[d.v] = true
			}
			path = path[:len(path)-1]
			if len(path) > 0 {
				asker, move := &path[len(path)-1], d.asked-d.wanted
				arc := current[asker.v]
				n.share[arc] += S(move)
				n.share[n.reverse(asker.v, arc)] -= S(move)
				n.excess[asker.v] += move
				n.excess[d.v] -= move
				asker.wanted -= move
			}
		}
	}
}

// supplier advances the current arc of v to a lower vertex that holds part of the edge and isn't dry.
func (n *network[S]) supplier(v uint32, current []uint32, dry []bool) (uint32, bool) {
	g := n.g
	for arc := current[v]; arc < g.Offsets[v+1] && g.Heads[arc] < v; arc++ {
		if !dry[g.Heads[arc]] && int64(n.share[arc]) < n.capacity(arc) {
			current[v] = arc
			return arc, true
		}
	}
	return 0, false
}
