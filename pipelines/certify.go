package pipelines

import (
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/proof"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/solve/local"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/schemas"
)

// certify stages the certificate of an exact answer, if files are wanted.
func certify(t task, o reduce.Outcome) error {
	switch {
	case t.output == nil || !o.Best.Exact:
		return nil
	case t.objective.Sided && t.engine.Scans.Counted():
		return nil // see certifyAfresh
	case t.objective.Sided:
		whole, err := t.engine.Input.LoadWhole()
		if whole == nil {
			return err
		}
		p := proof.Directed{Engine: t.engine, Output: t.output, Best: o.Best, Skew: t.objective.Skew}
		return p.InMemory(t.engine.Deadline.ForExtra(int64(whole.List.Rows())), whole)
	case o.Sweeps != nil:
		return proof.FirstBySweeps(t.engine, t.output, o.Best, o.Sweeps.Whole, o.Sweeps.Cuts)
	}
	return proof.First(t.engine, t.output, o.Best, o.Kernel.Graph, o.Kernel.Cuts)
}

// laterToProve returns the leading exact groups if those after the first are to get a certificate, and otherwise none.
func laterToProve(t task, groups []*group.Group) []*group.Group {
	if inexact := slices.IndexFunc(groups, func(g *group.Group) bool { return !g.Exact }); inexact >= 0 {
		groups = groups[:inexact]
	}
	lacksFirst := slices.Contains(t.engine.Journal.Omitted, schemas.OmittedCertificate)
	if t.output == nil || len(groups) < 2 || t.objective.Sided || lacksFirst || t.engine.Deadline.Passed() {
		return nil
	}
	return groups
}

// certifyLater stages the certificate of the groups after the first, if all have come from the first search's graph.
func certifyLater(t task, groups []*group.Group, o reduce.Outcome) (*schemas.LaterCertificate, error) {
	groups = laterToProve(t, groups)
	switch {
	case groups == nil:
		return nil, nil
	case o.Sweeps != nil:
		return proof.LaterBySweeps(t.engine, t.output, groups, o.Sweeps.Whole, o.Sweeps.Cuts)
	}
	return proof.Later(t.engine, t.output, groups, o.Kernel.Graph, o.Kernel.Cuts)
}

// certifyAfresh stages the certificates that take passes of their own. The searches must have ended, and let go of
// their memory.
func certifyAfresh(t task, found *results.Findings, searches int) (err error) {
	e := t.engine
	isNeeded := e.Scans.Counted() && (t.objective.Sided || searches > 1)
	if !isNeeded || t.output == nil || len(found.Groups) == 0 || !found.Groups[0].Exact {
		return nil
	}
	if err := putAside(t, found.Groups); err != nil {
		return err
	}
	if t.objective.Sided {
		return certifyDirected(t, found.Groups[0])
	}
	found.LaterCertificate, err = certifyLaterAfresh(t, found.Groups)
	if e.Deadline.Caused(err) && e.Deadline.Run.Err() == nil {
		return nil
	}
	return err
}

// certifyDirected proves the first group of an input that doesn't fit.
func certifyDirected(t task, first *group.Group) error {
	e := t.engine
	p := proof.Directed{Engine: e, Output: t.output, Best: first, Skew: t.objective.Skew, Sieved: true}
	if e.Deadline.Passed() || !e.Deadline.AllowsSolving(e.Input.Edges()) {
		return p.Omit(engine.ErrTimeLimit)
	}
	e.Input.Without([2][]string{})
	ctx, cancel := e.Deadline.ForProof()
	defer cancel()
	survivors, err := e.Scans.Partition(ctx, p.Sieve(), t.objective.Display(p.Best.Value))
	switch {
	case err != nil:
		return p.Omit(err)
	case survivors.Fits():
		kernel, err := survivors.Load()
		if err != nil {
			return err
		}
		return p.InMemory(ctx, kernel)
	case !reduce.CanSweep(e, survivors.Table):
		return p.Omit(sweep.ErrNoRoom)
	}
	_, packed, err := reduce.Pack(ctx, e, survivors.Table)
	if err != nil {
		return p.Omit(err)
	}
	defer packed.Close()
	return p.BySweeps(ctx, packed)
}

// certifyLaterAfresh is certifyLater for groups from several searches. None of those has had a graph that serves them
// all, so it reduces the input once more. If the vertices of that don't fit, it gives up the last groups.
func certifyLaterAfresh(t task, groups []*group.Group) (*schemas.LaterCertificate, error) {
	e := t.engine
	rest := reduce.NewRemainder(e, question.AllGroups)
	for groups = laterToProve(t, groups); len(groups) > 1; groups = groups[:(len(groups)+1)/2] {
		survivors, err := reduceForProof(t, rest, groups)
		switch {
		case err != nil:
			return nil, err
		case survivors.Fits():
			kernel, err := survivors.Load()
			if err != nil {
				return nil, err
			}
			return proof.Later(e, t.output, groups, kernel, survivors.Cuts)
		case reduce.CanSweep(e, survivors.Table):
			_, packed, err := reduce.Pack(e.Deadline.Search, e, survivors.Table)
			if err != nil {
				return nil, err
			}
			defer packed.Close()
			return proof.LaterBySweeps(e, t.output, groups, packed, survivors.Cuts)
		}
	}
	return nil, nil
}

// reduceForProof peels the input without the first group at the last one's density, and records what the cuts delete.
func reduceForProof(t task, rest *reduce.Remainder, groups []*group.Group) (*engine.Survivors, error) {
	if rest.IsWhole() {
		if err := rest.Remove(groups[:1]); err != nil {
			return nil, err
		}
	}
	s := &autoSearch{task: t, problem: newUndirected(t, goldberg), records: true}
	s.Search = reduce.New(t.engine, s.problem, t.options)
	s.Promise() // the time limit applies
	if err := rest.Reduce(s.Context(), s.problem, groups[len(groups)-1].Value); err != nil {
		return nil, err
	}
	survivors := flowPeel{Reduction: rest.Reduction}
	return survivors.Survivors, survivors.peel(s, local.Wish{})
}
