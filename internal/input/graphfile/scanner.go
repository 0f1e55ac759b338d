package graphfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

const (
	byteOrderMark = "\xef\xbb\xbf"
	// headSize is how much a reader looks ahead to learn a file's layout.
	headSize = 256 << 10
	maxToken = 16 << 20
	// maxLine holds only for the formats that need a whole line at once.
	maxLine = 64 << 20
)

// Read streams the edges in constant memory. An error from visit is returned unchanged, damage is an *Error, and an
// error of r is wrapped and never taken for a clean end.
func (f Format) Read(r io.Reader, o Options, visit func(*Edge) error) error {
	s := newScanner(r, visit)
	if s.ended != nil && !isCleanEnd(s.ended) {
		return fmt.Errorf("reading: %w", s.ended) // a layout can't be learnt from a head that is cut off
	}
	err := f.read(s, o)
	if s.err != nil {
		return s.err // any other complaint is about the text that the failure cut off
	}
	return err
}

// scanner splits text into lines and words, and hands edges on. What it returns is valid until the next call.
// A failure looks like the end of the text, and no edge leaves after it.
type scanner struct {
	r        io.Reader
	buffer   []byte
	position int
	line     int64
	// ended is what r ended with. It becomes err only once the text before it is used up.
	ended error
	err   error
	visit func(*Edge) error
	edge  Edge
}

func newScanner(r io.Reader, visit func(*Edge) error) *scanner {
	s := &scanner{r: r, buffer: make([]byte, 0, headSize), visit: visit}
	s.load()
	if bytes.HasPrefix(s.buffer, []byte(byteOrderMark)) {
		s.position = len(byteOrderMark)
	}
	return s
}

// scanText scans text that is in memory already.
func scanText(text []byte) *scanner { return &scanner{buffer: text, ended: io.EOF} }

// load reads until the buffer is full or r ends.
func (s *scanner) load() {
	const maxEmptyReads = 100
	emptyReads := 0
	for s.ended == nil && len(s.buffer) < cap(s.buffer) {
		n, err := s.r.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		s.ended = err
		emptyReads++
		if n > 0 {
			emptyReads = 0
		}
		if emptyReads > maxEmptyReads {
			s.ended = io.ErrNoProgress
		}
	}
}

// fill reads on, keeps the unread bytes, and reports whether there are more of them now.
func (s *scanner) fill() bool {
	unread := s.buffer[s.position:]
	if s.ended == nil {
		if len(unread) > cap(s.buffer)/2 {
			s.buffer = make([]byte, 0, 2*cap(s.buffer))
		}
		s.buffer = append(s.buffer[:0], unread...)
		s.position = 0
		s.load()
	}
	if len(s.buffer)-s.position > len(unread) {
		return true
	}
	if s.err == nil && !isCleanEnd(s.ended) {
		s.err = fmt.Errorf("reading: %w", s.ended)
	}
	return false
}

func isCleanEnd(err error) bool {
	return err == io.EOF //nolint:errorlint // a wrapped EOF is a failure, such as a dropped connection
}

// head returns the start of the text. It must be called before anything is read.
func (s *scanner) head() *sample { return newSample("", s.buffer, isCleanEnd(s.ended)) }

func (s *scanner) more() bool { return s.position < len(s.buffer) || s.fill() }

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// nextLine drops what is left of the line, and reports whether another follows.
func (s *scanner) nextLine() bool {
	if s.line > 0 {
		s.skipLine()
	}
	if !s.more() {
		return false
	}
	s.line++
	return true
}

func (s *scanner) skipLine() {
	for s.more() {
		c := s.buffer[s.position]
		s.position++
		if c == '\r' && s.more() && s.buffer[s.position] == '\n' {
			s.position++
		}
		if isLineEnd(c) {
			return
		}
	}
}

// nextContent moves to the next line that is neither blank nor begins with one of the comment marks.
func (s *scanner) nextContent(commentMarks string) bool {
	for s.nextLine() {
		if c := s.peek(); c != '\n' && !isOneOf(c, commentMarks) {
			return true
		}
	}
	return false
}

// peek skips blanks and returns the next byte, or '\n' at the end of the line.
func (s *scanner) peek() byte {
	for s.more() {
		c := s.buffer[s.position]
		if c > ' ' {
			return c
		}
		if isLineEnd(c) {
			break
		}
		s.position++
	}
	return '\n'
}

// word returns the line's next run of bytes that aren't blank, or nil.
func (s *scanner) word() []byte {
	if s.peek() == '\n' {
		return nil
	}
	unread := s.buffer[s.position:]
	for i, c := range unread {
		if c <= ' ' {
			s.position += i
			return unread[:i]
		}
	}
	return s.until(func(c byte) bool { return c <= ' ' }, maxToken)
}

// rest returns what is left of the line.
func (s *scanner) rest() []byte { return s.until(isLineEnd, maxLine) }

