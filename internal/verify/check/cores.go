package check

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

// The proofs about cores. Both use the peeling of proof.go, with another room for each vertex.
//
// One core. Its members have the least degrees among themselves, so they lie within the core. They are pinned, and
// every other vertex must peel away below those degrees. So no other vertex is in the core.
//
// All core numbers. A shell is the vertices that claim one number. If each vertex has at least its number in edges to
// its own shell and those above, no number is too high. Each shell must then peel away, while the lower ones are gone
// and the higher ones stay: a vertex goes once its degree is no more than its number. That orders all vertices so that
// none has more than its number in edges to later ones, so no number is too low.

// claimedDegrees returns the least degrees that a group says it has, in units. They are zero unless it is a core.
func (c *Claims) claimedDegrees(s schemas.Subgraph) (least [2]int64, err error) {
	claims := [2]json.Number{s.CoreNumber, s.CoreNumber}
	stray := cmp.Or(s.X, s.Y)
	if c.result.Directed {
		claims = [2]json.Number{s.X, s.Y}
		stray = s.CoreNumber
	}
	if stray != "" {
		return least, errors.New("an undirected core has a core_number, and a directed one x and y")
	}
	for side, claim := range claims {
		units, isWeight := c.exactUnits(cmp.Or(claim, "0"))
		if !isWeight {
			return least, fmt.Errorf("it claims a least degree of %s, which no group can have", claim)
		}
		least[side] = units
	}
	return least, nil
}

// checkCoreNumbers compares the least degrees that a core claims with those of its members, none of whom has less.
func (c *Claims) checkCoreNumbers(found Findings) error {
	if c.asked.Problem.Measure != question.ByLeastDegree {
		return nil
	}
	for group, s := range c.result.Subgraphs {
		claimed, err := c.claimedDegrees(s)
		if err != nil {
			return err
		}
		tight := found.group(group).Tight
		isMet := tight[0]+tight[1] > 0
		if c.result.Directed {
			isMet = min(tight[0], tight[1]) > 0
		}
		if !isMet || claimed != c.least[group] {
			return mismatch(group+1, errors.New("its core_number, x or y isn't the least degree of its members"))
		}
	}
	return nil
}

// ProveWholeCore asks for the proof that no vertex is missing from the core: that of the parameters or, if they name
// none, that of the group's own least degrees. Without either, nothing is claimed.
func (c *Claims) ProveWholeCore() {
	least := c.asked.LeastDegrees(0, c.Scale)
	if least == [2]int64{} && len(c.least) > 0 {
		least = c.least[0]
	}
	if min(least[0], least[1]) > 0 {
		c.Core = &least
	}
}

// shell is a shellRecord with the number of its node.
type shell struct {
	node   uint32
	number int64
}

// takeShell notes the node's shell. It leaves the record for the step at which the degrees arrive.
func (a *answerer) takeShell(claimed shellRecord) bool {
	a.takeLayer(nodeRecord{claimed.node, int64(claimed.layer)}, schemas.CoresFile)
	hasDegrees := a.Number == recountSteps-1
	if hasDegrees {
		a.shells = append(a.shells, shell{a.nodes.number(claimed.node), claimed.number})
	}
	return hasDegrees
}

// checkShell holds a node to its core number, and gives it the room that its edges to higher shells leave. Its
// uncovered edges are now just those within its shell.
func (a *answerer) checkShell(claimed shell) {
	n := &a.nodes.values[claimed.node]
	n.pinned = true
	n.room = max(claimed.number-n.above, 0)
	fault := ""
	switch {
	case n.above+n.uncovered < claimed.number:
		fault = "high"
	case n.above > claimed.number:
		fault = "low"
	}
	if fault != "" && a.found.WrongNumber == "" {
		name := a.describe(a.nodes.node(claimed.node))
		a.found.WrongNumber = fmt.Sprintf("%s: the core number of %s is too %s for those of its neighbours", schemas.CoresFile, name, fault)
	}
}

func (a *answerer) checkInHighestShell(m member) {
	number := m.first
	if m.sides == targetSide {
		number++
	}
	if a.nodes.values[number].layer != 1 && a.found.WrongNumber == "" {
		name := a.describe(a.nodes.node(number))
		a.found.WrongNumber = fmt.Sprintf("%s is a member, but %s doesn't put it in the highest core", name, schemas.CoresFile)
	}
}

// sendAbove tells each node the weight of its edges to higher shells.
func (t *settler) sendAbove() {
	above := make([]int64, len(t.nodes.values))
	for _, edge := range t.edges {
		for end, number := range edge.ends {
			other := edge.ends[1-end]
			if t.nodes.values[other].layer < t.nodes.values[number].layer {
				above[number] += edge.weight
			}
		}
	}
	for number, weight := range above {
		if weight > 0 {
			t.Out.nodeValue(aboveKind, nodeRecord{t.nodes.node(uint32(number)), weight})
		}
	}
}
