package graphfile

// The formats that announce themselves in their first lines.

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
)

var (
	xmlProlog = lazyregexp.New(`(?is)^(\s*(<\?xml.*?\?>|<!--.*?-->|<!doctype[^>\[]*(\[.*?\])?\s*>))*\s*`)
	xmlRoot   = lazyregexp.New(`^<((?:[\w.-]+:)?([\w.-]+))(\s+[\w:.-]+\s*=\s*["']|\s*>)`)
)

func detectXML(s *sample) (bool, error) {
	text := bytes.TrimSpace(s.text)
	if text[0] != '<' {
		return false, nil
	}
	prolog := xmlProlog.Find(text)
	root := xmlRoot.FindSubmatch(text[len(prolog):])
	var name string
	isXML := len(prolog) > 0
	if root != nil {
		name = strings.ToLower(string(root[2]))
		// Without attributes or an end tag, <a> may be an id in angle brackets.
		hasAttribute := !bytes.HasSuffix(root[0], []byte(">"))
		hasEndTag := bytes.Contains(text, []byte("</"+string(root[1])+">"))
		isXML = isXML || hasAttribute || hasEndTag || isAnyOf(name, "graphml", "gexf", "html")
	}
	hidesRoot := root == nil && s.isNamed(".graphml")
	switch {
	case !isXML:
		return false, nil
	case name == "graphml" || hidesRoot:
		return true, nil
	case name == "gexf":
		return false, errors.New("this is GEXF, which pith doesn't read (export it as GraphML or a list of edges)")
	case name == "html":
		return false, errors.New("this is an HTML page, not a graph (download the raw file)")
	}
	return false, errors.New("this is XML but not GraphML (convert it to GraphML or a list of edges)")
}

// detectGML looks for "graph [" after a few pairs such as Creator and Version.
func detectGML(s *sample) (bool, error) {
	const maxPairs = 16
	lexer := gmlLexer{scanner: scanText(s.text)}
	for range maxPairs {
		if lexer.next() != gmlWord {
			break
		}
		isGraph := isAnyOf(string(lexer.text), "graph")
		if lexer.next() != gmlOpen {
			continue
		}
		// A key is followed by a value, where the id [x] would be followed by its bracket.
		isBracketedID := lexer.next() == gmlWord && lexer.next() == gmlClose
		if isGraph && !isBracketedID {
			return true, nil
		}
		break
	}
	return s.isNamed(".gml") && gmlEntry.Match(s.text), nil
}

var gmlEntry = lazyregexp.New(`(?i)\b(node|edge)\s*\[\s`)

func detectPajek(s *sample) (bool, error) {
	rows := s.words()
	if len(rows) == 0 {
		return false, nil
	}
	countsVertices := func(row []string) bool { return len(row) >= 2 && isAnyOf(row[0], "*vertices") && isNatural(row[1]) }
	first := rows[0]
	beginsLinks := len(first) == 1 && isAnyOf(first[0], "*arcs", "*edges", "*arcslist", "*edgeslist")
	mayHavePreamble := strings.HasPrefix(first[0], "*") || s.isNamed(".net", ".paj")
	return beginsLinks || countsVertices(first) || mayHavePreamble && slices.ContainsFunc(rows, countsVertices), nil
}

// dimacsRows returns the lines that aren't DIMACS comments.
func dimacsRows(s *sample) [][]string {
	return slices.DeleteFunc(s.words(), func(row []string) bool { return row[0][0] == 'c' })
}

func detectDIMACS(s *sample) (bool, error) {
	const firstRows = 20
	rows := dimacsRows(s)
	if len(rows) == 0 {
		return false, nil
	}
	header := rows[0]
	body := rows[1:min(len(rows), firstRows)]
	isDIMACS := false
	switch header[0] {
	case "p":
		problem, err := parseDIMACSProblem(header[1:])
		isOtherProblem := isAnyOf(problem.kind, "cnf", "wcnf", "hs", "aux") && len(header) >= 4 && isNatural(header[len(header)-1])
		if isOtherProblem {
			return false, err
		}
		isDIMACS = err == nil && fitsProblem(problem, body)
	case "t":
		isLabelledVertex := func(row []string) bool { return row[0] == "v" && len(row) >= 3 && isNatural(row[1]) }
		beginsWithVertices := len(body) >= 2 && all(body[:2], isLabelledVertex) && countsUp([]string{body[0][1], body[1][1]})
		isDIMACS = beginsWithVertices && all(body, isLetteredLine)
	case "e", "a", "v":
		isDIMACS = isHeaderlessDIMACS(rows)
	}
	return isDIMACS, nil
}

