package check

import (
	"errors"
	"fmt"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/schemas"
)

// The proof that no subgraph is denser than λ.
//
// If every edge can be split between its ends so that no vertex holds more than λ, then any n vertices hold at most
// λ·n, and all the edges among them are part of that. The certificate splits some of the edges. The rest are peeled: a
// vertex that holds nothing takes all its uncovered edges, once they weigh no more than λ. That gets rid of whatever a
// run has deleted by its degree, and never needs the edges that the certificate covers.
//
// A vertex whose whole degree is no more than λ may also take all its edges at the start, whatever the certificate says.

// saturatedLoad stands for any larger load. A share must be below it.
const saturatedLoad = 1 << 62

func addLoad(load, more int64) int64 { return load + min(more, saturatedLoad-load) }

// AddShare takes the next row of the certificate.
func (c *Claims) AddShare(row schemas.CertificateRow) error {
	share, err := c.nextShare(row)
	if err == nil {
		c.out.share(0, share)
	}
	return err
}

func (c *Claims) nextShare(row schemas.CertificateRow) (shareRecord, error) {
	if min(row.SourceShare, row.TargetShare) < 0 || max(row.SourceShare, row.TargetShare) >= saturatedLoad {
		return shareRecord{}, errors.New("a share is negative or too large")
	}
	c.shares++
	share := shareRecord{c.keyer.ID(row.Source), c.keyer.ID(row.Target), c.shares, [2]int64{row.SourceShare, row.TargetShare}}
	if c.reverses(share.source, share.target) {
		share.source, share.target = share.target, share.source
		share.shares = [2]int64{row.TargetShare, row.SourceShare}
	}
	return share, nil
}

// Undecided reports whether the proof needs more rounds of peeling.
func (f *Findings) Undecided() bool {
	return f.WrongShares == "" && f.Peeling.Uncovered > 0 && f.Peeling.Peeled > 0
}

// CheckProof returns an error unless every edge has been covered and no vertex is overloaded.
func (q Question) CheckProof(f Findings) error {
	left := f.Peeling
	switch {
	case f.WrongShares != "":
		return errors.New(f.WrongShares)
	case left.Uncovered == 0:
		return nil
	case q.Core != nil:
		return fmt.Errorf("the core isn't whole: it lacks %d edges that survive peeling, such as %s", left.Uncovered, left.Example)
	case q.Shells:
		return fmt.Errorf("%s: some core numbers are too low: %d edges survive peeling at them, such as %s", schemas.CoresFile, left.Uncovered, left.Example)
	}
	return fmt.Errorf("the certificate lacks %d of the edges left at the claimed density, such as %s; the input may hold a denser group",
		left.Uncovered, left.Example)
}

// MayBeInCore marks the vertices that are left after a few sweeps of peeling. Repeated rows only raise a degree, and so
// does adding up a vertex's two sides.
func (q Question) MayBeInCore(l *graph.List) []bool {
	left := make([]bool, l.Vertices)
	if !q.Peels() {
		return left
	}
	least := q.LeastDegrees()
	coreDegree := min(least[0], least[1])
	degrees := l.UndirectedDegrees()
	for before := l.Rows(); ; {
		for v, degree := range degrees {
			left[v] = degree >= coreDegree
		}
		clear(degrees)
		rows := 0
		EachRow(l, func(e graph.Edge, weight int64) {
			if left[e.From] && left[e.To] {
				degrees[e.From] += weight
				degrees[e.To] += weight
				rows++
			}
		})
		if rows >= before-before/8 {
			return left
		}
		before = rows
	}
}
