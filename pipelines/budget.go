package pipelines

import (
	"math/bits"
	"os"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"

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

// DefaultMemory returns the budget that applies when Params.Memory is zero: half of the memory of the machine or,
// if that is less, of the container.
func DefaultMemory() int64 {
	total := int64(memory.TotalMemory())
	if total == 0 {
		total = 4 << 30
	}
	files := []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	if own, err := os.ReadFile("/proc/self/cgroup"); err == nil {
		if _, group, found := strings.Cut(string(own), "0::"); found {
			files = append(files, "/sys/fs/cgroup"+strings.TrimSpace(group)+"/memory.max")
		}
	}
	for _, file := range files {
		text, _ := os.ReadFile(file)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
			total = min(total, limit)
		}
	}
	return total / 2
}

// budget turns the memory budget into sizes. The passes and the in-memory stage take turns, so each may use all
// of it.
type budget struct {
	// bytes is what is left for data.
	bytes int64
	// edgeBytes is what an edge takes at the peak of the in-memory stage: its list, two graphs and a flow.
	edgeBytes int64
	maxEdges  int64
}

func newBudget(p *Params, directed, weighted bool) budget {
	total := p.Memory
	if total == 0 {
		total = DefaultMemory()
	}
	b := budget{bytes: max(total-baseline, total/4), edgeBytes: 52}
	if directed {
		b.edgeBytes = 72 // the search keeps a chain of nested cores
	}
	if weighted {
		b.edgeBytes *= 2
	}
	if b.maxEdges = max(min(b.bytes/b.edgeBytes, mostEdges), 1); p.MaxEdges > 0 {
		b.maxEdges = min(b.maxEdges, p.MaxEdges)
	}
	return b
}

func (b budget) need(edges, vertices, nameBytes int64) int64 {
	return edges*b.edgeBytes + vertices*vertexBytes + nameBytes
}

func (b budget) fits(edges, vertices, nameBytes int64) bool {
	return edges <= b.maxEdges && b.need(edges, vertices, nameBytes) <= max(b.bytes, 1<<10)
}

// tableSize gives the arguments of need and fits. A vertex counts twice, for its entry in the index of keys.
func tableSize(t *table.Table) (edges, vertices, nameBytes int64) {
	return t.Edges(), 2 * t.Vertices, 2 * t.NameBytes
}

// dense returns the key below which a load of about so many rows indexes arrays by the keys themselves.
func (b budget) dense(rows int64) uint64 { return uint64(min(4*rows+1024, b.bytes/4/vertexBytes)) }

// working is the memory of a task. Buffers don't shrink with a budget that is too small to keep anyway.
func (b budget) working() int64 { return max(b.bytes, 16<<20) }

func (b budget) threads() int {
	return int(max(min(int64(parallel.Cores()), b.working()/2/threadBytes), 1))
}

// sketchWidth gives the sketch about a slot for each row, within half of the memory. While it is counted, a slot
// takes four bytes and a little over one more for each thread.
func (b budget) sketchWidth(rows int64, planes, threads int) uint {
	wanted, affordable := bits.Len64(uint64(rows/2)), bits.Len64(uint64(b.working()/2/int64(planes*(4+threads+threads/4))))-1
	return uint(max(min(wanted, affordable, 29), 8))
}

// partitionArcs lets every thread hold a partition. Larger ones would only be slower, because of the caches.
func (b budget) partitionArcs(threads int, nameBytes int64) int64 {
	return min(b.working()/int64(threads)/(passes.ArcBytes+nameBytes), 8<<20)
}

// sampleRows is a few per cent of the rows. A larger sample seldom gives a better floor.
func (b budget) sampleRows(rows, nameBytes int64) int {
	const rowBytes = 160 // the sample is held beside the sketch, and later may have two new vertices in each row
	return int(max(min(b.maxEdges, max(rows/50, 1<<19), b.working()/(rowBytes+6*nameBytes)), 1))
}