func fitsProblem(problem dimacsProblem, body [][]string) bool {
	if isAnyOf(problem.kind, "edge", "edges", "col", "clq", "sp", "max", "min", "asn", "tw", "td", "tdp", "ds", "cep", "ocr", "tww", "vc") {
		return true
	}
	isPair := func(row []string) bool { return len(naturals(row)) == 2 }
	if problem.kind != "" && len(body) > 0 && all(body, isPair) {
		return true
	}
	return slices.ContainsFunc(body, isLetteredEdge) && all(body, isLetteredLine) && len(body) >= 3
}

func isLetteredLine(row []string) bool {
	isVertex := len(row) >= 2 && isAnyOf(row[0], "n", "v") && isNatural(row[1])
	return isVertex || row[0] == "t" || isLetteredEdge(row)
}

func isLetteredEdge(row []string) bool {
	return len(row) >= 3 && isAnyOf(row[0], "e", "a") && isNatural(row[1]) && isNatural(row[2])
}

// isHeaderlessDIMACS wants enough edges under one letter to rule out a star around a vertex called "e".
func isHeaderlessDIMACS(rows [][]string) bool {
	const enoughEdges = 12
	edges := slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return !isLetteredEdge(row) })
	return len(edges) >= enoughEdges && all(rows, isLetteredLine) && len(setOf(columnAt(edges, 0))) == 1
}

// detectSIF goes by the extension, unless the rows are plainly two ids and perhaps numbers.
func detectSIF(s *sample) (bool, error) {
	if !s.isNamed(".sif") {
		return false, nil
	}
	var rows [][]string
	for _, line := range s.content() {
		if cells := splitSIF(nil, []byte(line)); len(cells) >= 2 {
			rows = append(rows, asStrings(cells))
		}
	}
	if !slices.ContainsFunc(rows, func(row []string) bool { return len(row) >= 3 }) {
		return false, nil
	}
	if isSIFHeader(rows[0]) {
		return true, nil
	}
	if isAnyOf(rows[0][1], "target", "to", "dst") {
		return false, nil
	}
	endsInNumbers := func(row []string) bool { return all(row[2:], isNumber) }
	hasNamedRelation := func(row []string) bool { return isNumber(row[0]) && !isNumber(row[1]) }
	if !all(rows, endsInNumbers) || all(rows, hasNamedRelation) {
		return true, nil
	}
	if len(setOf(columnAt(rows, 1))) <= 2 && len(rows) >= 8 {
		return false, fmt.Errorf("column 2 may be a relation or a target %s", eitherFormat("sif"))
	}
	return false, nil
}

func eitherFormat(format string) string {
	return fmt.Sprintf("(use --format %s, or --format text for a table of edges)", format)
}

// The formats that pith recognises only to refuse them, since each could pass for a table of edges.

// foreignBanners are matched from the first line that is no comment.
var foreignBanners = []struct {
	format string
	banner lazyregexp.Regexp
}{
	{"Graphviz DOT", lazyregexp.New(`(?is)^\s*(/\*.*?\*/\s*)*(strict\s+)?(di)?graph(\s+[\pL\pN_.]+|\s*"[^"]*")?\s*\{`)},
	{"UCINET DL", lazyregexp.New(`(?i)^\s*dl[\s,]+((n[rcm]?|format)\s*=|n\s+\d+[\s,]+(format|labels|data))`)},
	{"GDF", lazyregexp.New(`(?i)^\s*(node|edge)def>`)},
	{"a LEDA graph", lazyregexp.New(`^\s*LEDA\.GRAPH\s*\n`)},
	{"Tulip's TLP", lazyregexp.New(`^\s*\(tlp\s+"`)},
	{"graph6 or sparse6", lazyregexp.New(`^>>(graph6|sparse6|digraph6)<<`)},
	{"Ligra's AdjacencyGraph", lazyregexp.New(`^(Weighted)?Adjacency(Hyper)?[Gg]raph\s*\n`)},
	{"SteinLib's STP", lazyregexp.New(`(?i)^(33D32945 STP|section\s+graph\s*\n\s*nodes\s+\d)`)},
	{"NetDraw's VNA", lazyregexp.New(`(?i)^\*(node|tie) (data|properties)\s*\n`)},
}

