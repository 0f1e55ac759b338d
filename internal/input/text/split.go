// Package text reads the formats that have a row on each line, or in each element: delimited text, Matrix Market and
// JSON. They share one Split, since they share the cutting into lines.
package text

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/condition"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/storage"
)

// Split is the lines that begin in a byte range of a text file, and how to read them.
type Split struct {
	files.Coding
	// End is -1 for the rest of the file.
	Start int64 `json:"Start"`
	End   int64 `json:"End"`
	// Skip is the number of decoded bytes before the first row, and SkipLines the lines in them.
	Skip      int64 `json:"Skip"`
	SkipLines int64 `json:"SkipLines"`

	LineEnd byte `json:"LineEnd"`
	sniff.Separator
	Columns sniff.Picks `json:"Columns"`
	// MaxFields is the most fields that a row may have, or 0 for any number. Width is their usual number.
	MaxFields int `json:"MaxFields"`
	Width     int `json:"Width"`
	// Integers tells that the file's ids are integers as a rule.
	Integers bool `json:"Integers"`
	// Header is the header line, which concatenated files repeat.
	Header    []byte `json:"Header"`
	Multiline bool   `json:"Multiline"`
	// Mirror adds the reverse of each row.
	Mirror bool `json:"Mirror"`
	// JSON tells that each line is an object with the given Keys, or an array.
	JSON bool      `json:"JSON"`
	Keys [3]string `json:"Keys"`
	// Where lists the conditions on the rows. Symmetric tells that they also test the reverse of each row.
	Where     []boundCondition `json:"Where,omitempty"`
	Symmetric bool             `json:"Symmetric,omitempty"`
	// Document tells that the JSON is one value, and that its rows are the elements of an array in it.
	Document bool `json:"Document,omitempty"`
	// Ragged tells that the first rows differ in width, so that a wide one is no sign of damage.
	Ragged bool `json:"Ragged,omitempty"`
	// Decimal is the mark before the decimal places of the weights, if the first rows have shown it.
	Decimal byte `json:"Decimal,omitempty"`
	// Direction is the position, from 1, of a column that can say "Undirected".
	Direction int `json:"Direction,omitempty"`
	// ListsObjects tells that the targets lie in a JSON list of objects, which has none if it is null.
	ListsObjects bool `json:"ListsObjects,omitempty"`
	// Folders holds the columns that only the names of the folders give.
	Folders *plan.FolderCells `json:"Folders,omitempty"`
}

func (t *Split) skipPast(line sniff.Line) {
	t.Skip = line.End
	t.SkipLines = line.Number
}

// cut makes the file's splits, and estimates its rows.
func (t *Split) cut(f *plan.File, c *plan.Contents) {
	c.Estimate(f, c.Lines[len(c.Lines)-1].Number-t.SkipLines)
	if len(t.Where) > 0 {
		f.AtLeast = 0
	}
	size := plan.SplitSize(f.Size)
	for t.Seekable() && !t.Multiline && max(t.Start, t.Skip)+2*size <= f.Size {
		part := *t
		part.End = max(t.Start, t.Skip) + size
		f.Parts = append(f.Parts, &part)
		t.Start = part.End
	}
	f.Parts = append(f.Parts, t)
}

// splitScan is the state of one split's scan.
type splitScan struct {
	*scan.Sink
	*Split
	*textBuffers
	// line counts the lines that have been begun.
	line int64
	// lastOdd is the latest line of another width than the usual.
	lastOdd int64
	// conditions are those of Where, and cells their values in the current line of JSON.
	conditions []condition.Condition
	cells      []jsonCell
}

type textBuffers struct {
	buffer []byte
	fields sniff.Splitter
}

// Read puts the split's rows into a sink.
func (split *Split) Read(s *scan.Sink) (err error) {
	conditions := make([]condition.Condition, len(split.Where))
	for i, c := range split.Where {
		if conditions[i], err = condition.Parse(c.Written); err != nil {
			return err
		}
	}
	t := splitScan{Sink: s, Split: split, textBuffers: scan.Kept[textBuffers](s), conditions: conditions, cells: make([]jsonCell, len(conditions))}
	if split.Document {
		s.Place = scan.Place{Unit: "element"}
		return t.readDocument()
	}
	s.Place = scan.Place{Before: t.SkipLines, Start: t.Start, LineEnd: t.LineEnd}
	return t.readLines()
}

