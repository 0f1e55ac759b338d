package schemas

import "time"

// The statuses of a group, against the warm start.
const (
	StatusNew = "new"
	// StatusReturned is for a group that was absent.
	StatusReturned = "returned"
	// StatusMerged is for a group that has taken in another, and StatusSplit for each part of one.
	StatusMerged = "merged"
	StatusSplit  = "split"
	StatusGrown  = "grown"
	StatusShrunk = "shrunk"
	// StatusChanged is for other members, and as many.
	StatusChanged = "changed"
	// StatusSame allows up to a twentieth of the members to have joined or left.
	StatusSame = "same"
	// StatusBelow is for an absent group that keeps at least half of its density, and StatusGone for any other.
	StatusBelow = "below"
	StatusGone  = "gone"
)

// Track is what follows a group from run to run.
type Track struct {
	// ID stays with the group through warm starts.
	ID     string `json:"id,omitempty"`
	Status string `json:"status,omitempty"`
	// FirstSeen is the Time of the run that first found it.
	FirstSeen time.Time `json:"first_seen,omitzero"`
	// Related lists the other ids in a merge or a split.
	Related []string `json:"related,omitempty"`
	// Reviewed tells that the id was listed as such, and that the group hasn't since gained a tenth of MarkedSize.
	Reviewed   bool  `json:"reviewed,omitempty"`
	MarkedSize int64 `json:"marked_size,omitempty"`
	// Sizes holds its number of members in the last so many of Result.Runs, with 0 where it was absent.
	Sizes []int64 `json:"sizes,omitempty"`
}

// Absent is a remembered group that isn't among a result's subgraphs. RememberedFile lists its members.
type Absent struct {
	Track
	// Density and Edges are those of its members in this run's graph.
	Density float64 `json:"density"`
	Edges   int64   `json:"edges"`
	// The others describe it as it was last found. If the weights have since been read in another way, LastDensity is an
	// estimate in the new terms.
	LastSeen    time.Time `json:"last_seen,omitzero"`
	LastDensity float64   `json:"last_density"`
	LastEdges   int64     `json:"last_edges"`
	Vertices    int64     `json:"vertices"`
	Sources     int64     `json:"sources,omitempty"`
	Targets     int64     `json:"targets,omitempty"`
}

// GroupRow is a row of GroupsFile: one of Result.Subgraphs or of Result.Absent.
type GroupRow struct {
	ID        string    `parquet:"id"`
	Time      time.Time `parquet:"time,timestamp(microsecond)"`
	Status    string    `parquet:"status,dict"`
	FirstSeen time.Time `parquet:"first_seen,optional,timestamp(microsecond)"`
	Reviewed  bool      `parquet:"reviewed"`
	Related   []string  `parquet:"related,list"`
	// Subgraph is the index in Result.Subgraphs, and null for an absent group.
	Subgraph *int32  `parquet:"subgraph,optional"`
	Density  float64 `parquet:"density"`
	Score    float64 `parquet:"score,optional"`
	Inside   float64 `parquet:"inside,optional"`
	Vertices int64   `parquet:"vertices"`
	Sources  int64   `parquet:"sources"`
	Targets  int64   `parquet:"targets"`
	Edges    int64   `parquet:"edges"`
}

// RememberedRow is a row of RememberedFile.
type RememberedRow struct {
	GroupID string `parquet:"group_id,dict"`
	ID      string `parquet:"id"`
	Role    string `parquet:"role,dict"`
	Name    string `parquet:"name,optional"`
}

// Diff lists what changed between two results.
type Diff struct {
	FormatVersion int      `json:"format_version"`
	Groups        []Change `json:"groups"`
}

// Change follows one group from the old result to the new.
type Change struct {
	// Status is "new", "gone", "grown", "shrunk", "changed" (other members, same size) or "same".
	Status string `json:"status"`
	// Old and New are the group's ranks from 1, or 0 where it is absent.
	Old        int      `json:"old"`
	New        int      `json:"new"`
	OldSize    int      `json:"old_size"`
	NewSize    int      `json:"new_size"`
	OldDensity float64  `json:"old_density"`
	NewDensity float64  `json:"new_density"`
	Joined     []Member `json:"joined"`
	Left       []Member `json:"left"`
	// These are those of the group's Track in the new result. GroupStatus is finer than Status, and knows earlier runs.
	ID          string   `json:"id,omitempty"`
	GroupStatus string   `json:"group_status,omitempty"`
	Related     []string `json:"related,omitempty"`
	Reviewed    bool     `json:"reviewed,omitempty"`
}
