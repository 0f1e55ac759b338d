package input

import (
	"context"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/graphfile"
	"github.com/pithgraph/pith/internal/input/parquet"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/input/text"
	"github.com/pithgraph/pith/internal/input/webgraph"
	"github.com/pithgraph/pith/internal/storage"
)

// Split is a part of one file.
type Split struct {
	File storage.Entry `json:"File"`
	// Name is the file as messages call it, and Index its place among the source's files.
	Name  string `json:"Name"`
	Index int    `json:"Index"`
	// Links is how the file writes its targets, if they are folded.
	Links cell.LinkStyle `json:"Links,omitempty"`

	Text    *text.Split      `json:"Text,omitempty"`
	Parquet *parquet.Split   `json:"Parquet,omitempty"`
	BVGraph *webgraph.Split  `json:"BVGraph,omitempty"`
	Graph   *graphfile.Split `json:"Graph,omitempty"`
	// Members are the splits of several files in one compressed tar file. Name and Index are those of the first.
	Members memberRun `json:"Members,omitempty"`
	// Decoded makes File a decoded copy of the file that Name and Index stand for.
	Decoded *decodedSplit `json:"Decoded,omitempty"`
	// Edge is a first line that was held back until the rows after it had been counted.
	Edge *[2]uint64 `json:"Edge,omitempty"`
	// Mirror adds the reverse of that edge.
	Mirror bool `json:"Mirror,omitempty"`
	// Filtered is a number of rows that are known to fail Options.Where. Such a split only counts them.
	Filtered int64 `json:"Filtered,omitempty"`
}

// with returns the split that holds a part.
func (s Split) with(part scan.Reader) Split {
	s.Text, _ = part.(*text.Split)
	s.Parquet, _ = part.(*parquet.Split)
	s.BVGraph, _ = part.(*webgraph.Split)
	s.Graph, _ = part.(*graphfile.Split)
	return s
}

// reader returns nil for a split that holds its rows itself.
func (s *Split) reader() scan.Reader {
	switch {
	case s.Text != nil:
		return s.Text
	case s.Parquet != nil:
		return s.Parquet
	case s.BVGraph != nil:
		return s.BVGraph
	case s.Graph != nil:
		return s.Graph
	case s.Members != nil:
		return s.Members
	case s.Decoded != nil:
		return s.Decoded
	}
	return nil
}

// NeedsDecoding reports whether the split is a whole file that would have been cut if its form allowed.
func (s Split) NeedsDecoding() bool {
	switch {
	case s.File.Size < leastToDecode:
		return false
	case s.BVGraph != nil:
		return s.BVGraph.Range.EndBit < 0
	case s.Text == nil:
		return s.Graph != nil || s.Members != nil
	case s.Text.Seekable() && !s.Text.Document:
		return s.Text.Multiline && s.File.Size >= 2*plan.SplitSize(s.File.Size)
	}
	return true
}

// fileFormat is one way of storing edges.
type fileFormat struct {
	// names are the values of Options.Format that ask for it.
	names []string
	// recognise may return an error that refuses the file. If it is nil, the format takes any.
	recognise func(*plan.File, *plan.Contents) (bool, error)
	// plan learns what the file says of itself, and cuts it into parts.
	plan func(*plan.File, *plan.Contents) error
	// isBinary tells that it is recognised before a sample of text is taken, and isGraph that it is no table.
	isBinary, isGraph bool
	// plansEmpty reports whether a binary file of 0 bytes is for the format to refuse.
	plansEmpty func(*plan.File) bool
}

// formats is in the order in which they are tried: magic numbers, then banners, then structure.
var formats = []fileFormat{
	{names: []string{"parquet"}, recognise: parquet.Recognise, plan: parquet.Plan, isBinary: true, plansEmpty: func(f *plan.File) bool { return f.Alone }},
	{names: []string{"bvgraph"}, recognise: webgraph.Recognise, plan: webgraph.Plan, isBinary: true, plansEmpty: func(*plan.File) bool { return true }},
	{names: []string{"mtx"}, recognise: text.IsMatrixMarket, plan: text.PlanMatrixMarket},
	{names: []string{"json", "jsonl"}, recognise: text.IsJSON, plan: text.PlanJSON},
	{names: graphfile.Names(), recognise: graphfile.Recognise, plan: graphfile.Plan, isGraph: true},
	{names: []string{"text"}, plan: text.PlanDelimited},
}

// Formats lists the values of Options.Format, with the tables first.
func Formats() []string {
	names := map[bool][]string{}
	for _, format := range formats {
		names[format.isGraph] = append(names[format.isGraph], format.names...)
	}
	slices.Sort(names[false])
	return append(names[false], names[true]...)
}

// findFormat returns the binary or the text format that the options name, or else that recognises the file, or nil.
func findFormat(f *plan.File, c *plan.Contents, isBinary bool) (*fileFormat, error) {
	for _, format := range formats {
		if format.isBinary != isBinary {
			continue
		}
		if c.Options.Format == "" && format.recognise != nil {
			if found, err := format.recognise(f, c); found || err != nil {
				return &format, err
			}
		} else if c.Options.Format == "" || slices.Contains(format.names, c.Options.Format) {
			return &format, nil
		}
	}
	return nil, nil
}

// planFile finds a file's format, and lets that cut it into parts. A file without rows gets none.
func planFile(ctx context.Context, store *storage.Store, f *plan.File, options Options) (err error) {
	if err := f.CheckNotPathList(); err != nil {
		return err
	}
	c := &plan.Contents{Ctx: ctx, Store: store, Options: options}
	if options.Format == "" {
		if c.Head, err = f.Head(ctx, store); err != nil {
			return err
		}
	}
	binary, err := findFormat(f, c, true)
	switch {
	case err != nil:
		return err
	case binary != nil && f.Member != nil:
		return f.Errorf("Parquet and BVGraph can't be read inside an archive (unpack it, and name the folder)")
	case f.TextSize() == 0 && files.IsCompressedName(f.OwnPath()):
		return f.Errorf("a compressed file of 0 bytes is truncated")
	case binary != nil && (f.TextSize() > 0 || binary.plansEmpty(f)):
		return binary.plan(f, c)
	case f.TextSize() == 0:
		f.Warn("the file is empty")
		return nil
	}
	if err := c.TakeSample(f); err != nil || c.Whole && len(c.Lines) == 0 {
		return err
	}
	format, err := findFormat(f, c, false)
	if isGuessed := options.Format == "" && options.Delimiter == ""; isGuessed && (err != nil || format.recognise == nil) {
		if err := sniff.CheckOneKind(c.Lines, options.Given()); err != nil {
			return f.Errorf("%w", err)
		}
	}
	switch {
	case err != nil:
		return err
	case format == nil:
		return f.Errorf("this program doesn't know the format %q", options.Format)
	}
	return format.plan(f, c)
}
