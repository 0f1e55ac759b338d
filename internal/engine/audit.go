package engine

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/verify/check"
)

const (
	// recordBytes is the most that a step of an audit holds for a record, beside the records themselves.
	recordBytes = 2 * passes.ArcBytes
	// The first pass of an audit chains a few rounds of peeling, and each further one twice as many.
	firstRounds, mostRounds = 3, 24
)

// Audit brings the records of a result together with the input: in memory if they fit, and otherwise in passes.
type Audit struct {
	e *Engine
	// pages holds the records for as long as they may fit. After that, writer takes them to the work folder.
	pages  check.Pages
	writer *passes.RecordWriter
	// records and bytes count them all.
	records, bytes int64

	// plan is that of the latest pass, with the files that it has left.
	plan   passes.Plan
	rounds int
}

// NewAudit returns an audit without records.
func (e *Engine) NewAudit() *Audit { return &Audit{e: e} }

// auditFits reports whether the steps can take some records as one partition.
func (b Budget) auditFits(records, bytes int64) bool {
	return records*recordBytes+3*bytes <= b.Working()
}

// Add copies a record of the result's tables.
func (a *Audit) Add(record []byte) {
	a.records++
	a.bytes += int64(len(record))
	if a.writer != nil {
		a.writer.Add(record)
		return
	}
	a.pages.Add(record)
	if !a.e.Budget.auditFits(a.records, a.bytes) {
		a.spill()
	}
}

func (a *Audit) spill() {
	if a.writer != nil {
		return
	}
	a.writer = &passes.RecordWriter{Write: a.write}
	for _, run := range a.pages.Runs {
		a.writer.Add(run)
	}
	a.pages = check.Pages{}
}

// write puts a file where the workers can read it, which they may not do in the result's folder.
func (a *Audit) write(data []byte) (passes.RecordFile, error) {
	j := a.e.jobs
	if err := j.openWork(); err != nil {
		return passes.RecordFile{}, err
	}
	file, err := passes.Job{Prefix: j.work.Prefix()}.WriteRecordFile(j.ctx, j.store, data)
	if err == nil {
		j.work.Hold(file.File.Path)
	}
	return file, err
}

// Run reads the input, and takes the steps that count it into the claims and start the proof.
func (a *Audit) Run(claims *check.Claims) (check.Findings, error) {
	if a.writer == nil {
		runs, fits, err := a.gather(claims)
		if err != nil {
			return check.Findings{}, err
		}
		if fits {
			return a.runInMemory(claims.Question, runs)
		}
	}
	if err := a.planFirstPass(claims); err != nil {
		return check.Findings{}, err
	}
	return a.runPass()
}

func (a *Audit) runInMemory(q check.Question, runs [][]byte) (check.Findings, error) {
	a.pages = check.Pages{}
	a.e.jobs.freeMemory()
	return check.InMemory(progress.Stage(a.e.jobs.ctx, a.e.Journal.Log, "checking", 0), q, runs)
}

// gather returns all the records of the first step, if they fit.
func (a *Audit) gather(claims *check.Claims) (runs [][]byte, fits bool, err error) {
	g, err := a.e.Input.LoadWhole()
	if g == nil || err != nil {
		return nil, false, err
	}
	a.e.Input.Unload()
	var rows check.Pages
	router := check.Router{Question: claims.Question, Listed: claims.Listed, Out: rows.Outbox()}
	router.Locate = func(_, _ check.ID) (int, bool) { return 0, true }
	inCore := claims.MayBeInCore(g.List)
	fits = true
	check.EachRow(g.List, func(e graph.Edge, weight int64) {
		if fits {
			router.Row(a.userID(g, e.From), a.userID(g, e.To), weight, inCore[e.From] && inCore[e.To])
			fits = a.e.Budget.auditFits(a.records+rows.Records, a.bytes+rows.Bytes)
		}
	})
	if !fits {
		return nil, false, nil
	}
	return append(rows.Runs, a.pages.Runs...), true, nil
}

// userID returns a vertex as the user knows it, and so not by its split id.
func (a *Audit) userID(g *load.Graph, v uint32) check.ID {
	in := a.e.Input
	key := g.Key(v)
	switch {
	case !ids.Hashed(key) && !in.Split():
		return check.ID{Key: key}
	case !ids.Hashed(key):
		return check.ID{Key: uint64(int64(key) >> 1)}
	case !in.Split():
		return check.ID{Key: key, Name: g.Name(v)}
	}
	id, _ := ids.Unsplit(g.ID(v))
	return check.NewID(&in.Settings.Keyer, id)
}

