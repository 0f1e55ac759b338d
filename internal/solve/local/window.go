package local

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/ids"
)

// RowBytes is about the most memory that a row of a window takes while it is searched.
const RowBytes = 48

// Window holds some consecutive rows of the input. The zero value is empty.
type Window struct {
	keys    [2][]uint64
	weights []int64
	// degrees counts by a hash of the keys, so it can only be too high.
	degrees [2][]float32
}

const degreeSlots = 1 << 18

// degreeSlot keeps consecutive numbers together, for the cache.
func degreeSlot(key uint64) uint64 { return (key ^ key>>18*0x9e3779b1) % degreeSlots }

// Len returns the number of rows.
func (w *Window) Len() int { return len(w.keys[0]) }

// Add appends rows, to a window of the given capacity. Weights is nil without a weight column.
//
// It takes only rows that come grouped by their source or by their target, as a crawler or an adjacency list gives
// them. In any other order a window holds a random sliver of each group, and searching it would only cost time.
func (w *Window) Add(keys [2][]uint64, weights []int64, capacity int) {
	if !grouped(keys[0]) && !grouped(keys[1]) {
		return
	}
	for end := range keys {
		w.keys[end] = append(grow(w.keys[end], len(keys[end]), capacity), keys[end]...)
	}
	if weights != nil {
		w.weights = append(grow(w.weights, len(weights), capacity), weights...)
	}
}

// grow makes room for n more values. Past a small size it takes the whole capacity at once.
func grow[T any](values []T, n, capacity int) []T {
	const small = 1 << 15
	if len(values)+n <= small {
		return values
	}
	return slices.Grow(values, max(capacity-len(values), n))
}

// grouped reports whether at least a quarter of the first keys repeat the one before.
func grouped(keys []uint64) bool {
	keys = keys[:min(len(keys), 256)]
	repeats := 0
	for i := 1; i < len(keys); i++ {
		if keys[i] == keys[i-1] {
			repeats++
		}
	}
	return 4*repeats >= len(keys)
}

// Search adds the window's groups of at least the given density to a ranking, and empties the window. With sum,
// repeated rows add up.
func (w *Window) Search(ctx context.Context, directed, sum bool, least float64, into *Ranking) {
	if w.Len() == 0 {
		return
	}
	sought := float32(max(least, w.noise()))
	for before := 4 * w.Len(); 0 < w.Len() && w.Len() < before/2; {
		before = w.Len()
		w.dropSparse(directed, sought)
	}
	var numbers ids.Index
	list := w.list(directed, &numbers)
	list.Sum = sum
	w.Truncate(0)
	if list.Rows() == 0 {
		return
	}
	build := list.Undirected
	if directed {
		build = list.Bipartite
	}
	Search(ctx, build(), func(v uint32) uint64 { return numbers.Keys[v] }, least, into)
}

// noise returns twice the count of an average slot. The counts can't single out a group that is less dense, so to
// look for one would take a graph of the whole window.
func (w *Window) noise() float64 {
	total := float64(w.Len())
	if w.weights != nil {
		total = 0
		for _, weight := range w.weights {
			total += float64(weight)
		}
	}
	return 2 * 2 * total / degreeSlots
}

// Truncate keeps only so many first rows.
func (w *Window) Truncate(rows int) {
	w.keys[0] = w.keys[0][:rows]
	w.keys[1] = w.keys[1][:rows]
	w.weights = w.weights[:min(rows, len(w.weights))]
}

// countDegrees returns the degrees of the sources and of the targets, which are the same unless directed.
func (w *Window) countDegrees(directed bool) (degrees [2]*[degreeSlots]float32) {
	for end, keys := range w.keys {
		if w.degrees[end] == nil {
			w.degrees[end] = make([]float32, degreeSlots)
		}
		degrees[end] = (*[degreeSlots]float32)(w.degrees[end])
		if end == 1 && !directed {
			degrees[1] = degrees[0]
		} else {
			clear(w.degrees[end])
		}
		counts := degrees[end]
		if w.weights != nil {
			for row, key := range keys {
				counts[degreeSlot(key)] += float32(w.weights[row])
			}
			continue
		}
		for _, key := range keys {
			counts[degreeSlot(key)]++
		}
	}
	return degrees
}

// dropSparse drops the rows that a group of the given density hardly needs.
func (w *Window) dropSparse(directed bool, density float32) {
	// Only a quarter of the squared density is sure, but a typical edge of a group has all of it.
	leastProduct := 0.6 * density * density
	degrees := w.countDegrees(directed)
	sources, targets := w.keys[0], w.keys[1]
	kept := 0
	for row, source := range sources {
		out := degrees[0][degreeSlot(source)]
		in := degrees[1][degreeSlot(targets[row])]
		dense := out >= density && in >= density
		if directed {
			dense = out*in >= leastProduct
		}
		if !dense {
			continue
		}
		sources[kept] = source
		targets[kept] = targets[row]
		if w.weights != nil {
			w.weights[kept] = w.weights[row]
		}
		kept++
	}
	w.Truncate(kept)
}

// list numbers the vertices, and returns the rows.
func (w *Window) list(directed bool, numbers *ids.Index) *graph.List {
	block := graph.Block{Edges: make([]graph.Edge, 0, w.Len())}
	for row, source := range w.keys[0] {
		target := w.keys[1][row]
		if source == target && !directed {
			continue // two ids that share a hash
		}
		from, _ := numbers.Add(source)
		to, _ := numbers.Add(target)
		block.Edges = append(block.Edges, graph.Edge{From: from, To: to})
		if w.weights != nil {
			block.Weights = append(block.Weights, w.weights[row])
		}
	}
	return &graph.List{Vertices: len(numbers.Keys), Blocks: []graph.Block{block}}
}
