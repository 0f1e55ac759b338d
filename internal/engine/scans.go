package engine

import (
	"context"
	"math"
	"math/big"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/table"
)

// Scans runs the passes that read the input: count, sample and partition.
type Scans struct {
	input  *Input
	jobs   *jobs
	tables *Tables
	// census is nil until the count pass has run.
	census *census
}

// census is what the count pass has found.
type census struct {
	sketch *passes.Sketch
	// nameBytes is the length of an average id, and slots the number of the sketch's slots in use.
	nameBytes, slots int64
	// tasks is the number of tasks that have counted.
	tasks    int
	surveyed bool
	// groups and probe are what the survey has found, if there was one.
	groups []local.Group
	probe  [][2]uint64
	// loaded is the sketch in memory, from a probe until the next pass.
	loaded *passes.Degrees
}

// Counted reports whether the input has been found too large for memory, and counted.
func (s *Scans) Counted() bool { return s.census != nil }

func (s *Scans) plan(sketch *passes.Sketch) passes.Plan {
	return passes.Plan{Splits: s.input.Source.Splits, Settings: s.input.Settings, Sketch: sketch, Sum: s.input.Sums()}
}

// Transform turns a PCollection<int> of tasks into a PCollection<[]byte> of reports.
type Transform func(beam.Scope, passes.Ref, beam.PCollection) beam.PCollection

func scanning(transform Transform) func(beam.Scope, passes.Ref) beam.PCollection {
	return func(s beam.Scope, plan passes.Ref) beam.PCollection { return transform(s, plan, passes.Tasks(s, plan)) }
}

// Survey counts the input, and returns the best groups among consecutive rows. There are none if the rows have no
// order, or were counted without a survey.
func (s *Scans) Survey(ctx context.Context, wish local.Wish) (local.Ranking, error) {
	ranking := local.Ranking{Wish: wish}
	if err := s.count(ctx, &passes.Survey{Wish: wish, Rows: s.input.Source.Rows, Until: s.jobs.deadline.forHints()}); err != nil {
		return ranking, err
	}
	s.census.surveyed = true
	ranking.Add(s.census.groups...)
	return ranking, nil
}

// Nodes estimates the vertices of a counted input, or its sources and targets, from the slots that they have hit.
func (s *Scans) Nodes() int64 {
	slots := float64(int64(1) << s.census.sketch.Width)
	nodes := -slots * math.Log(max(1-float64(s.census.slots)/slots, 1e-9))
	if s.input.Directed() {
		nodes *= 2
	}
	return int64(nodes)
}

// Surveyed reports whether Survey has been called.
func (s *Scans) Surveyed() bool { return s.Counted() && s.census.surveyed }

// Probe returns a function that estimates the share of the rows that pass a filter. Without a survey that is 1.
func (s *Scans) Probe() (func(passes.Sieve) float64, error) {
	degrees, err := s.takeSketch()
	if err != nil {
		return nil, err
	}
	s.census.loaded = degrees
	return degrees.Probe(s.census.probe).Passing, nil
}

// takeSketch returns the sketch in memory, and lets go of it.
func (s *Scans) takeSketch() (*passes.Degrees, error) {
	if degrees := s.census.loaded; degrees != nil {
		s.census.loaded = nil
		return degrees, nil
	}
	s.jobs.freeMemory()
	return s.census.sketch.Load(s.jobs.ctx, s.jobs.store, s.jobs.width().Threads)
}

// count makes the sketch, unless there is one.
func (s *Scans) count(ctx context.Context, survey *passes.Survey) error {
	if err := s.discount(ctx); err != nil {
		return err
	}
	return s.countRows(ctx, survey)
}

func (s *Scans) countRows(ctx context.Context, survey *passes.Survey) (err error) {
	if s.Counted() {
		return nil
	}
	s.dropStaleCopies()
	sketch := passes.Sketch{Directed: s.input.Directed()}
	if s.input.Settings.Options.Weight != "" {
		sketch.Unit, err = s.input.weightUnit()
		if err != nil {
			return err
		}
	}
	sketch.Width = s.jobs.sketchWidth(sketch.Planes())
	plan := s.plan(&sketch)
	plan.Splits = s.input.counted()
	plan.Survey = survey
	read := func(reports []passes.Report) (int64, int64, error) {
		var tally input.Tally
		s.census, tally = s.readCensus(sketch, reports)
		s.useCopies(reports)
		err := s.input.settle(tally)
		return s.input.Edges(), s.census.slots, err
	}
	return s.jobs.do(ctx, pass{kind: "count", plan: plan, build: scanning(passes.Count), read: read})
}

// useCopies makes later scans read the copies that a pass has decoded, and keeps those until the run ends.
func (s *Scans) useCopies(reports []passes.Report) {
	var decoded []input.Split
	for _, report := range reports {
		decoded = append(decoded, report.Decoded...)
	}
	s.jobs.work.Hold(input.Copies(decoded)...)
	s.input.Source.UseDecoded(decoded)
}

