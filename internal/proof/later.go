// The proof of the groups after the first, for a graph of any size. check.Stages says what a vertex may hold.
//
// One cut at the lowest density of a band of stages splits most edges for the whole band. It leaves a dense part, which
// has the band's groups. Once a part is small enough, stages.go splits it stage by stage. Until then the band is halved.
//
// Invariant: a part's vertices hold nothing of the edges outside it, so each part is a problem of its own.
//
// Cost: a cut, and a row for each edge that it splits. That is once if the first dense part is small enough, and at worst
// once for each halving above a group.

package proof

import (
	"context"
	"errors"
	"slices"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/sweep"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/schemas"
)

// band is a run of stages. It never parts groups of one density.
type band struct{ first, last int32 }

// errTooCoarse tells that the rounding of shares has kept a stage from being proved.
var errTooCoarse = errors.New("the shares are too coarse")

// laterProof is the making of that certificate.
type laterProof struct {
	ctx    context.Context
	engine *engine.Engine
	groups []*group.Group
	cuts   *engine.Cuts
	stages *check.Stages
	rows   *columns.Writer[schemas.LaterCertificateRow]
	// proved counts the groups whose stages have all their rows.
	proved int
}

// Later stages the proof that each of the groups after the first is the densest once those before it are gone, for as
// many as 64 bits allow. It returns nil if that is none, or if the time runs out. The kernel and the cuts are as for
// First, but at the last group's density, and they may lack the first group.
func Later(e *engine.Engine, output *storage.Folder, groups []*group.Group, kernel *load.Graph, cuts *engine.Cuts) (*schemas.LaterCertificate, error) {
	ctx, cancel := e.Deadline.ForProof()
	defer cancel()
	p := &laterProof{ctx: ctx, engine: e, groups: groups, cuts: cuts}
	if !e.Deadline.AllowsSolving(min(int64(kernel.List.Rows()), p.mostEdges()) + cutEdges(cuts)) {
		return nil, nil
	}
	groupOf, err := p.numberGroups(kernel, 0, 1)
	if err != nil {
		return nil, err
	}
	isLater := func(v uint32) bool { return groupOf[v] == 0 }
	list := kernel.List
	if least := p.leastDegree(); least > 1 {
		list = peel.Prune(list, list.UndirectedDegrees(), least, (*graph.List).UndirectedDegrees)
	}
	return p.unlessLimited(p.stage(output, newLoadedPart(kernel, peel.Core(list.Keep(isLater, isLater), p.leastDegree()))))
}

// LaterBySweeps is Later for a kernel whose edges don't fit.
func LaterBySweeps(e *engine.Engine, output *storage.Folder, groups []*group.Group, kernel *sweep.Graph, cuts *engine.Cuts) (*schemas.LaterCertificate, error) {
	ctx, cancel := e.Deadline.ForProof()
	defer cancel()
	p := &laterProof{ctx: ctx, engine: e, groups: groups, cuts: cuts}
	if !e.Deadline.AllowsSolving(kernel.Edges + cutEdges(cuts)) {
		return nil, nil
	}
	rest, err := kernel.Without(p.ctx, p.keysOf(0, 1))
	if err != nil {
		return p.unlessLimited(nil, err)
	}
	core, err := rest.Prune(p.ctx, sweep.Rule{Min: [2]int64{p.leastDegree()}})
	rest.Close()
	if err != nil {
		return p.unlessLimited(nil, err)
	}
	defer core.Close()
	return p.unlessLimited(p.stage(output, sweptPart{core}))
}

// leastDegree is that of the vertices that the checker won't peel. After cuts every edge needs a row, for the reason that
// toSplit gives.
func (p *laterProof) leastDegree() int64 {
	if p.cuts != nil {
		return 1
	}
	last := p.groups[len(p.groups)-1]
	return last.Weight/last.Vertices + 1
}

// unlessLimited drops an error that only says that the time or the room has run out.
func (p *laterProof) unlessLimited(claim *schemas.LaterCertificate, err error) (*schemas.LaterCertificate, error) {
	if errors.Is(err, sweep.ErrNoRoom) || p.engine.Deadline.EndedExtra(err) {
		return nil, nil
	}
	return claim, err
}

// stage writes the certificate for the graph of stage 1. If a stage fails, it starts again with the groups before that.
func (p *laterProof) stage(output *storage.Folder, core part) (*schemas.LaterCertificate, error) {
	heaviest, err := core.maxDegree(p.ctx)
	if err != nil {
		return nil, err
	}
	cutScale := int64(1)
	if p.cuts != nil { // as in First: each round's table has weighed at least as much as any of these groups
		cutScale = flow.ScaleFor(p.groups[1].Weight)
	}
	for p.stages = stagesFor(p.groups, heaviest, cutScale); p.stages.Last() > 0; p.stages = stagesFor(p.groups[:p.proved], heaviest, cutScale) {
		p.proved = 1
		err := output.Add(p.engine.Deadline.Run, schemas.LaterCertificateFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.LaterCertificateRow]) error {
			p.rows = w
			if err := p.prove(core, band{1, p.stages.Last()}); err != nil || p.cuts == nil {
				return err
			}
			return writeCuts(p.rowsFrom(1), w.Err, p.engine, p.cuts, cutScale, p.stages.Shares/cutScale)
		}))
		if err == nil {
			return &schemas.LaterCertificate{Groups: p.proved, Shares: p.stages.Shares}, nil
		}
		if !errors.Is(err, errTooCoarse) {
			return nil, err
		}
	}
	return nil, nil
}

