package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"strings"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/extworker"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"
	df "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/protobuf/proto"
)

// dataflow stands in for the service. It runs each staged pipeline on Prism, with workers in this process.
type dataflow struct {
	cloud *cloud
	mu    sync.Mutex
	// states holds the state of each job. With hold set, a job never starts.
	states  []string
	hold    bool
	workers map[[32]byte]bool
	errors  []error
	// pool and hints are what the latest job asks of its machines.
	pool  *df.WorkerPool
	hints map[string][]byte
}

func (d *dataflow) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	var job df.Job
	_ = json.NewDecoder(r.Body).Decode(&job) // only some requests have a body
	id := len(d.states)
	w.Header().Set("Content-Type", "application/json")
	switch _, err := fmt.Sscan(path.Base(r.URL.Path), &id); {
	case r.URL.Path == "/token":
		_, _ = w.Write([]byte(`{"access_token": "test", "expires_in": 3600}`))
		return
	case r.Method == http.MethodPost && strings.HasSuffix(r.URL.Path, "/projects/p/locations/r/jobs"):
		d.states = append(d.states, "JOB_STATE_RUNNING")
		if !d.hold {
			d.states[id] = "JOB_STATE_DONE"
			if err := d.execute(&job); err != nil {
				d.states[id], d.errors = "JOB_STATE_FAILED", append(d.errors, err)
			}
		}
	case err != nil:
		http.NotFound(w, r)
		return
	case r.Method == http.MethodPut:
		d.states[id] = job.RequestedState
	}
	_ = json.NewEncoder(w).Encode(df.Job{Id: fmt.Sprint(id), CurrentState: d.states[id]})
}

func (d *dataflow) execute(job *df.Job) error {
	ctx := context.Background()
	var options struct{ Options struct{ PipelineURL string } }
	if err := json.Unmarshal(job.Environment.SdkPipelineOptions, &options); err != nil {
		return err
	}
	staged := strings.TrimPrefix(options.Options.PipelineURL, "gs://b/")
	worker, err := d.cloud.GetObject("b", path.Join(path.Dir(staged), "worker"))
	if err != nil {
		return err
	}
	d.workers[sha256.Sum256(worker.Content)] = true
	object, err := d.cloud.GetObject("b", staged)
	if err != nil {
		return err
	}
	model := new(pipepb.Pipeline)
	if err := proto.Unmarshal(object.Content, model); err != nil {
		return err
	}
	pool, err := extworker.StartLoopback(ctx, 0)
	if err != nil {
		return err
	}
	defer func() { _ = pool.Stop(ctx) }()
	d.pool = job.Environment.WorkerPools[0]
	for id := range model.Components.Environments {
		d.hints = model.Components.Environments[id].ResourceHints
		if model.Components.Environments[id], err = graphx.CreateEnvironment(ctx, graphx.URNEnvExternal, pool.EnvironmentConfig); err != nil {
			return err
		}
		model.Components.Environments[id].Dependencies = nil
	}
	client, err := prism.CreateJobServer(ctx, prism.Options{})
	if err != nil {
		return err
	}
	prepared, _, token, err := runnerlib.Prepare(ctx, client, model, &runnerlib.JobOptions{Name: job.Name})
	if err != nil {
		return err
	}
	id, err := runnerlib.Submit(ctx, client, prepared, token)
	if err != nil {
		return err
	}
	return runnerlib.WaitForCompletion(ctx, client, id)
}

func (d *dataflow) jobs() []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return append([]string(nil), d.states...)
}

func TestDataflowStandIn(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it stages the program and starts workers")
	}
	needPrism(t)
	s := newShell(t)
	d := &dataflow{cloud: s.cloud(0), workers: map[[32]byte]bool{}}
	service := httptest.NewServer(d)
	defer service.Close()
	t.Setenv("STORAGE_EMULATOR_HOST", strings.TrimPrefix(s.env[0], "STORAGE_EMULATOR_HOST="))
	s.write("credentials.json", `{"type": "authorized_user", "client_id": "a", "client_secret": "b", "refresh_token": "c", "token_uri": "`+service.URL+`/token"}`)
	s.env = append(s.env, "GOOGLE_APPLICATION_CREDENTIALS="+s.path("credentials.json"))
	beam.Init()
	want := s.crawl()
	d.cloud.put(s, "crawl.parquet", s.path("crawl.parquet"))
	line := "densest gs://b/crawl.parquet --max-edges 20000 --algorithm mo --rounds-per-job 4 --work-dir gs://b/work --runner dataflow --project p --region r " +
		"--staging_location gs://b/staging --num_workers 3 --worker-memory 10GiB --dataflow_endpoint " + service.URL + "/"

	s.says(s.run(0, "%s --dry_run", line).stderr, "nothing was submitted")
	if len(d.jobs()) > 0 {
		t.Fatal("a dry run submitted a job")
	}
	result := s.solve("%s", line)
	s.same(result, want)
	self, err := os.ReadFile(binary)
	s.check(err)
	if len(d.jobs()) != len(result.Passes) || len(result.Passes) < 3 || len(d.workers) != 1 || !d.workers[sha256.Sum256(self)] {
		t.Fatalf("%d jobs for %d passes, with %d worker binaries; %v", len(d.jobs()), len(result.Passes), len(d.workers), d.errors)
	}
	// A task's 10 GiB and the service's 2 GiB need four cores of this family.
	if d.pool.MachineType != "n2-standard-4" || d.pool.NumWorkers != 3 || len(d.hints["beam:resources:min_ram_bytes:v1"]) == 0 {
		t.Fatalf("the pool is %+v, with the hints %q", d.pool, d.hints)
	}

	d.mu.Lock()
	d.hold, d.states = true, nil
	d.mu.Unlock()
	p := s.start(s.command(line))
	eventually(t, "the job is submitted", func() bool { return len(d.jobs()) == 1 })
	s.check(p.Process.Signal(os.Interrupt))
	if got := p.wait(); got.code != 1 || d.jobs()[0] != "JOB_STATE_CANCELLED" {
		t.Fatalf("%+v; the job is %v", got, d.jobs())
	}
}
