package passes

import (
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/table"
)

// probeRows is about the size of a probe, whatever that of the input.
const probeRows = 1 << 13

// A prober picks evenly spaced rows from one run of splits.
type prober struct {
	stride int64
	// next is the number of rows before the next pick, once the first row has been seen.
	next    int64
	started bool
	rows    [][2]uint64
}

func newProber(inputRows int64) *prober { return &prober{stride: inputRows/probeRows | 1} }

func (p *prober) add(b *input.Batch) {
	if !p.started {
		// In a large input a run is shorter than a stride. A start at random still gives each row the same chance.
		p.next = int64(ids.Mix(ids.Mix(b.Keys[0][0])+b.Keys[1][0]) % uint64(p.stride))
		p.started = true
	}
	for ; p.next < int64(b.Len()) && len(p.rows) < probeRows; p.next += p.stride {
		p.rows = append(p.rows, [2]uint64{b.Keys[0][p.next], b.Keys[1][p.next]})
	}
	p.next -= int64(b.Len())
}

// Probe is the counts at the two ends of some rows.
type Probe struct {
	sketch *Sketch
	counts [][2]uint32
}

// Probe looks up the rows of a survey.
func (d *Degrees) Probe(rows [][2]uint64) Probe {
	p := Probe{sketch: d.Sketch}
	for _, row := range rows {
		p.counts = append(p.counts, [2]uint32{d.sides[0][table.Slot(row[0], d.Width)], d.sides[1][table.Slot(row[1], d.Width)]})
	}
	return p
}

// Passing returns the share of the rows that have the degrees and the product that a filter asks for. An empty
// probe is no evidence that the filter drops anything.
func (p Probe) Passing(sieve Sieve) float64 {
	if len(p.counts) == 0 {
		return 1
	}
	least := p.sketch.least(sieve)
	product := uint64(0)
	if sieve.Product != nil {
		product = p.sketch.productOf(sieve.Product)
	}
	passing := 0
	for _, counts := range p.counts {
		if counts[0] >= least[0] && counts[1] >= least[1] && uint64(counts[0])*uint64(counts[1]) >= product {
			passing++
		}
	}
	return float64(passing) / float64(len(p.counts))
}
