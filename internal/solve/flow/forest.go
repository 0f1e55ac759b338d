package flow

const none = ^uint32(0)

// forest holds rooted trees over the vertices. The children of a vertex form a ring, so that one can join at either
// end, and the first can become the last, in constant time.
type forest []treeNode

type treeNode struct {
	parent         uint32
	link           treeLink
	firstChild     uint32
	next, previous uint32
	// current is the first arc that may still lead a step down. It lies here because the two are read together.
	current uint32
}

// treeLink holds the arcs to a parent and back.
type treeLink struct{ up, down uint32 }

// hangLast makes a root the last child of a parent.
func (f forest) hangLast(v, parent uint32, link treeLink) {
	node := &f[v]
	node.parent = parent
	node.link = link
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
func (f forest) hangFirst(v, parent uint32, link treeLink) {
	f.hangLast(v, parent, link)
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
