package check

import (
	"fmt"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// answerer is a step at the vertices. The first one checks the loads, and the second the members' degrees.
type answerer struct {
	Step
	found   Findings
	nodes   nodes[knownNode]
	askers  []asker
	members []member
	shells  []shell
	shifts  []shift
	// unit is that of the loads. Findings has a fault unless all agree.
	unit exact.Fraction
}

type knownNode struct {
	load, uncovered, degree int64
	// above is the weight of its edges to higher shells.
	above        int64
	group, layer int32
	// pinned tells that the node may take only room, and not what Question.LeastDegrees allows.
	pinned bool
	room   int64
}

type asker struct {
	node uint32
	part int32
}

// member is a memberRecord with the number of its vertex's first node.
type member struct {
	first  uint32
	sides  uint8
	degree float64
	least  [2]int64
}

func (s Step) answer() (Findings, error) {
	a := &answerer{Step: s, nodes: nodes[knownNode]{sides: s.sides()}}
	if err := s.each(a.take); err != nil {
		return Findings{}, err
	}
	a.checkLoads()
	for _, m := range a.members {
		a.checkMember(m)
	}
	for _, claimed := range a.shells {
		a.checkShell(claimed)
	}
	a.checkShifts()
	least := s.LeastDegrees()
	for _, asker := range a.askers {
		n := a.nodes.values[asker.node]
		answer := answerRecord{a.nodes.node(asker.node), n.group, n.layer, n.uncovered, n.room}
		if !n.pinned {
			answer.room = least[answer.side] - 1
		}
		s.Out.answer(int(asker.part), answer)
	}
	for number, n := range a.nodes.values {
		if n.pinned && n.uncovered > 0 {
			s.Out.nodeValue(pinKind, nodeRecord{a.nodes.node(uint32(number)), n.room})
		}
	}
	return a.found, nil
}

func (a *answerer) take(k kind, fields *decoder) bool {
	switch k {
	case askKind:
		ask := fields.ask()
		number := a.nodes.number(ask.node)
		a.nodes.values[number].uncovered += ask.uncovered
		a.askers = append(a.askers, asker{number, int32(ask.from)})
	case loadKind:
		load := fields.load()
		n := a.nodes.at(load.node)
		n.load = addLoad(n.load, load.load)
		n.pinned = true
		a.unit = load.unit
	case pinKind:
		pin := fields.nodeValue()
		n := a.nodes.at(pin.node)
		n.pinned = true
		n.room = pin.value
	case aboveKind:
		above := fields.nodeValue()
		a.nodes.at(above.node).above += above.value
	case shellKind:
		return a.takeShell(fields.shell())
	case shiftKind:
		a.takeShift(fields.shift())
	case degreeKind:
		degree := fields.nodeValue()
		a.nodes.at(degree.node).degree += degree.value
	case layerKind:
		a.takeLayer(fields.nodeValue(), schemas.LayersFile)
	case memberKind:
		return a.takeMember(fields.member())
	default:
		return false
	}
	return true
}

func (a *answerer) takeLayer(layer nodeRecord, file string) {
	n := a.nodes.at(layer.node)
	if n.layer != 0 && a.found.ListedTwice == "" {
		a.found.ListedTwice = fmt.Sprintf("%s: %s is listed twice", file, a.describe(layer.node))
	}
	n.layer = max(n.layer, int32(layer.value))
}

// takeMember notes the member's group. It leaves the record for the step at which the degrees arrive.
func (a *answerer) takeMember(m memberRecord) bool {
	first := a.nodes.number(node{m.id, 0})
	for side := range a.sides() {
		if m.sides>>side&1 == 0 {
			continue
		}
		n := &a.nodes.values[int(first)+side]
		if n.group != 0 && a.found.ListedTwice == "" {
			a.found.ListedTwice = fmt.Sprintf("group %d: %q is listed twice", max(n.group, m.group), m.id)
		}
		n.group = max(n.group, m.group)
		if a.Core != nil {
			n.pinned = true
		}
	}
	hasDegrees := a.Number == recountSteps-1
	if hasDegrees && a.Later == nil {
		a.members = append(a.members, member{first, m.sides, m.degree, m.least})
	}
	return hasDegrees
}

func (a *answerer) checkMember(m member) {
	sides := a.nodes.values[m.first:][:a.sides()]
	var group int32
	var units int64
	var count GroupCount
	tooFew := false
	for side, n := range sides {
		if m.sides>>side&1 == 1 {
			group = n.group
			units += n.degree
			tooFew = tooFew || n.degree < m.least[side]
			if n.degree == m.least[side] {
				count.Tight[side]++
			}
		}
	}
	if m.sides == targetSide && sides[0].group == group {
		count.OnBothSides = 1
	}
	if count != (GroupCount{}) {
		a.found.addToGroup(group, count)
	}
	if a.Shells {
		a.checkInHighestShell(m)
	}
	if a.found.WrongMember != "" {
		return
	}
	id := a.nodes.node(m.first).ID
	switch degree := float64(units) / float64(a.Scale); {
	case degree != m.degree:
		a.found.WrongMember = mismatch(int(group), fmt.Errorf("%q claims a degree of %v, but has %v", id, m.degree, degree)).Error()
	case tooFew:
		a.found.WrongMember = mismatch(int(group), fmt.Errorf("%q has too few links to be a member", id)).Error()
	}
}

func (a *answerer) checkLoads() {
	if a.unit.Den == 0 {
		return
	}
	if a.Interval != nil {
		a.checkPrices()
		return
	}
	limit := min(exact.Floor(exact.Mul(a.Density, a.unit.Rat())), saturatedLoad-1)
	for number, n := range a.nodes.values {
		if n.load > limit {
			a.found.WrongShares = fmt.Sprintf("the certificate loads %s above the claimed density", a.describe(a.nodes.node(uint32(number))))
			return
		}
	}
}
