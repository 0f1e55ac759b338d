package table

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
)

// A node's measures are sums over its arcs, so those of a hub can be added up across partitions.
const (
	weightMeasure = iota
	countMeasure
	// A balanced table goes on with the load and the previous load; a table of guesses with each one's degree.
	extraMeasure
)

// Hub is a vertex that is spread over the partitions.
type Hub struct {
	Key    uint64 `json:"Key"`
	Name   string `json:"Name,omitempty"`
	Marked bool   `json:"Marked,omitempty"`
	// Measures holds those of the first side, then those of the second.
	Measures []int64 `json:"Measures"`
	// Support is what decides the hub's next Estimate.
	Support []Support `json:"Support,omitempty"`
}

// Degree returns the weight at one side.
func (h Hub) Degree(side int) int64 { return h.Measures[side*len(h.Measures)/2+weightMeasure] }

// Star is one side of a vertex with all its arcs.
type Star struct {
	Key    uint64 `json:"Key"`
	Side   int    `json:"Side"`
	Weight int64  `json:"Weight"`
	Count  int64  `json:"Count"`
}

func (s Star) score() float64 {
	return float64(s.Weight) * float64(s.Weight) / float64(max(s.Count, 1))
}

// Side sums up the nodes of one side that have arcs.
type Side struct {
	Nodes     int64 `json:"Nodes"`
	Arcs      int64 `json:"Arcs"`
	Weight    int64 `json:"Weight"`
	MinDegree int64 `json:"MinDegree"`
	MaxDegree int64 `json:"MaxDegree"`
	// MaxLoad is the largest load in a balanced table.
	MaxLoad int64 `json:"MaxLoad,omitempty"`
	// GuessNodes and GuessWeight are Nodes and Weight in each guess.
	GuessNodes  []int64 `json:"GuessNodes,omitempty"`
	GuessWeight []int64 `json:"GuessWeight,omitempty"`
}

// Summary is what the driver learns of a table. It is exact: both arcs of an edge always go in the same round.
type Summary struct {
	// Vertices includes those without arcs, where a step has kept them.
	Vertices  int64   `json:"Vertices"`
	Sides     [2]Side `json:"Sides"`
	MaxWeight int64   `json:"MaxWeight"`
	NameBytes int64   `json:"NameBytes,omitempty"`
	// Star is the densest star, to within rounding.
	Star       Star     `json:"Star"`
	Hubs       []Hub    `json:"Hubs,omitempty"`
	Collisions []string `json:"Collisions,omitempty"`
	// InnerArcs estimates the arcs whose reverse lies in the same partition.
	InnerArcs int64 `json:"InnerArcs,omitempty"`
	// LiveCases marks the cases of a Flow in which some arc is live.
	LiveCases uint64 `json:"LiveCases,omitempty"`
	// BucketArcs counts the arcs of a table with community labels by their bucket, without those of hubs.
	BucketArcs map[uint32]int64 `json:"BucketArcs,omitempty"`
	// Marked counts the estimates that have just fallen, and MaxLabel is the highest. Neither covers hubs.
	Marked   int64 `json:"Marked,omitempty"`
	MaxLabel int64 `json:"MaxLabel,omitempty"`
	// Shells is what HighestCore has summed up, by core number.
	Shells map[int64]Shell `json:"Shells,omitempty"`
}

// Edges returns the number of edges.
func (s *Summary) Edges() int64 { return (s.Sides[0].Arcs + s.Sides[1].Arcs) / 2 }

// Nodes returns the number of vertices or, if they are more, of sources and targets.
func (s *Summary) Nodes() int64 { return max(s.Vertices, s.Sides[0].Nodes+s.Sides[1].Nodes) }

// Weight returns the weight of the edges.
func (s *Summary) Weight() int64 { return (s.Sides[0].Weight + s.Sides[1].Weight) / 2 }

// measure computes every node's measures from its arcs in this partition.
func (p *Partition) measure() {
	p.stride = extraMeasure + p.Guesses
	if p.Balanced {
		p.stride = extraMeasure + 2
	}
	p.measures = make([]int64, 2*len(p.Keys)*p.stride)
	for node := range 2 * len(p.Keys) {
		m := p.measuresOf(node)
		from, to := p.offsets[node], p.offsets[node+1]
		m[countMeasure] = int64(to - from)
		m[weightMeasure] = m[countMeasure]
		if p.weights != nil {
			m[weightMeasure] = 0
			for _, w := range p.weights[from:to] {
				m[weightMeasure] += w
			}
		}
		if p.Balanced {
			p.measureLoads(m[extraMeasure:], from, to)
		} else if p.Guesses > 0 {
			p.measureGuesses(m[extraMeasure:], from, to)
		}
	}
}

func (p *Partition) measuresOf(node int) []int64 {
	return p.measures[node*p.stride : (node+1)*p.stride]
}

// Degree returns the weight at one side of a vertex, within this partition.
func (p *Partition) Degree(v, side int) int64 {
	degree := int64(0)
	p.Arcs(v, side, func(_ uint64, weight int64) { degree += weight })
	return degree
}

