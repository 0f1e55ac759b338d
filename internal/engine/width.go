package engine

import (
	"cmp"
	"time"

	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/schemas"
)

// machine describes the runner as it is now.
func (j *jobs) machine() schemas.Machine {
	const rowsPerTask, mostTasks = 100_000_000, 1 << 10
	runner := j.config.Runner
	memory := j.budget.total
	if runner.InProcess() {
		return schemas.Machine{Memory: memory, WorkerMemory: memory, Tasks: max(j.config.Tasks, 1), Threads: j.budget.Threads()}
	}
	workers := runner.Workers()
	// A task for each slot: more would only add requests, which grow with tasks times partitions.
	tasks := cmp.Or(workers.Slots, max(int(j.rows/rowsPerTask), 2))
	return schemas.Machine{
		Memory:       memory,
		WorkerMemory: cmp.Or(runner.WorkerMemory, memory),
		Tasks:        cmp.Or(j.config.Tasks, min(tasks, mostTasks)),
		Threads:      workers.Threads,
		JobSeconds:   int(workers.JobStart / time.Second),
	}
}

// width says how widely a pass runs. Each thread holds a partition, so there are no more of them than were planned.
func (j *jobs) width() passes.Job {
	own := j.machine()
	job := passes.Job{Tasks: own.Tasks, Threads: min(own.Threads, j.planned.Threads), Memory: j.taskBudget().Working()}
	runner := j.config.Runner
	if runner.InProcess() {
		return job
	}
	workers := runner.Workers()
	job.Separate = workers.Separate
	if runner.Name == "flink" {
		job.Slots = cmp.Or(workers.Slots, job.Tasks)
	}
	return job
}

// taskBudget returns the budget of one task.
func (j *jobs) taskBudget() Budget { return newBudget(j.config, j.planned.WorkerMemory) }

// plannedThreads returns the threads of all tasks together.
func (j *jobs) plannedThreads() int { return j.planned.Tasks * j.planned.Threads }

// partitionArcs returns the most arcs that a partition may have, given the length of an average id. The driver loads
// partitions too, one at the least.
func (j *jobs) partitionArcs(nameBytes int64) int64 {
	if j.config.PartitionArcs > 0 {
		return j.config.PartitionArcs
	}
	return min(j.taskBudget().partitionArcs(j.planned.Threads, nameBytes), j.budget.partitionArcs(1, nameBytes))
}

// sketchWidth returns a width that suits the tasks, and the driver, which loads the sketch but doesn't count it.
func (j *jobs) sketchWidth(planes int) uint {
	return min(j.taskBudget().sketchWidth(j.rows, planes, j.planned.Threads), j.budget.sketchWidth(j.rows, planes, 0))
}

// roundsPerJob returns how many rounds on so many edges to chain in one pipeline. On a cluster, the rounds after the
// first may together cost as much as starting a job. So needless ones at most double the time, and needed ones save
// a job each. It goes by estimates and not by the clock, because a resumed run must plan the same passes.
func (j *jobs) roundsPerJob(edges int64) int {
	const mostRounds = 8
	if j.config.RoundsPerJob > 0 {
		return j.config.RoundsPerJob
	}
	return min(1+int(j.jobStart()/j.roundTime(edges)), mostRounds)
}

func (j *jobs) jobStart() time.Duration { return time.Duration(j.planned.JobSeconds) * time.Second }

func (j *jobs) roundTime(edges int64) time.Duration {
	const (
		shuffleTime  = 500 * time.Millisecond
		timeForEdges = 400 * time.Nanosecond // on one core
	)
	return shuffleTime + time.Duration(edges/int64(j.plannedThreads()))*timeForEdges
}
