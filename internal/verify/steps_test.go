package verify

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/schemas"
)

// Every step runs twice here. The group is a cycle, and sums make any record that is taken twice show.
func TestAnAuditTakesOneAttemptOfEachTask(t *testing.T) {
	const length = 50
	ctx := t.Context()
	store := new(storage.Store)
	dir := t.TempDir()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	group := schemas.Subgraph{Density: 1, UpperBound: 1, Edges: length, Weight: json.Number(fmt.Sprint(length)), Vertices: length}
	var records []byte
	claims, err := check.NewClaims(&schemas.Result{Subgraphs: []schemas.Subgraph{group}}, check.Reading{Keyer: new(ids.Keyer), Sum: true, Scale: 1},
		func(record []byte) { records = append(records, record...) })
	must(err)
	var rows strings.Builder
	for v := range length {
		id, next := fmt.Sprint("v", v), fmt.Sprint("v", (v+1)%length)
		fmt.Fprintf(&rows, "%s %s\n%s leaf%d\n", id, next, id, v)
		must(claims.AddMember(schemas.MemberRow{ID: id, Role: schemas.RoleMember, Degree: 2}))
		must(claims.AddEdge(schemas.EdgeRow{Source: id, Target: next, Weight: 1}))
		must(claims.AddShare(schemas.CertificateRow{Source: id, Target: next, SourceShare: 1, TargetShare: 1}))
	}
	must(claims.ProveFirst())
	path := filepath.Join(dir, "edges.txt")
	must(os.WriteFile(path, []byte(rows.String()), 0o666))
	source, err := input.Open(ctx, store, []string{path}, input.Options{Header: "no"}, nil, nil)
	must(err)

	job := passes.Job{Prefix: filepath.Join(dir, "run"), Tasks: 3, Threads: 2, Memory: 1 << 10}
	file, err := writeRecordFile(ctx, store, job, records)
	must(err)
	audit := auditPlan{Question: claims.Question, Steps: claims.Steps(2), Partitions: 5, Files: []recordFile{file}}
	layout := table.Layout{Width: 10, Starts: []uint32{0, 200, 400, 600, 800}}
	plan := (&passes.Plan{Job: job, Splits: source.Splits, Shape: table.Shape{Layout: layout}, Own: toJSON(audit)}).Inline()
	pipeline, s := beam.NewPipelineWithRoot()
	twice := func(fn any, in beam.PCollection) beam.PCollection {
		return beam.Flatten(s, beam.ParDo(s, fn, in), beam.ParDo(s, fn, in))
	}
	parcels := twice(&routeFn{plan}, passes.Tasks(s, plan))
	for step := range audit.Steps - 1 {
		parcels = twice(&stepFn{plan, step}, beam.GroupByKey(s, parcels))
	}
	passes.Publish(s, plan, twice(&lastStepFn{plan}, beam.GroupByKey(s, parcels)))
	runner, err := runners.New(runners.Params{})
	must(err)
	must(runner.Run(ctx, "test", pipeline))

	published, _ := filepath.Glob(job.Prefix + "*" + passes.ReportsSuffix)
	data, err := os.ReadFile(published[0])
	must(err)
	var reports []passes.Report
	must(json.Unmarshal(data, &reports))
	var found check.Findings
	for _, report := range reports {
		var more audited
		must(json.Unmarshal(report.Own, &more))
		found.Add(more.Findings)
	}
	must(claims.Check(found))
	must(claims.CheckProof(found))
}
