package check

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/schemas"
)

// The proof that each later group is the densest once the groups before it are gone.
//
// It is the proof of proof.go at each of the Stages. A row of the certificate splits an edge from some stage on, until
// another row takes over or an end of the edge is removed. So a vertex's load changes at a few stages, and must keep
// within limits that only fall. The edges without a row peel once for all stages, at the lowest density.

// ProveLater asks for that proof, in place of a recount. All members must have been added, and their groups recounted
// by other Claims.
func (c *Claims) ProveLater() error {
	claim := c.result.LaterCertificate
	var groups []exact.Fraction
	for group, s := range c.result.Subgraphs[:claim.Groups] {
		weight, _ := c.exactUnits(s.Weight)
		groups = append(groups, exact.Fraction{Num: weight, Den: c.listedMembers(group)})
	}
	c.Later = NewStages(groups, claim.Shares)
	if len(c.Later.Limits) < claim.Groups {
		return fmt.Errorf("%d shares to a unit of weight can't prove group %d", claim.Shares, len(c.Later.Limits)+1)
	}
	c.Density = groups[claim.Groups-1].Rat()
	return nil
}

// AddLaterShare takes the next row of the later groups' certificate.
func (c *Claims) AddLaterShare(row schemas.LaterCertificateRow) error {
	if row.Subgraph < 1 || row.Subgraph > c.Later.Last() {
		return fmt.Errorf("a row belongs to subgraph %d, which the certificate isn't for", row.Subgraph)
	}
	share, err := c.nextShare(row.CertificateRow)
	if err == nil {
		c.out.staged(stagedRecord{share, row.Subgraph})
	}
	return err
}

// checkRounding refuses a certificate in which too many vertices round a density up.
func (c *Claims) checkRounding(found Findings) error {
	if found.WrongShares == "" && found.RoundedUp > c.Later.Spare {
		return fmt.Errorf("the certificate loads %d vertices above the density of group %d", found.RoundedUp, c.Later.Last()+1)
	}
	return nil
}

// coverer is the step at the edges that turns the certificate's rows into changes of load.
type coverer struct {
	settler
	splits []split
	shifts []shift
}

// split is a stagedRecord with the numbers of its ends.
type split struct {
	pair   uint64
	from   int32
	row    int64
	shares [2]int64
}

// shift is a shiftRecord with the number of its node.
type shift struct {
	node  uint32
	from  int32
	shift int64
}

func pairOf(ends [2]uint32) uint64 { return uint64(ends[0])<<32 | uint64(ends[1]) }

func (s Step) cover() (Findings, error) {
	c := &coverer{settler: settler{Step: s, nodes: nodes[settledNode]{sides: s.sides()}}}
	if err := s.each(c.take); err != nil {
		return Findings{}, err
	}
	slices.SortFunc(c.splits, func(a, b split) int {
		return cmp.Or(cmp.Compare(a.pair, b.pair), cmp.Compare(a.from, b.from), cmp.Compare(a.row, b.row))
	})
	c.splits = slices.CompactFunc(c.splits, func(a, b split) bool { return a.pair == b.pair && a.from == b.from })
	c.uncovered = slices.DeleteFunc(c.edges, c.coverEdge)
	merged, err := mergeShifts(c.shifts)
	if err != nil {
		c.found.WrongShares = err.Error()
	}
	for _, change := range merged {
		s.Out.shift(shiftRecord{c.nodes.node(change.node), change.from, change.shift})
	}
	// Nothing may peel before the loaded vertices are pinned.
	c.sendUncovered(make([]bool, len(c.nodes.values)))
	return c.found, nil
}

func (c *coverer) take(k kind, fields *decoder) bool {
	if k != stagedKind {
		return c.settler.take(k, fields)
	}
	row := fields.staged()
	c.splits = append(c.splits, split{pairOf(c.nodes.ends(row.source, row.target)), row.from, row.row, row.shares})
	return true
}

// coverEdge gives an edge's shares to its ends, and reports whether that covers it at all its stages.
func (c *coverer) coverEdge(edge settledEdge) bool {
	until := min(c.Later.Until(c.nodes.values[edge.ends[0]].group), c.Later.Until(c.nodes.values[edge.ends[1]].group))
	if until == 0 {
		return true
	}
	splits := c.splitsOf(edge, until)
	if len(splits) == 0 || splits[0].from != 1 {
		return false
	}
	whole, fits := exact.Product(edge.weight, c.Later.Shares)
	var held [2]int64
	for _, next := range splits {
		if !fits || next.shares[0]+next.shares[1] != whole {
			c.found.WrongShares = unevenShares
		}
		c.shiftEnds(edge, next.from, held, next.shares)
		held = next.shares
	}
	if until < c.Later.Last() {
		c.shiftEnds(edge, until+1, held, [2]int64{})
	}
	return true
}

// splitsOf returns the rows of an edge, up to a stage.
func (c *coverer) splitsOf(edge settledEdge, until int32) []split {
	pair := pairOf(edge.ends)
	first, _ := slices.BinarySearchFunc(c.splits, pair, func(s split, pair uint64) int { return cmp.Compare(s.pair, pair) })
	rest := c.splits[first:]
	for i, s := range rest {
		if s.pair != pair || s.from > until {
			return rest[:i]
		}
	}
	return rest
}

func (c *coverer) shiftEnds(edge settledEdge, from int32, before, after [2]int64) {
	for end, number := range edge.ends {
		if after[end] != before[end] {
			c.shifts = append(c.shifts, shift{number, from, after[end] - before[end]})
		}
	}
}

// mergeShifts sorts shifts by node and stage, and adds up those that agree in both. Those that lower a load come first,
// so a sum can only grow too large if the load does, at this stage or the one before.
func mergeShifts(shifts []shift) ([]shift, error) {
	slices.SortFunc(shifts, func(a, b shift) int {
		return cmp.Or(cmp.Compare(a.node, b.node), cmp.Compare(a.from, b.from), cmp.Compare(a.shift, b.shift))
	})
	merged := shifts[:0]
	for _, next := range shifts {
		last := len(merged) - 1
		if last < 0 || merged[last].node != next.node || merged[last].from != next.from {
			merged = append(merged, next)
			continue
		}
		sum := merged[last].shift + next.shift
		if max(sum, -sum) >= saturatedLoad {
			return nil, errors.New("the certificate loads a vertex above the claimed density")
		}
		merged[last].shift = sum
	}
	return merged, nil
}

func (a *answerer) takeShift(change shiftRecord) {
	number := a.nodes.number(change.node)
	a.nodes.values[number].pinned = true
	a.shifts = append(a.shifts, shift{number, change.from, change.shift})
}

// checkShifts compares each load with the limit of the last stage that it lasts to, which is the lowest.
func (a *answerer) checkShifts() {
	merged, err := mergeShifts(a.shifts)
	if err != nil {
		a.found.WrongShares = err.Error()
	}
	roundedUp := map[uint32]bool{}
	for i, change := range merged {
		n := &a.nodes.values[change.node]
		n.load += change.shift
		stage := a.Later.Until(n.group)
		if i+1 < len(merged) && merged[i+1].node == change.node {
			stage = min(stage, merged[i+1].from-1)
		}
		if n.load > a.Later.Limit(stage, n.group) {
			roundedUp[change.node] = true
		}
		if n.load > a.Later.SpareLimit(stage, n.group) {
			name := a.describe(a.nodes.node(change.node))
			a.found.WrongShares = fmt.Sprintf("the certificate loads %s above the density of group %d", name, stage+1)
			return
		}
	}
	a.found.RoundedUp = int64(len(roundedUp))
}
