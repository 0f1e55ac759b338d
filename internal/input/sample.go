package input

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pithgraph/pith/internal/storage"
)

// sampleLine is one of the first lines of a text file.
type sampleLine struct {
	text   []byte
	number int64
	// start and end are its offsets in the decoded file.
	start, end int64
	fields     []string
}

// sample is the beginning of a text file.
type sample struct {
	lines []sampleLine
	// whole tells that the file has no more.
	whole bool
}

func (f *file) planText(ctx context.Context, store *storage.Store, options Options, head []byte) (err error) {
	t := &textSplit{End: -1}
	if t.Compression, err = compressionOf(head); err != nil {
		return f.errorf("%w", err)
	}
	s, err := f.sample(ctx, store, t, options)
	if err != nil {
		return err
	}
	lines := s.lines[min(options.SkipLines, len(s.lines)):]
	first := slices.IndexFunc(lines, func(line sampleLine) bool { return len(bytes.TrimSpace(line.text)) > 0 })
	if first < 0 && !s.whole {
		return f.errorf("no rows in the first %d lines", len(s.lines))
	} else if first < 0 {
		return nil
	}
	lines = lines[first:]
	t.skipTo(lines[0])
	switch cmp.Or(options.Format, textFormat(f.Path, bytes.TrimSpace(lines[0].text))) {
	case "mtx":
		err = f.planMatrix(t, lines, options)
	case "jsonl":
		err = f.planJSON(t, lines, options)
	default:
		err = f.planDelimited(t, sample{lines, s.whole}, options)
	}
	if err == nil {
		f.cut(t, s)
	}
	return err
}

func (t *textSplit) skipTo(line sampleLine)   { t.Skip, t.SkipLines = line.start, line.number-1 }
func (t *textSplit) skipPast(line sampleLine) { t.Skip, t.SkipLines = line.end, line.number }

// cut makes the splits and estimates the rows.
func (f *file) cut(t *textSplit, s sample) {
	const usualCompression = 4
	f.atLeast = int64(len(s.lines)) - t.SkipLines
	f.rows = f.atLeast
	if !s.whole {
		f.rows = int64(float64(f.Size) / float64(s.lines[len(s.lines)-1].end) * float64(len(s.lines)))
		f.atLeast = f.rows / 3
		if t.Compression != "" { // sorted files begin with their shortest lines
			f.rows *= usualCompression
		}
	} else {
		f.atLeast = 0
	}
	if len(t.Where) > 0 {
		f.atLeast = 0
	}
	size := splitSize(f.Size)
	for t.seekable() && !t.Multiline && max(t.Start, t.Skip)+2*size <= f.Size {
		part := *t
		part.End = max(t.Start, t.Skip) + size
		f.splits, t.Start = append(f.splits, Split{Text: &part}), part.End
	}
	f.splits = append(f.splits, Split{Text: t})
}

// sample detects the encoding and the line end, and reads enough lines to see some rows.
func (f *file) sample(ctx context.Context, store *storage.Store, t *textSplit, options Options) (sample, error) {
	const enoughRows = 8
	for size := 64 << 10; ; {
		r, err := t.open(ctx, store, f.Entry, 0)
		if err != nil {
			return sample{}, err
		}
		text := make([]byte, size)
		n, whole, err := fill(r, text)
		r.Close()
		text = text[:n]
		if err != nil {
			return sample{}, fmt.Errorf("%s:%d: %w", f.name, 1+bytes.Count(text, []byte("\n")), t.explain(err))
		}
		if !t.wide() {
			t.Encoding = options.Encoding
			if t.Encoding == "" || t.Encoding == "utf-16" {
				t.Encoding = wideEncoding(text)
			}
			if t.Encoding == "" && options.Encoding == "utf-16" {
				t.Encoding = "utf-16le"
			}
			if t.wide() {
				continue
			}
		}
		if bytes.HasPrefix(text, []byte("PAR1")) || bytes.Count(text[:min(n, 1024)], []byte{0}) > 2 {
			return sample{}, f.errorf("the file is binary: not UTF-8 or UTF-16 text, plain Parquet or a BVGraph")
		}
		s, rows := splitLines(text, whole, t)
		hasLongLines := size > MaxLine && len(s.lines) > 0
		if whole || rows >= enoughRows+options.SkipLines || hasLongLines {
			f.detectEncoding(t, text[:s.size()])
			return s, nil
		}
		if size > MaxLine {
			return sample{}, fmt.Errorf("%s:1: the line is longer than the limit of %d MiB", f.name, MaxLine>>20)
		}
		size = min(8*size, MaxLine+1)
	}
}

