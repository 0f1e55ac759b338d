package verify

import (
	"errors"
	"fmt"
	"io/fs"
	"math/big"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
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
	if whole == nil {
		return "a directed certificate is checked only if the input fits --memory and --max-edges", err
	}
	first := stored.Result.Subgraphs[0]
	weight, _ := new(big.Rat).SetString(first.Weight.String()) // the recount has parsed it
	claim := check.RatioClaim{
		Weight:  exact.Floor(exact.Mul(weight, exact.Int(e.Input.Scale()))),
		Sources: first.Sources,
		Targets: first.Targets,
		Skew:    stored.Question.Objective(e.Input.Scale()).Skew,
	}
	g := whole.List.Bipartite()
	if err := check.CoverRatios(g, claim, intervals); err != nil {
		return "", fmt.Errorf("%s: %w", stored.Path(schemas.RatiosFile), err)
	}
	c := shareChecker{e: e, whole: whole, g: g, intervals: intervals, at: -1}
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

var errNotInInput = errors.New("it isn't in the input")

// shareChecker takes the shares of one interval after another.
type shareChecker struct {
	e         *engine.Engine
	whole     *load.Graph
	g         *graph.Graph
	intervals []check.Interval
	// loads belongs to the interval at, and is nil before the first.
	at    int
	loads *check.RatioLoads
}

func (c *shareChecker) add(row schemas.RatioShareRow) error {
	interval := int(row.Interval)
	if interval < max(c.at, 0) || interval >= len(c.intervals) {
		return fmt.Errorf("interval %d is out of order, or unknown", interval)
	}
	if err := c.advanceTo(interval); err != nil {
		return err
	}
	keyer := &c.e.Input.Settings.Keyer
	source, hasSource := c.whole.Vertex(keyer, row.Source)
	target, hasTarget := c.whole.Vertex(keyer, row.Target)
	err := errNotInInput
	if hasSource && hasTarget {
		err = c.loads.Add(source, target, row.SourceShare)
	}
	if err != nil {
		return fmt.Errorf("the edge %q → %q of interval %d: %w", row.Source, row.Target, interval, err)
	}
	return nil
}

// advanceTo checks the loads of all intervals before one.
func (c *shareChecker) advanceTo(interval int) (err error) {
	for c.at < interval && err == nil {
		if c.loads != nil {
			if label, found := c.loads.Overloaded(); found {
				return fmt.Errorf("the certificate doesn't prove the optimum: %q holds more than its price in interval %d", c.whole.ID(label), c.at)
			}
		}
		c.at++
		if c.at < len(c.intervals) {
			c.loads, err = check.NewRatioLoads(c.g, c.intervals[c.at])
		}
	}
	return err
}
