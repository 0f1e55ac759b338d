// Flow peeling. Degree peeling deletes a vertex whose edges weigh less than its price. Flow peeling deletes a whole
// set whose edges weigh less than its prices.
//
// A partition counts an edge that leaves it as belonging to its own end. One maximum flow then finds the largest set
// C of its vertices that maximises inner(C) + leaving(C) − price(C), and the others are deleted.
//
// Invariant: nothing is lost of a group in which every subset R touches edges of weight at least price(R). Adding
// such a group's missing vertices to C could not lower the value of C, and C is the largest. An optimum is such a
// group when the prices stand for at most its density, or else dropping R would improve it.
//
// Cost: for each partition, a maximum flow on its core. With many cases, a few flows on ever smaller cores.

package table

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/local"
)

// MaxCases is how many sets of prices can share a table: one for each bit of an arc's state.
const MaxCases = 64

// Flow is one round of flow peeling, for several cases at once. An arc's state marks the cases that have deleted
// one of its ends, and the arc leaves the table once all have.
type Flow struct {
	// Prices holds the price of a source and of a target in each case. Neighbouring cases should be alike.
	Prices [][2]int64 `json:"Prices"`
	// Scale is the price that a weight of 1 pays. No degree times Scale may reach 2^61, nor may a price.
	Scale int64 `json:"Scale"`
	// Parents gives the case of the previous round that each case goes on from. Without it, all arcs are live.
	Parents []int `json:"Parents,omitempty"`
	// Hasty spares the cuts for single cases where what a wider range has kept can pay their prices as a whole.
	Hasty bool `json:"Hasty,omitempty"`
	// Shares says for which deleted edges the round records the split. That is for a single case.
	Shares Recording `json:"Shares,omitempty"`
	// Wish asks for local groups of at least the density Least, among what each partition keeps.
	Wish  local.Wish `json:"Wish"`
	Least float64    `json:"Least"`
}

// Again returns the round that goes on from this one at the same prices.
func (s Flow) Again() Flow {
	if s.Shares == RecordCut {
		s.Shares = RecordAll
	}
	if len(s.Prices) > 1 {
		s.Hasty = false
		s.Parents = make([]int, len(s.Prices))
		for i := range s.Parents {
			s.Parents[i] = i
		}
	}
	return s
}

// allOf returns the mask of the first n cases.
func allOf(n int) uint64 { return math.MaxUint64 >> (MaxCases - n) }

// inherit returns a function from an arc's state to the cases of this round in which it is live.
func (s *Flow) inherit(p *Partition) func(arc int) uint64 {
	if s.Parents == nil || p.states == nil {
		all := allOf(len(s.Prices))
		return func(int) uint64 { return all }
	}
	var children [MaxCases]uint64
	for child, parent := range s.Parents {
		children[parent] |= 1 << child
	}
	// The arcs of a node mostly have the same state.
	lastState := uint64(math.MaxUint64)
	lastLive := uint64(0)
	return func(arc int) uint64 {
		if state := p.states[arc]; state != lastState {
			lastState = state
			lastLive = 0
			for rest := ^state; rest != 0; rest &= rest - 1 {
				lastLive |= children[bits.TrailingZeros64(rest)]
			}
		}
		return lastLive
	}
}

// leavingArcs is the weight of some arcs of a node that leave the partition, and the cases in which they are live.
type leavingArcs struct {
	live   uint64
	weight int64
}

// flowPeel is the state of a Flow in one partition. Its slices go by node.
type flowPeel struct {
	step *Flow
	p    *Partition
	// leaving[starts[node]:ends[node]] are the node's arcs that leave.
	leaving      []leavingArcs
	starts, ends []int32
	// live holds the cases in which a node was live before the round, and kept those in which it stays.
	live, kept []uint64
}

func (s *Flow) signal(ctx context.Context, p *Partition, gone []uint64) error {
	f := &flowPeel{step: s, p: p, starts: make([]int32, len(gone)), ends: make([]int32, len(gone))}
	f.live = make([]uint64, len(gone))
	f.kept = make([]uint64, len(gone))
	liveCases := s.inherit(p)
	for node := range gone {
		for arc := p.offsets[node]; arc < p.offsets[node+1]; arc++ {
			f.live[node] |= liveCases(arc)
		}
	}
	g := p.innerGraph(func(node, arc int) { f.addLeaving(node, leavingArcs{liveCases(arc), p.weight(arc)}) })
	if err := f.peel(ctx, g); err != nil {
		return err
	}
	f.peelHubs()
	for node := range gone {
		if p.offsets[node] < p.offsets[node+1] {
			gone[node] = allOf(len(s.Prices)) &^ f.kept[node]
		}
	}
	f.findGroups(ctx, g)
	return ctx.Err()
}

