// Package schemas defines what pith stores: the result, the Parquet tables and the checkpoint.
//
// Every format carries a version. Later releases read every earlier version, and may add fields.
package schemas

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// FormatVersion is the version of every format that this release writes.
const FormatVersion = 1

// The roles of a Member.
const (
	RoleMember = "member"
	RoleSource = "source"
	RoleTarget = "target"
)

// The parts that a Result may list as Omitted.
const (
	OmittedCertificate = "certificate"
	OmittedEdges       = "edges"
	// OmittedTotals stands for Subgraph.Inside and Member.TotalDegree.
	OmittedTotals = "totals"
)

// Result is the answer to one problem, as in result.json.
type Result struct {
	FormatVersion int `json:"format_version"`
	// Problem is "densest", "layers", "plex" or "cores".
	Problem   string `json:"problem"`
	Algorithm string `json:"algorithm"`
	// Approximate tells that the algorithm doesn't promise the optimum.
	Approximate bool `json:"approximate,omitempty"`
	// Exact is true only if every subgraph is proved to be the best.
	Exact    bool `json:"exact"`
	Directed bool `json:"directed"`
	// Bipartite tells that sources and targets are different kinds of thing.
	Bipartite bool `json:"bipartite,omitempty"`
	// Limit is set when a time or memory limit kept the algorithm from its usual answer.
	Limit      *Limit     `json:"limit,omitempty"`
	Parameters Parameters `json:"parameters"`
	Input      Input      `json:"input"`
	Passes     []Pass     `json:"passes"`
	Subgraphs  []Subgraph `json:"subgraphs"`
	// LaterCertificate describes LaterCertificateFile, if the result has one.
	LaterCertificate *LaterCertificate `json:"later_certificate,omitempty"`
	// Around is set if the groups were sought around given vertices. Exact then speaks only of that part of the graph.
	Around *Around `json:"around,omitempty"`
	// Cores is set by a full core decomposition.
	Cores *Cores `json:"cores,omitempty"`
	// Layers is the density decomposition, from the top. Subgraphs then holds the densest subgraph.
	Layers []Layer `json:"layers,omitzero"`
	// Time is when the run began. Runs lists those of up to 30 runs before it in its chain of warm starts, and its own.
	Time time.Time   `json:"time,omitzero"`
	Runs []time.Time `json:"runs,omitempty"`
	// Absent lists the groups of those runs that this one hasn't found. Absorbed lists those that are now part of another,
	// which get their ids back if they split off. They aren't recounted.
	Absent   []Absent `json:"absent,omitempty"`
	Absorbed []Absent `json:"absorbed,omitempty"`
	// Changes compares the subgraphs with those of the warm start.
	Changes  *Diff    `json:"changes,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Omitted lists the parts that a limit has kept out of the result's folder, such as OmittedEdges.
	Omitted []string `json:"omitted,omitempty"`
	Seconds float64  `json:"seconds"`
}

// Around describes the neighbourhood of some given vertices. A stored result lists it in NeighbourhoodFile.
type Around struct {
	// Vertices counts an id once in each of its roles.
	Vertices int64         `json:"vertices"`
	Edges    int64         `json:"edges"`
	Given    []GivenVertex `json:"given"`
}

// GivenVertex says what has become of one of them.
type GivenVertex struct {
	ID       string `json:"id"`
	InGraph  bool   `json:"in_graph"`
	InAnswer bool   `json:"in_answer"`
}

// LaterCertificate says how far the groups after the first are proved.
type LaterCertificate struct {
	// Groups is the number of leading groups that have a proof. It counts the first, whose proof is CertificateFile.
	Groups int `json:"groups,omitempty"`
	// Shares is the number of shares in the smallest unit of weight.
	Shares int64 `json:"shares,omitempty"`
}

// Limit tells what stopped a run early.
type Limit struct {
	// Kind is "memory", "time" or "interrupt".
	Kind string `json:"kind"`
	// Edges and Memory are a hand-off size and a budget in bytes at which the search could have gone on.
	// They are a lower bound on what an exact answer takes: a later group, or other passes, may need more.
	// Both are zero if it was the groups found so far that filled the budget.
	Edges  int64 `json:"edges,omitempty"`
	Memory int64 `json:"memory,omitempty"`
}

// Parameters records what was asked for. Fields that don't apply are zero.
type Parameters struct {
	Top        int     `json:"top,omitempty"`
	Epsilon    float64 `json:"epsilon,omitempty"`
	AtLeast    int     `json:"at_least,omitempty"`
	AtMost     int     `json:"at_most,omitempty"`
	Exactly    int     `json:"exactly,omitempty"`
	K          float64 `json:"k,omitempty"`
	L          float64 `json:"l,omitempty"`
	X          float64 `json:"x,omitempty"`
	Y          float64 `json:"y,omitempty"`
	Containing string  `json:"containing,omitempty"`
	MaxSkew    int     `json:"max_skew,omitempty"`
	MinDensity float64 `json:"min_density,omitempty"`
	// These give K, X, Y and MinDensity in full where a float has too few digits. The float is then rounded down.
	ExactK          json.Number `json:"exact_k,omitempty"`
	ExactX          json.Number `json:"exact_x,omitempty"`
	ExactY          json.Number `json:"exact_y,omitempty"`
	ExactMinDensity json.Number `json:"exact_min_density,omitempty"`
}

// Reading says how rows become edges. The zero value detects everything. docs/inputs.md lists the values.
type Reading struct {
	// Source, Target and Weight are columns, by name or by position from 1.
	Source string `json:"source,omitempty"`
	Target string `json:"target,omitempty"`
	Weight string `json:"weight,omitempty"`
	// WeightPrecision is the number of decimal places that weights keep. Nil means 6.
	WeightPrecision *int `json:"weight_precision,omitempty"`
	// Duplicates is "merge" (the default) or "sum".
	Duplicates string `json:"duplicates,omitempty"`
	// SelfLoops is "drop" (the default) or "keep".
	SelfLoops string `json:"self_loops,omitempty"`
	// OnBadRow is "fail" (the default) or "skip".
	OnBadRow  string `json:"on_bad_row,omitempty"`
	Format    string `json:"format,omitempty"`
	Delimiter string `json:"delimiter,omitempty"`
	Encoding  string `json:"encoding,omitempty"`
	Header    string `json:"header,omitempty"`
	Comments  string `json:"comments,omitempty"`
	SkipLines int    `json:"skip_lines,omitempty"`
	Multiline bool   `json:"multiline,omitempty"`
	// Quote is the character that quotes a field, or "none".
	Quote string `json:"quote,omitempty"`
	// Null holds further spellings of a missing id, one to a line. With the line "none", the usual spellings are ids.
	Null string `json:"null,omitempty"`
	// Fold is "host" or "domain".
	Fold string `json:"fold,omitempty"`
	// Bipartite says whether sources and targets are different kinds of thing, so that source 7 isn't target 7. Nil
	// leaves that to the input: its banner, its shape or the names of its columns.
	Bipartite *bool `json:"bipartite,omitempty"`
	// Discount divides each edge's weight by ln(5 + d), where d is the number of sources of its target or, in an
	// undirected graph, the higher number of neighbours of its ends.
	Discount bool `json:"discount,omitempty"`
}

// Input describes what was read.
type Input struct {
	Rows        int64 `json:"rows"`
	SelfLoops   int64 `json:"self_loops"`
	SkippedRows int64 `json:"skipped_rows"`
	// ExcludedRows touch an excluded id, and ZeroWeightRows weigh nothing. Neither kind is an edge.
	ExcludedRows   int64    `json:"excluded_rows,omitempty"`
	ZeroWeightRows int64    `json:"zero_weight_rows,omitempty"`
	Paths          []string `json:"paths,omitempty"`
	Reading        Reading  `json:"reading,omitzero"`
	// ExcludedIDs counts the ids that were left out. A stored result lists them in ExcludedFile.
	ExcludedIDs int `json:"excluded_ids,omitempty"`
	// Where lists the conditions on the rows, and FilteredRows counts those of Rows that failed one.
	Where        []string `json:"where,omitempty"`
	FilteredRows int64    `json:"filtered_rows,omitempty"`
	// NonWebRows counts those of Rows that folding left out, because an end such as mailto:a@b.org has no web host.
	NonWebRows int64 `json:"non_web_rows,omitempty"`
}

// Pass is one Beam pipeline, and what was left after it.
type Pass struct {
	Kind string `json:"kind"`
	// Before the rows are partitioned, Edges counts rows and Vertices counts used hash slots.
	Edges    int64 `json:"edges"`
	Vertices int64 `json:"vertices"`
	// Threshold is the density or size that the pass pruned by.
	Threshold float64 `json:"threshold"`
	Seconds   float64 `json:"seconds"`
	// Resumed tells that the pass came from a checkpoint.
	Resumed bool `json:"resumed,omitempty"`
}

// Subgraph is one group of vertices.
type Subgraph struct {
	Track
	Density float64 `json:"density"`
	// Score is set under a Parameters.MaxSkew. It is the density, less a penalty for sides that differ by more.
	Score float64 `json:"score,omitempty"`
	// UpperBound is proved. It bounds the density, or else the score, or for a plex the vertices.
	UpperBound float64 `json:"upper_bound"`
	Exact      bool    `json:"exact"`
	Edges      int64   `json:"edges"`
	// Weight is an exact decimal number.
	Weight json.Number `json:"weight"`
	// Vertices counts a vertex that is both a source and a target once, unless the graph is bipartite.
	Vertices int64 `json:"vertices"`
	Sources  int64 `json:"sources,omitempty"`
	Targets  int64 `json:"targets,omitempty"`
	// Inside is Edges as a share of all edges that touch a member in its role. It is 0 if it wasn't counted.
	Inside float64 `json:"inside,omitempty"`
	// CoreNumber is the smallest degree of an undirected core. X and Y are those of a directed one.
	CoreNumber json.Number `json:"core_number,omitempty"`
	X          json.Number `json:"x,omitempty"`
	Y          json.Number `json:"y,omitempty"`
	Cohesion   *Cohesion   `json:"cohesion,omitempty"`
	// MissingLinks lists the source and target of each link that a plex lacks: its link predictions.
	MissingLinks [][2]string `json:"missing_links,omitempty"`
	// Members is in order of role, then of falling degree. A stored result keeps them in MembersFile.
	Members []Member `json:"members,omitempty"`
	// Preview holds the first few members even when Members is left out.
	Preview []Member `json:"-"`
}

// Member is a vertex of a subgraph.
type Member struct {
	ID   string `json:"id"`
	Role string `json:"role"`
	// Degree is the weight of its edges inside the subgraph.
	Degree float64 `json:"degree"`
	// TotalDegree is the weight of its edges in the whole graph, in its role. It is 0 if it wasn't counted.
	TotalDegree float64 `json:"total_degree,omitempty"`
	// Name comes from a table of names, if one was given.
	Name string `json:"name,omitempty"`
}

// Cohesion holds the figures by which Gao et al. compare communities.
type Cohesion struct {
	// EdgeDensity is the share of the possible links that exist.
	EdgeDensity float64 `json:"edge_density"`
	// CMSIn and CMSOut are the mean Jaccard similarity of two members' incoming and outgoing neighbours.
	CMSIn  float64 `json:"cms_in"`
	CMSOut float64 `json:"cms_out"`
}

// Cores is the core decomposition, with the figures of Andersen and Chellapilla.
type Cores struct {
	// Profile lists every distinct core, from the whole graph to the highest core.
	Profile []Core `json:"profile"`
	Highest Core   `json:"highest"`
	Densest Core   `json:"densest"`
	// WStar is the smallest w whose core has a density below w, and KStar the size of that core. From that size
	// up, the peel order is within a third of the densest subgraph of exactly that size.
	WStar float64 `json:"w_star"`
	KStar int64   `json:"k_star"`
}

// Core is one k-core.
type Core struct {
	CoreNumber float64 `json:"core_number"`
	Vertices   int64   `json:"vertices"`
	Weight     float64 `json:"weight"`
	Density    float64 `json:"density"`
	// WorstR is the paper's worst R_k over the sizes from this core's up. At each of them, the peel order is
	// within WorstR/3 of the densest subgraph of that size. Where Beam did the peeling, only cores are compared.
	WorstR float64 `json:"worst_r_k"`
}

// Layer is the vertices of one density.
type Layer struct {
	Density float64 `json:"density"`
	// Weight is that of its edges within itself and into earlier layers, as an exact decimal number.
	Weight   json.Number `json:"weight"`
	Vertices int64       `json:"vertices"`
}

// ParseResult reads result.json of this or any earlier version.
func ParseResult(data []byte) (*Result, error) {
	var header struct {
		Version int `json:"format_version"`
	}
	if err := json.Unmarshal(data, &header); err != nil || header.Version < 1 {
		return nil, errors.New("not a pith result: it is no JSON with a format_version")
	}
	if header.Version > FormatVersion {
		return nil, newerVersion(header.Version)
	}
	result := new(Result)
	if err := json.Unmarshal(data, result); err != nil {
		return nil, fmt.Errorf("damaged result: %w", err)
	}
	// The first release didn't store this field. These were its approximate algorithms.
	if slices.Contains([]string{"greedy", "bahmani", "cp-approx", "core-approx", "dpheuris"}, result.Algorithm) {
		result.Approximate = true
	}
	if result.Omitted == nil {
		result.Omitted = omittedByWarnings(result.Warnings)
	}
	return result, nil
}

// omittedByWarnings reads the results of the first two releases, which said only in these words what they left out.
func omittedByWarnings(warnings []string) (omitted []string) {
	for _, warning := range warnings {
		switch warning {
		case "the answer's core doesn't fit the budget, so no certificate is saved",
			"--time-limit left no time for the certificate, so none is saved":
			omitted = append(omitted, OmittedCertificate)
		case "the groups have too many edges to write within --time-limit, so edges.parquet is left out":
			omitted = append(omitted, OmittedEdges)
		}
	}
	return omitted
}

func newerVersion(version any) error {
	return fmt.Errorf("format version %v is newer than this pith, which reads up to %d (upgrade pith)", version, FormatVersion)
}
