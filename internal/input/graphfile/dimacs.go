package graphfile

// DIMACS: a problem line "p kind n m", then edges "e u v" or arcs "a u v w". PACE leaves out the letter. The labelled
// graphs of subgraph-matching benchmarks begin with "t" in place of "p".

import (
	"errors"
	"strings"

	"github.com/pithgraph/pith/internal/plural"
)

type dimacsProblem struct {
	kind            string
	vertices, edges int64
}

// parseDIMACSProblem takes the words after the "p".
func parseDIMACSProblem(words []string) (dimacsProblem, error) {
	var p dimacsProblem
	if len(words) > 0 && !isNatural(words[0]) {
		p.kind = strings.ToLower(words[0])
		words = words[1:]
	}
	switch p.kind {
	case "cnf", "wcnf", "sat":
		return p, errors.New("this is a DIMACS CNF formula, not a graph (convert it to a list of edges)")
	case "aux":
		return p, errors.New("this is a DIMACS file of coordinates or queries, not a graph (give the .gr file beside it)")
	case "hs":
		return p, errors.New("this is a PACE hypergraph (convert it to a list of edges)")
	}
	numbers := naturals(words)
	if p.kind == "ocr" && len(numbers) >= 3 {
		numbers = []int64{numbers[0] + numbers[1], numbers[2]}
	}
	if len(numbers) < 2 {
		return p, errors.New(`expected a DIMACS problem line, "p kind vertices edges" (use --format text for a table of edges)`)
	}
	p.vertices = numbers[0]
	p.edges = numbers[1]
	return p, nil
}

// fieldsBeforeWeight counts the fields between an arc's ends and its weight.
func (p dimacsProblem) fieldsBeforeWeight(o Options) (int, error) {
	switch {
	case !o.weighted():
		return 0, nil
	case p.kind == "min" && isAnyOf(o.Weight, "capacity"):
		return 1, nil
	case p.kind == "min" && isAnyOf(o.Weight, "cost"):
		return 2, nil
	case p.kind == "min":
		return 0, errors.New("the arcs of a minimum-cost flow problem have two weights (use --weight capacity or --weight cost)")
	case p.kind == "max" && isAnyOf(o.Weight, "capacity"):
		return 0, nil
	}
	return 0, o.checkUnnamedWeight("DIMACS")
}

type dimacsReader struct {
	*scanner
	options    Options
	problem    dimacsProblem
	hasHeader  bool
	isLabelled bool
	// labelledCounts holds the numbers of a "t" line: the vertices and the edges, or a serial number and the vertices.
	labelledCounts     []int64
	fieldsBeforeWeight int
	vertices, edges    int64
	hasArcs            bool
	source, target     []byte
}

func readDIMACS(s *scanner, o Options) error {
	r := dimacsReader{scanner: s, options: o}
	for s.nextContent("c#%") {
		if err := r.readLine(); err != nil {
			return err
		}
	}
	return r.checkTotals()
}

func (r *dimacsReader) readLine() error {
	if isOneOf(r.peek(), "0123456789") {
		if !r.hasHeader {
			return r.damage("expected a DIMACS problem line before the edges (use --format text for a table of edges)")
		}
		return r.readEdge(true)
	}
	switch word := r.word(); string(word) {
	case "e":
		return r.readEdge(true)
	case "a":
		r.hasArcs = true
		return r.readEdge(false)
	case "p":
		return r.readProblem()
	case "t":
		return r.readLabelledHeader()
	case "v":
		r.vertices++
		return nil
	case "n", "d", "x":
		return nil
	default:
		return r.badEntry("a DIMACS line can't begin with %.40q", word)
	}
}

func (r *dimacsReader) beginGraph() error {
	if r.hasHeader || r.edges > 0 {
		return r.damage("a second graph begins here (put each graph in a file of its own)")
	}
	r.hasHeader = true
	return nil
}

func (r *dimacsReader) readProblem() error {
	if err := r.beginGraph(); err != nil {
		return err
	}
	var err error
	r.problem, err = parseDIMACSProblem(r.words(5))
	if err != nil {
		return &Error{Line: r.line, Err: err}
	}
	r.fieldsBeforeWeight, err = r.problem.fieldsBeforeWeight(r.options)
	return err
}

func (r *dimacsReader) readLabelledHeader() error {
	words := r.words(3)
	if strings.Join(words, " ") == "# -1" { // gSpan's mark for the end
		return nil
	}
	if err := r.beginGraph(); err != nil {
		return err
	}
	r.isLabelled = true
	r.labelledCounts = naturals(words)
	return r.options.checkNoWeight("a labelled graph")
}

func (r *dimacsReader) readEdge(undirected bool) error {
	r.edges++
	r.source = r.keepWord(r.source)
	r.target = r.keepWord(r.target)
	if !r.isVertex(r.source) || !r.isVertex(r.target) {
		return r.badEntry("expected two of the graph's vertex numbers, found %.40q and %.40q", r.source, r.target)
	}
	var weight []byte
	if r.options.weighted() {
		for range r.fieldsBeforeWeight {
			r.word()
		}
		weight = r.word()
		if weight == nil && r.edges == 1 {
			return r.options.checkNoWeight("this DIMACS file")
		}
		if weight == nil {
			return r.badEntry("the edge has no weight")
		}
	}
	return r.emit(withoutLeadingZeros(r.source), withoutLeadingZeros(r.target), weight, undirected)
}

func (r *dimacsReader) isVertex(word []byte) bool {
	vertex, ok := natural(word)
	isBeyondLast := r.problem.vertices > 0 && vertex > r.problem.vertices
	return ok && !isBeyondLast
}

func (r *dimacsReader) checkTotals() error {
	promised := r.problem.edges
	if r.isLabelled && len(r.labelledCounts) == 2 {
		first, second := r.labelledCounts[0], r.labelledCounts[1]
		isSerialNumber := first != r.vertices && second == r.vertices
		if !isSerialNumber {
			promised = second
		}
	}
	// Some colouring and clique instances count each edge at both ends.
	isCountedTwice := !r.hasArcs && promised == 2*r.edges && isAnyOf(r.problem.kind, "edge", "edges", "col", "clq")
	if r.edges < promised && !isCountedTwice {
		return r.damage("the file ends after %d of the %s in its header (fetch it again, or correct the header)", r.edges, plural.Count(promised, "edge"))
	}
	return nil
}
