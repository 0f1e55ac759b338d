package verify

import (
	"encoding/json"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/progress"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/schemas"
)

const (
	// recordBytes is the most that a step of an audit holds for a record, beside the records themselves.
	recordBytes = 2 * passes.ArcBytes
	// The first pass of an audit chains a few rounds of peeling, and each further one twice as many.
	firstRounds, mostRounds = 3, 24
)

// audit brings the records of a result together with the input: in memory if they fit, and otherwise in passes.
type audit struct {
	e *engine.Engine
	// pages holds the records for as long as they may fit. After that, writer takes them to the work folder.
	pages  check.Pages
	writer *recordWriter
	// records and bytes count them all.
	records, bytes int64

	// plan and own are those of the latest pass, with the files that it has left.
	plan   passes.Plan
	own    auditPlan
	rounds int
}

// newAudit returns an audit, and the claims that give it their records.
func newAudit(e *engine.Engine, result *schemas.Result) (*audit, *check.Claims, error) {
	a := &audit{e: e}
	reading := check.Reading{Keyer: &e.Input.Settings.Keyer, Sum: e.Input.Sums(), Scale: e.Input.Scale(), FilterBytes: e.Budget.Working() / 16}
	claims, err := check.NewClaims(result, reading, a.add)
	return a, claims, err
}

// fits reports whether the steps can take some records as one partition.
func (a *audit) fits(records, bytes int64) bool {
	return records*recordBytes+3*bytes <= a.e.Budget.Working()
}

// add copies a record of the result's tables.
func (a *audit) add(record []byte) {
	a.records++
	a.bytes += int64(len(record))
	if a.writer != nil {
		a.writer.add(record)
		return
	}
	a.pages.Add(record)
	if !a.fits(a.records, a.bytes) {
		a.spill()
	}
}

func (a *audit) spill() {
	if a.writer != nil {
		return
	}
	a.writer = &recordWriter{write: a.write}
	for _, run := range a.pages.Runs {
		a.writer.add(run)
	}
	a.pages = check.Pages{}
}

// write puts a file where the workers can read it, which they may not do in the result's folder.
func (a *audit) write(data []byte) (recordFile, error) {
	work, err := a.e.Work()
	if err != nil {
		return recordFile{}, err
	}
	file, err := writeRecordFile(a.e.Deadline.Run, a.e.Store, passes.Job{Prefix: work.Prefix()}, data)
	if err == nil {
		work.Hold(file.File.Path)
	}
	return file, err
}

