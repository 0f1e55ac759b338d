package group

import (
	"context"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// Member is a vertex of a group in one role. Its degree is in units of weight.
type Member struct {
	ID, Role string
	Degree   int64
}

func (g *Group) role(side int) string {
	if g.Sources == 0 {
		return schemas.RoleMember
	}
	return [2]string{schemas.RoleSource, schemas.RoleTarget}[side]
}

// EachMember visits the members, in no particular order.
func (g *Group) EachMember(ctx context.Context, store *storage.Store, visit func(Member) error) error {
	if g.Table != nil {
		return g.eachStoredMember(ctx, store, visit)
	}
	if g.filed != nil {
		return g.filed.file.each(ctx, g.filed.members, func(id, role string, degree int64) error { return visit(Member{id, role, degree}) })
	}
	for _, piece := range g.pieces {
		if err := piece.EachMember(ctx, store, visit); err != nil {
			return err
		}
	}
	paired := g.Plex && g.Graph.Sources > 0
	for v, id := range g.IDs {
		degree := g.Graph.Degree(uint32(v))
		if paired {
			degree += g.Graph.Degree(uint32(v + g.Graph.Sources))
		}
		if err := visit(Member{id, g.role(g.side(v)), degree}); err != nil {
			return err
		}
	}
	return nil
}

func (g *Group) eachStoredMember(ctx context.Context, store *storage.Store, visit func(Member) error) error {
	visitRoles := func(id string, degrees [2]int64) error {
		if g.Sources == 0 {
			return visit(Member{id, g.role(0), degrees[0]})
		}
		for side, degree := range degrees {
			if degree == 0 {
				continue
			}
			if err := visit(Member{id, g.role(side), degree}); err != nil {
				return err
			}
		}
		return nil
	}
	for _, hub := range g.Table.Hubs {
		if err := visitRoles(ids.Text(hub.Key, hub.Name), [2]int64{hub.Degree(0), hub.Degree(1)}); err != nil {
			return err
		}
	}
	for _, part := range g.Table.Parts {
		p, err := table.Load(ctx, store, g.Table.Shape, part)
		if err != nil {
			return err
		}
		for v, key := range p.Keys {
			if g.Table.IsHub(key) {
				continue
			}
			if err := visitRoles(ids.Text(key, p.Name(v)), [2]int64{p.Degree(v, 0), p.Degree(v, 1)}); err != nil {
				return err
			}
		}
	}
	return nil
}

// EachEdge visits each edge once. For a stored group it holds about so many bytes of ids at a time.
func (g *Group) EachEdge(ctx context.Context, store *storage.Store, memory int64, visit func(source, target string, weight int64)) error {
	if g.Table != nil {
		return g.eachStoredEdge(ctx, store, memory, visit)
	}
	if g.filed != nil {
		return g.filed.file.each(ctx, g.filed.edges, func(source, target string, weight int64) error {
			visit(source, target, weight)
			return nil
		})
	}
	for v := range uint32(len(g.IDs)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for arc := g.Graph.Offsets[v]; arc < g.Graph.Offsets[v+1]; arc++ {
			if u := g.Graph.Heads[arc]; v < u {
				visit(g.IDs[v], g.IDs[int(u)%len(g.IDs)], g.Graph.ArcWeight(arc)) // a paired graph has each id twice
			}
		}
	}
	return nil
}

func (g *Group) eachStoredEdge(ctx context.Context, store *storage.Store, memory int64, visit func(source, target string, weight int64)) error {
	return EachNaming(ctx, store, g.Table, memory, func(name Naming) error {
		for _, part := range g.Table.Parts {
			if err := ctx.Err(); err != nil {
				return err
			}
			p, err := table.Load(ctx, store, g.Table.Shape, part)
			if err != nil {
				return err
			}
			p.Edges(func(v int, head uint64, weight int64) {
				if target, known := name(head); known {
					visit(ids.Text(p.Keys[v], p.Name(v)), target, weight)
				}
			})
		}
		return nil
	})
}

// Naming returns the id of a key, if it is one of those that the naming covers.
type Naming func(key uint64) (id string, known bool)

// EachNaming visits namings that each take about so much memory. Every vertex of the table is in exactly one.
func EachNaming(ctx context.Context, store *storage.Store, t *table.Table, memory int64, visit func(Naming) error) error {
	var unread []table.Part
	if t.NameBytes > 0 {
		unread = t.Parts
	}
	for first := true; first || len(unread) > 0; first = false {
		var names ids.Names
		if first {
			for _, hub := range t.Hubs {
				names.Put(hub.Key, []byte(hub.Name))
			}
		}
		for len(unread) > 0 {
			if err := readNames(ctx, store, t, unread[0], &names); err != nil {
				return err
			}
			unread = unread[1:]
			if int64(names.Bytes()) >= memory {
				break
			}
		}
		err := visit(func(key uint64) (string, bool) {
			if !ids.Hashed(key) {
				return ids.Text(key, ""), first
			}
			name := names.Of(key)
			return string(name), name != nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func readNames(ctx context.Context, store *storage.Store, t *table.Table, part table.Part, into *ids.Names) error {
	p, err := table.Load(ctx, store, t.Shape, table.Part{Vertices: part.Vertices})
	if err != nil {
		return err
	}
	for v, key := range p.Keys {
		if ids.Hashed(key) && !t.IsHub(key) {
			into.Put(key, []byte(p.Name(v)))
		}
	}
	return nil
}
