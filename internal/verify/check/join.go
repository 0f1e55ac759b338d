package check

import (
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
)

// joiner is the first step: it brings together the input's rows of an edge and the result's rows for it.
type joiner struct {
	Step
	found Findings
	nodes nodes[joinedNode]
	// pairs numbers the edges by the numbers of their ends.
	pairs ids.Index
	edges []joinedEdge
}

type joinedNode struct {
	load, uncovered int64
	// needed tells that one of its edges goes on to the next steps.
	needed bool
}

type joinedEdge struct {
	weight int64
	// row is the first row of the certificate that lists the edge, or 0.
	row    int64
	shares [2]int64
	duties duties
	// listedIn and listedWeight come from the table of edges.
	listedIn     int32
	listedWeight float64
}

func (s Step) join() (Findings, error) {
	j := &joiner{Step: s, nodes: nodes[joinedNode]{sides: s.sides()}}
	if err := s.each(j.take); err != nil {
		return Findings{}, err
	}
	for i, pair := range j.pairs.Keys {
		j.sendEdge([2]uint32{uint32(pair >> 32), uint32(pair)}, j.edges[i])
	}
	for number, n := range j.nodes.values {
		if n.load > 0 {
			s.Out.load(loadRecord{j.nodes.node(uint32(number)), n.load, j.found.unit()})
		}
		if n.needed {
			s.Out.ask(askRecord{j.nodes.node(uint32(number)), s.Part, n.uncovered})
		}
	}
	return j.found, nil
}

func (j *joiner) take(k kind, fields *decoder) bool {
	switch k {
	case edgeKind:
		row := fields.edge()
		edge := j.edge(row.source, row.target)
		edge.duties = row.duties
		if j.Sum {
			edge.weight += row.weight
		} else {
			edge.weight = max(edge.weight, row.weight)
		}
	case listedKind:
		j.takeListed(fields.listed())
	case shareKind:
		share := fields.share()
		if edge := j.edge(share.source, share.target); edge.row == 0 || share.row < edge.row {
			edge.row = share.row
			edge.shares = share.shares
		}
	default:
		return false
	}
	return true
}

func (j *joiner) edge(source, target ids.ID) *joinedEdge {
	ends := j.nodes.ends(source, target)
	number, isNew := j.pairs.Add(pairOf(ends))
	if isNew {
		j.edges = append(j.edges, joinedEdge{})
	}
	return &j.edges[number]
}

// sendEdge gives an edge's shares to its ends, and sends it on if it has duties left. An edge that only the
// certificate lists has none.
func (j *joiner) sendEdge(ends [2]uint32, edge joinedEdge) {
	j.checkListed(ends, edge)
	if edge.duties&toCover != 0 && edge.row > 0 {
		edge.duties &^= toCover
		if j.Interval != nil {
			j.completeShares(&edge)
		}
		j.found.noteUnit(exact.Fraction{Num: edge.shares[0] + edge.shares[1], Den: edge.weight})
		for end, number := range ends {
			n := &j.nodes.values[number]
			n.load = addLoad(n.load, edge.shares[end])
		}
	}
	if edge.duties == 0 {
		return
	}
	for _, number := range ends {
		n := &j.nodes.values[number]
		n.needed = true
		if edge.duties&toCover != 0 {
			n.uncovered += edge.weight
		}
	}
	j.Out.edge(j.Part, edgeRecord{j.nodes.node(ends[0]).ID, j.nodes.node(ends[1]).ID, edge.weight, edge.duties, edge.listedIn})
}
