package verify

import (
	"fmt"
	"path"
	"slices"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// checkCounts compares the counts of rows that a result claims with those of the engine's scan. Another form of the
// same graph may have other counts, so for that it only names those that differ.
func checkCounts(e *engine.Engine, claimed schemas.Input, reading schemas.Reading, verdict *Verdict) error {
	read := e.Input.Describe(reading)
	if skippedLinks(claimed, read) {
		claimed.SkippedRows, claimed.SelfLoops, claimed.NonWebRows = read.SkippedRows, read.SelfLoops, read.NonWebRows
	}
	counts := []struct {
		field         string
		claimed, read int64
	}{
		{"input.rows", claimed.Rows, read.Rows},
		{"input.self_loops", claimed.SelfLoops, read.SelfLoops},
		{"input.skipped_rows", claimed.SkippedRows, read.SkippedRows},
		{"input.excluded_rows", claimed.ExcludedRows, read.ExcludedRows},
		{"input.zero_weight_rows", claimed.ZeroWeightRows, read.ZeroWeightRows},
		{"input.filtered_rows", claimed.FilteredRows, read.FilteredRows},
		{"input.non_web_rows", claimed.NonWebRows, read.NonWebRows},
	}
	for _, count := range counts {
		if count.claimed == count.read {
			continue
		}
		if !isAnotherForm(claimed.Paths, read.Paths, e.Input.Source.WrittenByPith()) {
			return fmt.Errorf("%s is %d in the result, but %d in this input", count.field, count.claimed, count.read)
		}
		verdict.Unchecked = append(verdict.Unchecked, count.field)
		verdict.Unproved = append(verdict.Unproved,
			fmt.Sprintf("%s, which is %d in the result and %d in this other form of its input", count.field, count.claimed, count.read))
	}
	return nil
}

// skippedLinks reports whether the counts differ only as those of an earlier release do, which took relative links and
// links to no web host for bad rows.
func skippedLinks(claimed, read schemas.Input) bool {
	mayHaveSkipped := claimed.Reading.Fold != "" && claimed.Reading.OnBadRow == "skip" && claimed.NonWebRows == 0
	sameSum := claimed.SkippedRows+claimed.SelfLoops == read.SkippedRows+read.SelfLoops+read.NonWebRows
	return mayHaveSkipped && sameSum && claimed.SkippedRows > read.SkippedRows && claimed.SelfLoops <= read.SelfLoops
}

// isAnotherForm reports whether something shows that the given paths hold the stored ones in another form: they are
// other files, and either a table that pith wrote or files with other extensions. A result may be verified from any
// folder, so files go by their last names.
func isAnotherForm(stored, given []string, byPith bool) bool {
	if len(stored) == 0 {
		return byPith
	}
	if slices.Equal(distinct(stored, storage.Base), distinct(given, storage.Base)) {
		return false
	}
	extension := func(file string) string { return path.Ext(storage.Base(file)) }
	return byPith || !slices.Equal(distinct(stored, extension), distinct(given, extension))
}

// distinct returns the different parts that some paths have, in order.
func distinct(paths []string, part func(string) string) (parts []string) {
	for _, file := range paths {
		parts = append(parts, part(file))
	}
	slices.Sort(parts)
	return slices.Compact(parts)
}
