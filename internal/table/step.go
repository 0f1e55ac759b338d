package table

import "github.com/pithgraph/pith/internal/ids"

// Step is what one round does. Exactly one field is set.
//
// A round has two halves. First each partition gives each node a signal, and sends those that aren't zero to the
// partitions of the node's neighbours. Then each partition updates every arc from the signals of its two ends.
// Both arcs of an edge see the same two signals, so they stay in step without the edge ever moving.
type Step struct {
	Peel    *Peel    `json:"Peel,omitempty"`
	Product *Product `json:"Product,omitempty"`
	Spread  *Spread  `json:"Spread,omitempty"`
	Around  *Around  `json:"Around,omitempty"`
	Guess   *Guess   `json:"Guess,omitempty"`
	Select  *Select  `json:"Select,omitempty"`
	Balance *Balance `json:"Balance,omitempty"`
}

type rule interface {
	// signal fills in the signal of each node.
	signal(p *Partition, signals []uint64)
	// apply changes the arcs, and reports whether anything changed. The partition already has its new shape.
	apply(p *Partition, inbox *Inbox) bool
}

func (s Step) rule() rule {
	switch {
	case s.Product != nil:
		return s.Product
	case s.Spread != nil:
		return s.Spread
	case s.Around != nil:
		return s.Around
	case s.Guess != nil:
		return s.Guess
	case s.Select != nil:
		return s.Select
	case s.Balance != nil:
		return s.Balance
	}
	return s.Peel
}

// After returns the shape of a table after the step.
func (s Step) After(shape Shape) Shape {
	shape.Guesses = 0
	shape.Balanced = false
	shape.LoadBits = 0
	if s.Guess != nil {
		shape.Guesses = len(s.Guess.Drop)
	} else if s.Balance != nil {
		shape.Balanced = true
		shape.LoadBits = s.Balance.LoadBits
	}
	return shape
}

// Send is the first half of a round. Hubs holds the whole measures of the table's hubs. They may be from an
// earlier round of the same peel: a degree that is too high only keeps a hub a little longer.
func (s Step) Send(p *Partition, router *Router, hubs []Hub, send func(part, side int, key, signal uint64)) {
	p.router = router
	p.measure()
	for _, hub := range hubs {
		if v, here := p.find(hub.Key); here {
			copy(p.measures[2*v*p.stride:], hub.Measures)
		}
	}
	signals := make([]uint64, 2*len(p.Keys))
	s.rule().signal(p, signals)
	told := make([]int, len(router.Starts)) // the last node, plus one, that each partition has heard of
	for node, signal := range signals {
		if signal == 0 {
			continue
		}
		key := p.Keys[node/2]
		untold := len(told) - 1
		told[p.Index] = node + 1
		send(p.Index, node%2, key, signal)
		for arc := p.offsets[node]; arc < p.offsets[node+1] && untold > 0; arc++ {
			if _, part := router.Homes(key, p.heads[arc]); told[part] != node+1 {
				told[part] = node + 1
				untold--
				send(part, node%2, key, signal)
			}
		}
	}
}

// Inbox holds the signals that have reached a partition.
type Inbox struct {
	keys    [2]ids.Index
	signals [2][]uint64
}

// Put records a signal.
func (in *Inbox) Put(side int, key, signal uint64) {
	if _, isNew := in.keys[side].Add(key); isNew {
		in.signals[side] = append(in.signals[side], signal)
	}
}

func (in *Inbox) get(side int, key uint64) uint64 {
	if number, ok := in.keys[side].Find(key); ok {
		return in.signals[side][number]
	}
	return 0
}

// exchange keeps the arcs that keep accepts, given the signals of their two ends.
func (p *Partition) exchange(inbox *Inbox, keep func(node, arc int, own, other uint64) bool) bool {
	last := -1 // the node that own and opposite belong to
	var own uint64
	var opposite int
	return p.filter(func(node, arc int) bool {
		if node != last {
			last = node
			own = inbox.get(node%2, p.Keys[node/2])
			opposite = p.opposite(node % 2)
		}
		return keep(node, arc, own, inbox.get(opposite, p.heads[arc]))
	})
}

// Apply is the second half of a round. It reports whether the partition changed. If the step records the vertices
// that leave, it returns them too, without hubs.
func (s Step) Apply(p *Partition, router *Router, inbox *Inbox) (changed bool, left *Partition) {
	p.router = router
	p.Shape = s.After(p.Shape)
	changed = s.rule().apply(p, inbox)
	if p.states != nil && p.Guesses == 0 && !p.Balanced {
		p.states = nil
		changed = true
	}
	left = &Partition{offsets: []int{0}}
	keepIsolated := s.Peel != nil && s.Peel.KeepIsolated
	start := 0 // of the arcs of v; dropVertices overwrites the offsets behind it
	dropped := p.dropVertices(func(v int) bool {
		isolated := start == p.offsets[2*v+2]
		start = p.offsets[2*v+2]
		if !isolated {
			return false
		}
		if keepIsolated && inbox.get(0, p.Keys[v]) == 0 {
			return false
		}
		if s.Peel != nil && s.Peel.Record && !router.IsHub(p.Keys[v]) {
			left.Keys = append(left.Keys, p.Keys[v])
			left.Names = append(left.Names, p.Name(v))
			left.marked = append(left.marked, false)
			left.offsets = append(left.offsets, 0, 0)
		}
		return true
	})
	return changed || dropped, left
}
