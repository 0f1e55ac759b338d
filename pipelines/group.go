package pipelines

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/schemas"
)

// group is a subgraph that may become an answer. It is in memory, or else it is a whole stored table.
type group struct {
	edges, weight, vertices, sources, targets int64

	// graph has the ids of its vertices beside it.
	graph *graph.Graph
	ids   []string
	table *table.Table

	// value is the group's worth in its problem's terms, and bound is at least that of any other.
	value, bound *big.Rat
	exact        bool
	// least holds the lowest degree on each side of a core, and is zero for any other group.
	least [2]int64
	// plex tells that value counts vertices, and that the members are not split into sources and targets.
	plex bool
}

// groupOf returns the group of a subgraph of a loaded graph, or nil if that is empty.
func groupOf(from *load.Graph, g *graph.Graph) *group {
	if g == nil || g.Len() == 0 {
		return nil
	}
	found := &group{edges: int64(g.Edges()), weight: g.Weight(), vertices: int64(g.Len()), graph: g, ids: make([]string, g.Len())}
	for v, label := range g.Labels {
		found.ids[v] = from.ID(label)
	}
	if g.Sources > 0 {
		found.sources, found.targets = int64(g.Sources), int64(g.Len()-g.Sources)
		found.vertices = int64(len(slices.Compact(slices.Sorted(slices.Values(g.Labels)))))
	}
	found.value = found.density()
	return found
}

// storedGroup returns the group that is a whole table, or nil if that is empty.
func storedGroup(t *table.Table) *group {
	if t.Vertices == 0 {
		return nil
	}
	found := &group{edges: t.Edges(), weight: t.Weight(), vertices: t.Vertices, table: t}
	if t.Directed {
		found.sources, found.targets = t.Sides[0].Nodes, t.Sides[1].Nodes
	}
	found.value = found.density()
	return found
}

// fetch brings a stored group into memory if it fits.
func (r *run) fetch(g *group) error {
	if g.table == nil || !r.budget.fits(tableSize(g.table)) {
		return nil
	}
	loaded, err := r.handOff(g.table)
	if err != nil {
		return err
	}
	build := loaded.List.Undirected
	if r.directed {
		build = loaded.List.Bipartite
	}
	fetched := groupOf(loaded, build())
	g.table, g.graph, g.ids = nil, fetched.graph, fetched.ids
	return nil
}

// density returns the density, squared if the group has sources and targets.
func (g *group) density() *big.Rat {
	if g.sources > 0 {
		return exact.SquaredDensity(g.weight, g.sources, g.targets)
	}
	return big.NewRat(g.weight, g.vertices)
}

// beats orders groups by value, and then as the solvers order equals.
func (g *group) beats(other *group) bool {
	return other == nil || cmp.Or(g.value.Cmp(other.value), cmp.Compare(other.least[0], g.least[0]),
		cmp.Compare(g.weight, other.weight), cmp.Compare(g.sources, other.sources)) > 0
}

// sides returns the ids of a group in memory, as sources and as targets.
func (g *group) sides() [2][]string {
	if g.sources == 0 {
		return [2][]string{g.ids, g.ids}
	}
	return [2][]string{g.ids[:g.sources], g.ids[g.sources:]}
}

// leastDegrees returns the lowest degree on each side.
func (g *group) leastDegrees() (least [2]int64) {
	if g.table != nil {
		return [2]int64{g.table.Sides[0].MinDegree, g.table.Sides[1].MinDegree}
	}
	for v := range uint32(g.graph.Len()) {
		side := 0
		if g.sources > 0 && int64(v) >= g.sources {
			side = 1
		}
		if degree := g.graph.Degree(v); least[side] == 0 || degree < least[side] {
			least[side] = degree
		}
	}
	return least
}

func (r *run) keysOf(list []string) []uint64 {
	keys := make([]uint64, len(list))
	for i, id := range list {
		keys[i] = r.settings.Keyer.Key([]byte(id))
	}
	slices.Sort(keys)
	return keys
}

