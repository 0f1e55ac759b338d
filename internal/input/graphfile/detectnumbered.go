package graphfile

// METIS and WebGraph's ASCII form have no banner: a line's position says whose neighbours it lists.

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// enoughRows is how many rows it takes before a pattern in them is no accident.
const enoughRows = 8

// widths counts the rows by their number of fields.
type widths map[int]int

func widthsOf(rows [][]string) widths {
	w := widths{}
	for _, row := range rows {
		if len(row) > 0 {
			w[len(row)]++
		}
	}
	return w
}

func (w widths) widest() int { return slices.Max(slices.AppendSeq([]int{0}, maps.Keys(w))) }

// areRagged reports whether the rows vary more than a weight and a time on some of them can explain.
func (w widths) areRagged() bool {
	hasLoneFields := w[1] > 0 && len(w) >= 3
	return hasLoneFields || len(w) >= 4
}

func detectMETIS(s *sample) (bool, error) {
	header, rows, ok := metisHead(s)
	if !ok || header.edges == 0 || !all(rows, func(row []string) bool { return all(row, isNumber) }) {
		return false, nil
	}
	isNamed := s.isNamed(".graph", ".metis", ".chaco", ".mgraph")
	w := widthsOf(rows)
	found := header.compare(rows)
	if s.readsAs(readMETIS) {
		// A tiny list of pairs can be valid METIS by chance.
		isTiny := header.vertices < enoughRows && w[1] == 0
		mayBePairs := w.widest() == 2 || found.loops > 0 || header.edgeWeights || header.vertexFields > 0
		isTable := isTiny && mayBePairs && found.mutual < 2*enoughRows
		return !isTable || isNamed && found.loops == 0, nil
	}
	isRegular := len(w) == 1 && w.widest() > 2 && int64(w.widest())*header.vertices == 2*header.edges
	isBorneOut := found.mutual >= 2*enoughRows
	isPlausible := !s.whole && (isRegular || w.areRagged())
	hasEvidence := isBorneOut || isPlausible
	if found.faults == 0 && hasEvidence {
		return true, nil
	}
	// The reader names what is wrong with a damaged file.
	isMostlyBorneOut := isBorneOut && found.mutual > 4*found.faults
	isUnlikeTable := w.areRagged() || w[1] > 1
	isDeclared := isNamed && isUnlikeTable
	return isMostlyBorneOut || isDeclared, nil
}

func loneFirstNumber(s *sample) (int64, bool) {
	if len(s.lines) == 0 {
		return 0, false
	}
	return natural(strings.TrimSpace(s.lines[0]))
}

func detectGraphTxt(s *sample) (bool, error) {
	vertices, ok := loneFirstNumber(s)
	if !ok {
		return false, nil
	}
	if s.isNamed(".graph-txt") {
		return true, nil
	}
	rows := s.words()[1:]
	isSuccessorList := func(row []string) bool {
		successors := naturals(row)
		return successors != nil && slices.Max(successors) < vertices
	}
	mayContinue := !s.whole && int64(len(rows)) < vertices
	fitsCount := mayContinue || s.readsAs(readGraphTxt)
	if !fitsCount || !all(rows, isSuccessorList) || !widthsOf(rows).areRagged() {
		return false, nil
	}
	if countsUp(columnAt(rows, 0)) {
		return false, nil // each line begins with its own vertex
	}
	isAscending := func(row []string) bool { return slices.IsSorted(naturals(row)) }
	if s.whole && all(rows, isAscending) && !areDistinct(columnAt(rows, 0)) {
		return true, nil
	}
	return false, fmt.Errorf("this looks like a count of vertices and then a list of successors on each line %s", eitherFormat("graph-txt"))
}
