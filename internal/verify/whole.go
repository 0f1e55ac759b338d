package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/gather"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/schemas"
)

// The claims that relate the groups to the graph around them.

// checkTotals counts every member's edges again, if the result has done so.
func checkTotals(e *engine.Engine, stored *Folder, verdict *Verdict) error {
	ctx, groups := e.Deadline.Run, stored.Result.Subgraphs
	isCounted := slices.ContainsFunc(groups, func(s schemas.Subgraph) bool { return s.Inside != 0 })
	totals := results.NewTotals(e, results.CountMembers(stored.Result))
	if !isCounted || totals == nil {
		verdict.Unchecked = append(verdict.Unchecked, "subgraphs.inside", schemas.MembersFile+":total_degree")
		return nil
	}
	err := eachRow(ctx, stored, schemas.MembersFile, func(m schemas.MemberRow) error {
		totals.Add(m.ID, m.Role)
		return nil
	})
	if err == nil {
		err = totals.Count(ctx, e.Scans)
	}
	if err != nil {
		return err
	}
	sums := map[int32]int64{}
	err = eachRow(ctx, stored, schemas.MembersFile, func(m schemas.MemberRow) error {
		edges, degree := totals.Of(m.ID, m.Role)
		sums[m.Subgraph] += edges
		if degree != m.TotalDegree {
			return fmt.Errorf("the total degree of %q is %v in the input, but %v in the result", m.ID, degree, m.TotalDegree)
		}
		return nil
	})
	for i := 0; i < len(groups) && err == nil; i++ {
		if inside := results.Inside(groups[i].Edges, sums[int32(i)]); inside != groups[i].Inside {
			return fmt.Errorf("group %d: inside is %v in the input, but %v in the result", i+1, inside, groups[i].Inside)
		}
	}
	return err
}

// confine checks what a result says of its neighbourhood, and makes that the input until widen is called.
func confine(e *engine.Engine, stored *Folder, verdict *Verdict) (widen func(), err error) {
	ctx, claimed := e.Deadline.Run, stored.Result.Around
	if claimed == nil {
		return func() {}, nil
	}
	verdict.Unproved = append(verdict.Unproved, "anything of groups that reach beyond the neighbourhood")
	nodes, asked := e.Input.NewNodes(), e.Input.NewNodes()
	err = eachRow(ctx, stored, schemas.NeighbourhoodFile, func(row schemas.NeighbourhoodRow) error {
		id, end := e.Input.Settings.Keyer.ID(row.ID), gather.OneIf(row.Role == schemas.RoleTarget)
		nodes.Add(id, end)
		asked.Add(id, end)
		return nil
	})
	if err != nil {
		return nil, err
	}
	vertices := int64(0)
	for range nodes.All {
		vertices++
	}
	ends := make([][2]uint32, len(claimed.Given))
	for i, given := range claimed.Given {
		id := e.Input.Settings.Keyer.ID(given.ID)
		ends[i] = [2]uint32{asked.Add(id, 0), asked.Add(id, 1)}
	}
	touching, err := e.Scans.Touching(ctx, "around", asked)
	if err != nil {
		return nil, err
	}
	degrees, _, err := touching.Degrees(asked)
	if err != nil {
		return nil, err
	}
	if err := checkGiven(ctx, stored, func(i int) bool { return degrees[ends[i][0]]+degrees[ends[i][1]] > 0 }); err != nil {
		return nil, err
	}
	edges, widen, err := e.Confine(nodes, touching)
	if err == nil && (edges != claimed.Edges || vertices != claimed.Vertices) {
		widen()
		const format = "the neighbourhood has %d vertices and %d edges, but the result says %d and %d"
		return nil, fmt.Errorf(format, vertices, edges, claimed.Vertices, claimed.Edges)
	}
	return widen, err
}

// checkGiven checks which of the given vertices are in the graph and in the answer, and that each group holds one.
func checkGiven(ctx context.Context, stored *Folder, isInGraph func(given int) bool) error {
	inAnswer := map[string]bool{}
	for _, given := range stored.Result.Around.Given {
		if _, isRepeated := inAnswer[given.ID]; isRepeated {
			return fmt.Errorf("around.given lists %q twice", given.ID)
		}
		inAnswer[given.ID] = false
	}
	holdsOne := map[int32]bool{}
	err := eachRow(ctx, stored, schemas.MembersFile, func(m schemas.MemberRow) error {
		if _, isGiven := inAnswer[m.ID]; isGiven {
			inAnswer[m.ID], holdsOne[m.Subgraph] = true, true
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, given := range stored.Result.Around.Given {
		if given.InAnswer != inAnswer[given.ID] || given.InGraph != isInGraph(i) {
			return fmt.Errorf("around.given says of %q what the members and the input don't", given.ID)
		}
	}
	if len(holdsOne) < len(stored.Result.Subgraphs) {
		return errors.New("a group holds none of the given vertices")
	}
	return nil
}
