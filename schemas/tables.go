package schemas

import (
	"strconv"
	"time"
)

// VersionKey is the key of the format version in the metadata of every Parquet file that pith writes.
const VersionKey = "pith.format_version"

// The files of a result folder.
const (
	ResultFile      = "result.json"
	MembersFile     = "members.parquet"
	EdgesFile       = "edges.parquet"
	ReportFile      = "report.html"
	CertificateFile = "certificate.parquet"
	CoresFile       = "cores.parquet"
	LayersFile      = "layers.parquet"
	ExcludedFile    = "excluded.parquet"
	RatiosFile      = "ratios.parquet"
	RatioSharesFile = "ratio-shares.parquet"
	GroupsFile      = "groups.parquet"
	// RememberedFile lists the members of Result.Absent and Result.Absorbed.
	RememberedFile = "remembered.parquet"
	// NeighbourhoodFile lists the part of the graph that Result.Around describes.
	NeighbourhoodFile = "neighbourhood.parquet"
	// LaterCertificateFile proves the groups after the first.
	LaterCertificateFile = "later-certificate.parquet"
)

// CheckTableVersion refuses the value of VersionKey if this release can't read it. Other writers' files have none.
func CheckTableVersion(value string) error {
	if value == "" {
		return nil
	}
	if version, err := strconv.Atoi(value); err != nil || version > FormatVersion {
		return newerVersion(strconv.Quote(value))
	}
	return nil
}

// MemberRow is a row of MembersFile.
type MemberRow struct {
	// Subgraph is the index in Result.Subgraphs.
	Subgraph int32   `parquet:"subgraph"`
	ID       string  `parquet:"id"`
	Role     string  `parquet:"role,dict"`
	Degree   float64 `parquet:"degree"`
	Name     string  `parquet:"name,optional"`
	// TotalDegree is null if it wasn't counted.
	TotalDegree float64 `parquet:"total_degree,optional"`
	// GroupID is that of the subgraph's Track, and Time that of the result.
	GroupID string    `parquet:"group_id,optional,dict"`
	Time    time.Time `parquet:"time,optional,dict,timestamp(microsecond)"`
}

// EdgeRow is a row of EdgesFile. An undirected edge appears once.
type EdgeRow struct {
	Subgraph int32   `parquet:"subgraph"`
	Source   string  `parquet:"source"`
	Target   string  `parquet:"target"`
	Weight   float64 `parquet:"weight"`
}

// CoreRow is a row of CoresFile.
type CoreRow struct {
	ID         string  `parquet:"id"`
	CoreNumber float64 `parquet:"core_number"`
}

// LayerRow is a row of LayersFile.
type LayerRow struct {
	ID string `parquet:"id"`
	// Layer is the index in Result.Layers.
	Layer   int32   `parquet:"layer"`
	Density float64 `parquet:"density"`
}

// BipartiteCoreRow is a row of CoresFile for a bipartite graph.
type BipartiteCoreRow struct {
	CoreRow
	Role string `parquet:"role,dict"`
}

// BipartiteLayerRow is a row of LayersFile for a bipartite graph.
type BipartiteLayerRow struct {
	LayerRow
	Role string `parquet:"role,dict"`
}

// ExcludedRow is a row of ExcludedFile.
type ExcludedRow struct {
	ID string `parquet:"id"`
}

// NeighbourhoodRow is a row of NeighbourhoodFile.
type NeighbourhoodRow struct {
	ID   string `parquet:"id"`
	Role string `parquet:"role,dict"`
}

// CertificateRow is a row of CertificateFile. It splits an edge's weight between its ends, in the proportion
// of the two shares. If no vertex then holds more than some density, no subgraph of these edges is denser.
type CertificateRow struct {
	Source      string `parquet:"source"`
	Target      string `parquet:"target"`
	SourceShare int64  `parquet:"source_share"`
	TargetShare int64  `parquet:"target_share"`
}

// RatioRow is a row of RatiosFile, which with RatioSharesFile proves a directed optimum. It gives a price to each
// source and each target of the groups whose sources / targets lie between two fractions.
type RatioRow struct {
	LowSources  int64 `parquet:"low_sources"`
	LowTargets  int64 `parquet:"low_targets"`
	HighSources int64 `parquet:"high_sources"`
	HighTargets int64 `parquet:"high_targets"`
	SourcePrice int64 `parquet:"source_price"`
	TargetPrice int64 `parquet:"target_price"`
	// Scale is what a weight of 1 is worth in prices and shares or, with weights, one unit of their last decimal place.
	Scale int64 `parquet:"scale"`
}

// RatioShareRow is a row of RatioSharesFile. It gives the source's part of an edge, and the target holds the rest.
type RatioShareRow struct {
	// Interval is the index of a row of RatiosFile. The rows are in its order.
	Interval    int32  `parquet:"interval,dict"`
	Source      string `parquet:"source,dict"`
	Target      string `parquet:"target,dict"`
	SourceShare int64  `parquet:"source_share"`
}

// LaterCertificateRow is a row of LaterCertificateFile. It splits an edge in the proofs of Result.Subgraphs[Subgraph]
// and of the groups after it, until another row of the edge takes over or a group has removed one of its ends.
type LaterCertificateRow struct {
	Subgraph int32 `parquet:"subgraph"`
	CertificateRow
}
