package graphfile

// METIS and Chaco: a header "n m [fmt [ncon]]", then the neighbours of vertex i on line i. Each edge is listed at
// both ends. See Karypis, "METIS manual", and the notes of the 10th DIMACS Implementation Challenge.

import (
	"math"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/plural"
)

type metisHeader struct {
	vertices, edges int64
	// vertexFields is how many numbers come before the neighbours on a line.
	vertexFields int64
	edgeWeights  bool
	// mayBeMultigraph marks fmt 100. In METIS that announces vertex sizes. In DIMACS10 it announces self-loops or
	// parallel edges, and m counts the entries of the lists.
	mayBeMultigraph bool
}

func parseMETISHeader(words []string) (metisHeader, bool) {
	numbers := naturals(words)
	if len(numbers) < 2 || len(numbers) > 4 {
		return metisHeader{}, false
	}
	numbers = append(numbers, 0, 0)
	code, constraints := numbers[2], numbers[3]
	if code > 111 || strings.Trim(strconv.FormatInt(code, 10), "01") != "" {
		return metisHeader{}, false
	}
	return metisHeader{
		vertices:        numbers[0],
		edges:           numbers[1],
		vertexFields:    code/100 + code/10%10*max(constraints, 1),
		edgeWeights:     code%10 == 1,
		mayBeMultigraph: code == 100,
	}, true
}

// metisHead returns the header and the vertices' lines in a sample, with the meaning of fmt 100 settled.
func metisHead(s *sample) (header metisHeader, rows [][]string, ok bool) {
	for _, line := range s.lines {
		words := strings.Fields(line)
		isComment := len(words) > 0 && words[0][0] == '%'
		isBeforeHeader := !ok && len(words) == 0
		switch {
		case isComment || isBeforeHeader:
		case ok:
			rows = append(rows, words)
		default:
			header, ok = parseMETISHeader(words)
			if !ok {
				return header, nil, false
			}
		}
	}
	return header.settled(rows), rows, ok
}

// settled drops the vertex sizes of fmt 100 if the lists agree at least as well without them.
func (h metisHeader) settled(rows [][]string) metisHeader {
	if !h.mayBeMultigraph {
		return h
	}
	multigraph := h
	multigraph.vertexFields = 0
	if multigraph.compare(rows).faults <= h.compare(rows).faults {
		return multigraph
	}
	return h
}

// agreement says how well the first lists of a file bear each other out.
type agreement struct{ mutual, loops, faults int }

func (h metisHeader) compare(rows [][]string) agreement {
	var a agreement
	step := 1
	if h.edgeWeights {
		step = 2
	}
	listed := map[[2]int64]bool{}
	for i, row := range rows {
		vertex := int64(i + 1)
		if vertex > h.vertices {
			a.faults += len(row)
			continue
		}
		if int64(len(row)) < h.vertexFields {
			a.faults++
			continue
		}
		for j := int(h.vertexFields); j < len(row); j += step {
			neighbour, _ := natural(row[j])
			if neighbour < 1 || neighbour > h.vertices {
				a.faults++
			} else if neighbour <= int64(len(rows)) {
				listed[[2]int64{vertex, neighbour}] = true
			}
		}
	}
	for pair := range listed {
		switch {
		case pair[0] == pair[1]:
			a.loops++
		case listed[[2]int64{pair[1], pair[0]}]:
			a.mutual++
		default:
			a.faults++
		}
	}
	return a
}

type metisReader struct {
	*scanner
	header         metisHeader
	weighted       bool
	entries, loops int64
	// imbalance adds an edge's hash at its lower end and takes it away at the upper, so symmetric lists leave 0.
	imbalance      uint64
	source, target []byte
}

