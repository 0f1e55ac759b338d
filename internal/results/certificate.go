package results

import (
	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// noCertificate is stored among a result's warnings, where Verify looks for it.
const noCertificate = "the answer's core doesn't fit the budget, so no certificate is saved"

// Certify stages the proof that no subgraph is denser than best. The kernel holds the whole core at that density,
// or is nil if it didn't fit.
func Certify(e *engine.Engine, output *storage.Folder, best *group.Group, kernel *load.Graph) error {
	if kernel == nil {
		e.Journal.Warn(noCertificate)
		return nil
	}
	ctx := e.Deadline.Run
	split, err := densest.Prove(ctx, kernel.List, best.Weight, best.Vertices)
	if err != nil {
		return err
	}
	return output.Add(ctx, schemas.CertificateFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.CertificateRow]) error {
		writeSplit(w, split, group.Of(kernel, split.Core).IDs)
		return nil
	}))
}

func writeSplit(w *columns.Writer[schemas.CertificateRow], split densest.Split, ids []string) {
	core := split.Core
	for v, id := range ids {
		for arc := core.Offsets[v]; arc < core.Offsets[v+1]; arc++ {
			u := core.Heads[arc]
			if int(u) < v {
				continue
			}
			whole := core.ArcWeight(arc) / split.Unit * split.Parts
			w.Add(schemas.CertificateRow{Source: id, Target: ids[u], SourceShare: split.Shares[arc], TargetShare: whole - split.Shares[arc]})
		}
	}
}
