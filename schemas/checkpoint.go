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
}

// CheckpointPass is one pass that has ended.
type CheckpointPass struct {
	// Plan is a digest of what the pass was asked to do.
	Plan string `json:"plan"`
	// Reports names the file, in the work folder, with what its tasks reported.
	Reports string  `json:"reports"`
	Seconds float64 `json:"seconds"`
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
