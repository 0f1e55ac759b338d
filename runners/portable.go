package runners

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness/init" // lets this program be a worker
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/extworker"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/runnerlib"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
)

const patience = 10 * time.Second

// portable talks to a job server. It takes the steps of Beam's universal runner one by one, because that runner
// can't cancel a job, and takes a cancelled one for a success.
type portable struct {
	// embedded is the client of the Prism server in this process, once that has started.
	embedded jobpb.JobServiceClient
}

func (r *Runner) connect(ctx context.Context) (client jobpb.JobServiceClient, release func(), err error) {
	if *jobopts.Endpoint != "" {
		connection, err := grpcx.Dial(ctx, *jobopts.Endpoint, patience)
		if err != nil {
			return nil, nil, fmt.Errorf("no Beam job server answers at %s (check --endpoint)", *jobopts.Endpoint)
		}
		return jobpb.NewJobServiceClient(connection), func() { _ = connection.Close() }, nil
	}
	if r.portable.embedded == nil {
		r.Log.WarnContext(ctx, "Prism listens on all network interfaces without authentication, and can start processes; use it only on a trusted network")
		r.portable.embedded, err = prism.CreateJobServer(ctx, prism.Options{})
	}
	return r.portable.embedded, func() {}, err
}

func (r *Runner) runPortable(ctx context.Context, name string, p *beam.Pipeline) error {
	client, release, err := r.connect(ctx)
	if err != nil {
		return err
	}
	defer release()
	urn, config := "beam:env:external:v1", jobopts.GetEnvironmentConfig
	binary := os.DevNull // workers in this process need no program, but the protocol stages one
	if r.separateWorkers() {
		urn = jobopts.GetEnvironmentUrn(ctx)
		binary, err = workerBinary()
	} else {
		var workers *extworker.Loopback
		if workers, err = extworker.StartLoopback(context.WithoutCancel(ctx), 0); err == nil {
			defer func() { _ = workers.Stop(ctx) }() // Stop has no failure to report
			config = workers.EnvironmentConfig
		}
	}
	if err != nil {
		return err
	}
	model, err := marshal(ctx, p, urn, config, binary)
	if err != nil {
		return err
	}
	options := &runnerlib.JobOptions{
		Name: name, Experiments: jobopts.GetExperiments(), RetainDocker: *jobopts.RetainDockerContainers, Parallelism: *jobopts.Parallelism,
	}
	preparation, artifacts, token, err := runnerlib.Prepare(ctx, client, model, options)
	if err == nil {
		token, err = runnerlib.Stage(ctx, preparation, artifacts, binary, token)
	}
	if err != nil {
		return err
	}
	// An interrupt must not lose the id of a job that the server has accepted.
	submitting, done := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer done()
	job, err := runnerlib.Submit(submitting, client, preparation, token)
	if err != nil {
		return err
	}
	return r.await(ctx, client, job)
}

func marshal(ctx context.Context, p *beam.Pipeline, urn string, config func(context.Context) string, binary string) (*pipepb.Pipeline, error) {
	edges, _, err := p.Build()
	if err != nil {
		return nil, err
	}
	environment, err := graphx.CreateEnvironment(ctx, urn, config)
	if err != nil {
		return nil, err
	}
	model, err := graphx.Marshal(edges, &graphx.Options{Environment: environment, PipelineResourceHints: jobopts.GetPipelineResourceHints()})
	if err != nil {
		return nil, err
	}
	return model, runnerlib.UpdateGoEnvironmentWorker(binary, model)
}

func (r *Runner) await(ctx context.Context, client jobpb.JobServiceClient, job string) error {
	err := runnerlib.WaitForCompletion(ctx, client, job)
	last, done := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer done()
	if ctx.Err() != nil {
		if _, err := client.Cancel(last, &jobpb.CancelJobRequest{JobId: job}); err != nil {
			r.Log.WarnContext(last, fmt.Sprintf("job %s may still be running: %v", job, err))
		}
		return ctx.Err()
	}
	if err != nil {
		return err
	}
	state, err := client.GetState(last, &jobpb.GetJobStateRequest{JobId: job})
	if err == nil && state.GetState() != jobpb.JobState_DONE {
		err = fmt.Errorf("job %s ended as %v", job, state.GetState())
	}
	return err
}
