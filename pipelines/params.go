// Package pipelines has one entry point for each problem: Densest, Plex and Cores.
//
// Each reads the input, and solves it in memory if it fits the budget. Otherwise Beam passes first shrink it
// without losing the answer. A run that meets a time or memory limit is no error: it returns its best answer
// with a proved bound, and sets the result's Limit.
//
// The table in algorithms.go leads from an algorithm's name to its file.
package pipelines

import (
	"cmp"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/runners"
	"github.com/pithgraph/pith/schemas"
)

// Params holds what all problems have in common. Only Inputs is needed.
type Params struct {
	// Inputs lists files, folders, globs and gs:// URLs. "-" is standard input.
	Inputs  []string
	Reading schemas.Reading
	// Where lists conditions such as "links >= 5". Only the rows that meet them all are read.
	Where []string
	// Exclude is a file of ids to leave out, one a line.
	Exclude string
	// Names is a table of ids and reversed hosts, from which the members get their names.
	Names string
	// MinRows makes the run fail if the input has fewer rows.
	MinRows int64

	// Memory is the budget in bytes for this process. More memory means fewer passes. Zero means half of the
	// machine's or the container's.
	Memory int64
	// WorkerMemory is the budget for each task on a cluster. Zero means Memory if that is given, and else 2 GiB.
	WorkerMemory int64
	// MaxEdges limits the graph that is handed to the in-memory stage. Zero leaves that to Memory.
	MaxEdges int64
	// TimeLimit stops the search once there is a first answer. Zero means no limit.
	TimeLimit time.Duration

	// Runner is "direct" (the default), "prism", "flink" or "dataflow". See package runners.
	Runner           string
	SharedFilesystem bool
	FlinkREST        string
	// WorkDir holds the passes' files, and lets a stopped run resume. Empty means a temporary folder.
	WorkDir string
	// Tasks is the number of parts that a pass is dealt into. Zero means one in this process, and one for each
	// slot of a cluster.
	Tasks int
	// Partitions is the least number of partitions. Zero means as many as the budget needs.
	Partitions int
	// RoundsPerJob chains rounds in one pipeline. That saves start-up time, but may run more rounds than are
	// needed. Zero means 1 in this process, and as many as pay on a cluster.
	RoundsPerJob int

	// Output is a folder for the result's files. Empty means none are written.
	Output string
	// Members asks for the whole member lists in the returned result.
	Members bool
	// Log receives progress and warnings. Nil discards them.
	Log *slog.Logger

	// These let tests force collisions, hubs and vertices that don't fit on tiny graphs.
	mostNodes     int64
	hashBits      int
	partitionArcs int64
}

// DefaultMemory returns the budget that applies when Params.Memory is zero: half of the memory of the machine or,
// if that is less, of the container.
func DefaultMemory() int64 { return engine.DefaultMemory() }

// UsageError reports parameters that can't be used, alone or together.
type UsageError struct{ Reason string }

func (e *UsageError) Error() string { return e.Reason }

func usagef(format string, args ...any) error { return &UsageError{fmt.Sprintf(format, args...)} }

// usage marks an error in the parameters.
func usage(err error) error { return &UsageError{err.Error()} }

func (p *Params) check() error {
	switch {
	case len(p.Inputs) == 0:
		return usagef("no input was given")
	case min(p.Memory, p.WorkerMemory, p.MaxEdges, int64(p.TimeLimit), int64(p.Tasks), int64(p.Partitions), int64(p.RoundsPerJob)) < 0:
		return usagef("--memory, --worker-memory, --max-edges, --time-limit, --tasks, --partitions and --rounds-per-job can't be negative")
	case p.MinRows < 0:
		return usagef("--min-rows can't be negative")
	case p.Tasks > 1<<12 || p.Partitions > 1<<16 || p.RoundsPerJob > 100:
		return usagef("the limits are 4096 for --tasks, 65536 for --partitions and 100 for --rounds-per-job")
	case p.Names != "" && p.Reading.Fold != "":
		return usagef("--fold works on URL ids and --names on numbers, so they can't be combined")
	case slices.Contains(p.Inputs[slices.Index(p.Inputs, "-")+1:], "-"):
		return usagef("standard input can be read only once")
	}
	return checkPaths(append([]string{p.Output, p.WorkDir, p.Exclude, p.Names}, p.Inputs...)...)
}

// checkPaths refuses a path that no store serves, before the run has done any work for it.
func checkPaths(paths ...string) error {
	if err := storage.Check(paths...); err != nil {
		return &UsageError{err.Error()}
	}
	return nil
}

func (p *Params) runnerParams() runners.Params {
	const usualTask = 2 << 30
	return runners.Params{
		Name: p.Runner, SharedFilesystem: p.SharedFilesystem, FlinkREST: p.FlinkREST, Log: p.Log,
		WorkerMemory: cmp.Or(p.WorkerMemory, p.Memory, usualTask),
	}
}
