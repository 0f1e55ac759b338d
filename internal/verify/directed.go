package verify

import (
	"errors"
	"fmt"
	"io/fs"
	"math/big"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/verify/check"
	"github.com/pithgraph/pith/schemas"
)

func addDirectedProof(e *engine.Engine, stored *Folder, verdict *Verdict) error {
	whyNot, err := proveDirected(e, stored)
	if whyNot != "" {
		verdict.Unproved = append(verdict.Unproved, "optimality: "+whyNot)
		verdict.Unchecked = append(verdict.Unchecked, schemas.RatiosFile)
		return err
	}
	verdict.Proved = true
	verdict.ProvedGroups = 1
	nameUnprovedGroups(stored.Result, verdict)
	return err
}

// proveDirected checks the certificate of a directed result's first group, which has been recounted. If it can't, it
// says why.
func proveDirected(e *engine.Engine, stored *Folder) (whyNot string, err error) {
	intervals, err := readIntervals(e, stored)
	if errors.Is(err, fs.ErrNotExist) {
		return "this result was saved without a certificate", nil
	}
	if err != nil {
		return "", err
	}
	if _, err := e.Store.Stat(e.Deadline.Run, stored.Path(schemas.RatioSharesFile)); err != nil {
		return "", err
	}
	whole, err := e.Input.LoadWhole()
	if err != nil {
		return "", err
	}
	first := stored.Result.Subgraphs[0]
	weight, _ := new(big.Rat).SetString(first.Weight.String()) // the recount has parsed it
	claim := check.RatioClaim{
		Weight:  exact.Floor(exact.Mul(weight, exact.Int(e.Input.Scale()))),
		Sources: first.Sources,
		Targets: first.Targets,
		Skew:    stored.Question.Objective(e.Input.Scale()).Skew,
	}
	c := shareChecker{intervals: intervals, at: -1}
	var lowest, highest *big.Rat
	if whole != nil {
		g := whole.List.Bipartite()
		lowest, highest = check.PossibleRatios(g)
		c.start = func(interval check.Interval) (intervalCheck, error) {
			loads, err := check.NewRatioLoads(g, interval)
			return loadedInterval{loads, whole, &e.Input.Settings.Keyer}, err
		}
	} else {
		// The vertices haven't been counted, and the rows bound them. Earlier releases covered only what the vertices allow.
		highest = exact.Int(max(e.Input.Edges(), 1))
		lowest = new(big.Rat).Inv(highest)
		if n := len(intervals); n > 0 && (intervals[0].Low.Cmp(lowest) > 0 || intervals[n-1].High.Cmp(highest) < 0) {
			return "this directed certificate is checked only if the input fits --memory and --max-edges", nil
		}
		c.start = func(interval check.Interval) (intervalCheck, error) { return auditInterval(e, stored.Result, interval) }
	}
	if err := check.CoverRatios(lowest, highest, claim, intervals); err != nil {
		return "", fmt.Errorf("%s: %w", stored.Path(schemas.RatiosFile), err)
	}
	if err := eachRow(e.Deadline.Run, stored, schemas.RatioSharesFile, c.add); err != nil {
		return "", err
	}
	return "", c.advanceTo(len(intervals))
}

func readIntervals(e *engine.Engine, stored *Folder) (intervals []check.Interval, err error) {
	err = eachRow(e.Deadline.Run, stored, schemas.RatiosFile, func(row schemas.RatioRow) error {
		if min(row.LowSources, row.LowTargets, row.HighSources, row.HighTargets) <= 0 {
			return fmt.Errorf("a ratio of interval %d isn't positive", len(intervals))
		}
		intervals = append(intervals, check.Interval{
			Low:    big.NewRat(row.LowSources, row.LowTargets),
			High:   big.NewRat(row.HighSources, row.HighTargets),
			Prices: [2]int64{row.SourcePrice, row.TargetPrice},
			Scale:  row.Scale,
		})
		return nil
	})
	return intervals, err
}

// intervalCheck takes the rows of one interval, and then decides whether they keep to its prices.
type intervalCheck interface {
	add(row schemas.RatioShareRow) error
	decide() error
}

// loadedInterval is for an input in memory.
type loadedInterval struct {
	loads *check.RatioLoads
	whole *load.Graph
	keyer *ids.Keyer
}

func (l loadedInterval) add(row schemas.RatioShareRow) error {
	source, hasSource := l.whole.Vertex(l.keyer, row.Source)
	target, hasTarget := l.whole.Vertex(l.keyer, row.Target)
	if !hasSource || !hasTarget {
		return errors.New("it isn't in the input")
	}
	return l.loads.Add(source, target, row.SourceShare)
}

func (l loadedInterval) decide() error {
	if label, found := l.loads.Overloaded(); found {
		return fmt.Errorf("%q holds more than its price", l.whole.ID(label))
	}
	return nil
}

// auditedInterval is for any other input, and takes a pass.
type auditedInterval struct {
	audit  *audit
	claims *check.Claims
}

func auditInterval(e *engine.Engine, result *schemas.Result, interval check.Interval) (intervalCheck, error) {
	run, claims, err := newAudit(e, result)
	if err != nil {
		return nil, err
	}
	claims.ProveInterval(interval)
	return auditedInterval{run, claims}, nil
}

func (a auditedInterval) add(row schemas.RatioShareRow) error { return a.claims.AddRatioShare(row) }

func (a auditedInterval) decide() error {
	found, err := a.audit.run(a.claims)
	if err != nil {
		return err
	}
	return a.audit.finishProof(a.claims.Question, found)
}

// shareChecker takes the shares of one interval after another.
type shareChecker struct {
	intervals []check.Interval
	start     func(check.Interval) (intervalCheck, error)
	// current belongs to the interval at, and is nil before the first.
	at      int
	current intervalCheck
}

func (c *shareChecker) add(row schemas.RatioShareRow) error {
	interval := int(row.Interval)
	if interval < max(c.at, 0) || interval >= len(c.intervals) {
		return fmt.Errorf("interval %d is out of order, or unknown", interval)
	}
	if err := c.advanceTo(interval); err != nil {
		return err
	}
	if err := c.current.add(row); err != nil {
		return fmt.Errorf("the edge %q → %q of interval %d: %w", row.Source, row.Target, interval, err)
	}
	return nil
}

// advanceTo decides all intervals before one.
func (c *shareChecker) advanceTo(interval int) (err error) {
	for c.at < interval && err == nil {
		if c.current != nil {
			if err := c.current.decide(); err != nil {
				return fmt.Errorf("the proof of the optimum fails in interval %d: %w", c.at, err)
			}
		}
		c.at++
		if c.at < len(c.intervals) {
			c.current, err = c.start(c.intervals[c.at])
		}
	}
	return err
}
