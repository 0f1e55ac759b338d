package flow

// start splits the edges of a network that has its prices, and chooses between pushing and pulling.
func (n *Network) start() {
	upward := n.pair()
	if n.isTight(upward) {
		n.orient()
		n.fill()
	} else {
		n.halve(upward)
		n.balance(upward)
	}
	if n.shouldPull() {
		n.mirror()
	}
}

// pair links each arc with its reverse. It returns each vertex's first arc to a higher vertex.
func (n *Network) pair() []uint32 {
	// Lists are sorted, so the arcs to lower vertices come first and are met in order from the other side.
	g, upward := n.g, n.current
	copy(upward, g.Offsets)
	for v := range uint32(g.Len()) {
		for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
			u := g.Heads[arc]
			n.reverse[arc], n.reverse[upward[u]] = upward[u], arc
			upward[u]++
		}
	}
	return upward
}

// halve splits every edge evenly.
func (n *Network) halve(upward []uint32) {
	g := n.g
	for v := range uint32(g.Len()) {
		for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
			c := n.capacity(arc)
			n.share[arc] = c / 2
			n.excess[v] += c / 2
			n.excess[g.Heads[arc]] += c - c/2
		}
	}
}

// balance lets each edge even out the excess of its two ends a few times. These sweeps read memory in order, and
// leave the pseudoflow only the long-range moves.
func (n *Network) balance(upward []uint32) {
	const sweeps = 4
	g := n.g
	share, excess := n.share, n.excess
	for sweep := 0; sweep < sweeps && n.Overloaded(); sweep++ {
		for v := range uint32(g.Len()) {
			own := excess[v]
			for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
				u, held := g.Heads[arc], share[arc]
				move := max(min((own-excess[u])>>1, held), held-n.capacity(arc))
				share[arc] = held - move
				own -= move
				excess[u] += move
			}
			excess[v] = own
		}
	}
	for v := range uint32(g.Len()) {
		for arc := upward[v]; arc < g.Offsets[v+1]; arc++ {
			share[n.reverse[arc]] = n.capacity(arc) - share[arc]
		}
	}
}
