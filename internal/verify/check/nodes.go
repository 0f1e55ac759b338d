package check

import (
	"bytes"
	"fmt"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/schemas"
)

// reverses reports whether an edge is kept with its ends exchanged, so that it meets its reverse.
func (q Question) reverses(source, target ids.ID) bool {
	if q.Oriented {
		return false
	}
	if source.Key != target.Key {
		return source.Key > target.Key
	}
	return bytes.Compare(source.Name, target.Name) > 0
}

// node is a vertex as a source (side 0) or as a target (side 1). Unless edges are oriented, it has only side 0.
type node struct {
	ids.ID
	side int
}

func (q Question) sides() int {
	if q.Oriented {
		return 2
	}
	return 1
}

// describe names a node in a message.
func (q Question) describe(n node) string {
	if !q.Oriented {
		return fmt.Sprintf("%q", n.ID)
	}
	return fmt.Sprintf("%s %q", [2]string{schemas.RoleSource, schemas.RoleTarget}[n.side], n.ID)
}

// describeEdge names an edge in a message.
func (q Question) describeEdge(source, target ids.ID) string {
	return q.describe(node{source, 0}) + " – " + q.describe(node{target, q.sides() - 1})
}

// nodes numbers the nodes of a partition, and keeps a value for each. The sides of a vertex follow each other.
type nodes[T any] struct {
	sides int
	// names may hold a text under a later key than its own, which keys has.
	names  ids.Names
	keys   []uint64
	values []T
}

func (t *nodes[T]) number(n node) uint32 {
	vertex := t.vertex(n.ID)
	if int(vertex) == len(t.keys) {
		t.keys = append(t.keys, n.Key)
		t.values = append(t.values, make([]T, t.sides)...)
	}
	return vertex*uint32(t.sides) + uint32(n.side)
}

// vertex gives texts that share a key numbers of their own, by trying the keys after it.
func (t *nodes[T]) vertex(id ids.ID) uint32 {
	if !ids.Hashed(id.Key) {
		number, _ := t.names.Add(id.Key)
		return number
	}
	for key := id.Key; ; key++ {
		number, taken := t.names.Find(key)
		if !taken {
			return t.names.Put(key, id.Name)
		}
		if bytes.Equal(t.names.Text(number), id.Name) {
			return number
		}
	}
}

// at returns the value of a node. It is valid until the next new node.
func (t *nodes[T]) at(n node) *T {
	number := t.number(n)
	return &t.values[number]
}

// ends returns the numbers of the nodes that an edge joins.
func (t *nodes[T]) ends(source, target ids.ID) [2]uint32 {
	return [2]uint32{t.number(node{source, 0}), t.number(node{target, t.sides - 1})}
}

// endIDs undoes ends.
func (t *nodes[T]) endIDs(ends [2]uint32) (source, target ids.ID) {
	return t.node(ends[0]).ID, t.node(ends[1]).ID
}

func (t *nodes[T]) node(number uint32) node {
	vertex := number / uint32(t.sides)
	return node{ids.ID{Key: t.keys[vertex], Name: t.names.Text(vertex)}, int(number) % t.sides}
}
