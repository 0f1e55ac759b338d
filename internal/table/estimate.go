// Core numbers by h-index: Montresor, De Pellegrini and Miorandi, "Distributed k-Core Decomposition" (2013), and Lü et
// al., "The H-index of a network node and its relation to degree and coreness" (2016).
//
// Each vertex has an estimate, which starts at its degree. It is lowered to the largest x such that the vertex's edges
// to neighbours estimated at x or above weigh at least x.
//
// Invariant: no estimate is below its core number, since the vertices of a core support each other. Once none changes,
// the vertices at x or above form a subgraph of minimum degree x, so the estimates are the core numbers.
//
// Cost: one peel of each partition that has news, which reaches the partition's fixed point at once. The number of
// rounds is how often the longest chain of deletions crosses between partitions, and not the number of cores.

package table

import (
	"cmp"
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/solve/peel"
)

// Estimate is one round of lowering the estimates, which are the vertices' labels. A mark tells that one has fallen.
type Estimate struct {
	// Hubs holds the estimates of the hubs, which the driver lowers between passes.
	Hubs map[uint64]int64 `json:"Hubs,omitempty"`
}

// Support is the weight of a hub's edges to neighbours of one estimate.
type Support struct {
	Estimate int64 `json:"Estimate"`
	Weight   int64 `json:"Weight"`
}

// signal is twice the estimate, plus one if that is news.
func (s *Estimate) signal(_ context.Context, p *Partition, signals []uint64) error {
	for v, key := range p.Keys {
		switch estimate, hub := s.Hubs[key]; {
		case hub:
			signals[2*v] = 2 * uint64(estimate)
			if p.Labels != CoreLabels || p.labels[v] != uint64(estimate) {
				signals[2*v]++
			}
		case p.Labels != CoreLabels:
			signals[2*v] = 2*uint64(p.measuresOf(2 * v)[weightMeasure]) + 1
		case p.marked[v]:
			signals[2*v] = 2*p.labels[v] + 1
		default:
			signals[2*v] = 2 * p.labels[v]
		}
	}
	return nil
}

// outerArc is an arc from a vertex of the inner graph to one whose estimate the round takes as given.
type outerArc struct {
	estimate, weight int64
	node             uint32
}

func (*Estimate) apply(p *Partition, inbox *Inbox) Change {
	first := p.labels == nil
	before := make([]uint64, len(p.Keys))
	hasNews := false
	for v, key := range p.Keys {
		signal := inbox.get(0, key)
		before[v] = signal / 2
		hasNews = hasNews || signal%2 == 1
	}
	p.labels = slices.Clone(before)
	if first || p.hearsNews(inbox) {
		p.lowerEstimates(inbox)
	}
	for v := range p.Keys {
		p.marked[v] = p.labels[v] != before[v]
	}
	p.supportHubs()
	if hasNews || slices.Contains(p.marked, true) {
		return ChangedVertices
	}
	return Unchanged
}

// hearsNews reports whether an estimate that the partition takes as given has fallen.
func (p *Partition) hearsNews(inbox *Inbox) bool {
	for i, key := range inbox.keys[0].Keys {
		if inbox.signals[0][i]%2 == 0 {
			continue
		}
		if _, here := p.find(key); !here || p.router.IsHub(key) {
			return true
		}
	}
	return false
}

// lowerEstimates peels the inner graph. An outer neighbour leaves as the peel passes its estimate.
func (p *Partition) lowerEstimates(inbox *Inbox) {
	var outer []outerArc
	g := p.innerGraph(func(node, arc int) {
		outer = append(outer, outerArc{int64(inbox.get(0, p.heads[arc]) / 2), p.weight(arc), uint32(node)})
	})
	slices.SortFunc(outer, func(a, b outerArc) int { return cmp.Compare(a.estimate, b.estimate) })
	numbers := make([]uint32, len(p.Keys))
	degrees := make([]int64, g.Len())
	for v, node := range g.Labels {
		numbers[node/2] = uint32(v)
		degrees[v] = p.Degree(int(node/2), 0)
	}
	queue := peel.NewQueue(degrees)
	level := int64(0)
	for queue.Len() > 0 {
		if len(outer) > 0 && outer[0].estimate < queue.Key(queue.Min()) {
			level = max(level, outer[0].estimate)
			queue.Lower(numbers[outer[0].node/2], outer[0].weight)
			outer = outer[1:]
			continue
		}
		v, degree := queue.Pop()
		level = max(level, degree)
		p.labels[g.Labels[v]/2] = uint64(level)
		for arc := g.Offsets[v]; arc < g.Offsets[v+1]; arc++ {
			queue.Lower(g.Heads[arc], g.ArcWeight(arc))
		}
	}
}

