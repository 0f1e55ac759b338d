package transforms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"strconv"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/window"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/passes"
)

func init() {
	beam.RegisterType(reflect.TypeFor[Edge]())
	beam.RegisterType(reflect.TypeFor[IntEdge]())
	register.DoFn3x1[context.Context, beam.X, func(int, []byte), error](&packFn{})
}

// Edge is an edge between text ids, which must not be empty.
type Edge struct {
	Source, Target string
	// Weight is positive in a weighted graph. In any other it goes in as 0 or 1, and comes out as 1.
	Weight int64
}

// IntEdge is an Edge between integer ids.
type IntEdge struct {
	Source, Target int64
	Weight         int64
}

// EdgeParams says what graph a PCollection of edges stands for, and how to spread it.
type EdgeParams struct {
	// Directed keeps an edge apart from its reverse. Otherwise one repeats the other.
	Directed bool
	// Weighted makes the edges' weights count. They must add up to less than 2^62.
	Weighted bool
	// SumRepeats makes repeated edges add up, so an edge without a weight gets the number of its repeats.
	// Otherwise the heaviest stands for all.
	SumRepeats bool
	// WorkDir is a folder that every worker can reach. The files in it are yours to remove afterwards.
	WorkDir string
	// Partitions must be so many that a worker can hold one, at about 200 bytes an edge. All edges of a vertex lie
	// in one. Fewer partitions reach a core in fewer rounds. Zero means 16.
	Partitions int
	// Tasks is how many workers can share a step. Zero means one for each partition, up to 256.
	Tasks int
}

// FromEdges takes a bounded PCollection<Edge> or PCollection<IntEdge> in the global window, and returns its graph
// and a PCollection<[]byte> of its partitions. It drops self-loops and merges repeats, in the only shuffle that
// moves edges. An element that breaks the rules of [Edge] fails the pipeline.
func FromEdges(s beam.Scope, edges beam.PCollection, p EdgeParams) (*Graph, beam.PCollection, error) {
	return fromEdges(s, edges, p, ids.Keyer{})
}

func fromEdges(s beam.Scope, edges beam.PCollection, p EdgeParams, keyer ids.Keyer) (*Graph, beam.PCollection, error) {
	const defaultPartitions = 16
	if err := errors.Join(checkEdges(edges), checkLayout(p.WorkDir, p.Partitions, p.Tasks)); err != nil {
		return nil, beam.PCollection{}, err
	}
	g := newGraph(p.WorkDir, cmp.Or(p.Partitions, defaultPartitions), p.Tasks)
	g.integers = edges.Type().Type() == reflect.TypeFor[IntEdge]()
	g.plan.Sum = p.SumRepeats
	g.plan.Shape.Directed = p.Directed
	g.plan.Shape.Weighted = p.Weighted || p.SumRepeats
	if p.Weighted {
		g.plan.Settings.Options.Weight = "Weight"
	}
	plan := g.plan.Inline()

	s = s.Scope("pith.FromEdges")
	packed := beam.ParDo(s, &packFn{Plan: plan, Weighted: p.Weighted, HashBits: keyer.Bits}, edges)
	g.partitions = passes.BuildRows(s, plan, packed)
	return g, g.partitions, nil
}

func checkEdges(edges beam.PCollection) error {
	if !edges.IsValid() {
		return errors.New("FromEdges needs a valid PCollection")
	}
	element := edges.Type().Type()
	if element != reflect.TypeFor[Edge]() && element != reflect.TypeFor[IntEdge]() {
		return fmt.Errorf("FromEdges needs elements of type transforms.Edge or transforms.IntEdge, not %v", edges.Type())
	}
	if edges.WindowingStrategy().Fn.Kind != window.GlobalWindows {
		return errors.New("FromEdges needs edges in the global window (use beam.WindowInto with window.NewGlobalWindows)")
	}
	return nil
}

// packFn gathers the edges of a bundle, so that they cross the shuffle in blocks.
type packFn struct {
	Plan     passes.Ref
	Weighted bool
	// HashBits narrows the hash, to force collisions in tests.
	HashBits int

	rows passes.Rows
}

// StartBundle forgets what a failed bundle left behind, because the runner will send that again.
func (fn *packFn) StartBundle(context.Context, func(int, []byte)) { fn.rows = passes.Rows{} }

func (fn *packFn) ProcessElement(ctx context.Context, edge beam.X, emit func(int, []byte)) error {
	if err := fn.add(edge); err != nil {
		return fmt.Errorf("edge %+v: %w", edge, err)
	}
	if fn.rows.Full() {
		return fn.rows.Flush(ctx, fn.Plan, emit)
	}
	return nil
}

func (fn *packFn) FinishBundle(ctx context.Context, emit func(int, []byte)) error {
	return fn.rows.Flush(ctx, fn.Plan, emit)
}

func (fn *packFn) add(element beam.X) error {
	if edge, ok := element.(IntEdge); ok {
		return fn.addRow(fn.integerEnd(edge.Source), fn.integerEnd(edge.Target), edge.Weight)
	}
	edge := element.(Edge)
	if edge.Source == "" || edge.Target == "" {
		return errors.New("an id is empty")
	}
	return fn.addRow(fn.textEnd(edge.Source), fn.textEnd(edge.Target), edge.Weight)
}

func (fn *packFn) addRow(source, target ids.ID, weight int64) error {
	switch {
	case fn.Weighted && weight <= 0:
		return errors.New("the weight isn't positive")
	case !fn.Weighted && weight != 0 && weight != 1:
		return errors.New("the graph has no weights (set EdgeParams.Weighted, or leave Weight at 0)")
	}
	return fn.rows.Add(source, target, max(weight, 1))
}

func (fn *packFn) textEnd(id string) ids.ID {
	keyer := ids.Keyer{Bits: fn.HashBits}
	name := []byte(id)
	return ids.ID{Key: keyer.Key(name), Name: name}
}

func (fn *packFn) integerEnd(id int64) ids.ID {
	if ids.Hashed(uint64(id)) {
		return fn.textEnd(strconv.FormatInt(id, 10))
	}
	return ids.ID{Key: uint64(id)}
}