func readMETIS(s *scanner, o Options) error {
	_, rows, _ := metisHead(s.head())
	s.nextContent("%")
	header, ok := parseMETISHeader(s.words(5))
	if !ok {
		return s.damage(`expected a METIS header, "vertices edges [fmt [ncon]]" (use --format text for a table of edges)`)
	}
	if err := header.checkWeight(o); err != nil {
		return err
	}
	r := metisReader{scanner: s, header: header.settled(rows), weighted: o.weighted()}
	var vertex int64
	for s.nextLine() {
		first := s.peek()
		isTrailingBlank := first == '\n' && vertex == header.vertices
		if first == '%' || isTrailingBlank {
			continue
		}
		if vertex == header.vertices {
			return s.damage("more lines than the %s of the METIS header (use --format text for a table of edges)", plural.Count(vertex, "vertex"))
		}
		vertex++
		if err := r.readList(vertex); err != nil {
			return err
		}
	}
	return r.checkTotals(vertex)
}

func (h metisHeader) checkWeight(o Options) error {
	if h.edgeWeights {
		return o.checkUnnamedWeight("METIS")
	}
	return o.checkNoWeight("this METIS file")
}

func (r *metisReader) readList(vertex int64) error {
	for range r.header.vertexFields {
		if !isNumber(r.word()) {
			return r.damage("vertex %d lacks a size or weight that the METIS header announces (check the header's fmt)", vertex)
		}
	}
	r.source = strconv.AppendInt(r.source[:0], vertex, 10)
	for target := r.word(); target != nil; target = r.word() {
		neighbour, _ := natural(target)
		if neighbour < 1 || neighbour > r.header.vertices {
			return r.damage("%.40q is not a METIS vertex from 1 to %d (check --format)", target, r.header.vertices)
		}
		hash := ids.Mix(ids.Mix(uint64(min(vertex, neighbour))) + uint64(max(vertex, neighbour)))
		var weight []byte
		if r.header.edgeWeights {
			r.target = append(r.target[:0], target...)
			target = r.target
			weight = r.word()
			if weight == nil {
				return r.damage("neighbour %d lacks the weight that the METIS header announces (check the header's fmt)", neighbour)
			}
		}
		if r.weighted {
			hash = ids.Mix(hash + hashWeight(weight))
		} else {
			weight = nil
		}
		r.entries++
		switch {
		case neighbour < vertex:
			r.imbalance -= hash
			continue
		case neighbour > vertex:
			r.imbalance += hash
		default:
			r.loops++
		}
		if err := r.emit(r.source, withoutLeadingZeros(target), weight, true); err != nil {
			return err
		}
	}
	return nil
}

// checkTotals lets isolated vertices at the end lack their blank lines, which editors strip: with every edge
// accounted for, nothing is lost.
func (r *metisReader) checkTotals(lines int64) error {
	promised := r.header.edges
	links := (r.entries - r.loops) / 2
	// Writers count a self-loop as one edge, as half of one, or not at all.
	isComplete := promised == links+r.loops || promised == r.entries/2 || promised == links
	isComplete = isComplete || r.header.mayBeMultigraph && promised == r.entries
	isSymmetric := r.imbalance == 0
	isCountedTwice := promised == r.entries && lines == r.header.vertices
	switch {
	case isSymmetric && isComplete, isSymmetric && isCountedTwice:
		return nil
	case lines < r.header.vertices:
		return r.damage("the file ends after %d of the %s in its METIS header (fetch it again)", lines, plural.Count(r.header.vertices, "vertex"))
	case !isSymmetric:
		return r.damage("the METIS lists aren't symmetric: an edge is missing or differs at one of its ends (fetch the file again, or check --format)")
	}
	return r.damage("the METIS header promises %s, and the lists hold %d (correct the header, or check --format)", plural.Count(promised, "edge"), links+r.loops)
}

// hashWeight gives 2 and 2.0 the same hash.
func hashWeight(weight []byte) uint64 {
	if value, ok := number(weight); ok {
		return math.Float64bits(value)
	}
	return xxhash.Sum64(weight)
}