// supportHubs gathers each hub's share of the neighbours that can decide its estimate. They all lie here.
func (p *Partition) supportHubs() {
	p.support = map[uint64][]Support{}
	for v, key := range p.Keys {
		if !p.router.IsHub(key) {
			continue
		}
		var support []Support
		p.Arcs(v, 0, func(head uint64, weight int64) {
			u, _ := p.find(head)
			support = append(support, Support{int64(p.labels[u]), weight})
		})
		p.support[key], _ = HIndex(support)
	}
}

// HIndex returns the largest x such that the support at x or above weighs at least x. It also returns the support
// at x or above, one entry for each estimate. More support can only raise x, so the rest never matters.
func HIndex(support []Support) (deciding []Support, x int64) {
	sorted := slices.SortedFunc(slices.Values(support), func(a, b Support) int { return cmp.Compare(b.Estimate, a.Estimate) })
	weight := int64(0)
	for _, s := range sorted {
		if s.Estimate < x {
			break
		}
		weight += s.Weight
		x = max(x, min(weight, s.Estimate))
		if last := len(deciding) - 1; last >= 0 && deciding[last].Estimate == s.Estimate {
			deciding[last].Weight += s.Weight
		} else {
			deciding = append(deciding, s)
		}
	}
	return deciding, x
}

// NextEstimate returns the round that goes on from a table. It reports whether the estimates are final already.
func NextEstimate(t *Table, previous *Estimate) (next *Estimate, final bool) {
	next = &Estimate{Hubs: map[uint64]int64{}}
	final = previous != nil && t.Marked == 0
	for _, hub := range t.Hubs {
		next.Hubs[hub.Key] = hub.Degree(0)
		if previous != nil {
			_, next.Hubs[hub.Key] = HIndex(hub.Support)
			final = final && next.Hubs[hub.Key] == previous.Hubs[hub.Key]
		}
	}
	return next, final
}

// Shell is the vertices of one core number, and the weight of the edges that leave the cores with them.
type Shell struct {
	Vertices int64 `json:"Vertices"`
	// Weight counts each edge twice.
	Weight int64 `json:"Weight"`
}

// HighestCore keeps only the highest core of a table whose estimates are final, and sums up every shell.
type HighestCore struct {
	Number int64 `json:"Number"`
}

func (*HighestCore) signal(_ context.Context, p *Partition, numbers []uint64) error {
	for v, number := range p.labels {
		numbers[2*v] = number
	}
	return nil
}

func (s *HighestCore) apply(p *Partition, inbox *Inbox) Change {
	p.shells = map[int64]Shell{}
	for v, key := range p.Keys {
		own := p.labels[v]
		shell := p.shells[int64(own)]
		if !p.router.IsHub(key) { // the driver counts those, once
			shell.Vertices++
		}
		p.Arcs(v, 0, func(head uint64, weight int64) {
			switch other := inbox.get(0, head); {
			case other > own:
				shell.Weight += 2 * weight
			case other == own:
				shell.Weight += weight
			}
		})
		p.shells[int64(own)] = shell
	}
	p.exchange(inbox, func(_, _ int, own, other uint64) bool { return min(own, other) >= uint64(s.Number) })
	return ChangedArcs
}

// CoreNumber returns the estimate of a vertex.
func (p *Partition) CoreNumber(v int) int64 { return int64(p.labels[v]) }