// run reads the input, and takes the steps that count it into the claims and start the proof.
func (a *audit) run(claims *check.Claims) (check.Findings, error) {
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

func (a *audit) runInMemory(q check.Question, runs [][]byte) (check.Findings, error) {
	a.pages = check.Pages{}
	a.e.FreeMemory()
	return check.InMemory(progress.Stage(a.e.Deadline.Run, a.e.Journal.Log, "checking", 0), q, runs)
}

// gather returns all the records of the first step, if they fit.
func (a *audit) gather(claims *check.Claims) (runs [][]byte, fits bool, err error) {
	g, err := a.e.Input.LoadWhole()
	if g == nil || err != nil {
		return nil, false, err
	}
	a.e.Input.Unload()
	var rows check.Pages
	router := check.Router{Question: claims.Question, Listed: claims.Listed, Out: rows.Outbox()}
	router.Locate = func(_, _ ids.ID) (int, bool) { return 0, true }
	inCore := claims.MayBeInCore(g.List)
	fits = true
	check.EachRow(g.List, func(e graph.Edge, weight int64) {
		if fits {
			router.Row(a.e.Input.UserID(g, e.From), a.e.Input.UserID(g, e.To), weight, inCore[e.From] && inCore[e.To])
			fits = a.fits(a.records+rows.Records, a.bytes+rows.Bytes)
		}
	})
	if !fits {
		return nil, false, nil
	}
	return append(rows.Runs, a.pages.Runs...), true, nil
}

// planFirstPass stores the records, and plans their partitions. A proof also needs those of the rows that may be in
// the core.
func (a *audit) planFirstPass(claims *check.Claims) error {
	scans := a.e.Scans
	a.spill()
	if err := a.writer.flush(); err != nil {
		return err
	}
	a.own = auditPlan{Question: claims.Question, Split: a.e.Input.Split(), Files: a.writer.files}
	if claims.Listed != nil {
		listed, err := a.write(claims.Listed)
		if err != nil {
			return err
		}
		a.own.Listed = &listed
	}
	custom, err := scans.Prepare(claims.Peels())
	if err != nil {
		return err
	}
	if !scans.Counted() {
		custom.NameBytes = a.bytes / max(a.records, 1)
	}
	a.plan = custom.Plan
	a.plan.Settings.Options.SplitSides = false
	a.rounds = max(firstRounds, custom.RoundsPerJob)

	size := max(scans.PartitionBytes(custom.NameBytes)/recordBytes, 1)
	counted := min(float64(custom.Rows), claims.Edges()+float64(custom.Rows)*claims.Listed.Fullness())
	if claims.Later != nil || claims.Interval != nil {
		counted = 0
	}
	// Edges that are only counted are dealt by hash, so each may bring two vertices of its own.
	records := 3*int64(counted) + a.records
	a.own.Partitions = max(int(records/size)+1, custom.LeastPartitions)
	if !claims.Peels() {
		return nil
	}
	err = scans.AddSieve(&a.plan, passes.Sieve{Min: claims.LeastDegrees()}, size, a.own.Partitions)
	a.own.Partitions = max(a.own.Partitions, len(a.plan.Shape.Layout.Starts))
	return err
}

// runPass runs the plan, and turns it into the plan that goes on with the peeling.
func (a *audit) runPass() (found check.Findings, err error) {
	work, err := a.e.Work()
	if err != nil {
		return found, err
	}
	q := a.own.Question
	a.own.Steps = q.Steps(a.rounds)
	a.plan.Own = toJSON(a.own)
	threshold := 0.0
	if q.Density != nil {
		threshold = exact.Float(q.Density) / float64(q.Scale)
	}
	var left []recordFile
	read := func(reports []passes.Report) (int64, error) {
		for _, report := range reports {
			var more audited
			if err := json.Unmarshal(report.Own, &more); err != nil {
				return 0, err
			}
			found.Add(more.Findings)
			left = append(left, more.Files...)
		}
		work.Hold(pathsOf(left)...)
		work.Release(pathsOf(a.own.Files)...)
		return found.Peeling.Uncovered, nil
	}
	if err := a.e.Scans.Run("check", threshold, a.plan, checkSteps(a.own.Steps), read); err != nil {
		return found, err
	}
	a.plan.Splits = nil
	a.plan.Sketch = nil
	a.plan.Sieve = nil
	a.own.Question = q.OnlyPeeling()
	a.own.Listed = nil
	a.own.Files = left
	return found, nil
}

func pathsOf(files []recordFile) (paths []string) {
	for _, file := range files {
		paths = append(paths, file.File.Path)
	}
	return paths
}

// finishProof peels what the findings have left uncovered, and returns an error unless the proof holds.
func (a *audit) finishProof(q check.Question, found check.Findings) (err error) {
	for found.Undecided() {
		found, err = a.peel(found.Peeling.Uncovered)
		if err != nil {
			return err
		}
	}
	return q.CheckProof(found)
}

// peel goes on with the given number of uncovered edges, which the latest pass has left.
func (a *audit) peel(uncovered int64) (check.Findings, error) {
	var bytes int64
	for _, file := range a.own.Files {
		bytes += file.File.Size
	}
	if uncovered > a.e.Budget.MaxEdges || !a.fits(uncovered, bytes) {
		a.rounds = max(min(2*a.rounds, mostRounds), a.rounds)
		return a.runPass()
	}
	var runs [][]byte
	for _, file := range a.own.Files {
		run, err := file.read(a.e.Deadline.Run, a.e.Store)
		if err != nil {
			return check.Findings{}, err
		}
		runs = append(runs, run)
	}
	return a.runInMemory(a.own.Question, runs)
}