func refuseForeign(s *sample) (bool, error) {
	if bytes.HasPrefix(s.text, []byte("version https://git-lfs.github.com/spec/")) {
		return false, errors.New("this is a Git LFS pointer, not the file itself (run git lfs pull)")
	}
	if name := foreignFormat(s); name != "" {
		return false, fmt.Errorf("this is %s, which pith doesn't read (convert it to GraphML or a list of edges, or use --format text if it is a table of edges)", name)
	}
	return false, nil
}

func foreignFormat(s *sample) string {
	text := strings.Join(s.content(), "\n")
	for _, foreign := range foreignBanners {
		if foreign.banner.MatchString(text) {
			return foreign.format
		}
	}
	switch {
	case isGraph6(s):
		return "graph6 or sparse6"
	case isTGF(s):
		return "Trivial Graph Format (TGF)"
	case isLGL(s):
		return "LGL"
	case isHypergraph(s):
		return "an hMETIS hypergraph"
	}
	return ""
}

func isGraph6(s *sample) bool {
	return s.isNamed(".g6", ".s6", ".d6", ".graph6", ".sparse6") && !strings.ContainsAny(s.lines[0], " \t,0123456789")
}

// isTGF looks for distinct vertices, a lone "#", and edges between those vertices.
func isTGF(s *sample) bool {
	divider := slices.IndexFunc(s.lines, func(line string) bool { return strings.TrimSpace(line) == "#" })
	if divider < 0 {
		return s.isNamed(".tgf") && !s.whole && areDistinct(columnAt(s.words(), 0))
	}
	vertices := (&sample{lines: s.lines[:divider]}).words()
	edges := (&sample{lines: s.lines[divider:]}).words()
	ids := columnAt(vertices, 0)
	if len(ids) == 0 || !areDistinct(ids) {
		return false
	}
	isVertex := setOf(ids)
	joinsVertices := func(row []string) bool { return len(row) >= 2 && isVertex[row[0]] && isVertex[row[1]] }
	hasEdges := len(edges) > 0 && all(edges, joinsVertices)
	hasBothParts := hasEdges && !slices.ContainsFunc(vertices, joinsVertices)
	return s.isNamed(".tgf") || hasBothParts
}

// isLGL looks for lines "# vertex", each followed by neighbours that are alone or have a weight.
func isLGL(s *sample) bool {
	groups, lone := 0, 0
	for _, line := range s.lines {
		words := strings.Fields(line)
		switch {
		case len(words) == 0:
		case len(words) == 2 && words[0] == "#":
			groups++
		case groups == 0 || len(words) > 2 || strings.ContainsAny(line, ",;|"):
			return false
		case len(words) == 1:
			lone++
		case !isNumber(words[1]):
			return false
		}
	}
	if s.isNamed(".lgl") {
		return groups > 0
	}
	return min(groups, lone) >= 2
}

// isHypergraph goes by the extension, unless every line is a pair and the first doesn't count the others.
func isHypergraph(s *sample) bool {
	rows := s.words()
	if !s.isNamed(".hgr", ".hmetis") || len(rows) == 0 {
		return false
	}
	header := naturals(rows[0])
	if len(header) < 2 {
		return false
	}
	countsLines := header[0] == int64(len(rows)-1)
	return countsLines || slices.ContainsFunc(rows, func(row []string) bool { return len(row) != len(rows[0]) })
}

func columnAt(rows [][]string, at int) []string {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = row[at]
	}
	return cells
}
