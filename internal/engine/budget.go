package engine

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/table"
)

const (
	// baseline is what the program takes before it holds any data.
	baseline    = 64 << 20
	leastMemory = 2 * baseline
	// threadBytes is what one reading thread needs for its pages and buffers.
	threadBytes = 12 << 20
	// vertexBytes is what a vertex takes in the hungriest solver.
	vertexBytes = 64
	// mostEdges keeps arc and vertex numbers within 31 bits.
	mostEdges = 500_000_000
)

// DefaultMemory returns half of the memory of the machine or, if that is less, of the container.
func DefaultMemory() int64 {
	total, err := memlimit.FromSystem()
	if err != nil {
		total = 4 << 30
	}
	if container, err := memlimit.FromCgroup(); err == nil {
		total = min(total, container)
	}
	return int64(total / 2)
}

// Budget turns the memory budget into sizes. The passes and the in-memory stage take turns, so each may use all
// of it.
type Budget struct {
	// MaxEdges is the most edges that the in-memory stage takes.
	MaxEdges int64
	// mostNodes keeps the numbers of sources and of targets together within 32 bits.
	mostNodes int64
	// total is the whole budget, and bytes what is left of it for data.
	total, bytes int64
	// edgeBytes is what an edge takes at the peak of the in-memory stage: its list, a flow, and up to three more
	// copies, such as a core, a piece and the answer. Without weights, each of those takes 8 bytes.
	edgeBytes int64
}

func newBudget(c *Config, total int64) Budget {
	b := Budget{total: total, bytes: max(total-baseline, total/4), edgeBytes: 44}
	switch {
	case c.directed() && c.weighted():
		b.edgeBytes = 144
	case c.weighted():
		b.edgeBytes = 104 // a graph takes 24
	case c.directed():
		b.edgeBytes = 66 // the search keeps a chain of nested cores
	}
	b.mostNodes = cmp.Or(c.MostNodes, math.MaxInt32)
	b.MaxEdges = max(min(b.bytes/b.edgeBytes, mostEdges), 1)
	if c.MaxEdges > 0 {
		b.MaxEdges = min(b.MaxEdges, c.MaxEdges)
	}
	return b
}

func (c *Config) directed() bool { return c.Options.Directed && !c.Options.SplitSides }

func (c *Config) weighted() bool { return c.Options.Weight != "" || c.Sum || c.Discount }

func (b Budget) need(edges, vertices, nameBytes int64) int64 {
	const mostSlack = 16 << 20 // what the collector has freed but not yet returned
	live := edges*b.edgeBytes + vertices*vertexBytes + nameBytes
	return live + min(live/8, mostSlack)
}

func (b Budget) fits(edges, vertices, nameBytes int64) bool {
	return edges <= b.MaxEdges && b.need(edges, vertices, nameBytes) <= max(b.bytes, 1<<10)
}

// tableSize gives the arguments of need and fits. A vertex counts twice, for its entry in the index of keys.
func tableSize(t *table.Table) (edges, vertices, nameBytes int64) {
	return t.Edges(), 2 * t.Vertices, 2 * t.NameBytes
}

// Fits reports whether the in-memory stage can take a table.
func (b Budget) Fits(t *table.Table) bool { return b.fits(tableSize(t)) }

// Holds reports whether the memory allows a graph of some size beside so many other bytes, whatever MaxEdges is.
func (b Budget) Holds(edges, vertices, otherBytes int64) bool {
	return edges <= mostEdges && b.need(edges, vertices, otherBytes) <= b.Working()
}

// HoldsNodes reports whether arrays of so many bytes for each of some nodes leave room to work in.
func (b Budget) HoldsNodes(nodes, bytesEach int64) bool {
	return nodes <= b.mostNodes && nodes*bytesEach <= b.Working()/4*3
}

// Excludes reports whether later passes can be told to leave out so many members.
func (b Budget) Excludes(members int64) bool {
	const memberBytes = 160
	return members*memberBytes <= b.Working()/2
}

// Compares reports whether so many members of a result can be held throughout a run, and compared with another's.
func (b Budget) Compares(members int64) bool {
	const bytesInComparison = 400
	return members*bytesInComparison <= b.Working()/3
}

// Numbers reports whether so many members can be numbered, and their edges counted.
func (b Budget) Numbers(members int64) bool {
	const bytesWithName = 128
	return members*bytesWithName <= b.Working()
}

// Lists reports whether a list of so many members fits.
func (b Budget) Lists(members int64) bool {
	const bytesInList = 72
	return members*bytesInList <= b.Working()
}

// MemoryFor returns a budget that a table fits.
func (b Budget) MemoryFor(t *table.Table) int64 { return budgetFor(b.need(tableSize(t))) }

// MemoryForNodes returns a budget that HoldsNodes.
func (Budget) MemoryForNodes(nodes, bytesEach int64) int64 {
	return budgetFor(nodes * bytesEach / 3 * 4)
}

// budgetFor returns a budget, in whole mebibytes, with room for so much data.
func budgetFor(data int64) int64 {
	const mebibyte = 1 << 20
	return max((data/mebibyte+1)*mebibyte+baseline, leastMemory)
}

// dense returns the key below which a load of about so many rows indexes arrays by the keys themselves.
func (b Budget) dense(rows int64) uint64 { return uint64(min(4*rows+1024, b.bytes/4/vertexBytes)) }

// Working returns the memory of a task. Buffers don't shrink with a budget that is too small to keep anyway.
func (b Budget) Working() int64 { return max(b.bytes, 16<<20) }

// Threads returns how many threads of this process can read at once.
func (b Budget) Threads() int {
	return int(max(min(int64(parallel.Cores()), b.Working()/2/threadBytes), 1))
}

// sketchWidth gives the sketch about a slot for each row, within half of the memory. While it is counted, a slot
// takes four bytes and a little over one more for each thread.
func (b Budget) sketchWidth(rows int64, planes, threads int) uint {
	slotBytes := int64(planes * (4 + threads + threads/4))
	wanted := bits.Len64(uint64(rows / 2))
	affordable := bits.Len64(uint64(b.Working()/2/slotBytes)) - 1
	return uint(max(min(wanted, affordable, 29), 8))
}

// partitionArcs lets every thread hold a partition. Larger ones would only be slower, because of the caches.
func (b Budget) partitionArcs(threads int, nameBytes int64) int64 {
	return min(b.Working()/int64(threads)/(passes.ArcBytes+nameBytes), 8<<20)
}

// sampleRows is a few per cent of the rows. A larger sample seldom gives a better lower bound.
func (b Budget) sampleRows(rows, nameBytes int64) int {
	const rowBytes = 160 // the sample is held beside the sketch, and later may have two new vertices in each row
	wanted := max(rows/50, 1<<19)
	affordable := b.Working() / (rowBytes + 6*nameBytes)
	return int(max(min(b.MaxEdges, wanted, affordable), 1))
}
