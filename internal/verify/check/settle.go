package check

import "slices"

// settler is a step at the edges, once it is known what their ends are.
type settler struct {
	Step
	found Findings
	nodes nodes[settledNode]
	edges []settledEdge
	// uncovered lists the edges that are still to cover. It takes the place of edges once those are counted.
	uncovered []settledEdge
}

type settledNode struct {
	// uncovered is at least the weight still to cover at the node, in all partitions.
	uncovered    int64
	room         int64
	group, layer int32
}

type settledEdge struct {
	ends     [2]uint32
	weight   int64
	duties   duties
	listedIn int32
}

func (s Step) settle() (Findings, error) {
	t := &settler{Step: s, nodes: nodes[settledNode]{sides: s.sides()}}
	if err := s.each(t.take); err != nil {
		return Findings{}, err
	}
	t.count()
	if s.Shells {
		t.sendAbove()
	}
	t.uncovered = slices.DeleteFunc(t.edges, t.isCovered)
	if len(t.uncovered) > 0 {
		t.sendUncovered(t.peel())
	}
	return t.found, nil
}

func (t *settler) take(k kind, fields *decoder) bool {
	switch k {
	case edgeKind:
		record := fields.edge()
		ends := t.nodes.ends(record.source, record.target)
		t.edges = append(t.edges, settledEdge{ends, record.weight, record.duties, record.listedIn})
	case answerKind:
		answer := fields.answer()
		*t.nodes.at(answer.node) = settledNode{answer.uncovered, answer.room, answer.group, answer.layer}
	default:
		return false
	}
	return true
}

// groupOf returns the group that has both ends of an edge, or 0.
func (t *settler) groupOf(edge settledEdge) int32 {
	group := t.nodes.values[edge.ends[0]].group
	if group != t.nodes.values[edge.ends[1]].group {
		return 0
	}
	return group
}

// isCovered reports whether peeling needn't take an edge. See cores.go for the last two cases.
func (t *settler) isCovered(edge settledEdge) bool {
	switch {
	case edge.duties&toCover == 0:
		return true
	case t.Core != nil:
		return t.groupOf(edge) != 0
	case t.Shells:
		return t.nodes.values[edge.ends[0]].layer != t.nodes.values[edge.ends[1]].layer
	}
	return false
}

// count adds each edge to the group that has both its ends, and to the later of its ends' layers.
func (t *settler) count() {
	degrees := make([]int64, len(t.nodes.values))
	for _, edge := range t.edges {
		if edge.duties&toCount == 0 {
			continue
		}
		source := t.nodes.values[edge.ends[0]]
		target := t.nodes.values[edge.ends[1]]
		group := t.groupOf(edge)
		t.checkListedIn(edge, group)
		if group != 0 {
			t.found.addToGroup(group, GroupCount{Edges: 1, Weight: edge.weight})
			degrees[edge.ends[0]] += edge.weight
			degrees[edge.ends[1]] += edge.weight
		}
		if source.layer != 0 && target.layer != 0 {
			t.found.addToLayer(max(source.layer, target.layer), edge.weight)
		} else {
			t.found.Unlayered++
		}
	}
	for number, degree := range degrees {
		if degree > 0 {
			t.Out.nodeValue(degreeKind, nodeRecord{t.nodes.node(uint32(number)), degree})
		}
	}
}

// peel returns the nodes that take all their uncovered edges, by the rule in proof.go. Other partitions only lower a
// node's weight further, so what each of them gives it adds up to no more than any of them saw.
func (t *settler) peel() (peeled []bool) {
	values := t.nodes.values
	peeled = make([]bool, len(values))
	var queue []uint32
	consider := func(number uint32) {
		n := values[number]
		if !peeled[number] && n.uncovered <= n.room {
			peeled[number] = true
			queue = append(queue, number)
		}
	}
	for number := range values {
		consider(uint32(number))
	}
	// An arc is twice an edge's index, plus the end. Each node has a linked list of its arcs, stored plus one.
	first := make([]uint32, len(values))
	next := make([]uint32, 2*len(t.uncovered))
	for arc := range next {
		tail := t.uncovered[arc/2].ends[arc%2]
		next[arc] = first[tail]
		first[tail] = uint32(arc + 1)
	}
	for i := 0; i < len(queue); i++ {
		for link := first[queue[i]]; link != 0; link = next[link-1] {
			arc := link - 1
			edge := t.uncovered[arc/2]
			head := edge.ends[1-arc%2]
			values[head].uncovered -= edge.weight
			consider(head)
		}
	}
	return peeled
}

// sendUncovered sends on the edges that peeling has left, and asks about their ends unless this is the last step.
func (t *settler) sendUncovered(peeled []bool) {
	var left Peeling
	weights := make([]int64, len(peeled))
	for _, edge := range t.uncovered {
		if peeled[edge.ends[0]] || peeled[edge.ends[1]] {
			left.Peeled++
			continue
		}
		source, target := t.nodes.endIDs(edge.ends)
		if left.Uncovered == 0 {
			left.Example = t.describeEdge(source, target)
		}
		left.Uncovered++
		weights[edge.ends[0]] += edge.weight
		weights[edge.ends[1]] += edge.weight
		t.Out.edge(t.Part, edgeRecord{source: source, target: target, weight: edge.weight, duties: toCover})
	}
	if t.Last {
		t.found.Peeling = left
		return
	}
	for number, weight := range weights {
		if weight > 0 {
			t.Out.ask(askRecord{t.nodes.node(uint32(number)), t.Part, weight})
		}
	}
}
