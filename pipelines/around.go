package pipelines

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/around"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/schemas"
)

// Around names known vertices. Densest then picks a neighbourhood of them, and returns only groups in it that hold one.
type Around struct {
	IDs []string `json:"IDs"`
	// File lists more, one on each line.
	File string `json:"File"`
}

// read returns the distinct ids as the input has them.
func (a *Around) read(e *engine.Engine, fold string) (seeds []string, err error) {
	if a.File != "" {
		if seeds, err = input.ReadIDs(e.Deadline.Run, e.Store, a.File, fold); err != nil {
			return nil, err
		}
	}
	for _, id := range a.IDs {
		if fold != "" {
			if id, err = input.Fold(id, fold); err != nil {
				return nil, usagef("--around: %v", err)
			}
		}
		seeds = append(seeds, id)
	}
	if len(seeds) == 0 || slices.Contains(seeds, "") {
		return nil, usagef("--around and --around-file need at least one id, and none can be empty")
	}
	slices.Sort(seeds)
	return slices.Compact(seeds), nil
}

// within returns the algorithm that runs another on the neighbourhood alone.
func (a *Around) within(inner algorithm, fold string) algorithm {
	return func(t task) (found results.Findings, err error) {
		e := t.engine
		seeds, err := a.read(e, fold)
		if err != nil {
			return found, err
		}
		near, err := around.Choose(e.Deadline.Run, e, t.objective, seeds, t.Groups())
		if err != nil {
			return found, err
		}
		if !slices.Contains(near.InGraph, true) {
			return found, errors.New("none of the ids to search around is in the graph")
		}
		edges, widen, err := e.Confine(near.Nodes, near.Edges)
		if err != nil {
			return found, err
		}
		defer widen()
		t.Top = min(t.Groups(), max(near.Groups, 1))
		if found, err = inner(t); err != nil {
			return found, err
		}
		found.Around = &schemas.Around{Edges: edges, Given: describeSeeds(e, seeds, near.InGraph)}
		found.Around.Vertices, err = listNeighbourhood(t, near.Nodes)
		return found, err
	}
}

// describeSeeds leaves InAnswer to the publication, which may drop some groups.
func describeSeeds(e *engine.Engine, seeds []string, inGraph []bool) (given []schemas.GivenVertex) {
	const mostWarnings = 10
	missing := 0
	for i, id := range seeds {
		given = append(given, schemas.GivenVertex{ID: id, InGraph: inGraph[i]})
		if missing += gather.OneIf(!inGraph[i]); !inGraph[i] && missing <= mostWarnings {
			e.Journal.Warn(fmt.Sprintf("%q isn't in the graph", id))
		}
	}
	if missing > mostWarnings {
		e.Journal.Warn(fmt.Sprintf("%d of the given ids aren't in the graph", missing))
	}
	return given
}

// listNeighbourhood stages its file, if files are wanted, and returns its size.
func listNeighbourhood(t task, nodes *engine.Nodes) (int64, error) {
	var rows []schemas.NeighbourhoodRow
	for node := range nodes.All {
		id, side := nodes.ID(node)
		row := schemas.NeighbourhoodRow{ID: id.String(), Role: schemas.RoleMember}
		if nodes.Oriented() {
			row.Role = [2]string{schemas.RoleSource, schemas.RoleTarget}[side]
		}
		rows = append(rows, row)
	}
	if t.output == nil {
		return int64(len(rows)), nil
	}
	fill := columns.FillEach(len(rows), func(i int) schemas.NeighbourhoodRow { return rows[i] })
	return int64(len(rows)), t.output.Add(t.engine.Deadline.Run, schemas.NeighbourhoodFile, fill)
}
