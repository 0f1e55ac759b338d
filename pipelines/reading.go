package pipelines

import (
	"cmp"
	"strings"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/schemas"
)

const defaultPrecision = 6

// readOptions checks the reading parameters.
func readOptions(r schemas.Reading, directed bool) (input.Options, error) {
	o := input.Options{
		Source: r.Source, Target: r.Target, Weight: r.Weight, Comments: r.Comments, Fold: r.Fold, SkipLines: r.SkipLines, Multiline: r.Multiline,
		SkipBadRows: r.OnBadRow == "skip", KeepSelfLoops: r.SelfLoops == "keep", Directed: directed, Precision: defaultPrecision,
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
	case r.SkipLines < 0:
		return o, usagef("--skip-lines can't be negative")
	case r.Source != "" && r.Source == r.Target:
		return o, usagef("--source and --target name the same column")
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