func (s sample) size() int64 {
	if len(s.lines) == 0 {
		return 0
	}
	return s.lines[len(s.lines)-1].end
}

// splitLines also returns how many of the lines may be rows.
func splitLines(text []byte, whole bool, t *textSplit) (s sample, rows int) {
	const mostLines = 1 << 17
	t.LineEnd = '\n'
	if bytes.Count(text, []byte("\r")) > 4*bytes.Count(text, []byte("\n")) {
		t.LineEnd = '\r'
	}
	start := len(text) - len(bytes.TrimPrefix(text, []byte(byteOrderMark)))
	for start < len(text) && len(s.lines) < mostLines {
		length := bytes.IndexByte(text[start:], t.LineEnd) + 1
		if length == 0 && !whole {
			break
		} else if length == 0 {
			length = len(text) - start
		}
		line := trimLine(text[start : start+length])
		s.lines = append(s.lines, sampleLine{text: line, number: int64(len(s.lines) + 1), start: int64(start), end: int64(start + length)})
		if _, comment := commentMark(line, ""); !comment && len(line) > 0 {
			rows++
		}
		start += length
	}
	s.whole = whole && start == len(text)
	return s, rows
}

func (f *file) detectEncoding(t *textSplit, text []byte) {
	if t.Encoding != "" || utf8.Valid(text) {
		return
	}
	// Text in a code page is hardly ever valid UTF-8 by chance, so a file with both is damaged or mixed.
	var valid, invalid int
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
	}
	if valid*4 < invalid {
		t.Encoding = "windows-1252"
		f.warn("the file isn't UTF-8, so it is read as Windows-1252 (set --encoding to be sure)")
	}
}

func (t *textSplit) describe(kind string) string {
	parts := []string{kind, t.Compression, t.Encoding}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

func (f *file) planMatrix(t *textSplit, lines []sampleLine, options Options) (err error) {
	banner := strings.Fields(strings.ToLower(string(lines[0].text)))
	if len(banner) != 5 || banner[0] != "%%matrixmarket" || banner[1] != "matrix" || banner[2] != "coordinate" {
		return fmt.Errorf("%s:%d: only \"%%%%MatrixMarket matrix coordinate\" files are supported", f.name, lines[0].number)
	}
	names := []string{"source", "target", "weight"}
	if banner[3] == "pattern" {
		names = names[:2]
	}
	if options.Weight == "value" {
		options.Weight = "weight"
	}
	t.Columns, err = choose(names, options)
	weightless := banner[3] == "complex" || banner[4] == "skew-symmetric"
	if err == nil && options.Weight != "" && weightless {
		err = errors.New("the entries of a complex or skew-symmetric matrix can't be weights")
	}
	if err != nil {
		return f.errorf("%w", err)
	}
	if err := f.filterMatrix(t, names, banner[4] != "general", weightless); err != nil {
		return err
	}
	t.Delimiter = spaces
	t.Integers = true
	t.Mirror = banner[4] != "general" && options.Directed
	for _, line := range lines[1:] {
		sizes := strings.Fields(string(line.text))
		if len(sizes) == 0 || sizes[0][0] == '%' {
			continue
		}
		if f.promised, err = strconv.ParseInt(sizes[len(sizes)-1], 10, 64); err != nil || len(sizes) != 3 || f.promised < 0 {
			return fmt.Errorf("%s:%d: expected the matrix's rows, columns and entries", f.name, line.number)
		}
		if sizes[0] != sizes[1] {
			f.warn("the matrix isn't square, yet row i and column i are read as one vertex")
		}
		t.skipPast(line)
		f.note("%s, %s, %d entries", t.describe("Matrix Market"), banner[4], f.promised)
		return nil
	}
	return f.errorf("the matrix has no size line; the file is truncated")
}

// textFormat guesses the format of a text file from its path and its first line that isn't blank.
func textFormat(path string, opening []byte) string {
	if bytes.HasPrefix(bytes.ToLower(opening), []byte("%%matrixmarket")) {
		return "mtx"
	}
	_, jsonErr := parseJSON(opening)
	opensJSON := jsonErr == nil || bytes.HasPrefix(opening, []byte("{")) || string(opening) == "["
	if opensJSON || strings.Contains(path, ".jsonl") || strings.Contains(path, ".ndjson") {
		return "jsonl"
	}
	return "text"
}
