package graphfile

// Pajek: sections that each begin with a starred keyword. The ids are the vertex numbers. In a two-mode network the
// second mode's numbers follow the first's, so they never coincide.

import (
	"bytes"
	"strconv"
	"strings"
)

type pajekReader struct {
	*scanner
	weighted bool
	// readLine reads a line of the current section.
	readLine   func() error
	undirected bool
	// vertices is -1 before *Vertices, and firstMode is 0 in a network of one mode.
	vertices, firstMode int64
	hasNetwork          bool
	hasLinkSection      bool
	// inAttributes is set in a project's partitions and vectors, which have *Vertices lines of their own.
	inAttributes bool
	// cell and cells are the progress and the size of a *Matrix.
	cell, cells    int64
	source, target []byte
	one            []byte
}

func readPajek(s *scanner, o Options) error {
	if err := o.checkUnnamedWeight("Pajek"); err != nil {
		return err
	}
	r := &pajekReader{scanner: s, weighted: o.weighted(), vertices: -1}
	r.readLine = r.readPreamble
	if r.weighted {
		r.one = []byte("1")
	}
	for s.nextContent("%#") {
		read := r.readLine
		if s.peek() == '*' {
			read = r.beginSection
		}
		if err := read(); err != nil {
			return err
		}
	}
	if !r.hasLinkSection {
		return s.damage("the Pajek file ends before any *Arcs, *Edges or *Matrix (fetch it again, or give the .net file)")
	}
	return r.checkMatrixIsComplete()
}

// readPreamble skips the prose that some files begin with, but nothing that may be an edge.
func (r *pajekReader) readPreamble() error {
	if !isNatural(r.word()) {
		return nil
	}
	return r.damage("expected a Pajek section such as *Vertices (use --format text for a table of edges)")
}

func (r *pajekReader) beginSection() error {
	if err := r.checkMatrixIsComplete(); err != nil {
		return err
	}
	keyword, _, _ := strings.Cut(strings.ToLower(string(r.word())), ":")
	r.readLine = func() error { return nil }
	r.undirected = strings.HasPrefix(keyword, "*edge")
	switch keyword {
	case "*network":
		r.inAttributes = false
		return r.checkIsFirstNetwork()
	case "*partition", "*vector", "*permutation", "*cluster", "*hierarchy":
		r.inAttributes = true
		return nil
	case "*description":
		return nil
	case "*vertices":
		return r.readVertexCount()
	case "*arcs", "*edges":
		r.readLine = r.readLink
	case "*arcslist", "*edgeslist":
		r.readLine = r.readList
	case "*matrix":
		r.readLine = r.readCells
		if err := r.beginMatrix(); err != nil {
			return err
		}
	default:
		return r.damage("pith doesn't read the Pajek section %.40q (save the network with *Arcs or *Edges)", keyword)
	}
	r.hasNetwork = true
	r.hasLinkSection = true
	return nil
}

func (r *pajekReader) checkIsFirstNetwork() error {
	if r.hasNetwork {
		return r.damage("a second network begins here (put each network in a file of its own)")
	}
	return nil
}

func (r *pajekReader) readVertexCount() error {
	if r.inAttributes {
		return nil
	}
	if err := r.checkIsFirstNetwork(); err != nil {
		return err
	}
	r.hasNetwork = true
	vertices, ok := natural(r.word())
	r.firstMode, _ = natural(r.word())
	if !ok || r.firstMode > vertices {
		return r.damage("expected the number of vertices after *Vertices (correct the line)")
	}
	r.vertices = vertices
	return nil
}

func (r *pajekReader) isVertex(word []byte) bool {
	vertex, ok := natural(word)
	isBeyondLast := r.vertices >= 0 && vertex > r.vertices
	return ok && !isBeyondLast
}

// readSource skips the number of a relation, as in "2: 1 3".
func (r *pajekReader) readSource() {
	r.source = r.keepWord(r.source)
	if bytes.HasSuffix(r.source, []byte(":")) {
		r.source = r.keepWord(r.source)
	}
}

func (r *pajekReader) readLink() error {
	r.readSource()
	r.target = r.keepWord(r.target)
	weight := r.one
	if r.weighted {
		// A drawing parameter or a span of time may stand where the weight would.
		if word := r.word(); len(word) > 0 && isOneOf(word[0], "0123456789+-.") {
			weight = word
		}
	}
	return r.emitLink(r.target, weight)
}

func (r *pajekReader) readList() error {
	r.readSource()
	for word := r.word(); word != nil; word = r.word() {
		if err := r.emitLink(bytes.TrimPrefix(word, []byte("-")), r.one); err != nil {
			return err
		}
	}
	return nil
}

func (r *pajekReader) emitLink(target, weight []byte) error {
	if !r.isVertex(r.source) || !r.isVertex(target) {
		return r.badEntry("expected two of the network's vertex numbers, found %.40q and %.40q", r.source, target)
	}
	return r.emit(withoutLeadingZeros(r.source), withoutLeadingZeros(target), weight, r.undirected)
}

func (r *pajekReader) columns() int64 { return r.vertices - r.firstMode }

func (r *pajekReader) beginMatrix() error {
	const maxSide = 1 << 31
	if r.vertices < 0 || r.vertices > maxSide {
		return r.damage("a *Matrix needs the number of vertices before it (correct the *Vertices line)")
	}
	rows := r.vertices
	if r.firstMode > 0 {
		rows = r.firstMode
	}
	r.cell = 0
	r.cells = rows * r.columns()
	return nil
}

// readCells counts cells and not lines, since a long row may be wrapped.
func (r *pajekReader) readCells() error {
	for word := r.word(); word != nil; word = r.word() {
		value, ok := number(word)
		if !ok || r.cell == r.cells {
			return r.damage("%.40q is not one of the %d numbers of the *Matrix (check the *Vertices line)", word, r.cells)
		}
		row, column := r.cell/r.columns(), r.cell%r.columns()
		r.cell++
		if value == 0 {
			continue
		}
		r.source = strconv.AppendInt(r.source[:0], row+1, 10)
		r.target = strconv.AppendInt(r.target[:0], r.firstMode+column+1, 10)
		var weight []byte
		if r.weighted {
			weight = word
		}
		if err := r.emit(r.source, r.target, weight, r.firstMode > 0); err != nil {
			return err
		}
	}
	return nil
}

func (r *pajekReader) checkMatrixIsComplete() error {
	if r.cell < r.cells {
		return r.damage("the *Matrix ends after %d of its %d numbers (fetch the file again)", r.cell, r.cells)
	}
	return nil
}