// until returns the bytes before the next stop.
func (s *scanner) until(stop func(byte) bool, limit int) []byte {
	length := 0
	for {
		unread := s.buffer[s.position:]
		for length < len(unread) && !stop(unread[length]) {
			length++
		}
		if length > limit {
			s.fail(damage(s.line, "a word or line is longer than the limit of %d MiB (check --format)", limit>>20))
			return nil
		}
		if length < len(unread) || !s.fill() {
			break
		}
	}
	s.position += length
	return s.buffer[s.position-length : s.position]
}

func (s *scanner) fail(err error) {
	s.err, s.ended = err, err
	s.position = len(s.buffer)
}

// words returns up to limit words of the line. It allocates, so it is for headers.
func (s *scanner) words(limit int) []string {
	var words []string
	for len(words) < limit && s.peek() != '\n' {
		words = append(words, string(s.word()))
	}
	return words
}

// keepWord copies the next word into storage.
func (s *scanner) keepWord(storage []byte) []byte { return append(storage[:0], s.word()...) }

func (s *scanner) emit(source, target, weight []byte, undirected bool) error {
	return s.emitAt(s.line, source, target, weight, undirected)
}

func (s *scanner) emitAt(line int64, source, target, weight []byte, undirected bool) error {
	if s.err != nil {
		return s.err
	}
	s.edge.Line = line
	s.edge.Source, s.edge.Target = source, target
	s.edge.Weight = weight
	s.edge.Undirected = undirected
	return s.visit(&s.edge)
}

// badEntry reports an entry that the user may choose to skip.
func (s *scanner) badEntry(format string, args ...any) error {
	return s.badEntryAt(s.line, fmt.Errorf(format, args...))
}

func (s *scanner) badEntryAt(line int64, err error) error {
	if s.err != nil {
		return s.err
	}
	return s.visit(&Edge{Line: line, Err: err})
}

func (s *scanner) damage(format string, args ...any) error {
	return damage(max(s.line, 1), format, args...)
}

var errNoEnds = errors.New("the edge lacks a source or a target")

// nextRow returns the next line that is neither blank nor a comment, or nil at the end.
func (s *scanner) nextRow() []byte {
	for s.nextLine() {
		if line := s.rest(); !isBlankOrComment(line) {
			return line
		}
	}
	return nil
}

type text interface{ ~string | ~[]byte }

// natural parses a whole number without a sign.
func natural[T text](word T) (int64, bool) {
	const maxDigits = 18
	if len(word) == 0 || len(word) > maxDigits {
		return 0, false
	}
	var n int64
	for i := range len(word) {
		digit := word[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int64(digit)
	}
	return n, true
}

func isNatural[T text](word T) bool {
	_, ok := natural(word)
	return ok
}

// naturals parses words that are all whole numbers, and returns nil for any others.
func naturals(words []string) []int64 {
	var numbers []int64
	for _, word := range words {
		n, ok := natural(word)
		if !ok {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// number parses a decimal number. Words such as "inf" and "nan" aren't numbers.
func number[T text](word T) (float64, bool) {
	if n, ok := natural(word); ok {
		return float64(n), true
	}
	if len(word) == 0 || !isOneOf(word[len(word)-1], "0123456789.") {
		return 0, false
	}
	value, err := strconv.ParseFloat(string(word), 64)
	return value, err == nil
}

func isNumber[T text](word T) bool {
	_, ok := number(word)
	return ok
}

// withoutLeadingZeros makes 007 and 7 one vertex, in the formats whose ids are numbers.
func withoutLeadingZeros(digits []byte) []byte {
	for len(digits) > 1 && digits[0] == '0' {
		digits = digits[1:]
	}
	return digits
}

func isOneOf(c byte, set string) bool { return strings.IndexByte(set, c) >= 0 }

// isAnyOf compares a word, in any letter case, with names in lower case.
func isAnyOf(word string, names ...string) bool { return slices.Contains(names, strings.ToLower(word)) }

func all[T any](values []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(values, func(value T) bool { return !holds(value) })
}

// splitCells appends the cells of a line, trimmed of blanks. A cell in double quotes may hold separators, if quotes
// are honoured. Where the space separates, runs of separators count as one; elsewhere they enclose empty cells.
func splitCells(cells [][]byte, line []byte, separators string, honourQuotes bool) [][]byte {
	var separates [256]bool
	for i := range len(separators) {
		separates[separators[i]] = true
	}
	for start := 0; start <= len(line); {
		for start < len(line) && line[start] == ' ' {
			start++
		}
		end := start
		quoted := honourQuotes && start < len(line) && line[start] == '"'
		if quoted {
			end += bytes.IndexByte(line[start+1:], '"') + 1
		}
		for end < len(line) && !separates[line[end]] {
			end++
		}
		cell := bytes.TrimSpace(line[start:end])
		if len(cell) > 0 || !separates[' '] {
			cells = append(cells, unquote(cell))
		}
		start = end + 1
	}
	return cells
}

func unquote(cell []byte) []byte {
	if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		return cell[1 : len(cell)-1]
	}
	return cell
}

func asStrings(cells [][]byte) []string {
	words := make([]string, len(cells))
	for i, cell := range cells {
		words[i] = string(cell)
	}
	return words
}