// planFirstPass stores the records. It counts the input first if a proof needs its degrees, or if only a count can
// tell whether a first line is an edge.
func (a *Audit) planFirstPass(claims *check.Claims) error {
	e := a.e
	a.spill()
	if err := a.writer.Flush(); err != nil {
		return err
	}
	audit := &passes.Audit{Question: claims.Question, Split: e.Input.Split(), Files: a.writer.Files}
	if claims.Listed != nil {
		listed, err := a.write(claims.Listed)
		if err != nil {
			return err
		}
		audit.Listed = &listed
	}
	rows := e.Input.Source.Rows
	nameBytes := a.bytes / max(a.records, 1)
	if claims.Peels() || len(e.Input.held) > 0 {
		if err := e.Scans.count(e.Deadline.Run, nil); err != nil {
			return err
		}
		rows = e.Input.Edges()
		nameBytes = e.Scans.census.nameBytes
	}
	a.plan = e.Scans.plan(nil)
	a.plan.Settings.Options.SplitSides = false
	a.plan.Audit = audit
	a.rounds = max(firstRounds, e.jobs.config.RoundsPerJob)

	size := max(e.jobs.partitionArcs(nameBytes)*passes.ArcBytes/recordBytes, 1)
	counted := min(float64(rows), claims.Edges()+float64(rows)*claims.Listed.Fullness())
	if claims.Later != nil {
		counted = 0
	}
	// Edges that are only counted are dealt by hash, so each may bring two vertices of its own.
	records := 3*int64(counted) + a.records
	audit.Partitions = max(int(records/size)+1, e.jobs.plannedThreads(), e.jobs.config.Partitions)
	if !claims.Peels() {
		return nil
	}
	return a.planCore(size)
}

// planCore adds the filter for the rows that may be in the core, and their partitions.
func (a *Audit) planCore(size int64) error {
	audit := a.plan.Audit
	degrees, err := a.e.Scans.takeSketch()
	if err != nil {
		return err
	}
	a.plan.Sketch = a.e.Scans.census.sketch
	a.plan.Sieve = &passes.Sieve{Min: audit.Question.LeastDegrees()}
	a.plan.Shape = table.Shape{Layout: degrees.Layout(*a.plan.Sieve, size, audit.Partitions)}
	audit.Partitions = max(audit.Partitions, len(a.plan.Shape.Layout.Starts))
	return nil
}

// runPass runs the plan, and turns it into the plan that goes on with the peeling.
func (a *Audit) runPass() (found check.Findings, err error) {
	j := a.e.jobs
	audit := *a.plan.Audit
	audit.Steps = audit.Question.Steps(a.rounds)
	p := pass{kind: "check", plan: a.plan}
	p.plan.Audit = &audit
	if density := audit.Question.Density; density != nil {
		p.threshold = exact.Float(density) / float64(audit.Question.Scale)
	}
	p.build = func(s beam.Scope, plan passes.Ref) beam.PCollection {
		return passes.Check(s, plan, audit.Steps, passes.Tasks(s, plan))
	}
	var left []passes.RecordFile
	p.read = func(reports []passes.Report) (int64, int64, error) {
		var tally input.Tally
		for _, report := range reports {
			tally.Add(*report.Tally)
			found.Add(report.Audited.Findings)
			left = append(left, report.Audited.Files...)
		}
		j.work.Hold(pathsOf(left)...)
		j.work.Release(pathsOf(audit.Files)...)
		if a.e.Scans.Counted() {
			return found.Peeling.Uncovered, 0, nil
		}
		return 0, 0, a.e.Input.settle(tally)
	}
	if err := j.do(a.e.Deadline.Run, p); err != nil {
		return found, err
	}
	a.plan.Splits = nil
	a.plan.Sketch = nil
	a.plan.Sieve = nil
	a.plan.Audit.Question = audit.Question.OnlyPeeling()
	a.plan.Audit.Listed = nil
	a.plan.Audit.Files = left
	return found, nil
}

func pathsOf(files []passes.RecordFile) (paths []string) {
	for _, file := range files {
		paths = append(paths, file.File.Path)
	}
	return paths
}

// Peel goes on with the given number of uncovered edges, which the latest pass has left.
func (a *Audit) Peel(uncovered int64) (check.Findings, error) {
	audit := a.plan.Audit
	var bytes int64
	for _, file := range audit.Files {
		bytes += file.File.Size
	}
	if uncovered > a.e.Budget.MaxEdges || !a.e.Budget.auditFits(uncovered, bytes) {
		a.rounds = max(min(2*a.rounds, mostRounds), a.rounds)
		return a.runPass()
	}
	var runs [][]byte
	for _, file := range audit.Files {
		run, err := file.Read(a.e.jobs.ctx, a.e.Store)
		if err != nil {
			return check.Findings{}, err
		}
		runs = append(runs, run)
	}
	return a.runInMemory(audit.Question, runs)
}
