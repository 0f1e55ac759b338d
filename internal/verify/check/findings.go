package check

import (
	"cmp"

	"github.com/pithgraph/pith/internal/exact"
)

// Findings is what some steps have counted, and the first fault of each kind that they have met.
type Findings struct {
	// Groups and Layers count from 1. Layers holds weights.
	Groups map[int32]*GroupCount `json:"Groups,omitempty"`
	Layers map[int32]int64       `json:"Layers,omitempty"`
	// Unlayered is the number of counted edges with an end in no layer.
	Unlayered int64 `json:"Unlayered"`
	// RoundedUp is the number of vertices that count against Stages.Spare.
	RoundedUp int64 `json:"RoundedUp,omitempty"`
	// Unit is the shares of one edge in the certificate, and that edge's weight.
	Unit    [2]int64 `json:"Unit"`
	Peeling Peeling  `json:"Peeling"`

	ListedTwice string `json:"ListedTwice,omitempty"`
	WrongMember string `json:"WrongMember,omitempty"`
	WrongShares string `json:"WrongShares,omitempty"`
	WrongEdge   string `json:"WrongEdge,omitempty"`
	WrongNumber string `json:"WrongNumber,omitempty"`
}

// GroupCount is what the input has within a group.
type GroupCount struct {
	Edges  int64 `json:"Edges"`
	Weight int64 `json:"Weight"`
	// OnBothSides is the number of ids that are listed as a source and as a target.
	OnBothSides int64 `json:"OnBothSides"`
	// Tight counts, for each side, the members that have just the least degree asked of them.
	Tight [2]int64 `json:"Tight,omitzero"`
}

// Peeling is the outcome of the last step.
type Peeling struct {
	// Peeled is the number of edges that it has peeled, and Uncovered the number that it has left, such as Example.
	Peeled    int64  `json:"Peeled"`
	Uncovered int64  `json:"Uncovered"`
	Example   string `json:"Example,omitempty"`
}

// Add adds other findings to f.
func (f *Findings) Add(other Findings) {
	for group, count := range other.Groups {
		f.addToGroup(group, *count)
	}
	for layer, weight := range other.Layers {
		f.addToLayer(layer, weight)
	}
	f.Unlayered += other.Unlayered
	f.RoundedUp += other.RoundedUp
	if other.unit().Den != 0 {
		f.noteUnit(other.unit())
	}
	f.Peeling.Peeled += other.Peeling.Peeled
	f.Peeling.Uncovered += other.Peeling.Uncovered
	f.Peeling.Example = cmp.Or(f.Peeling.Example, other.Peeling.Example)
	f.ListedTwice = cmp.Or(f.ListedTwice, other.ListedTwice)
	f.WrongMember = cmp.Or(f.WrongMember, other.WrongMember)
	f.WrongShares = cmp.Or(f.WrongShares, other.WrongShares)
	f.WrongEdge = cmp.Or(f.WrongEdge, other.WrongEdge)
	f.WrongNumber = cmp.Or(f.WrongNumber, other.WrongNumber)
}

// group returns the count of a group, by its index in the result.
func (f *Findings) group(index int) GroupCount {
	if count := f.Groups[int32(index+1)]; count != nil {
		return *count
	}
	return GroupCount{}
}

func (f *Findings) addToGroup(group int32, count GroupCount) {
	sum := f.Groups[group]
	if sum == nil {
		if f.Groups == nil {
			f.Groups = map[int32]*GroupCount{}
		}
		sum = new(GroupCount)
		f.Groups[group] = sum
	}
	sum.Edges += count.Edges
	sum.Weight += count.Weight
	sum.OnBothSides += count.OnBothSides
	sum.Tight[0] += count.Tight[0]
	sum.Tight[1] += count.Tight[1]
}

func (f *Findings) addToLayer(layer int32, weight int64) {
	if f.Layers == nil {
		f.Layers = map[int32]int64{}
	}
	f.Layers[layer] += weight
}

func (f *Findings) unit() exact.Fraction { return exact.Fraction{Num: f.Unit[0], Den: f.Unit[1]} }

const unevenShares = "in the certificate, the shares of an edge don't add up to its weight"

// noteUnit takes the shares of an edge over its weight. That must be positive, and the same for all edges.
func (f *Findings) noteUnit(unit exact.Fraction) {
	if f.unit().Den == 0 {
		f.Unit = [2]int64{unit.Num, unit.Den}
	}
	if unit.Num == 0 || unit.Compare(f.unit()) != 0 {
		f.WrongShares = unevenShares
	}
}
