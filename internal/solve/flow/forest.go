package flow

const none = ^uint32(0)

// forest holds rooted trees over the vertices. The children of a vertex form a ring, so that one can join at either
// end, and the first can become the last, in constant time.
type forest []treeNode

type treeNode struct {
	// up is the arc to the parent.
	parent, up     uint32
	firstChild     uint32
	next, previous uint32
}

// reset makes each of the vertices a tree of its own.
func (f forest) reset(vertices []uint32) {
	for _, v := range vertices {
		f[v] = treeNode{parent: none, firstChild: none}
	}
}

// hangLast makes a root the last child of a parent.
func (f forest) hangLast(v, parent, up uint32) {
	node := &f[v]
	node.parent = parent
	node.up = up
	first := f[parent].firstChild
	if first == none {
		f[parent].firstChild = v
		node.next = v
		node.previous = v
		return
	}
	last := f[first].previous
	node.next = first
	node.previous = last
	f[last].next = v
	f[first].previous = v
}

// hangFirst makes a root the first child of a parent.
func (f forest) hangFirst(v, parent, up uint32) {
	f.hangLast(v, parent, up)
	f[parent].firstChild = v
}

// sendLast makes a first child the last one, and returns its parent.
func (f forest) sendLast(v uint32) uint32 {
	node := &f[v]
	f[node.parent].firstChild = node.next
	return node.parent
}

// split makes a child the root of its subtree.
func (f forest) split(v uint32) {
	node := &f[v]
	parent := &f[node.parent]
	node.parent = none
	if node.next == v {
		parent.firstChild = none
		return
	}
	if parent.firstChild == v {
		parent.firstChild = node.next
	}
	f[node.previous].next = node.next
	f[node.next].previous = node.previous
}
