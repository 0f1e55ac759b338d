package plex

import (
	"context"
	"slices"
)

// brancher is the branch and bound of one sub-problem (Stage III), on bit matrices. A branch is a plex, the
// chosen vertices, and the candidates that could each join it.
type brancher struct {
	g        *digraph
	vertices []uint32
	n, words int
	// links holds a row for each side of each vertex. A slot, side·n + vertex, names one of them.
	links []uint64
	// compatible has a row for each vertex, of those that share enough neighbours with it.
	compatible []uint64
	// slack is, for each slot, how many more vertices it may miss. It counts the chosen ones and the vertex itself.
	slack []int32
	// degree is, for each slot, its links to the chosen vertices and the candidates, plus its limit.
	degree []int32
	chosen []int
	stack  []uint64

	all, free bitset
	tight     []int
	size      int // the size wanted, fixed while a branch is examined
	wanted    func() int
	found     func([]uint32)
	done      <-chan struct{}
	branches  int
	stopped   bool
}

func (b *brancher) row(slot int) bitset { return b.links[slot*b.words : (slot+1)*b.words] }

func resized[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// run searches the given vertices, which number maps to their indexes, for plexes that hold the forced ones.
func (b *brancher) run(ctx context.Context, g *digraph, vertices, number, forced []uint32, wanted func() int, found func([]uint32)) {
	b.g = g
	b.wanted, b.found = wanted, found
	b.done, b.stopped = ctx.Done(), false
	b.vertices = vertices
	b.n = len(vertices)
	b.words = (len(vertices) + 63) / 64
	b.links = resized(b.links, g.sides*b.n*b.words)
	for i, v := range vertices {
		for _, u := range g.from(out, v, vertices[0]) {
			if number[u] != absent {
				j := int(number[u])
				b.row(i).add(j)
				b.row((g.sides-1)*b.n + j).add(i)
			}
		}
	}
	candidates := b.reset()
	b.compatible = nil
	for _, v := range forced {
		if !candidates.has(int(v)) {
			return
		}
		b.choose(int(v), candidates)
	}
	if !b.tighten(candidates) {
		return
	}
	// Few vertices usually survive, and shorter rows make every later step cheaper.
	chosen := slices.Clone(b.chosen)
	kept := slices.AppendSeq(slices.Clone(chosen), candidates.all)
	b.compact(kept)
	candidates = b.reset()
	b.pairUp(candidates)
	for v := range chosen {
		if !candidates.has(v) {
			return
		}
		b.choose(v, candidates)
	}
	b.branch(candidates, 1)
}

// reset chooses nothing, and returns all vertices as candidates.
func (b *brancher) reset() bitset {
	slots := b.g.sides * b.n
	b.slack = resized(b.slack, slots)
	b.degree = resized(b.degree, slots)
	b.chosen = b.chosen[:0]
	for slot := range b.slack {
		b.slack[slot] = int32(b.g.limit[slot/b.n] - 1)
	}
	b.all, b.free = resized(b.all, b.words), resized(b.free, b.words)
	b.stack = resized(b.stack, (b.n+2)*b.words)
	candidates := bitset(b.stack[:b.words])
	for v := range b.n {
		candidates.add(v)
	}
	return candidates
}

func (b *brancher) compact(kept []int) {
	n, words := len(kept), (len(kept)+63)/64
	links, vertices := make([]uint64, b.g.sides*n*words), make([]uint32, n)
	for i, v := range kept {
		vertices[i] = b.vertices[v]
		for side := range b.g.sides {
			from, to := b.row(side*b.n+v), bitset(links[(side*n+i)*words:])
			for j, u := range kept {
				to[j>>6] |= uint64(from.bit(u)) << (j & 63)
			}
		}
	}
	b.links = links
	b.vertices = vertices
	b.n = n
	b.words = words
}

// pairUp applies Lemma 3 to every pair of the given vertices.
func (b *brancher) pairUp(vertices bitset) {
	b.compatible = make([]uint64, b.n*b.words)
	for u := range vertices.all {
		for v := range u {
			missing := [2]int{1 - b.row(u).bit(v), 1 - b.row(v).bit(u)}
			fits := true
			for sides := 0; fits && sides < b.g.sides*b.g.sides; sides++ {
				x, y := sides&1, sides>>1
				fits = b.row(x*b.n+u).common(b.row(y*b.n+v)) >= b.g.shared(b.size, x, y, missing)
			}
			if fits {
				bitset(b.compatible[u*b.words:]).add(v)
				bitset(b.compatible[v*b.words:]).add(u)
			}
		}
	}
}

// branch includes a vertex first, and then goes on without it.
func (b *brancher) branch(candidates bitset, depth int) {
	mark := len(b.chosen)
	for !b.interrupted() && b.tighten(candidates) {
		v := b.pivot(candidates)
		if v < 0 {
			b.report()
			break
		}
		inner := bitset(b.stack[depth*b.words : (depth+1)*b.words])
		copy(inner, candidates)
		b.choose(v, inner)
		b.branch(inner, depth+1)
		b.unchoose()
		candidates.remove(v)
	}
	for len(b.chosen) > mark {
		b.unchoose()
	}
}

func (b *brancher) interrupted() bool {
	b.branches++
	if b.branches%256 == 0 {
		select {
		case <-b.done:
			b.stopped = true
		default:
		}
	}
	return b.stopped
}

func (b *brancher) report() {
	var plex []uint32
	for v := range b.all.all {
		plex = append(plex, b.vertices[v])
	}
	b.found(plex)
}

// choose moves v from the candidates to the chosen, and drops the candidates that could no longer join (Lemma 4).
func (b *brancher) choose(v int, candidates bitset) {
	candidates.remove(v)
	b.chosen = append(b.chosen, v)
	if b.compatible != nil {
		candidates.intersect(b.compatible[v*b.words:])
	}
	b.charge(v, -1)
	for side := range b.g.sides {
		slack := b.slack[side*b.n : (side+1)*b.n]
		for u := range candidates.all {
			if slack[u] < 0 {
				candidates.remove(u)
			}
		}
		for _, u := range b.chosen {
			if slack[u] == 0 {
				candidates.intersect(b.row(side*b.n + u))
			}
		}
	}
}

func (b *brancher) unchoose() {
	b.charge(b.chosen[len(b.chosen)-1], 1)
	b.chosen = b.chosen[:len(b.chosen)-1]
}

// charge changes the slack of every slot that misses v.
func (b *brancher) charge(v int, by int32) {
	for side := range b.g.sides {
		slack := b.slack[side*b.n : (side+1)*b.n]
		linked := b.row((b.g.sides-1-side)*b.n + v)
		for i, w := range linked {
			part := slack[i<<6 : min(len(slack), i<<6+64)]
			for j := range part {
				part[j] += by & (int32(w&1) - 1)
				w >>= 1
			}
		}
		slack[v] -= by
	}
}

// pivot returns the candidate to branch on, or -1 if the chosen and the candidates together are a plex. It takes
// the lowest pseudo-degree, among those that the most constrained chosen vertex misses if there is one.
func (b *brancher) pivot(candidates bitset) int {
	total, last := int32(b.all.size()), (b.g.sides-1)*b.n
	tightest, tightestDegree := -1, total
	for _, v := range b.chosen {
		for slot := v; slot < len(b.slack); slot += b.n {
			if b.degree[slot] < tightestDegree {
				tightest, tightestDegree = slot, b.degree[slot]
			}
		}
	}
	pivot, lowest := -1, int32(1<<31-1)
	for v := range candidates.all {
		pseudo := min(b.degree[v], b.degree[last+v])
		if pseudo >= lowest {
			continue
		}
		if tightest < 0 || !b.row(tightest).has(v) {
			pivot, lowest = v, pseudo
		}
	}
	if tightest < 0 && lowest >= total {
		return -1
	}
	return pivot
}
