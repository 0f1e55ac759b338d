package passes

import (
	"testing"

	"github.com/pithgraph/pith/internal/input"
)

func TestAProbeHasTheSameSizeHoweverManyRowsThereAre(t *testing.T) {
	const runRows = 1 << 20
	batch := input.Batch{Keys: [2][]uint64{make([]uint64, runRows/4), make([]uint64, runRows/4)}}
	for _, rows := range []int64{1e7, 1e10, 1e11} {
		picked := 0
		for run := range rows / runRows {
			probe := newProber(rows)
			batch.Keys[0][0] = uint64(run)
			for range runRows / batch.Len() {
				probe.add(&batch)
			}
			picked += len(probe.rows)
		}
		if picked < probeRows*9/10 || picked > probeRows*11/10 {
			t.Errorf("%d of %d rows are picked", picked, rows)
		}
	}
}

func TestAnEmptyProbeVouchesForNoFilter(t *testing.T) {
	degrees := &Degrees{Sketch: new(Sketch)}
	if share := degrees.Probe(nil).Passing(Sieve{}); share != 1 {
		t.Errorf("a share of %v passes", share)
	}
}
