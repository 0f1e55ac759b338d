package passes

import (
	"encoding/json"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/table"
)

// Plan is everything that the workers of a pass need. Each transform reads its own part.
type Plan struct {
	Job

	// Splits are dealt to the tasks in turn.
	Splits []input.Split `json:"Splits,omitempty"`
	// SplitsFile holds them instead if they are many, so that only the stages that scan have to parse them.
	SplitsFile *storage.Entry `json:"SplitsFile,omitempty"`

	Settings input.Settings `json:"Settings"`
	Sketch   *Sketch        `json:"Sketch,omitempty"`
	Sampling *Sampling      `json:"Sampling,omitempty"`
	Sieve    *Sieve         `json:"Sieve,omitempty"`
	Survey   *Survey        `json:"Survey,omitempty"`

	Conversion  *Conversion  `json:"Conversion,omitempty"`
	Distinction *Distinction `json:"Distinction,omitempty"`

	Shape table.Shape `json:"Shape"`
	// Sum makes repeated rows add up.
	Sum   bool         `json:"Sum"`
	Hubs  []table.Hub  `json:"Hubs,omitempty"`
	Steps []table.Step `json:"Steps,omitempty"`

	// Own is the part that only another package's transform reads.
	Own json.RawMessage `json:"Audit,omitempty"`
}

// Report is what a task, or a block of a sketch, tells the driver.
type Report struct {
	// From is the task's number, or below zero for a block.
	From int `json:"From"`

	Tally     *input.Tally  `json:"Tally,omitempty"`
	NameBytes int64         `json:"NameBytes,omitempty"`
	Block     *Block        `json:"Block,omitempty"`
	Sample    *SampleFile   `json:"Sample,omitempty"`
	Parts     []table.Part  `json:"Parts,omitempty"`
	Summary   table.Summary `json:"Summary,omitzero"`
	// Groups holds the task's best local groups, and Probe the rows that its Survey has picked.
	Groups []local.Group `json:"Groups,omitempty"`
	Probe  [][2]uint64   `json:"Probe,omitempty"`
	// Decoded holds the splits that take the place of the files that the task has decoded.
	Decoded  []input.Split `json:"Decoded,omitempty"`
	Measured *Measured     `json:"Measured,omitempty"`
	// Shares lists the files of the table.Share rows that the rounds have recorded.
	Shares []storage.Entry `json:"Shares,omitempty"`

	// Own is what another package's transform reports.
	Own json.RawMessage `json:"Audited,omitempty"`
}

// Emit gives the report to a transform's output.
func (r Report) Emit(emit func([]byte)) error {
	data, err := json.Marshal(r)
	if err == nil {
		emit(data)
	}
	return err
}
