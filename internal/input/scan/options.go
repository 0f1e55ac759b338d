// Package scan is where readers put their rows. A Sink turns ids into keys, drops the rows that are no edges, keeps
// the tally, and passes the rest on in batches.
package scan

import (
	"math"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// Options says how to read. Empty strings ask for detection. docs/inputs.md describes the values.
type Options struct {
	Source        string `json:"Source"`
	Target        string `json:"Target"`
	Weight        string `json:"Weight"`
	Format        string `json:"Format"`
	Delimiter     string `json:"Delimiter"`
	Encoding      string `json:"Encoding"`
	Header        string `json:"Header"`
	Comments      string `json:"Comments"`
	Fold          string `json:"Fold"`
	SkipLines     int    `json:"SkipLines"`
	Multiline     bool   `json:"Multiline"`
	SkipBadRows   bool   `json:"SkipBadRows"`
	KeepSelfLoops bool   `json:"KeepSelfLoops"`
	// Directed tells that a row and its reverse are different edges.
	Directed bool `json:"Directed"`
	// Precision is the number of decimal places that weights keep.
	Precision int `json:"Precision"`
	// Bipartite tells that sources and targets are different kinds of thing, so that no row is a self-loop.
	Bipartite bool `json:"Bipartite,omitempty"`
	// SplitSides gives the rows their split ids, last of all. See ids.Split.
	SplitSides bool `json:"SplitSides,omitempty"`
	// Where lists the conditions that a row must meet, as the user wrote them.
	Where []string `json:"Where,omitempty"`
	// Quote is a character, or "none".
	Quote string `json:"Quote,omitempty"`
	// Null lists further spellings of a missing id. AllAreIDs tells that the usual ones, such as \N, are ids.
	Null      []string `json:"Null,omitempty"`
	AllAreIDs bool     `json:"AllAreIDs,omitempty"`
}

// Given returns the options that guide the guesses.
func (o Options) Given() sniff.Given {
	return sniff.Given{Source: o.Source, Target: o.Target, Weight: o.Weight, Delimiter: o.Delimiter, Header: o.Header, Comments: o.Comments, Quote: o.Quote}
}

// Scale returns the number of units in a weight of 1.
func (o Options) Scale() int64 {
	if o.Weight == "" {
		return 1
	}
	return int64(math.Pow10(o.Precision))
}

// Symmetry is why one stored row may stand for its reverse too.
type Symmetry int

// The reasons why a row may stand for both directions.
const (
	// CalledUndirected is the file's word that its edges have no direction.
	CalledUndirected Symmetry = iota
	// HalfMatrix is an entry of a symmetric matrix, of which the reader meets only one triangle.
	HalfMatrix
)

// Reverses reports whether such a row is also read reversed. An undirected edge between two sides is whole as it
// stands, and its reverse would put each end on the wrong side. The other half of a matrix is data either way.
func (o Options) Reverses(why Symmetry) bool {
	return o.Directed && (why == HalfMatrix || !o.Bipartite)
}

// Settings is what a scan needs besides the splits.
type Settings struct {
	Options Options   `json:"Options"`
	Keyer   ids.Keyer `json:"Keyer"`
	// Without lists the ids to leave out as sources and as targets.
	Without [2][]string `json:"Without"`
}
