package results

import (
	"context"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/schemas"
)

// Where the engine's vertices have split ids, users see sources and targets with their own.

// unsplit returns the id and the role that a split id stands for.
func unsplit(split string) (id, role string) {
	id, side := ids.Unsplit(split)
	return id, [2]string{schemas.RoleSource, schemas.RoleTarget}[side]
}

// userMember returns the id and the role of a member as users see them.
func userMember(e *engine.Engine, m group.Member) (id, role string) {
	if e.Input.Split() {
		return unsplit(m.ID)
	}
	return m.ID, m.Role
}

// EachMember visits the members of some groups as users see them.
func EachMember(ctx context.Context, e *engine.Engine, groups []*group.Group, visit func(subgraph int, id, role string)) (err error) {
	for i := 0; i < len(groups) && err == nil; i++ {
		err = groups[i].EachMember(ctx, e.Store, func(m group.Member) error {
			id, role := userMember(e, m)
			visit(i, id, role)
			return nil
		})
	}
	return err
}

// sizes is the size of a group as users count it.
type sizes struct{ vertices, sources, targets int64 }

func countMembers(ctx context.Context, e *engine.Engine, g *group.Group, bipartite bool) (sizes, error) {
	n := sizes{g.Vertices, g.Sources, g.Targets}
	if e.Input.Split() {
		distinct := map[string]bool{}
		err := g.EachMember(ctx, e.Store, func(m group.Member) error {
			id, side := ids.Unsplit(m.ID)
			n.targets += int64(side)
			if !bipartite {
				distinct[id] = true
			}
			return nil
		})
		if err != nil {
			return n, err
		}
		n.sources = g.Vertices - n.targets
		n.vertices = int64(len(distinct))
	}
	if bipartite {
		n.vertices = n.sources + n.targets
	}
	return n, nil
}
