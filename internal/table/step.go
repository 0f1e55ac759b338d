package table

import (
	"context"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/solve/local"
)

// Step is what one round does. Exactly one field is set.
//
// A round has two halves. First each partition gives each node a signal, and sends those that aren't zero to the
// partitions of the node's neighbours. Then each partition updates every arc from the signals of its two ends.
// Both arcs of an edge see the same two signals, so they stay in step without the edge ever moving.
type Step struct {
	Peel        *Peel        `json:"Peel,omitempty"`
	Product     *Product     `json:"Product,omitempty"`
	Spread      *Spread      `json:"Spread,omitempty"`
	Around      *Around      `json:"Around,omitempty"`
	Guess       *Guess       `json:"Guess,omitempty"`
	Select      *Select      `json:"Select,omitempty"`
	Balance     *Balance     `json:"Balance,omitempty"`
	Flow        *Flow        `json:"Flow,omitempty"`
	Label       *Label       `json:"Label,omitempty"`
	Estimate    *Estimate    `json:"Estimate,omitempty"`
	HighestCore *HighestCore `json:"HighestCore,omitempty"`
	// Move has no Apply, but a second half of its own.
	Move *Move `json:"Move,omitempty"`
}

// Change says which of a partition's files a round has outdated.
type Change int

// The kinds of Change.
const (
	Unchanged Change = iota
	ChangedVertices
	// ChangedArcs outdates both.
	ChangedArcs
)

// Found is what the first half of a round has found in a partition.
type Found struct {
	Groups []local.Group
	Shares []Share
}

type signaller interface {
	// signal fills in the signal of each node.
	signal(ctx context.Context, p *Partition, signals []uint64) error
}

type rule interface {
	signaller
	// apply changes the arcs. The partition already has its new shape.
	apply(p *Partition, inbox *Inbox) Change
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
	case s.Flow != nil:
		return s.Flow
	case s.Label != nil:
		return s.Label
	case s.Estimate != nil:
		return s.Estimate
	case s.HighestCore != nil:
		return s.HighestCore
	}
	return s.Peel
}

func (s Step) signaller() signaller {
	if s.Move != nil {
		return s.Move
	}
	return s.rule()
}

// After returns the shape of a table after the step.
func (s Step) After(before Shape) Shape {
	shape := Shape{Layout: before.Layout, Directed: before.Directed, Weighted: before.Weighted, Regrouped: before.Regrouped}
	switch {
	case s.Guess != nil:
		shape.Guesses = len(s.Guess.Drop)
	case s.Balance != nil:
		shape.Balanced = true
		shape.LoadBits = s.Balance.LoadBits
	case s.Flow != nil:
		shape.HasCases = len(s.Flow.Prices) > 1
	case s.Label != nil:
		shape.Labels = CommunityLabels
	case s.Estimate != nil:
		shape.Labels = CoreLabels
	case s.Move != nil:
		return s.Move.After(before)
	}
	return shape
}

// Send is the first half of a round. Hubs holds the whole measures of the table's hubs. They may be from an
// earlier round of the same peel: a degree that is too high only keeps a hub a little longer.
func (s Step) Send(ctx context.Context, p *Partition, router *Router, hubs []Hub, send func(part, side int, key, signal uint64)) error {
	p.router = router
	p.Found = Found{}
	p.measure()
	for _, hub := range hubs {
		if v, here := p.find(hub.Key); here {
			copy(p.measures[2*v*p.stride:], hub.Measures)
		}
	}
	signals := make([]uint64, 2*len(p.Keys))
	if err := s.signaller().signal(ctx, p, signals); err != nil {
		return err
	}
	told := make([]int, len(router.Starts)) // the last node, plus one, that each partition has heard of
	for node, signal := range signals {
		if signal == 0 {
			continue
		}
		key := p.Keys[node/2]
		told[p.Index] = node + 1
		send(p.Index, node%2, key, signal)
		if router.IsHub(key) {
			continue // the other ends of its arcs lie here
		}
		untold := len(told) - 1
		for arc := p.offsets[node]; arc < p.offsets[node+1] && untold > 0; arc++ {
			if part, _ := p.home(arc); told[part] != node+1 {
				told[part] = node + 1
				untold--
				send(part, node%2, key, signal)
			}
		}
	}
	return nil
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

// Apply is the second half of a round.
func (s Step) Apply(p *Partition, router *Router, inbox *Inbox) Change {
	p.router = router
	p.Shape = s.After(p.Shape)
	change := s.rule().apply(p, inbox)
	if p.states != nil && !p.hasStates() {
		p.states = nil
		change = ChangedArcs
	}
	if p.Labels == NoLabels {
		p.labels = nil
	}
	keepIsolated := s.Peel != nil && s.Peel.KeepIsolated
	start := 0 // of the arcs of v; dropVertices overwrites the offsets behind it
	dropped := p.dropVertices(func(v int) bool {
		isolated := start == p.offsets[2*v+2]
		start = p.offsets[2*v+2]
		spared := keepIsolated && inbox.get(0, p.Keys[v]) == 0
		return isolated && !spared
	})
	if dropped {
		return max(change, ChangedVertices)
	}
	return change
}

// changeOf returns the Change of a step that may have deleted arcs.
func changeOf(deleted bool) Change {
	if deleted {
		return ChangedArcs
	}
	return Unchanged
}
