package pipelines

import (
	"cmp"
	"context"
	"math"

	"github.com/pithgraph/pith/inmemory/densest"
	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/schemas"
)

// DensestParams chooses what Densest looks for. The zero value asks for the exact undirected densest subgraph.
type DensestParams struct {
	// Directed maximises weight/√(sources·targets) and not weight/vertices.
	Directed bool
	// Algorithm is "auto" (the default, exact and fastest) or one of those in docs/algorithms.md.
	Algorithm string
	// Epsilon trades the guarantee of "bahmani" and "cp-approx" for speed. Zero means 0.1.
	Epsilon float64
	// Top asks for that many groups, each the densest once the earlier ones are gone. Zero means 1.
	Top int
	// AtLeast, AtMost and Exactly bound the number of vertices. At most one may be set.
	AtLeast, AtMost, Exactly int
	// WarmStart is the folder of an earlier result. Its groups become floors, and the result lists what changed.
	WarmStart string
	// BalanceRounds limits the load-balancing rounds after a stall. Nil means 64.
	BalanceRounds *int
}

func (d *DensestParams) exact() bool { return !report.Approximate(d.Algorithm) }

func (d *DensestParams) size() int { return max(d.AtLeast, d.AtMost, d.Exactly) }

func (d *DensestParams) check(reading schemas.Reading) error {
	d.Algorithm = cmp.Or(d.Algorithm, "auto")
	err := oneOf("without --directed, --algorithm", d.Algorithm, "auto", "mo", "greedy", "bahmani")
	if d.Directed {
		err = oneOf("with --directed, --algorithm", d.Algorithm, "auto", "cp-exact", "dc-exact", "core-exact", "cp-approx", "core-approx", "bahmani")
	}
	hasEpsilon := d.Algorithm == "bahmani" || d.Algorithm == "cp-approx"
	switch {
	case err != nil:
		return err
	case min(d.Top, d.AtLeast, d.AtMost, d.Exactly) < 0 || d.BalanceRounds != nil && *d.BalanceRounds < 0:
		return usagef("--top, the size bounds and --balance-rounds can't be negative")
	case d.AtLeast+d.AtMost+d.Exactly != d.size():
		return usagef("only one of --at-least, --at-most and --exactly can be given")
	case d.size() > 0 && (d.Directed || d.Top > 1):
		return usagef("size bounds can't be combined with --directed or --top")
	case d.Algorithm == "bahmani" && (d.Top > 1 || d.AtMost+d.Exactly > 0):
		return usagef("--algorithm bahmani can't be combined with --top, --at-most or --exactly")
	case d.Epsilon != 0 && !hasEpsilon:
		return usagef("--epsilon applies only to --algorithm bahmani and cp-approx")
	case d.Epsilon != 0 && (d.Epsilon < 1e-9 || d.Epsilon > 1e3 || math.IsNaN(d.Epsilon)):
		return usagef("--epsilon must be from 1e-9 to 1000")
	case reading.SelfLoops == "keep" && !d.Directed:
		return usagef("--self-loops keep applies only to densest --directed")
	case hasEpsilon:
		d.Epsilon = cmp.Or(d.Epsilon, 0.1)
	}
	return nil
}

// Densest finds the densest subgraph, or several.
func Densest(ctx context.Context, p Params, d DensestParams) (*schemas.Result, error) {
	if err := d.check(p.Reading); err != nil {
		return nil, err
	}
	result := &schemas.Result{Problem: "densest", Algorithm: d.Algorithm, Directed: d.Directed, Parameters: schemas.Parameters{
		Top: d.Top, Epsilon: d.Epsilon, AtLeast: d.AtLeast, AtMost: d.AtMost, Exactly: d.Exactly,
	}}
	return execute(ctx, p, result, d, func(r *run) ([]*group, error) {
		k := &ranking{run: r, DensestParams: d}
		if err := k.readWarmStart(); err != nil {
			return nil, err
		}
		var best *group
		var err error
		switch {
		case d.Algorithm == "bahmani" && d.Directed:
			best, err = r.directedBahmani(d.Epsilon)
		case d.Algorithm == "bahmani":
			best, err = r.bahmani(d.Epsilon, int64(d.AtLeast))
		case d.size() > 0:
			best, err = k.sized()
		default:
			return k.all()
		}
		return listOf(best), err
	})
}

func listOf(g *group) []*group {
	if g == nil {
		return nil
	}
	return []*group{g}
}

const noCertificate = "the answer's core doesn't fit the budget, so no certificate is saved"

// certify stages the proof that no subgraph is denser than the search's answer.
func (r *run) certify(s *search) error {
	if r.output == nil {
		return nil
	}
	if s.complete == nil {
		r.warn(noCertificate)
		return nil
	}
	split, err := densest.Prove(r.ctx, s.complete.List, s.best.weight, s.best.vertices)
	if err != nil {
		return err
	}
	core := groupOf(s.complete, split.Core)
	return r.output.Add(r.ctx, schemas.CertificateFile, columns.Fill(columns.ForUsers, func(w *columns.Writer[schemas.CertificateRow]) error {
		for v, id := range core.ids {
			for arc := split.Core.Offsets[v]; arc < split.Core.Offsets[v+1]; arc++ {
				if u, whole := split.Core.Heads[arc], split.Core.ArcWeight(arc)/split.Unit*split.Parts; v < int(u) {
					w.Add(schemas.CertificateRow{Source: id, Target: core.ids[u], SourceShare: split.Shares[arc], TargetShare: whole - split.Shares[arc]})
				}
			}
		}
		return nil
	}))
}
