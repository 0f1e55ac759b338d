package passes

import (
	"context"
	"math"
	"math/big"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/storage"
)

func init() { register.DoFn3x1[context.Context, int, func([]byte), error](&sampleFn{}) }

// Sampling asks for the rows of the highest priority. A row's priority is the lower of those of its two vertices,
// so the sample is an induced subgraph. A vertex's priority is its degree, with a hash to break ties.
type Sampling struct {
	// Rows is the most rows in the whole sample.
	Rows int `json:"Rows"`
	// Bonus is added to the degree of each side, and a vertex has the lower sum.
	Bonus [2]int64 `json:"Bonus"`
	// ByProduct ranks a row by its source's degree times its target's. Such a sample isn't induced.
	ByProduct bool `json:"ByProduct,omitempty"`
	// Prefer lists vertices that come before all others, and Center one that comes before those.
	Prefer []uint64 `json:"Prefer,omitempty"`
	Center *uint64  `json:"Center,omitempty"`
	// Touching asks only for the rows at the center.
	Touching bool `json:"Touching,omitempty"`
}

// A priority is, from the top: one bit for a preferred vertex, a rank as a short float, and a hash.
const (
	hashBits  = 16
	preferred = 1 << 31
)

// rankClass rounds a rank down to eight significant bits.
func rankClass(rank uint64) uint32 {
	return uint32(max(int64(math.Float64bits(float64(rank))>>45)-1022<<7, 0))
}

// SampleFile is the part of a sample that one task found.
type SampleFile struct {
	File storage.Entry `json:"File"`
	// Cut is the priority from which the file has every row of the task's splits.
	Cut uint32 `json:"Cut"`
}

// Covers returns a degree (with its bonus), or product of degrees, from which every row is in a sample with the
// given cut. It returns nil if there is none.
func (s *Sketch) Covers(cut uint32, byProduct bool) *big.Int {
	if cut >= preferred {
		return nil
	}
	class := (cut + 1<<hashBits - 1) >> hashBits
	if class == 0 {
		return new(big.Int)
	}
	exact := new(big.Rat).SetFloat64(math.Ceil(math.Float64frombits(uint64(class+1022<<7) << 45)))
	rank := exact.Num()
	unit := big.NewInt(max(s.Unit, 1))
	exactBits := 31
	if byProduct {
		unit.Mul(unit, unit)
		exactBits = 63
	}
	if rank.BitLen() > exactBits {
		return nil // the counts may be saturated
	}
	return rank.Mul(rank, unit)
}

// Sample collects the top-degree subgraph. It takes a PCollection<int> of tasks and returns a PCollection<[]byte>
// of reports. A task that runs out of room raises its cut, so the sample is as large as fits and never larger.
func Sample(s beam.Scope, plan Ref, tasks beam.PCollection) beam.PCollection {
	return beam.ParDo(s.Scope("pith.Sample"), &sampleFn{plan}, tasks)
}

type sampleFn struct{ Plan Ref }

type sampleRow struct {
	Source   uint64 `parquet:"source"`
	Target   uint64 `parquet:"target"`
	Weight   int64  `parquet:"weight"`
	Priority uint32 `parquet:"priority"`
}

type namedSampleRow struct {
	Source     uint64 `parquet:"source"`
	Target     uint64 `parquet:"target"`
	Weight     int64  `parquet:"weight"`
	Priority   uint32 `parquet:"priority"`
	SourceName string `parquet:"source_name"`
	TargetName string `parquet:"target_name"`
}

func (fn *sampleFn) ProcessElement(ctx context.Context, task int, emit func([]byte)) error {
	return fn.Plan.work(ctx, func(w *worker) error {
		degrees, err := w.Sketch.Load(ctx, w.store, w.Threads)
		if err != nil {
			return err
		}
		s, err := w.sample(task, degrees, false)
		if err == nil && s.crowded() {
			s.rows, s.names = nil, nil
			s, err = w.sample(task, degrees, true)
		}
		if err != nil {
			return err
		}
		w.count("rows_sampled", int64(len(s.rows)))
		file, err := w.store.Write(ctx, w.Unique()+".sample.parquet", s.fill())
		if err != nil {
			return err
		}
		return Report{From: task, Sample: &SampleFile{file, s.cut.Load()}}.Emit(emit)
	})
}

// sample merges repeats where that is cheap or needed. The choice holds for a whole scan. Otherwise the sample would
// depend on the order in which the threads bring the rows, and so would every answer that ties or isn't exact.
func (w *worker) sample(task int, degrees *Degrees, merge bool) (*sampler, error) {
	const cheap = 1 << 17
	// Dense parts are often stored together. So a task may hold several times its even share, and however many tasks
	// there are, it has room for a large group.
	const largeGroup = 1 << 20
	s := newSampler(*w.Sampling, degrees, min(w.Sampling.Rows, max(4*w.Sampling.Rows/w.Tasks, largeGroup)), w.Threads)
	s.merge = merge || s.room <= cheap || w.Settings.Options.Fold != ""
	s.sum = w.Sum
	_, err := w.scan(task, s.add)
	s.shrink()
	return s, err
}
