// Package graphfile reads the graph files that aren't tables of edges, and tells them from those that are.
//
// Each format has a row in the table of formats, and a file of its own. The files whose names begin with "detect" hold the detection.
package graphfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/scan"
)

// Edge is valid during the call that receives it.
type Edge struct {
	// Line counts from 1.
	Line int64
	// Source and Target are the ids, as text.
	Source, Target []byte
	// Weight is as written, and nil unless Options.Weight is set.
	Weight []byte
	// Undirected says that the one entry stands for both directions.
	Undirected bool
	// Err marks a bad entry that the user may choose to skip. Of the other fields only Line is then set.
	Err error
}

// Options says what to read besides the ends of the edges.
type Options struct {
	// Weight is the --weight flag: an attribute's name, or "weight", "value" or "3" where a format has one unnamed
	// weight. Empty reads no weights.
	Weight string
}

// Format is one kind of file.
type Format struct {
	// name is its value of --format, and title what notes call it.
	name, title string
	// detect may return an error that refuses the file, and names the cure.
	detect func(*sample) (bool, error)
	read   func(*scanner, Options) error
	// describe, unless nil, adds what the start of the file tells.
	describe func(*sample, *Detection)
	// symmetry says why an undirected edge stands for both directions.
	symmetry scan.Symmetry
}

// formats is in the order of detection: banners come before structure, and strict structures before loose ones.
var formats = []Format{
	{name: "graphml", title: "GraphML", detect: detectXML, read: readGraphML},
	{detect: refuseForeign},
	{name: "gml", title: "GML", detect: detectGML, read: readGML},
	{name: "pajek", title: "Pajek", detect: detectPajek, read: readPajek},
	{name: "dimacs", title: "DIMACS", detect: detectDIMACS, read: readDIMACS, describe: describeDIMACS},
	{name: "sif", title: "SIF", detect: detectSIF, read: readSIF},
	// METIS lists each edge at both ends, and its reader passes on only one.
	{name: "metis", title: "METIS", detect: detectMETIS, read: readMETIS, describe: describeMETIS, symmetry: scan.HalfMatrix},
	{name: "matrix", title: "a matrix", detect: detectMatrix, read: readMatrix, describe: describeMatrix},
	{name: "graph-txt", title: "WebGraph ASCII", detect: detectGraphTxt, read: readGraphTxt, describe: describeGraphTxt},
	{name: "adjlist", title: "adjacency lists", detect: detectAdjlist, read: readAdjlist},
}

// maxDepth limits the nesting of GML lists and of XML elements.
const maxDepth = 64

// Error is damage that can't be skipped.
type Error struct {
	Line int64
	Err  error
}

// Error gives the message without the line.
func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

func damage(line int64, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

// Named returns the format that --format calls name.
func Named(name string) (Format, bool) {
	if at := slices.IndexFunc(formats, func(f Format) bool { return f.name == name }); at >= 0 && name != "" {
		return formats[at], true
	}
	return Format{}, false
}

// Names lists the formats in alphabetical order.
func Names() (names []string) {
	for _, format := range formats {
		if format.read != nil {
			names = append(names, format.name)
		}
	}
	slices.Sort(names)
	return names
}

func (o Options) weighted() bool { return o.Weight != "" }

// checkUnnamedWeight accepts the names that stand for a format's only weight.
func (o Options) checkUnnamedWeight(format string) error {
	switch strings.ToLower(o.Weight) {
	case "", "weight", "value", "3":
		return nil
	}
	return fmt.Errorf("%s has one weight and none called %q (use --weight weight)", format, o.Weight)
}

func (o Options) checkNoWeight(file string) error {
	if o.weighted() {
		return fmt.Errorf("%s has no edge weights (leave out --weight)", file)
	}
	return nil
}
