package graphfile

import (
	"bytes"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/plural"
)

// Detection says how a file is to be read.
type Detection struct {
	// Format is empty for an ordinary table of edges.
	Format string
	// Summary is a short phrase for the user, such as "METIS, 74 vertices, 131 edges".
	Summary string
	// Edges is what the header promises, or 0.
	Edges int64
	// TwoKinds says that rows and columns are different things whose ids may coincide.
	TwoKinds bool
}

// Detect finds a file's format from its name, without any compression suffix, and from its first 64 KiB or more as
// UTF-8. whole says that head is the whole file. An error is a refusal that names the cure.
func Detect(name string, head []byte, whole bool) (Detection, error) {
	s := newSample(name, head, whole)
	if isLeftToCaller(s) || isPlainEdgeList(s) {
		return Detection{}, nil
	}
	for _, format := range formats {
		if found, err := format.detect(s); err != nil {
			return Detection{}, err
		} else if found {
			return format.detection(s), nil
		}
	}
	return Detection{}, nil
}

// isLeftToCaller recognises empty and binary files, JSON and Matrix Market.
func isLeftToCaller(s *sample) bool {
	text := bytes.TrimSpace(s.text)
	if len(text) == 0 || bytes.IndexByte(text, 0) >= 0 {
		return true
	}
	start := strings.ToLower(string(text[:min(len(text), 20)]))
	return isOneOf(text[0], "{[") || strings.HasPrefix(strings.TrimLeft(start, "% "), "matrixmarket") || s.isNamed(".mtx")
}

// Describe is Detect for a format that the user has named.
func Describe(name string, head []byte, whole bool) Detection {
	format, _ := Named(name)
	return format.detection(newSample("", head, whole))
}

func (f Format) detection(s *sample) Detection {
	d := Detection{Format: f.name, Summary: f.title}
	if f.describe != nil {
		f.describe(s, &d)
	}
	return d
}

func describeMETIS(s *sample, d *Detection) {
	if header, _, ok := metisHead(s); ok {
		if header.mayBeMultigraph && header.vertexFields == 0 {
			header.edges /= 2
		}
		d.addSize(header.vertices, header.edges)
	}
}

func describeDIMACS(s *sample, d *Detection) {
	rows := dimacsRows(s)
	if len(rows) > 0 && rows[0][0] == "t" {
		d.Summary = "a labelled graph of t, v and e lines"
	} else if len(rows) > 0 && rows[0][0] == "p" {
		if problem, err := parseDIMACSProblem(rows[0][1:]); err == nil {
			d.addSize(problem.vertices, problem.edges)
		}
	}
}

func describeGraphTxt(s *sample, d *Detection) {
	if vertices, ok := loneFirstNumber(s); ok {
		d.Summary += ", " + plural.Count(vertices, "vertex")
	}
}

func describeMatrix(s *sample, d *Detection) {
	layout := newMatrixLayout(s)
	d.Summary += " of " + plural.Count(layout.columns(), "column")
	if d.TwoKinds = layout.hasTwoKinds(); d.TwoKinds {
		d.Summary += ", whose rows are another kind of vertex"
	}
}

func (d *Detection) addSize(vertices, edges int64) {
	d.Summary += fmt.Sprintf(", %s, %s", plural.Count(vertices, "vertex"), plural.Count(edges, "edge"))
	d.Edges = edges
}

const leastPlainRows, widestPlainRow = 100, 4

