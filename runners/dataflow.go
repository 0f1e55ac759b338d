package runners

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/gcpopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	df "google.golang.org/api/dataflow/v1b3"
)

// checkDataflow insists on the project and the region, which Beam would otherwise look for on the network.
func checkDataflow() error {
	if *gcpopts.Project == "" || *gcpopts.Region == "" || !strings.HasPrefix(flagValue("staging_location"), "gs://") {
		return errors.New("--runner dataflow needs --project, --region and a gs:// --staging_location")
	}
	if *jobopts.EnvironmentType != "" {
		return errors.New("--runner dataflow runs its own containers, so --environment_type doesn't apply")
	}
	return nil
}

// runDataflow submits without waiting, and then watches the job itself: Beam's wait can't be interrupted, gives up
// at the first failed request, and takes a cancelled job for a success.
func (r *Runner) runDataflow(ctx context.Context, name string, p *beam.Pipeline) error {
	binary, err := workerBinary()
	if err != nil {
		return err
	}
	defer func(name, binary string) {
		*jobopts.JobName = name
		*jobopts.WorkerBinary = binary
		*jobopts.Async = false
	}(*jobopts.JobName, *jobopts.WorkerBinary)
	*jobopts.JobName = name
	*jobopts.WorkerBinary = binary
	*jobopts.Async = true
	defer r.sizeMachines()()
	result, err := dataflow.Execute(ctx, p)
	if err != nil {
		return err
	}
	if result == nil {
		return ErrDryRun
	}
	service, err := dataflowlib.NewClient(context.WithoutCancel(ctx), flagValue("dataflow_endpoint"))
	if err != nil {
		return err
	}
	r.Log.InfoContext(ctx, fmt.Sprintf("Dataflow job %s submitted as %s", name, result.JobID()), "job", result.JobID())
	jobs := service.Projects.Locations.Jobs
	err = watch(ctx, jobs, result.JobID())
	if ctx.Err() != nil {
		last, done := context.WithTimeout(context.WithoutCancel(ctx), patience)
		defer done()
		request := &df.Job{RequestedState: "JOB_STATE_CANCELLED"}
		if _, err := jobs.Update(*gcpopts.Project, *gcpopts.Region, result.JobID(), request).Context(last).Do(); err != nil {
			r.Log.WarnContext(last, fmt.Sprintf("Dataflow job %s may still be running: %v", result.JobID(), err))
		}
	}
	return err
}

func watch(ctx context.Context, jobs *df.ProjectsLocationsJobsService, id string) error {
	const mostFailures = 20
	failures := 0
	for pause := 100 * time.Millisecond; ; pause = min(pause*3/2, 15*time.Second) {
		if err := sleep(ctx, pause); err != nil {
			return err
		}
		job, err := jobs.Get(*gcpopts.Project, *gcpopts.Region, id).Context(ctx).Do()
		if err != nil {
			failures++
			if failures == mostFailures {
				return fmt.Errorf("lost touch with Dataflow job %s, which may still be running: %w", id, err)
			}
			continue
		}
		failures = 0
		switch job.CurrentState {
		case "JOB_STATE_DONE":
			return nil
		case "JOB_STATE_FAILED", "JOB_STATE_CANCELLED", "JOB_STATE_DRAINED", "JOB_STATE_UPDATED":
			reason := "see its log"
			log, err := jobs.Messages.List(*gcpopts.Project, *gcpopts.Region, id).MinimumImportance("JOB_MESSAGE_ERROR").Context(ctx).Do()
			if err == nil && len(log.JobMessages) > 0 {
				reason = log.JobMessages[0].MessageText
			}
			return fmt.Errorf("the Dataflow job %s ended as %s: %s", id, job.CurrentState, reason)
		}
	}
}