// rowsFrom returns a function that writes rows which hold from a stage on.
func (p *laterProof) rowsFrom(stage int32) func(schemas.CertificateRow) {
	return func(row schemas.CertificateRow) {
		p.rows.Add(schemas.LaterCertificateRow{Subgraph: stage, CertificateRow: userShares(p.engine.Input, row)})
	}
}

// prove writes the rows of a part for a band. The part has no member of a group before the band.
func (p *laterProof) prove(whole part, b band) error {
	if done, err := p.proveInMemory(whole, b); done || err != nil {
		return err
	}
	dense, err := whole.split(p.ctx, p.stages.Limits[b.last].Down, p.stages.Shares, p.rowsFrom(b.first))
	if dense == nil || err != nil {
		p.proved = int(b.last) + 1
		return err
	}
	defer dense.close()
	if done, err := p.proveInMemory(dense, b); done || err != nil {
		return err
	}
	if p.stages.Limits[b.first].LastTied == b.last {
		return p.proveTied(dense, b)
	}
	early, late := p.halve(b)
	if err := p.prove(dense, early); err != nil {
		return err
	}
	rest, err := dense.without(p, early.first, late.first)
	if err != nil {
		return err
	}
	defer rest.close()
	return p.prove(rest, late)
}

// halve takes a band with more than one density.
func (p *laterProof) halve(b band) (early, late band) {
	limits := p.stages.Limits
	middle := (b.first + b.last) / 2
	for limits[middle].LastTied == b.last {
		middle--
	}
	middle = limits[middle].LastTied
	return band{b.first, middle}, band{middle + 1, b.last}
}

// proveTied takes the dense part of a band with one density, and lets its vertices round that up. They are the band's
// members, unless unlisted groups are as dense, or others so nearly that the shares can't tell.
func (p *laterProof) proveTied(dense part, b band) error {
	_, others := dense.size()
	for _, g := range p.groups[b.first : b.last+1] {
		others -= g.Vertices
	}
	if others > 0 && (b.last < p.stages.Last() || others > p.stages.Spare) {
		return errTooCoarse
	}
	denser, err := dense.split(p.ctx, p.stages.Limits[b.last].Up, p.stages.Shares, p.rowsFrom(b.first))
	if denser != nil {
		denser.close()
		return errDenser
	}
	p.proved = int(b.last) + 1
	return err
}

// mostEdges leaves room for the shares and the rows of splitInStages, beside the kernel and a flow.
func (p *laterProof) mostEdges() int64 {
	const edgeBytes, most = 160, 4_000_000
	budget := p.engine.Budget
	return min(budget.Working()/edgeBytes, budget.MaxEdges/2, most)
}

// proveInMemory reports false, and writes nothing, if the part is too large or too hard for splitInStages.
func (p *laterProof) proveInMemory(whole part, b band) (done bool, err error) {
	if edges, vertices := whole.size(); edges+vertices/2 > p.mostEdges() {
		return false, nil
	}
	names, g, err := whole.load(p.ctx)
	if err != nil {
		return false, err
	}
	groupOf, err := p.numberGroups(names, b.first, b.last+1)
	if err != nil {
		return false, err
	}
	rows, found, err := splitInStages(p.ctx, g, groupOf, p.stages, b, int(p.mostEdges()))
	if !found {
		return false, err
	}
	for _, row := range slices.Backward(rows) {
		p.rowsFrom(row.From)(arcRow(names, g, row.Tail, row.Arc, row.Share, p.stages.Shares))
	}
	p.proved = int(b.last) + 1
	return true, p.rows.Err()
}

// eachMember visits the members of the groups from one up to another.
func (p *laterProof) eachMember(from, to int32, visit func(owner int32, id string)) (err error) {
	for i := from; i < to && err == nil; i++ {
		err = p.groups[i].EachMember(p.engine.Deadline.Run, p.engine.Store, func(m group.Member) error {
			visit(i, m.ID)
			return nil
		})
	}
	return err
}

// numberGroups gives each vertex its group, counted from 1, if that is among those, and otherwise 0.
func (p *laterProof) numberGroups(names *load.Graph, from, to int32) ([]int32, error) {
	groupOf := make([]int32, names.List.Vertices)
	return groupOf, p.eachMember(from, to, func(owner int32, id string) {
		if v, known := names.Vertex(&p.engine.Input.Settings.Keyer, id); known {
			groupOf[v] = owner + 1
		}
	})
}

// keysOf returns a function that visits the keys of those members.
func (p *laterProof) keysOf(from, to int32) func(visit func(key uint64)) error {
	return func(visit func(key uint64)) error {
		return p.eachMember(from, to, func(_ int32, id string) { visit(p.engine.Input.Settings.Keyer.Key([]byte(id))) })
	}
}
