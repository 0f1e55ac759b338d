package check

import (
	"fmt"

	"github.com/pithgraph/pith/schemas"
)

// The table of edges must have each edge of each group once, with its weight, and nothing else. The join step finds
// repeats and wrong weights. Only the settle step knows an edge's group, so it finds the rows that are missing or extra.

// AddEdge takes a row of the table of edges.
func (c *Claims) AddEdge(row schemas.EdgeRow) error {
	if row.Subgraph < 0 || int(row.Subgraph) >= len(c.roles) {
		return fmt.Errorf("an edge belongs to subgraph %d, which %s lacks", row.Subgraph, schemas.ResultFile)
	}
	listed := listedRecord{c.keyer.ID(row.Source), c.keyer.ID(row.Target), row.Subgraph + 1, row.Weight}
	if c.reverses(listed.source, listed.target) {
		listed.source, listed.target = listed.target, listed.source
	}
	c.out.listed(listed)
	return nil
}

// noteEdge keeps the first fault in the table of edges.
func (f *Findings) noteEdge(edge, fault string) {
	if f.WrongEdge == "" {
		f.WrongEdge = fmt.Sprintf("%s: the edge %s %s", schemas.EdgesFile, edge, fault)
	}
}

func (j *joiner) takeListed(listed listedRecord) {
	edge := j.edge(listed.source, listed.target)
	if edge.listedIn != 0 {
		j.found.noteEdge(j.describeEdge(listed.source, listed.target), "is listed twice")
	}
	edge.listedIn = max(edge.listedIn, listed.group)
	edge.listedWeight = listed.weight
}

func (j *joiner) checkListed(ends [2]uint32, edge joinedEdge) {
	if edge.listedIn == 0 || j.found.WrongEdge != "" {
		return
	}
	weight := float64(edge.weight) / float64(j.Scale)
	switch {
	case edge.duties&toCount == 0:
		j.found.noteEdge(j.describeEdge(j.nodes.endIDs(ends)), fmt.Sprintf("isn't one that the input has in group %d", edge.listedIn))
	case weight != edge.listedWeight:
		j.found.noteEdge(j.describeEdge(j.nodes.endIDs(ends)), fmt.Sprintf("weighs %v, and not %v", weight, edge.listedWeight))
	}
}

// checkListedIn compares the group under which an edge is listed with the one that it is in.
func (t *settler) checkListedIn(edge settledEdge, group int32) {
	if t.Unlisted || edge.listedIn == group || t.found.WrongEdge != "" {
		return
	}
	fault := fmt.Sprintf("isn't in group %d", edge.listedIn)
	if edge.listedIn == 0 {
		fault = fmt.Sprintf("of group %d is missing", group)
	}
	t.found.noteEdge(t.describeEdge(t.nodes.endIDs(edge.ends)), fault)
}
