package pipelines

import (
	"cmp"
	"strings"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

const defaultPrecision = 6

// graphKind says what graph the rows stand for.
type graphKind struct {
	directed, bipartite bool
	// split makes each source and each target a vertex of an undirected graph.
	split bool
}

// kindOf returns the graph that a question is about.
func kindOf(question *schemas.Result) graphKind {
	bipartiteUndirected := question.Bipartite && !question.Directed
	return graphKind{directed: question.Directed, bipartite: question.Bipartite, split: bipartiteUndirected || question.Parameters.MaxSkew == 1}
}

func isBipartite(r schemas.Reading) bool { return r.Bipartite != nil && *r.Bipartite }

// readOptions checks the reading parameters.
func readOptions(r schemas.Reading, where []string, kind graphKind) (input.Options, error) {
	o := input.Options{
		Source: r.Source, Target: r.Target, Weight: r.Weight, Comments: r.Comments, Fold: r.Fold, SkipLines: r.SkipLines, Multiline: r.Multiline,
		SkipBadRows: r.OnBadRow == "skip", KeepSelfLoops: r.SelfLoops == "keep", Precision: defaultPrecision, Where: where,
		Directed: kind.directed || kind.split, Bipartite: kind.bipartite, SplitSides: kind.split,
	}
	o.Format = unalias(r.Format, map[string]string{"csv": "text", "tsv": "text", "json": "jsonl"})
	o.Header = unalias(r.Header, map[string]string{"true": "yes", "false": "no", "none": "no"})
	o.Encoding = unalias(strings.ToLower(r.Encoding), map[string]string{
		"utf8": "utf-8", "utf16": "utf-16", "cp1252": "windows-1252", "latin1": "windows-1252", "latin-1": "windows-1252", "iso-8859-1": "windows-1252",
	})
	o.Delimiter = unalias(r.Delimiter, nil)
	if r.Format == "tsv" && o.Delimiter == "" {
		o.Delimiter = "tab"
	}
	if r.WeightPrecision != nil {
		o.Precision = *r.WeightPrecision
	}
	err := cmp.Or(
		oneOf("--duplicates", r.Duplicates, "merge", "sum"),
		oneOf("--self-loops", r.SelfLoops, "drop", "keep"),
		oneOf("--on-bad-row", r.OnBadRow, "fail", "skip"),
		oneOf("--fold", r.Fold, "host", "domain"),
		oneOf("--header", o.Header, "yes", "no"),
		oneOf("--format", o.Format, "parquet", "text", "jsonl", "mtx", "bvgraph"),
		oneOf("--encoding", o.Encoding, "utf-8", "utf-16", "utf-16le", "utf-16be", "windows-1252"),
	)
	_, delimiterKnown := input.Delimiter(o.Delimiter)
	switch {
	case err != nil:
		return o, err
	case o.Delimiter != "" && !delimiterKnown:
		return o, usagef("--delimiter %q isn't one character, or tab, comma, semicolon, pipe or space", r.Delimiter)
	case r.WeightPrecision != nil && r.Weight == "":
		return o, usagef("--weight-precision needs --weight")
	case o.Precision < 0 || o.Precision > 15:
		return o, usagef("--weight-precision must be from 0 to 15")
	case kind.bipartite && r.SelfLoops == "drop":
		return o, usagef("a bipartite graph has no self-loops to drop")
	case isBipartite(r) && !kind.bipartite:
		return o, usagef("--bipartite applies only to densest, cores and layers")
	case r.SkipLines < 0:
		return o, usagef("--skip-lines can't be negative")
	case r.Source != "" && r.Source == r.Target:
		return o, usagef("--source and --target name the same column")
	}
	if err := input.CheckConditions(where); err != nil {
		return o, &UsageError{err.Error()}
	}
	return o, nil
}

// unalias returns the usual spelling of a value. That of "auto" is empty.
func unalias(value string, aliases map[string]string) string {
	if value == "auto" {
		return ""
	}
	return cmp.Or(aliases[value], value)
}