// isPlainEdgeList recognises the commonest files in one cheap scan, and spares them the other detectors. Their rows
// have one width. They are pairs, or else some source has two rows, which no list of neighbours has.
func isPlainEdgeList(s *sample) bool {
	namedOtherwise := s.isNamed(".adjlist", ".adj", ".sif", ".graph", ".mgraph", ".metis", ".chaco", ".hgr", ".hmetis", ".tgf", ".lgl")
	first := slices.IndexFunc(s.lines, func(line string) bool { return !isBlankOrComment(line) })
	if namedOtherwise || first < 0 || len(s.lines)-first < leastPlainRows {
		return false
	}
	firstRow := appendFields(nil, s.lines[first])
	width := len(firstRow)
	if width < 2 || width > widestPlainRow || mayCountRegularMesh(firstRow) || bytes.IndexByte(s.text, '{') >= 0 {
		return false
	}
	sources := map[string]bool{}
	isTable := width == 2
	var fields []string
	for _, line := range s.lines[first:] {
		fields = appendFields(fields[:0], line)
		if len(fields) != width || isOneOf(fields[0][0], "#%*<") {
			return false
		}
		if isTag := len(fields[0]) == 1 && fields[0][0] > '9'; isTag { // as in DIMACS
			return false
		}
		if !isTable {
			isTable = sources[fields[0]]
			sources[fields[0]] = true
		}
	}
	return isTable
}

// mayCountRegularMesh reports whether a row could be the METIS header of a graph whose lists are all short and even.
func mayCountRegularMesh(row []string) bool {
	vertices, _ := strconv.Atoi(row[0]) // a word counts as 0
	edges, _ := strconv.Atoi(row[1])
	return vertices >= leastPlainRows-1 && edges > 0 && 2*edges%vertices == 0 && 2*edges/vertices <= widestPlainRow
}

// appendFields cuts a line at any of the usual delimiters.
func appendFields(fields []string, line string) []string {
	start := 0
	for at := 0; at <= len(line); at++ {
		if at < len(line) && line[at] > ' ' && line[at] != ',' && line[at] != ';' && line[at] != '|' {
			continue
		}
		if at > start {
			fields = append(fields, line[start:at])
		}
		start = at + 1
	}
	return fields
}

// sample is the start of a file.
type sample struct {
	// extension is in lower case, with its dot.
	extension string
	text      []byte
	whole     bool
	// lines leaves out a last line that is cut short, unless there is no other.
	lines []string
}

func newSample(name string, head []byte, whole bool) *sample {
	if len(head) >= headSize {
		head = head[:headSize]
		whole = false
	}
	s := &sample{extension: strings.ToLower(path.Ext(name)), whole: whole}
	s.text = bytes.TrimPrefix(head, []byte(byteOrderMark))
	s.lines = splitLines(s.text)
	isCut := !whole && len(s.lines) > 1 && !isLineEnd(s.text[len(s.text)-1])
	if isCut {
		s.lines = s.lines[:len(s.lines)-1]
	}
	return s
}

// splitLines cuts all the lines from one copy of the text.
func splitLines(text []byte) []string {
	copied := string(text)
	lines := make([]string, 0, strings.Count(copied, "\n")+1)
	for scan := scanText(text); scan.nextLine(); {
		length := len(scan.rest())
		lines = append(lines, copied[scan.position-length:scan.position])
	}
	return lines
}

func (s *sample) isNamed(extensions ...string) bool { return slices.Contains(extensions, s.extension) }

// content returns the lines that are neither blank nor comments.
func (s *sample) content() []string {
	var lines []string
	for _, line := range s.lines {
		if !isBlankOrComment(line) {
			lines = append(lines, line)
		}
	}
	return lines
}

func isBlankOrComment[T text](line T) bool {
	for i := range len(line) {
		c := line[i]
		if c == '/' {
			return i+1 < len(line) && line[i+1] == '/'
		}
		if c > ' ' {
			return c == '#' || c == '%'
		}
	}
	return true
}

// words returns the content, split at blanks.
func (s *sample) words() [][]string {
	var rows [][]string
	for _, line := range s.content() {
		if words := strings.Fields(line); len(words) > 0 {
			rows = append(rows, words)
		}
	}
	return rows
}

// readsAs reports whether the sample is a whole file that a reader finds no fault in.
func (s *sample) readsAs(read func(*scanner, Options) error) bool {
	stopAtBadEntry := func(e *Edge) error { return e.Err }
	return s.whole && Format{read: read}.Read(bytes.NewReader(s.text), Options{}, stopAtBadEntry) == nil
}