func (r *run) member(g *group, id string, side int, degree int64) schemas.Member {
	role := schemas.RoleMember
	if g.sources > 0 {
		role = [2]string{schemas.RoleSource, schemas.RoleTarget}[side]
	}
	return schemas.Member{ID: id, Role: role, Degree: float64(degree) / float64(r.scale())}
}

// eachMember visits the members, in no particular order.
func (r *run) eachMember(g *group, visit func(schemas.Member) error) error {
	if g.table != nil {
		return r.eachStoredMember(g, visit)
	}
	for v, id := range g.ids {
		side, degree := 0, g.graph.Degree(uint32(v))
		if g.plex && g.graph.Sources > 0 { // a paired graph
			degree += g.graph.Degree(uint32(v + g.graph.Sources))
		} else if int64(v) >= g.sources {
			side = 1
		}
		if err := visit(r.member(g, id, side, degree)); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) eachStoredMember(g *group, visit func(schemas.Member) error) (err error) {
	offer := func(key uint64, name string, degree func(side int) int64) {
		for side := range 2 {
			if d := degree(side); err == nil && (d > 0 || side == 0 && g.sources == 0) {
				err = visit(r.member(g, ids.Text(key, name), side, d))
			}
		}
	}
	for _, hub := range g.table.Hubs {
		offer(hub.Key, hub.Name, hub.Degree)
	}
	for i := 0; i < len(g.table.Parts) && err == nil; i++ {
		var p *table.Partition
		if p, err = table.Load(r.ctx, r.store, g.table.Shape, g.table.Parts[i]); err != nil {
			return err
		}
		for v, key := range p.Keys {
			if !g.table.IsHub(key) {
				offer(key, p.Name(v), func(side int) int64 { return p.Degree(v, side) })
			}
		}
	}
	return err
}

// eachEdge visits each edge once.
func (r *run) eachEdge(g *group, visit func(source, target string, weight int64)) error {
	if g.table != nil {
		return r.eachStoredEdge(g.table, visit)
	}
	for v := range uint32(len(g.ids)) {
		for arc := g.graph.Offsets[v]; arc < g.graph.Offsets[v+1]; arc++ {
			if u := g.graph.Heads[arc]; v < u {
				visit(g.ids[v], g.ids[int(u)%len(g.ids)], g.graph.ArcWeight(arc)) // a paired graph has each id twice
			}
		}
	}
	return nil
}

// eachStoredEdge needs the names of other partitions' vertices. It takes as many of them at a time as fit.
func (r *run) eachStoredEdge(t *table.Table, visit func(source, target string, weight int64)) error {
	for next, first := 0, true; first || next < len(t.Parts) && t.NameBytes > 0; first = false {
		var names ids.Names
		for _, hub := range t.Hubs {
			if first {
				names.Put(hub.Key, []byte(hub.Name))
			}
		}
		for ; t.NameBytes > 0 && next < len(t.Parts) && int64(names.Bytes()) < r.budget.working()/4; next++ {
			p, err := table.Load(r.ctx, r.store, t.Shape, table.Part{Vertices: t.Parts[next].Vertices})
			if err != nil {
				return err
			}
			for v, key := range p.Keys {
				if ids.Hashed(key) && !t.IsHub(key) {
					names.Put(key, []byte(p.Name(v)))
				}
			}
		}
		for _, part := range t.Parts {
			p, err := table.Load(r.ctx, r.store, t.Shape, part)
			if err != nil {
				return err
			}
			p.Edges(func(v int, head uint64, weight int64) {
				if name := names.Of(head); name != nil || first && !ids.Hashed(head) {
					visit(ids.Text(p.Keys[v], p.Name(v)), ids.Text(head, string(name)), weight)
				}
			})
		}
	}
	return nil
}