// Summarize returns the partition's share of the summary.
func (p *Partition) Summarize(router *Router) Summary {
	p.router = router
	p.measure()
	s := Summary{MaxWeight: int64(min(len(p.heads), 1)), InnerArcs: p.countInner(), Shells: p.shells}
	if p.HasCases {
		s.LiveCases = p.liveCases()
	}
	if p.Labels == CommunityLabels {
		s.BucketArcs = p.countBuckets()
	}
	for _, w := range p.weights {
		s.MaxWeight = max(s.MaxWeight, w)
	}
	for v, key := range p.Keys {
		vertex := Hub{Key: key, Name: p.Name(v), Marked: p.marked[v], Measures: p.measures[2*v*p.stride : 2*(v+1)*p.stride]}
		if router.IsHub(key) {
			vertex.Measures = slices.Clone(vertex.Measures)
			vertex.Support = p.support[key]
			s.Hubs = append(s.Hubs, vertex)
			continue
		}
		s.count(p.Shape, vertex)
		if p.Labels == CoreLabels {
			s.MaxLabel = max(s.MaxLabel, p.CoreNumber(v))
			if vertex.Marked {
				s.Marked++
			}
		}
	}
	return s
}

// count adds a vertex whose measures are complete.
func (s *Summary) count(shape Shape, vertex Hub) {
	s.Vertices++
	s.NameBytes += int64(len(vertex.Name))
	stride := len(vertex.Measures) / 2
	for i := range s.Sides {
		side := &s.Sides[i]
		m := vertex.Measures[i*stride : (i+1)*stride]
		if m[countMeasure] == 0 {
			continue
		}
		one := Side{Nodes: 1, Arcs: m[countMeasure], Weight: m[weightMeasure], MinDegree: m[weightMeasure], MaxDegree: m[weightMeasure]}
		if shape.Balanced {
			one.MaxLoad = m[extraMeasure]
		}
		side.add(&one)
		if side.GuessNodes == nil && shape.Guesses > 0 {
			side.GuessNodes = make([]int64, shape.Guesses)
			side.GuessWeight = make([]int64, shape.Guesses)
		}
		for guess := range shape.Guesses {
			side.GuessNodes[guess] += min(m[extraMeasure+guess], 1)
			side.GuessWeight[guess] += m[extraMeasure+guess]
		}
		s.offerStar(Star{vertex.Key, i, one.Weight, one.Arcs})
	}
}

func (s *Summary) offerStar(star Star) {
	order := cmp.Compare(star.score(), s.Star.score())
	winsTie := order == 0 && star.Key < s.Star.Key
	if order > 0 || winsTie {
		s.Star = star
	}
}

func (s *Side) add(other *Side) {
	if s.Nodes == 0 {
		s.MinDegree = other.MinDegree
	} else if other.Nodes > 0 {
		s.MinDegree = min(s.MinDegree, other.MinDegree)
	}
	s.Nodes += other.Nodes
	s.Arcs += other.Arcs
	s.Weight += other.Weight
	s.MaxDegree = max(s.MaxDegree, other.MaxDegree)
	s.MaxLoad = max(s.MaxLoad, other.MaxLoad)
	s.GuessNodes = addEach(s.GuessNodes, other.GuessNodes)
	s.GuessWeight = addEach(s.GuessWeight, other.GuessWeight)
}

func addEach(sums, terms []int64) []int64 {
	if sums == nil {
		return slices.Clone(terms)
	}
	for i, term := range terms {
		sums[i] += term
	}
	return sums
}

// Add merges the share of another partition into s.
func (s *Summary) Add(other Summary) {
	s.Vertices += other.Vertices
	s.NameBytes += other.NameBytes
	s.MaxWeight = max(s.MaxWeight, other.MaxWeight)
	for i := range s.Sides {
		s.Sides[i].add(&other.Sides[i])
	}
	s.offerStar(other.Star)
	s.BucketArcs = addCounts(s.BucketArcs, other.BucketArcs)
	s.InnerArcs += other.InnerArcs
	s.LiveCases |= other.LiveCases
	s.Marked += other.Marked
	s.MaxLabel = max(s.MaxLabel, other.MaxLabel)
	for number, shell := range other.Shells {
		if s.Shells == nil {
			s.Shells = map[int64]Shell{}
		}
		sum := s.Shells[number]
		s.Shells[number] = Shell{Vertices: sum.Vertices + shell.Vertices, Weight: sum.Weight + shell.Weight}
	}
	s.Collisions = append(s.Collisions, other.Collisions...)
	for _, hub := range other.Hubs {
		at, found := findHub(s.Hubs, hub.Key)
		if !found {
			s.Hubs = slices.Insert(s.Hubs, at, Hub{Key: hub.Key, Name: hub.Name, Marked: hub.Marked})
		} else if ids.Hashed(hub.Key) && s.Hubs[at].Name != hub.Name {
			s.Collisions = append(s.Collisions, hub.Name, s.Hubs[at].Name)
		}
		s.Hubs[at].Measures = addEach(s.Hubs[at].Measures, hub.Measures)
		s.Hubs[at].Support, _ = HIndex(append(s.Hubs[at].Support, hub.Support...))
	}
}

func addCounts(sums, terms map[uint32]int64) map[uint32]int64 {
	if sums == nil {
		return maps.Clone(terms)
	}
	for class, count := range terms {
		sums[class] += count
	}
	return sums
}

func findHub(hubs []Hub, key uint64) (int, bool) {
	return slices.BinarySearchFunc(hubs, key, func(h Hub, key uint64) int { return cmp.Compare(h.Key, key) })
}

// IsHub reports whether the key is one of the summary's hubs.
func (s *Summary) IsHub(key uint64) bool {
	_, found := findHub(s.Hubs, key)
	return found
}

// New returns the table of the given parts, whose shares have been added up, and counts its hubs in.
func New(shape Shape, parts []Part, summary Summary) *Table {
	for _, hub := range summary.Hubs {
		summary.count(shape, hub)
	}
	slices.SortFunc(parts, func(a, b Part) int { return a.Index - b.Index })
	return &Table{shape, parts, summary}
}