// dropStaleCopies goes back to the input's own files if the checkpoint has gone back to its first pass. After a
// collision it goes on, and the copies still serve.
func (s *Scans) dropStaleCopies() {
	copies := input.Copies(s.input.Source.Splits)
	if len(copies) > 0 && !s.jobs.work.Holds(copies[0]) {
		s.input.Source.DropDecoded()
	}
}

func (s *Scans) readCensus(sketch passes.Sketch, reports []passes.Report) (*census, input.Tally) {
	var tally input.Tally
	c := &census{sketch: &sketch}
	for _, report := range reports {
		if block := report.Block; block != nil {
			sketch.Blocks = append(sketch.Blocks, *block)
			s.jobs.work.Hold(block.File.Path)
			c.slots += block.Used
			continue
		}
		tally.Add(*report.Tally)
		c.tasks++
		c.nameBytes += report.NameBytes
		c.groups = append(c.groups, report.Groups...)
		c.probe = append(c.probe, report.Probe...)
	}
	c.nameBytes /= 2*(tally.Rows-tally.Filtered) + 1
	c.slots /= int64(sketch.Planes())
	return c, tally
}

// Sample is a stored subgraph of the top degrees.
type Sample struct {
	sampling passes.Sampling
	files    []passes.SampleFile
}

// Sample collects as large a sample as the budget allows. The kind names the pass.
func (s *Scans) Sample(ctx context.Context, kind string, sampling passes.Sampling) (*Sample, error) {
	if err := s.count(ctx, nil); err != nil {
		return nil, err
	}
	s.census.loaded = nil
	sampling.Rows = s.jobs.budget.sampleRows(s.input.tally.Rows-s.input.tally.Filtered, s.census.nameBytes)
	sample := &Sample{sampling: sampling}
	plan := s.plan(s.census.sketch)
	plan.Sampling = &sampling
	read := func(reports []passes.Report) (int64, int64, error) {
		for _, report := range reports {
			sample.files = append(sample.files, *report.Sample)
			s.jobs.work.Hold(report.Sample.File.Path)
		}
		return s.input.Edges(), s.census.slots, nil
	}
	if err := s.jobs.do(ctx, pass{kind: kind, plan: plan, build: scanning(passes.Sample), read: read}); err != nil {
		return nil, err
	}
	return sample, nil
}

// LoadSample returns a sample in memory, and the rank from which it has every row, or nil if there is none.
func (s *Scans) LoadSample(sample *Sample) (*load.Graph, *big.Int, error) {
	s.jobs.freeMemory()
	rows := sample.sampling.Rows
	loader := load.New(load.Params{Workers: 1, Weighted: s.input.Weighted(), Sum: s.input.Sums(), Dense: s.jobs.budget.dense(int64(rows) / 4)})
	cut, err := passes.ReadSample(s.jobs.ctx, s.jobs.store, sample.files, rows, func(b *input.Batch) error {
		if b.Len() == 0 {
			return nil
		}
		return loader.Add(0, b)
	})
	if err != nil {
		return nil, nil, err
	}
	g, err := loader.Finish()
	return g, s.census.sketch.Covers(cut, sample.sampling.ByProduct), err
}

// Partition makes a table of the rows that pass the filter. The threshold is only for the log.
func (s *Scans) Partition(ctx context.Context, filter passes.Sieve, threshold float64) (*Survivors, error) {
	if err := s.count(ctx, nil); err != nil {
		return nil, err
	}
	layout, err := s.layout(filter)
	if err != nil {
		return nil, err
	}
	plan := s.plan(s.census.sketch)
	plan.Shape = table.Shape{Layout: layout, Directed: s.input.Directed(), Weighted: s.input.Weighted()}
	if filter != (passes.Sieve{}) {
		plan.Sieve = &filter
	}
	p := pass{kind: "partition", threshold: threshold, plan: plan, build: scanning(passes.Partition)}
	made, err := s.tables.make(ctx, p, plan.Shape)
	if err != nil {
		return nil, err
	}
	s.input.noteIfWhole(made.table, filter)
	return &Survivors{Table: made.table, tables: s.tables}, nil
}

// layout cuts the partitions. It enters the checkpoint's digests, so it goes by the stored count, and not by the
// cores or the tasks that this process has.
func (s *Scans) layout(filter passes.Sieve) (table.Layout, error) {
	const partitionsPerTask = 2
	degrees, err := s.takeSketch()
	if err != nil {
		return table.Layout{}, err
	}
	arcs := s.jobs.partitionArcs(s.census.nameBytes)
	partitions := s.jobs.config.Partitions
	if partitions == 0 {
		partitions = partitionsPerTask * s.census.tasks
	}
	return degrees.Layout(filter, arcs, partitions), nil
}
