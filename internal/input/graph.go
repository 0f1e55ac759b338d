package input

import (
	"errors"
	"fmt"
	"io"

	"github.com/pithgraph/pith/internal/input/graphfile"
)

// graphFormat is any of the formats of package graphfile.
type graphFormat struct{ graphfile.Detection }

// graphSplit is a whole file of such a format.
type graphSplit struct {
	coding
	Format string `json:"Format"`
	// Skip is the number of decoded bytes that the user skips, and SkipLines the lines in them.
	Skip      int64 `json:"Skip"`
	SkipLines int64 `json:"SkipLines"`
	// Transposed swaps the two ends.
	Transposed bool `json:"Transposed"`
}

func (g graphFormat) plan(f *file, c *contents) error {
	const bytesPerEdge = 16
	ends, err := choose([]string{"source", "target"}, Options{Source: c.options.Source, Target: c.options.Target})
	if err != nil {
		return f.errorf("--format %s has only a source and a target (for other columns, use --format text)", g.Format)
	}
	s := &c.sample
	split := &graphSplit{coding: s.coding, Format: g.Format, Skip: s.start, SkipLines: int64(c.options.SkipLines)}
	split.Transposed = ends[sourceColumn] == 1
	f.splits = []Split{{Graph: split}}
	s.estimate(f, int64(len(s.text))/bytesPerEdge+1)
	f.atLeast = 0 // a document may be mostly vertices
	if g.Edges > 0 {
		f.rows = min(g.Edges, 1000*f.rows) // a damaged header mustn't size anything
		f.atLeast = f.rows / 2
	}
	if g.TwoKinds {
		f.twoKinds = "the matrix's rows and columns differ"
	}
	f.note("%s", s.coding.describe(g.Summary))
	return nil
}

func (split *graphSplit) read(s *scanner) error {
	format, known := graphfile.Named(split.Format)
	if !known {
		return fmt.Errorf("%s: this program doesn't know the format %q", s.split.Name, split.Format)
	}
	stored, err := split.open(s.ctx, s.store, s.split.File, 0)
	if err != nil {
		return err
	}
	defer stored.Close()
	if _, err := io.CopyN(io.Discard, stored, split.Skip); err != nil {
		return s.fatal(1, split.explain(err))
	}
	var r io.Reader = stored
	if !split.transcoded() {
		r = split.toUTF8(r)
	}
	why := calledUndirected
	if split.Format == "metis" { // it lists each edge at both ends, and its reader passes on one
		why = halfMatrix
	}
	var stopped error
	err = format.Read(r, graphfile.Options{Weight: s.Options.Weight}, func(edge *graphfile.Edge) error {
		stopped = split.add(s, edge, why)
		return stopped
	})
	if err == nil || stopped != nil {
		return err
	}
	if damage, isDamage := errors.AsType[*graphfile.Error](err); isDamage {
		return s.fatal(damage.Line, damage)
	}
	return fmt.Errorf("%s: %w", s.split.Name, split.explain(err))
}

func (split *graphSplit) add(s *scanner, edge *graphfile.Edge, why symmetry) error {
	s.tally.Rows++
	weight, err := split.setRow(s, edge)
	switch {
	case err != nil:
		return s.reject(edge.Line, err)
	case edge.Undirected && s.Options.reverses(why):
		return s.commitBoth(weight)
	}
	return s.commit(weight)
}

// setRow sets the ids of the next row and returns its weight.
func (split *graphSplit) setRow(s *scanner, edge *graphfile.Edge) (int64, error) {
	if edge.Err != nil {
		return 0, edge.Err
	}
	ends := [2][]byte{edge.Source, edge.Target}
	if split.Transposed {
		ends = [2][]byte{edge.Target, edge.Source}
	}
	for end, id := range ends {
		if err := s.setTextID(end, id, split.coding); err != nil {
			return 0, err
		}
	}
	if s.Options.Weight == "" {
		return 1, nil
	}
	return s.weight(edge.Weight, numberStyle{})
}
