package text

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// A quote that stays open at the end of its line begins a field with line breaks, or else it is stray. What the next
// lines look like tells which.

// joinLines reads a record whose first line, of the given length, leaves a quote open. It returns no length if the
// record goes on past the chunk.
//
// This is safe in any split: the first begins with a record, and one that would end within a record fails the run.
func (t *splitScan) joinLines(chunk []byte, length int, last bool) (_ int, fields [][]byte, err error) {
	for err = sniff.ErrOpenQuote; errors.Is(err, sniff.ErrOpenQuote) && length < len(chunk); {
		length += t.closingLine(chunk[length:])
		fields, err = t.fields.Split(sniff.TrimLine(chunk[:length]), t.Separator)
	}
	isOpen := errors.Is(err, sniff.ErrOpenQuote)
	switch {
	case isOpen && !last && len(chunk) < cell.MaxLine/2:
		return 0, nil, nil
	case isOpen && last && t.End < 0:
		err = errors.New("a quote is never closed (if quotes are text, use --quote none)")
	case t.Quote == "" && t.areRows(chunk[:length]):
		err = errors.New(`a quote opens here, and would take in lines that look like rows (use --quote none if it is text, or --quote '"' if they are one field)`)
	case isOpen && !last:
		return 0, nil, nil
	case err != nil && !isOpen:
		err = fmt.Errorf("a quote opens here, and on a later line %w", err)
	}
	if err != nil {
		return 0, nil, t.Fatal(t.line+1, err)
	}
	return length, fields, nil
}

// closingLine returns the length of the lines up to the first that may close a quote, or of all.
func (t *Split) closingLine(text []byte) (length int) {
	mark, _ := t.QuoteMark()
	for line := range bytes.SplitAfterSeq(text, []byte{t.LineEnd}) {
		length += len(line)
		if bytes.Count(line, []byte{mark})%2 == 1 || bytes.Count(line, []byte{'\\', mark})%2 == 1 {
			break
		}
	}
	return length
}

// areRows reports whether most of some lines, from one that opens a quote, would be rows if quotes were text.
func (t *Split) areRows(text []byte) bool {
	var splitter sniff.Splitter
	plain := t.Separator
	plain.Quote = sniff.NoQuote
	padding := []byte{t.Delimiter, ' '}
	before, _, _ := bytes.Cut(text, []byte(`"`))
	isPadded := bytes.Contains(before, padding)
	lines, rows := 0, 0
	for line := range bytes.SplitSeq(text, []byte{t.LineEnd}) {
		fields, _ := splitter.Split(sniff.TrimLine(line), plain)
		if len(fields) == 0 {
			continue
		}
		isNoInteger := func(at int) bool { return at >= len(fields) || !cell.AllDigits(bytes.Trim(fields[at], `"`)) }
		isRow := len(fields) >= t.Width && (isPadded || !bytes.Contains(line, padding)) // prose has a blank after a comma
		if t.Integers {
			isRow = !slices.ContainsFunc(t.Columns[:2], isNoInteger) && (len(fields) >= t.Width || !bytes.Contains(line, []byte(`"`)))
		}
		lines++
		if isRow && !bytes.Contains(line, []byte(`""`)) { // who doubles a quote is writing a field
			rows++
		}
	}
	return lines > 1 && 3*rows > 2*lines
}

// strayQuote returns the number of a line with a stray quote, if no field of the sample needs its quotes, or else 0.
func (t *Split) strayQuote(sample *sniff.Sample) (number int64) {
	var quoted, bare sniff.Splitter
	plain := t.Separator
	plain.Quote = sniff.NoQuote
	for _, line := range sample.Lines {
		if line.Start < t.Skip || bytes.IndexByte(line.Text, '"') < 0 {
			continue
		}
		fields, err := quoted.Split(line.Text, t.Separator)
		texts, _ := bare.Split(line.Text, plain)
		isQuoted := func(at int) bool { return at >= 0 && at < len(fields) && !bytes.Equal(fields[at], texts[at]) }
		if errors.Is(err, sniff.ErrOpenQuote) {
			start, end := int(line.Start-sample.Start), int(line.End-sample.Start)
			if !t.areRows(sample.Text[start : end+t.closingLine(sample.Text[end:])]) {
				return 0
			}
			number = cmp.Or(number, line.Number)
		} else if len(fields) != len(texts) || slices.ContainsFunc(t.Columns[:], isQuoted) {
			return 0
		}
	}
	return number
}
