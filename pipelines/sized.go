// Size bounds: Andersen and Chellapilla, "Finding Dense Subgraphs with Size Bounds" (2009). This file is
// FindLargeDenseSubgraph on Beam, in batches. The exact peel order and the local search are in inmemory/sized.
//
// Invariant: no vertex goes at a degree above twice the best density so far. So the densest stage with at least k
// vertices reaches a third of the best subgraph of at least k vertices (Theorem 1). With a greatest size the problem
// has no such guarantee, and only the upper bound holds.
//
// Cost: the search for the densest subgraph of any size, one more partition, and a pass for each batch until the
// survivors fit.

package pipelines

import (
	"cmp"
	"math"
	"math/big"

	"github.com/pithgraph/pith/inmemory/sized"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/exact"
	"github.com/pithgraph/pith/internal/group"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/reduce"
	"github.com/pithgraph/pith/internal/results"
)

const anySize = math.MaxInt32

// topOrSized returns top's algorithm, or the size-bounded one if a size was asked for.
func topOrSized(newFinder method, inStages bool) algorithm {
	return func(t task) (results.Findings, error) {
		if t.Sized() {
			return findSized(t, newFinder)
		}
		return top(newFinder, inStages)(t)
	}
}

// findSized starts with the densest subgraph. It may already have an allowed size, and otherwise its density is an
// upper bound.
func findSized(t task, newFinder method) (found results.Findings, err error) {
	least, most := t.Sizes()
	allowed := sizes{least: max(least, 1), most: cmp.Or(most, anySize)}
	rest := t.remainder(1)
	unbounded, err := nextGroup(t, newFinder(t, rest))
	densest := unbounded.Best
	if err != nil || densest == nil {
		return results.Findings{Limit: unbounded.Limit}, err
	}
	defer unbounded.Sweeps.Close()
	if densest.Exact && allowed.allow(densest.Vertices) {
		return results.Findings{Groups: group.List(densest), Limit: unbounded.Limit}, certify(t, unbounded)
	}
	peel := newBatchPeel(t, allowed)
	peel.search.Tighten(densest.Bound, densest.Bound)
	if _, err := peel.search.End(reduce.Outcome{}, boundSize(t, peel, rest, unbounded.Kernel, densest.Vertices > allowed.most)); err != nil {
		return found, err
	}
	if err := avoidEmptyAnswer(t, peel, rest); err != nil {
		return found, err
	}
	return sizedAnswer(t, peel), nil
}

// avoidEmptyAnswer looks elsewhere if the batches have left no edge within a greatest size. That happens in a graph of
// even degrees, where one batch takes everything.
func avoidEmptyAnswer(t task, peel *batchPeel, rest *reduce.Remainder) error {
	hasEdge := func() bool { return peel.search.Best() != nil && peel.search.Best().Edges > 0 }
	if hasEdge() || peel.sizes.most == 1 || peel.sizes.most == anySize {
		return nil
	}
	if err := offerSample(t, peel, rest); err != nil || hasEdge() {
		return err
	}
	return offerFirstEdges(t, peel)
}

// offerFirstEdges offers the subgraph on the ends of the first rows.
func offerFirstEdges(t task, peel *batchPeel) error {
	ends, err := t.engine.Input.FirstEnds(int(peel.sizes.most))
	if err != nil {
		return err
	}
	induced, err := recount(t, [2][]uint64{ends, ends})
	if induced != nil && peel.sizes.allow(induced.Vertices) {
		peel.search.Offer(induced)
	}
	return err
}

// offerSample searches the subgraph of the top degrees.
func offerSample(t task, peel *batchPeel, rest *reduce.Remainder) (err error) {
	sample := rest.Sample
	if sample == nil {
		sample, err = t.engine.Scans.Sample(t.engine.Deadline.Run, "floor", peel.problem.Sampling())
		if err != nil {
			return err
		}
	}
	g, _, err := t.engine.Scans.LoadSample(sample)
	if err != nil {
		return err
	}
	_, _, err = offerSized(t, peel, g)
	return err
}

// boundSize goes on from the kernel in which the densest subgraph was found, or nil. It starts again from the input if
// that has too few vertices.
func boundSize(t task, peel *batchPeel, rest *reduce.Remainder, kernel *reduce.Kernel, tooLarge bool) error {
	if kernel != nil {
		peel.outside = exact.Ceil(kernel.Threshold)
		switch {
		case !t.engine.Scans.Counted(), tooLarge && kernel.Cuts == nil:
			return solveSized(t, peel, kernel.Graph)
		case tooLarge: // a small group may be dense for its size, and yet have been cut
			if err := solveSized(t, peel, kernel.Graph); err != nil {
				return err
			}
			return findLargeDenseSubgraph(t, peel, t.engine.Tables.From(kernel.Cuts.Before))
		case t.engine.Scans.Surveyed():
			if enough, err := tryKernel(t, peel, kernel); enough || err != nil {
				return err
			}
		}
	}
	survivors, err := partitionForSize(t, peel, rest)
	if err != nil {
		return err
	}
	return findLargeDenseSubgraph(t, peel, survivors)
}

// tryKernel reports whether the kernel has a group of an allowed size that is denser than all that was deleted.
func tryKernel(t task, peel *batchPeel, kernel *reduce.Kernel) (enough bool, err error) {
	_, upper, err := offerSized(t, peel, kernel.Graph)
	if err != nil || upper == nil {
		return false, err
	}
	peel.search.Tighten(upper, upper)
	best := peel.search.Answer()
	withinAThird := best.Bound.Cmp(exact.Mul(exact.Int(3), best.Value)) <= 0
	return withinAThird && best.Value.Cmp(kernel.Threshold) >= 0, nil
}