func (f *flowPeel) addLeaving(node int, arcs leavingArcs) {
	const lookBack = 8
	if f.starts[node] == f.ends[node] {
		f.starts[node] = int32(len(f.leaving))
	}
	for i := len(f.leaving) - 1; i >= max(int(f.starts[node]), len(f.leaving)-lookBack); i-- {
		if f.leaving[i].live == arcs.live {
			f.leaving[i].weight += arcs.weight
			return
		}
	}
	f.leaving = append(f.leaving, arcs)
	f.ends[node] = int32(len(f.leaving))
}

// price returns what a vertex of g must get from its inner edges to stay in any of some cases: its lowest price there,
// less the edges that leave.
func (f *flowPeel) price(g *graph.Graph, v uint32, cases flow.Cases) int64 {
	const beyondReach = 1<<62 - 1
	node := g.Labels[v]
	mask := allOf(cases.To-cases.From) << cases.From
	if f.live[node]&mask == 0 {
		return beyondReach
	}
	price := cases.Lowest[node%2]
	for _, arcs := range f.leaving[f.starts[node]:f.ends[node]] {
		if arcs.live&mask != 0 {
			price -= arcs.weight * f.step.Scale
		}
	}
	return price
}

func (f *flowPeel) peel(ctx context.Context, g *graph.Graph) error {
	peeling := flow.Peeling{Prices: f.step.Prices, Scale: f.step.Scale, Price: f.price, Judge: f.judge, Keep: f.keep}
	if f.step.Shares == RecordNone {
		return peeling.Run(ctx, g)
	}
	only := flow.Cases{To: 1, Lowest: f.step.Prices[0]}
	if f.step.Shares != RecordAll { // which needs the cut's split of every edge
		g = flow.PrunePriced(g, peeling.PricesIn(g, only), f.step.Scale)
	}
	network, err := flow.SolvePriced(ctx, g, peeling.PricesIn(g, only), f.step.Scale)
	if err != nil {
		return err
	}
	f.p.recordCut(g, network, f.step.Scale)
	f.keep(network.SourceSide(), only)
	return nil
}

// judge spares a hasty round the cuts that are unlikely to delete much more than the degrees have.
func (f *flowPeel) judge(g *graph.Graph, prices []int64, cases flow.Cases) flow.Verdict {
	surplus := float64(g.Weight()) * float64(f.step.Scale)
	for _, price := range prices {
		surplus -= float64(max(price, 0))
	}
	if f.step.Hasty && cases.WasCut && surplus >= 0 {
		return flow.SkipCut
	}
	return flow.CutIt
}

func (f *flowPeel) keep(g *graph.Graph, cases flow.Cases) {
	for _, node := range g.Labels {
		f.kept[node] |= 1 << cases.From
	}
}

// peelHubs judges each hub by its whole degree, since its fate must be the same in every partition.
func (f *flowPeel) peelHubs() {
	p := f.p
	for node := range f.kept {
		if p.offsets[node] == p.offsets[node+1] || !p.router.IsHub(p.Keys[node/2]) {
			continue
		}
		paid := p.measuresOf(node)[weightMeasure] * f.step.Scale
		for i, price := range f.step.Prices {
			if paid >= price[node%2] {
				f.kept[node] |= 1 << i
			}
		}
		if f.kept[node] == 0 && f.step.Shares == RecordAll {
			p.recordWhole(node, f.step.Scale, func(int) bool { return true })
		}
	}
}

func (f *flowPeel) findGroups(ctx context.Context, g *graph.Graph) {
	if f.step.Wish.Groups == 0 {
		return
	}
	keep := make([]bool, g.Len())
	for v, node := range g.Labels {
		keep[v] = f.kept[node] != 0
	}
	if !slices.Contains(keep, true) {
		return
	}
	ranking := local.Ranking{Wish: f.step.Wish}
	key := func(node uint32) uint64 { return f.p.Keys[node/2] }
	local.Search(ctx, g.Induce(keep).Core(1, 1), key, f.step.Least, &ranking)
	f.p.Found.Groups = ranking.Groups
}

func (s *Flow) apply(p *Partition, inbox *Inbox) Change {
	if len(s.Prices) == 1 {
		return dropMarked(p, inbox)
	}
	liveCases := s.inherit(p)
	if p.states == nil {
		p.states = make([]uint64, len(p.heads))
	}
	p.exchange(inbox, func(_, arc int, own, other uint64) bool {
		live := liveCases(arc) &^ (own | other)
		p.states[arc] = ^live
		return live != 0
	})
	return ChangedArcs
}

// liveCases returns the cases in which some arc is live.
func (p *Partition) liveCases() (live uint64) {
	for _, state := range p.states {
		live |= ^state
	}
	return live
}
