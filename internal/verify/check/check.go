// Package check verifies a result against its input. It calls no solver, and decides in integers.
//
// The input's rows and the rows of the result's tables become records, which meet in partitions. An edge has one
// partition and a vertex has one, so a hub needs no care, and ids are compared by their text. The steps alternate:
//
//	join     at the edges: merges repeats, matches the certificate and the listed edges, and asks about each end
//	answer   at the vertices: adds up loads and degrees, and replies with the vertex's group and layer
//	settle   at the edges: counts each edge into its group and layer, peels, and asks again
//
// The proofs are in proof.go for the densest subgraph, later.go for the groups after it, ratios.go for a directed
// one, and cores.go for cores.
//
// What a step sends depends only on the set of records that it got, so two attempts at it are interchangeable. Beam
// runs the steps with a shuffle between them, and InMemory runs them on one partition.
package check

import (
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
)

// Question is what the steps need to know of a result.
type Question struct {
	// Oriented tells that a row and its reverse are different edges, and Sum that repeated rows add up.
	Oriented bool `json:"Oriented"`
	Sum      bool `json:"Sum"`
	// Unlisted tells that the result has no table of edges.
	Unlisted bool `json:"Unlisted,omitempty"`
	// Scale is the number of units in a weight of 1.
	Scale int64 `json:"Scale"`
	// Density, in those units, is what no subgraph may exceed. It is nil if there is no such claim.
	Density *big.Rat `json:"Density,omitempty"`
	// Later, if set, holds each later group to a density of its own. Density is then the lowest of those.
	Later *Stages `json:"Later,omitempty"`
	// Interval, if set, takes the place of Density in a directed graph.
	Interval *Interval `json:"Interval,omitempty"`
	// Core, if set, is the least degree on each side of a core that must be whole.
	Core *[2]int64 `json:"Core,omitempty"`
	// Shells tells that the layers are those of core numbers, which must be proved.
	Shells bool `json:"Shells,omitempty"`
}

// CoreDegree returns the least degree that is above the density.
func (q Question) CoreDegree() int64 { return exact.Floor(q.Density) + 1 }

// Peels reports whether there is a proof, and so edges to cover.
func (q Question) Peels() bool {
	return q.Density != nil || q.Interval != nil || q.Core != nil || q.Shells
}

// LeastDegrees returns the degree on each side below which a vertex may take all its edges, unless it is pinned.
func (q Question) LeastDegrees() [2]int64 {
	switch {
	case q.Density != nil:
		return [2]int64{q.CoreDegree(), q.CoreDegree()}
	case q.Interval != nil:
		return q.Interval.LeastDegrees()
	case q.Core != nil:
		return *q.Core
	}
	return [2]int64{1, 1}
}

// OnlyPeeling returns the question for a series of steps that goes on with what an earlier one has left.
func (q Question) OnlyPeeling() Question {
	q.Later = nil
	return q
}

// recountSteps is the number of steps until the members' degrees have been compared.
const recountSteps = 4

// Steps returns the number of steps that a recount and some rounds of peeling take.
func (q Question) Steps(rounds int) int {
	if !q.Peels() {
		return recountSteps
	}
	return max(1+2*rounds, recountSteps+1)
}

// Step is one step on one partition.
type Step struct {
	Question
	// Number counts from 0. What the Last step sends can start another series of steps, with other partitions.
	Number int
	Last   bool
	// Part is the partition's number.
	Part int
	// Read visits the runs of records that have been sent to it.
	Read func(visit func(records []byte)) error
	Out  *Outbox
}

// Run takes the step.
func (s Step) Run() (Findings, error) {
	switch {
	case s.Number == 0:
		return s.join()
	case s.Number%2 == 1:
		return s.answer()
	case s.Number == 2 && s.Later != nil:
		return s.cover()
	}
	return s.settle()
}

// each visits the partition's records, and keeps for the next step those that take doesn't want.
func (s Step) each(take func(kind kind, fields *decoder) bool) error {
	return s.Read(func(records []byte) {
		var fields decoder
		for len(records) > 0 {
			var record []byte
			record, fields.data, records = nextRecord(records)
			if !take(fields.kind(), &fields) {
				s.Out.Put(s.Part, record)
			}
		}
	})
}