// findLargeDenseSubgraph peels gently until the survivors fit, because lower thresholds give better answers and
// bounds. It closes them.
func findLargeDenseSubgraph(t task, peel *batchPeel, survivors *engine.Survivors) error {
	defer survivors.Close()
	if err := peel.start(survivors); err != nil {
		return err
	}
	degree := peel.outside
	for !survivors.Fits() || survivors.Table.Sides[0].Nodes < peel.sizes.least {
		before := survivors.Table
		if before.Vertices <= peel.sizes.least {
			return nil
		}
		// The table's average degree always deletes something, and is at most twice the best density.
		density := big.NewRat(before.Weight(), before.Vertices)
		twiceBest := exact.Floor(exact.Mul(exact.Int(2), exact.Max(density, peel.search.Lower())))
		degree = max(degree, exact.Floor(density), before.Sides[0].MinDegree)
		degree = min(degree, max(peel.outside, twiceBest))
		if err := peel.deleteUpTo(survivors, degree); err != nil {
			return err
		}
		if deleted := before.Vertices - survivors.Table.Vertices; 8*deleted <= before.Vertices {
			degree += degree/4 + 1
		}
	}
	g, err := survivors.Load()
	if err != nil {
		return err
	}
	return solveSized(t, peel, g)
}

// partitionForSize drops the degrees up to the best density of an allowed size so far, or in the sample.
func partitionForSize(t task, peel *batchPeel, rest *reduce.Remainder) (survivors *engine.Survivors, err error) {
	search := peel.search
	sample := rest.Sample
	if sample == nil && t.engine.Scans.Surveyed() && search.Best() == nil {
		sample, err = t.engine.Scans.Sample(search.Context(), "floor", peel.problem.Sampling())
		if err != nil {
			return nil, err
		}
	}
	peel.outside = 0
	if sample != nil {
		g, _, err := t.engine.Scans.LoadSample(sample)
		if err != nil {
			return nil, err
		}
		if _, _, err := offerSized(t, peel, g); err != nil {
			return nil, err
		}
	}
	peel.outside = exact.Floor(search.Lower())
	filter := passes.Sieve{Min: [2]int64{peel.outside + 1}}
	survivors, err = t.engine.Scans.Partition(search.Context(), filter, peel.problem.Display(search.Lower()))
	if err != nil || survivors.Table.Vertices >= peel.sizes.least || peel.outside == 0 {
		return survivors, err
	}
	// The answer needs some of the dropped vertices.
	survivors.Close()
	peel.outside = 0
	return t.engine.Scans.Partition(search.Context(), passes.Sieve{}, 0)
}

// offerSized searches a graph for an allowed size. It returns the graph's number of vertices and, unless those are
// too few, an upper bound. If time runs out, it searches only the top degrees.
func offerSized(t task, peel *batchPeel, g *load.Graph) (vertices int64, upper *big.Rat, err error) {
	e := t.engine
	params := sized.Params{Min: int(peel.sizes.least), Max: int(peel.sizes.most), Outside: peel.outside, PeelOnly: t.Algorithm.Approximate}
	found, ended := engine.InTime(e.Deadline, g.List.Rows(), func() sizedOutcome { return searchSizes(e, g, params) })
	if !ended {
		found = searchSizes(e, reduce.TopDegrees(g, g.List.UndirectedDegrees(), peel.sizes.least), params)
		found.answer.Bound = exact.Int(e.Input.Weight())
	}
	if found.err != nil || found.vertices < peel.sizes.least {
		return found.vertices, nil, found.err
	}
	peel.search.Prefer(group.Of(g, found.answer.Subgraph))
	return found.vertices, found.answer.Bound, nil
}

// sizedOutcome has no answer if the graph's vertices are too few.
type sizedOutcome struct {
	vertices int64
	answer   sized.Answer
	err      error
}

func searchSizes(e *engine.Engine, g *load.Graph, params sized.Params) (found sizedOutcome) {
	built := g.List.Undirected()
	found.vertices = int64(built.Len())
	if built.Len() >= params.Min {
		found.answer, found.err = sized.Solve(e.Deadline.Search, built, params)
	}
	return found
}

// solveSized searches a graph from which vertices have gone only at degrees up to peel.outside.
func solveSized(t task, peel *batchPeel, g *load.Graph) error {
	vertices, upper, err := offerSized(t, peel, g)
	if err == nil && upper == nil {
		return peel.sizes.tooFew(vertices)
	}
	peel.search.Tighten(upper, upper)
	return err
}

// sizedAnswer is exact if its bounds meet. Only time limits it, since it was never promised to be exact.
func sizedAnswer(t task, peel *batchPeel) results.Findings {
	if peel.sizes.most < anySize && !t.engine.Input.Weighted() {
		clique := big.NewRat(peel.sizes.most-1, 2)
		peel.search.Tighten(clique, clique)
	}
	best := peel.search.Answer()
	best.Exact = best.Bound.Cmp(best.Value) == 0
	if !best.Exact && t.engine.Deadline.Passed() {
		return boundedFindings(best, t.engine.Stop())
	}
	return boundedFindings(best, nil)
}
