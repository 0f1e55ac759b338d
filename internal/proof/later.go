package proof

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/solve/flow"
	"github.com/pithgraph/pith/internal/solve/peel"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/schemas"
)

// The later groups' certificate is for at most so many groups, and splits at most so many edges.
const mostLaterGroups, mostLaterEdges = 10_000, 4_000_000

// laterProof is the making of that certificate.
type laterProof struct {
	engine *engine.Engine
	groups []*group.Group
	kernel *load.Graph
	cuts   *engine.Cuts
	// groupOf gives the group of each of the kernel's vertices, from 1, or 0.
	groupOf []int32
}

// Later stages the proof that each of the groups after the first is the densest once those before it are gone,
// for as many as it can afford. It returns nil if that is none. The kernel and the cuts are those of First, and must
// serve the last group too.
func Later(e *engine.Engine, output *storage.Folder, groups []*group.Group, kernel *load.Graph, cuts *engine.Cuts) (*schemas.LaterCertificate, error) {
	if len(groups) < 2 || slices.Contains(e.Journal.Omitted, schemas.OmittedCertificate) {
		return nil, nil
	}
	if !e.Deadline.AllowsSolving(min(int64(kernel.List.Rows()), mostLaterEdges) + cutEdges(cuts)) {
		return nil, nil
	}
	p := &laterProof{engine: e, groups: groups[:min(len(groups), mostLaterGroups)], kernel: kernel, cuts: cuts}
	if err := p.numberGroups(); err != nil {
		return nil, err
	}
	for len(p.groups) > 1 {
		core := p.affordableCore()
		if core == nil {
			break
		}
		stages := check.NewStages(p.densities(), p.sharesFor(core))
		if len(stages.Limits) < len(p.groups) {
			p.groups = p.groups[:len(stages.Limits)]
			continue
		}
		rows, found, err := splitInStages(e.Deadline.Search, core, p.groupOf, stages, p.mostEdges())
		switch {
		case e.Deadline.Caused(err):
			return nil, nil
		case err != nil:
			return nil, err
		case found:
			return &schemas.LaterCertificate{Groups: len(p.groups), Shares: stages.Shares}, p.write(output, core, rows, stages.Shares)
		}
		p.groups = p.groups[:(len(p.groups)+1)/2]
	}
	return nil, nil
}

func (p *laterProof) numberGroups() (err error) {
	e := p.engine
	p.groupOf = make([]int32, p.kernel.List.Vertices)
	for i := 0; i < len(p.groups) && err == nil; i++ {
		err = p.groups[i].EachMember(e.Deadline.Run, e.Store, func(m group.Member) error {
			if v, known := p.kernel.Vertex(&e.Input.Settings.Keyer, m.ID); known {
				p.groupOf[v] = int32(i + 1)
			}
			return nil
		})
	}
	return err
}

func (p *laterProof) densities() (densities []exact.Fraction) {
	for _, g := range p.groups {
		densities = append(densities, exact.Fraction{Num: g.Weight, Den: g.Vertices})
	}
	return densities
}

// mostEdges leaves room for the shares and the rows, beside the kernel and a flow.
func (p *laterProof) mostEdges() int {
	const edgeBytes = 160
	return int(min(p.engine.Budget.Working()/edgeBytes, mostLaterEdges))
}

// affordableCore returns the edges to split, or nil if they are too many. It gives up the last groups to make them few
// enough. After cuts it takes all the edges, for the reason that toSplit gives.
func (p *laterProof) affordableCore() *graph.Graph {
	isLater := func(v uint32) bool { return p.groupOf[v] != 1 }
	if p.cuts != nil {
		rest := p.kernel.List.Keep(isLater, isLater)
		if rest.Rows() > p.mostEdges() {
			return nil
		}
		return rest.Undirected()
	}
	// The checker peels what has no more than the last group's density.
	leastDegree := func(last int) int64 { return p.groups[last].Weight/p.groups[last].Vertices + 1 }
	prune := func(l *graph.List, last int) *graph.List {
		return peel.Prune(l, l.UndirectedDegrees(), leastDegree(last), (*graph.List).UndirectedDegrees)
	}
	rest := prune(p.kernel.List, len(p.groups)-1).Keep(isLater, isLater)
	if rest.Rows() > p.mostEdges() {
		later := sort.Search(len(p.groups)-1, func(i int) bool { return prune(rest, i+1).Rows() > p.mostEdges() })
		p.groups = p.groups[:1+later]
		if later == 0 {
			return nil
		}
		rest = prune(rest, later)
	}
	least := leastDegree(len(p.groups) - 1)
	return rest.Undirected().Core(least, least)
}

// sharesFor returns a power of two that is fine enough for the groups, if the degrees leave room for one. It is a
// multiple of the cuts' scales, or else 0, which proves nothing.
func (p *laterProof) sharesFor(core *graph.Graph) int64 {
	const loadBits = 61
	largest := p.groups[0].Weight
	if p.cuts != nil {
		largest = max(largest, p.cuts.Before.Sides[0].MaxDegree)
	}
	for v := range uint32(core.Len()) {
		largest = max(largest, core.Degree(v))
	}
	members := int64(core.Len())
	size := int64(0)
	for _, g := range p.groups {
		members += g.Vertices
		size = max(size, g.Vertices)
	}
	const spareBits = 10 // they keep the rounding from mattering to subgraphs that are nearly as dense
	wanted := bits.Len64(uint64(members)) + bits.Len64(uint64(size)) + spareBits
	shares := int64(1) << max(min(wanted, loadBits-bits.Len64(uint64(largest))), 0)
	if p.cuts != nil && shares < p.cutScale() {
		return 0
	}
	return shares
}

func (p *laterProof) cutScale() int64 { return flow.ScaleFor(p.groups[0].Weight) }

func (p *laterProof) write(output *storage.Folder, core *graph.Graph, rows []stageRow, shares int64) error {
	e := p.engine
	return output.Add(e.Deadline.Run, schemas.LaterCertificateFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.LaterCertificateRow]) error {
		add := func(stage int32, row schemas.CertificateRow) {
			w.Add(schemas.LaterCertificateRow{Subgraph: stage, CertificateRow: userShares(e.Input, row)})
		}
		for _, row := range slices.Backward(rows) {
			add(row.From, schemas.CertificateRow{
				Source:      p.kernel.ID(core.Labels[row.Tail]),
				Target:      p.kernel.ID(core.Labels[core.Heads[row.Arc]]),
				SourceShare: row.Share,
				TargetShare: core.ArcWeight(row.Arc)*shares - row.Share,
			})
		}
		if p.cuts == nil {
			return nil
		}
		addCut := func(row schemas.CertificateRow) { add(1, row) }
		return writeCuts(addCut, w.Err, e, p.cuts, p.cutScale(), shares/p.cutScale())
	}))
}
