// Package bvgraph reads WebGraph's BVGraph format (Boldi and Vigna, "The WebGraph Framework I", 2004).
//
// A node's successors are coded as its out-degree, a reference to one of the last few nodes, blocks that say which
// of that node's successors to copy, intervals of consecutive nodes, and the gaps between the rest.
package bvgraph

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

const (
	maxWindow = 1 << 16
	// MaxDegree bounds the memory of one successor list.
	MaxDegree = 1 << 27
)

var errOffsets = errors.New("the .offsets file doesn't match the graph")

// Properties holds what the .properties file says of the coding.
type Properties struct {
	Nodes int64 `json:"Nodes"`
	Arcs  int64 `json:"Arcs"`
	// Window is how far back a reference may point, and Chain how many references may follow one another.
	Window      int64 `json:"Window"`
	Chain       int64 `json:"Chain"`
	MinInterval int64 `json:"MinInterval"`
	Zeta        int64 `json:"Zeta"`
}

// ParseProperties reads a .properties file, and refuses codings other than the default one.
func ParseProperties(text string) (Properties, error) {
	values := map[string]string{}
	for line := range strings.Lines(text) {
		if at := strings.IndexAny(line, "=:"); at > 0 && !strings.ContainsAny(line[:1], "#!") {
			values[strings.TrimSpace(line[:at])] = strings.TrimSpace(line[at+1:])
		}
	}
	if class := values["graphclass"]; class != "" && !strings.HasSuffix(class, ".BVGraph") {
		return Properties{}, fmt.Errorf("graphclass=%s isn't supported, only BVGraph", class)
	}
	for key, usual := range map[string]string{"version": "0", "endianness": "big"} {
		if value := values[key]; value != "" && value != usual {
			return Properties{}, fmt.Errorf("%s=%s isn't supported, only %s", key, value, usual)
		}
	}
	for flag := range strings.FieldsFuncSeq(values["compressionflags"], func(r rune) bool { return r == '|' || r == ' ' }) {
		switch flag {
		case "OUTDEGREES_GAMMA", "REFERENCES_UNARY", "BLOCKS_GAMMA", "BLOCK_COUNT_GAMMA", "INTERVALS_GAMMA", "RESIDUALS_ZETA", "OFFSETS_GAMMA":
		default:
			return Properties{}, fmt.Errorf("the compression flag %s isn't supported (recompress with the default codes)", flag)
		}
	}
	p := Properties{Zeta: 3, Chain: 1 << 31}
	for _, field := range []struct {
		key       string
		value     *int64
		low, high int64
	}{
		{"nodes", &p.Nodes, 0, 1 << 48}, {"arcs", &p.Arcs, 0, 1 << 56}, {"windowsize", &p.Window, 0, maxWindow},
		{"maxrefcount", &p.Chain, -1, 1<<63 - 1}, {"minintervallength", &p.MinInterval, 0, 1 << 31}, {"zetak", &p.Zeta, 1, 32},
	} {
		if _, given := values[field.key]; !given && *field.value != 0 {
			continue
		}
		value, err := strconv.ParseInt(values[field.key], 10, 64)
		if err != nil || value < field.low || value > field.high {
			return Properties{}, fmt.Errorf("%s is missing or isn't a number from %d to %d", field.key, field.low, field.high)
		}
		*field.value = value
	}
	return p, nil
}

// Range is a run of nodes that can be decoded on its own.
type Range struct {
	First int64 `json:"First"`
	End   int64 `json:"End"`
	// Starts holds the bit offsets of the nodes that lead up to First, whose lists it may copy, and of First.
	Starts []int64 `json:"Starts"`
	// EndBit is the offset of End, or -1 if it isn't known.
	EndBit int64 `json:"EndBit"`
}

// Whole returns the range of all nodes.
func (p Properties) Whole() Range { return Range{End: p.Nodes, Starts: []int64{0}, EndBit: -1} }

// Split cuts the graph into ranges of about the given number of bits, by its .offsets file.
func (p Properties) Split(offsets io.Reader, size int64) ([]Range, error) {
	const longestLead = 1 << 12
	chainsAreLong := p.Chain < 0 || p.Chain >= longestLead/max(p.Window, 1)
	if p.Window > 0 && chainsAreLong {
		return []Range{p.Whole()}, nil
	}
	// A list may copy one from the window, which may copy another, Chain times over.
	recent := make([]int64, p.Window*(p.Chain+1)+1)
	r, ranges := newBitReader(offsets, 0), []Range{p.Whole()}
	var position, start int64
	for node := int64(0); node <= p.Nodes; node++ {
		position += r.gamma()
		if r.err != nil {
			return nil, r.err
		}
		recent[node%int64(len(recent))] = position
		last := &ranges[len(ranges)-1]
		last.End, last.EndBit = node, position
		if position-start >= size && node < p.Nodes {
			next := Range{First: node}
			for lead := max(0, node+1-int64(len(recent))); lead <= node; lead++ {
				next.Starts = append(next.Starts, recent[lead%int64(len(recent))])
			}
			ranges, start = append(ranges, next), position
		}
	}
	return ranges, nil
}
