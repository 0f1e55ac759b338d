package schemas

import (
	"encoding/json"
	"errors"
)

// CheckpointFile is the manifest in a work folder.
const CheckpointFile = "pith-checkpoint.json"

// Checkpoint lists the passes of a run that have ended. A file in the work folder counts only if a listed pass
// reports it.
type Checkpoint struct {
	FormatVersion int `json:"format_version"`
	// Input and Options are digests of the input files' versions and of the options that shape the passes.
	Input   string           `json:"input"`
	Options string           `json:"options"`
	Passes  []CheckpointPass `json:"passes"`
	// Machine is missing from the manifests of the first release.
	Machine Machine `json:"machine,omitzero"`
}

// Machine is what the passes of a run were planned for. A run that resumes elsewhere goes on with the same plan.
type Machine struct {
	// Memory is the driver's budget in bytes, and WorkerMemory that of a task on a cluster.
	Memory       int64 `json:"memory"`
	WorkerMemory int64 `json:"worker_memory"`
	// Tasks is the number of tasks in a pass, and Threads the most that one of them may use.
	Tasks   int `json:"tasks"`
	Threads int `json:"threads"`
	// JobSeconds is roughly the time that a job takes to start.
	JobSeconds int `json:"job_seconds"`
}

// CheckpointPass is one pass that has ended.
type CheckpointPass struct {
	// Plan is a digest of what the pass was asked to do.
	Plan string `json:"plan"`
	// Reports names the file, in the work folder, with what its tasks reported.
	Reports string  `json:"reports"`
	Seconds float64 `json:"seconds"`
	// Sweeps tells that it was a round of the driver's own sweeps, and no Beam pipeline.
	Sweeps bool `json:"sweeps,omitempty"`
}

// ParseCheckpoint reads a manifest of this or any earlier version.
func ParseCheckpoint(data []byte) (*Checkpoint, error) {
	checkpoint := new(Checkpoint)
	err := json.Unmarshal(data, checkpoint)
	switch {
	case checkpoint.FormatVersion > FormatVersion:
		return nil, newerVersion(checkpoint.FormatVersion)
	case err != nil || checkpoint.FormatVersion < 1:
		return nil, errors.New("not a pith checkpoint, or a damaged one")
	}
	return checkpoint, nil
}
