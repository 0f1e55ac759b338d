package graphfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// Recognise leaves a file whose columns the options name to be read as a table.
func Recognise(f *plan.File, c *plan.Contents) (bool, error) {
	if c.Options.Source != "" || c.Options.Target != "" {
		return false, nil
	}
	detection, err := Detect(f.PlainName(), c.Coding.AsUTF8(c.Text), c.Whole)
	if err != nil {
		return false, f.Errorf("%w", err)
	}
	return detection.Format != "", nil
}

// Split is a whole file of such a format.
type Split struct {
	files.Coding
	Format string `json:"Format"`
	// Skip is the number of decoded bytes that the user skips, and SkipLines the lines in them.
	Skip      int64 `json:"Skip"`
	SkipLines int64 `json:"SkipLines"`
	// Transposed swaps the two ends.
	Transposed bool `json:"Transposed"`
}

// Plan makes one part of the whole file.
func Plan(f *plan.File, c *plan.Contents) error {
	const bytesPerEdge = 16
	var g Detection
	if c.Options.Format != "" {
		g = Describe(c.Options.Format, c.Coding.AsUTF8(c.Text), c.Whole)
	} else {
		g, _ = Detect(f.PlainName(), c.Coding.AsUTF8(c.Text), c.Whole) // Recognise has returned any refusal
	}
	ends, err := sniff.Choose([]string{"source", "target"}, sniff.Given{Source: c.Options.Source, Target: c.Options.Target})
	if err != nil {
		return f.Errorf("--format %s has only a source and a target (for other columns, use --format text)", g.Format)
	}
	split := &Split{Coding: c.Coding, Format: g.Format, Skip: c.Start, SkipLines: int64(c.Options.SkipLines)}
	split.Transposed = ends[sniff.SourceColumn] == 1
	f.Parts = []scan.Reader{split}
	f.IsGraph = true
	format, _ := Named(g.Format)
	f.SparesMirrors = c.Options.Directed && !c.Options.Reverses(format.symmetry)
	c.Estimate(f, int64(len(c.Text))/bytesPerEdge+1)
	f.AtLeast = 0 // a document may be mostly vertices
	if g.Edges > 0 {
		f.Rows = min(g.Edges, 1000*f.Rows) // a damaged header mustn't size anything
		f.AtLeast = f.Rows / 2
	}
	if g.TwoKinds {
		f.TwoKinds = "the matrix's rows and columns differ"
	}
	f.Note("%s", c.Coding.Describe(g.Summary))
	return nil
}

// Read puts the file's edges into a sink.
func (split *Split) Read(s *scan.Sink) error {
	s.Place = scan.Place{Before: split.SkipLines}
	format, known := Named(split.Format)
	if !known {
		return fmt.Errorf("%s: this program doesn't know the format %q", s.Name, split.Format)
	}
	stored, err := split.Open(s.Ctx, s.Store, s.Entry, 0)
	if err != nil {
		return err
	}
	defer stored.Close()
	if _, err := io.CopyN(io.Discard, stored, split.Skip); err != nil {
		return s.Fatal(1, split.Explain(err))
	}
	var r io.Reader = stored
	if !split.Transcoded() {
		r = split.ToUTF8(r)
	}
	reverses := s.Options.Reverses(format.symmetry)
	var stopped error
	err = format.Read(r, Options{Weight: s.Options.Weight}, func(edge *Edge) error {
		s.Tally.Rows++
		if weight, err := split.setRow(s, edge); err != nil {
			stopped = s.Reject(edge.Line, err)
		} else {
			stopped = s.CommitRow(weight, edge.Undirected && reverses)
		}
		return stopped
	})
	if err == nil || stopped != nil {
		return err
	}
	if damage, isDamage := errors.AsType[*Error](err); isDamage {
		return s.Fatal(damage.Line, damage)
	}
	return fmt.Errorf("%s: %w", s.Name, split.Explain(err))
}

// setRow sets the ids of the next row and returns its weight.
func (split *Split) setRow(s *scan.Sink, edge *Edge) (int64, error) {
	if edge.Err != nil {
		return 0, edge.Err
	}
	ends := [2][]byte{edge.Source, edge.Target}
	if split.Transposed {
		ends = [2][]byte{edge.Target, edge.Source}
	}
	for end, id := range ends {
		if err := s.SetTextID(end, id, split.Coding); err != nil {
			return 0, err
		}
	}
	if s.Options.Weight == "" {
		return 1, nil
	}
	return s.Weights.Parse(edge.Weight, cell.NumberStyle{})
}