func (t *splitScan) readLines() error {
	position := max(t.Start-1, 0) // the byte before tells whether a line begins at Start
	r, err := t.Open(t.Ctx, t.Store, t.Entry, position)
	if err != nil {
		return err
	}
	defer r.Close()
	if t.Start == 0 {
		if position, err = io.CopyN(io.Discard, r, t.Skip); err != nil && position < t.Skip && !errors.Is(err, io.EOF) {
			return t.Fatal(1, t.Explain(err))
		}
	}
	if t.buffer == nil {
		t.buffer = make([]byte, 128<<10+slack+1)
	}
	for held, foreign := 0, t.Start > 0; ; {
		room := len(t.buffer) - slack - 1
		n, ended, err := files.Fill(r, t.buffer[held:room])
		if err != nil {
			return t.Fatal(t.line+1+int64(bytes.Count(t.buffer[:held+n], []byte{t.LineEnd})), t.Explain(err))
		}
		text := t.buffer[:held+n]
		if ended && len(text) > 0 && text[len(text)-1] != t.LineEnd {
			text = append(text, t.LineEnd)
		}
		chunk := text[:bytes.LastIndexByte(text, t.LineEnd)+1]
		if last := t.End - 1 - position; t.End >= 0 && last < int64(len(chunk)) {
			last = max(last, 0)
			chunk, ended = chunk[:int(last)+bytes.IndexByte(chunk[last:], t.LineEnd)+1], true
		}
		used := 0
		if foreign { // the line under way belongs to the split before
			used = bytes.IndexByte(chunk, t.LineEnd) + 1
			if used == 0 {
				used = len(text)
			}
			foreign = len(chunk) == 0
		}
		if !foreign {
			if used, err = t.parse(chunk, used, ended); err != nil {
				return err
			}
		}
		if ended {
			t.reportLines()
			return nil
		}
		held, position = copy(t.buffer, text[used:]), position+int64(used)
		if held > cell.MaxLine {
			return t.Fatal(t.line+1, fmt.Errorf("the line, or a quoted field in it, is longer than the limit of %d MiB", cell.MaxLine>>20))
		}
		if held > room/2 && room <= cell.MaxLine {
			t.buffer = append(t.buffer[:held], make([]byte, min(4*room, cell.MaxLine+room)+slack+1-held)...)
		}
	}
}

// parse reads the whole records of a chunk from a position on, and returns where it stopped.
func (t *splitScan) parse(chunk []byte, at int, last bool) (int, error) {
	plainPairs := t.Columns == sniff.Picks{0, 1, -1} && !t.JSON && t.Folders == nil && len(t.Texts) == 0
	minusIsSign := t.Delimiter != '-' && !strings.Contains(t.Options.Comments, "-")
	quick := plainPairs && minusIsSign && !t.Mirror && t.Direction == 0 && t.Options.Fold == "" && len(t.Where) == 0 && len(t.Options.Null) == 0
	for at < len(chunk) {
		mayBeInteger := chunk[at]-'0' <= 9 || chunk[at] == '-'
		if quick && mayBeInteger {
			before := t.Filled
			at = t.integerRows(chunk, at)
			t.line += int64(t.Filled - before)
			if t.Filled == scan.BatchSize {
				if err := t.Flush(); err != nil {
					return 0, err
				}
			}
			flushed := t.Filled == 0 && before > 0
			if flushed || at == len(chunk) {
				continue
			}
		}
		length, err := t.record(chunk[at:], last)
		if err != nil || length == 0 {
			return at, err
		}
		at += length
	}
	return at, nil
}

func (t *Split) numberStyle() cell.NumberStyle {
	return cell.NumberStyle{Decimal: t.Decimal, Semicolons: t.Delimiter == ';'}
}

// newSplit returns one split of the whole file, from its first line that isn't blank.
func newSplit(f *plan.File, c *plan.Contents) (*Split, error) {
	if len(c.Lines) == 0 {
		return nil, fmt.Errorf("%s:1: no row ends near the start; a line is longer than the limit of %d MiB, or all are blank", f.Name, cell.MaxLine>>20)
	}
	t := &Split{Coding: c.Coding, End: -1, LineEnd: c.LineEnd}
	t.Skip = c.Lines[0].Start
	t.SkipLines = c.Lines[0].Number - 1
	return t, nil
}

// reportLines adds the lines of a split that has been read to the tally, unless it is the last of its file.
func (t *splitScan) reportLines() {
	if t.End < 0 {
		return
	}
	lines := t.line
	if t.Start == 0 {
		lines += t.SkipLines
	}
	t.Tally.Lines = append(t.Tally.Lines, scan.SplitLines{File: t.Index, Start: t.Start, Lines: lines})
}

// EachLine visits the lines of a text file in any of the supported codings, trimmed, with their numbers from 1.
func EachLine(ctx context.Context, store *storage.Store, f *files.File, visit func(number int64, line []byte) error) error {
	c := &plan.Contents{Ctx: ctx, Store: store}
	if err := c.TakeSample(plan.NewFile(f)); err != nil {
		return err
	}
	r, err := c.Coding.Open(ctx, store, f.Entry, 0)
	if err != nil {
		return err
	}
	defer r.Close()
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 64<<10), cell.MaxLine)
	lines.Split(func(data []byte, ended bool) (int, []byte, error) {
		if length := bytes.IndexByte(data, c.LineEnd) + 1; length > 0 {
			return length, data[:length], nil
		} else if ended && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	number := int64(1)
	for ; lines.Scan(); number++ {
		line := c.Coding.AsUTF8(bytes.TrimSpace(sniff.TrimLine(lines.Bytes())))
		if err = visit(number, line); err != nil {
			break
		}
	}
	err = errors.Join(err, ctx.Err())
	if lines.Err() != nil {
		err = c.Coding.Explain(lines.Err())
	}
	if err != nil {
		return fmt.Errorf("%s:%d: %w", f.Name, number, err)
	}
	return nil
}

// HoldsData reports whether a line of a list is neither blank nor a comment.
func HoldsData(line []byte) bool {
	_, comment := sniff.CommentMark(line, "")
	return len(line) > 0 && !comment
}
