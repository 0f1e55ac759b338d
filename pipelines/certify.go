package pipelines

import (
	"sort"

	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/proof"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/schemas"
)

// certify stages the certificate of an exact answer, if files are wanted.
func certify(t task, o reduce.Outcome) error {
	switch {
	case t.output == nil || !o.Best.Exact:
		return nil
	case t.objective.Sided:
		return proof.Directed(t.engine, t.output, o.Best, t.objective.Skew)
	case o.Sweeps != nil:
		return proof.FirstBySweeps(t.engine, t.output, o.Best, o.Sweeps.Whole, o.Sweeps.Cuts)
	}
	return proof.First(t.engine, t.output, o.Best, o.Kernel.Graph, o.Kernel.Cuts)
}

// certifyLater stages the certificate of the groups that have followed the first one, as far as one kernel holds them.
func certifyLater(t task, groups []*group.Group, o reduce.Outcome) (*schemas.LaterCertificate, error) {
	e := t.engine
	switch {
	case t.output == nil || len(groups) < 2 || !groups[0].Exact || t.objective.Sided:
		return nil, nil
	case o.Kernel != nil:
		return proof.Later(e, t.output, groups, o.Kernel.Graph, o.Kernel.Cuts)
	case o.Sweeps == nil || o.Sweeps.Cuts != nil:
		return nil, nil
	}
	kernel, err := reduce.Top(e.Deadline.Search, o.Sweeps.Whole, newUndirected(t, goldberg), groups[len(groups)-1].Value)
	if e.Deadline.Caused(err) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	held := sort.Search(len(groups), func(i int) bool { return groups[i].Value.Cmp(kernel.Threshold) < 0 })
	return proof.Later(e, t.output, groups[:held], kernel.Graph, nil)
}
