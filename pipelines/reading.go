package pipelines

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/schemas"
)

const defaultPrecision = 6

// graphKind says what graph the rows stand for.
type graphKind struct {
	question *question.Question
	// detects lets the input give the question two sides, unless the user has said either.
	detects bool
	// isTable tells that the rows are wanted as they are, and not as a graph to solve.
	isTable bool
}

// apply sets the options that follow from the kind.
func (k graphKind) apply(o input.Options) input.Options {
	o.Directed = k.question.Oriented()
	o.Bipartite = k.question.Bipartite
	o.SplitSides = k.question.Split()
	return o
}

// settler returns the one step at which the input has its say, which comes before anything is planned.
func (k graphKind) settler(ctx context.Context, o input.Options, reading schemas.Reading) func(input.Sides, *engine.Journal) (input.Options, error) {
	if !k.detects || reading.Bipartite != nil {
		return nil
	}
	return func(sides input.Sides, journal *engine.Journal) (input.Options, error) {
		if sides.TwoKinds == "" || k.question.Problem.OneSided {
			return k.apply(o), checkOneSide(sides, journal)
		}
		journal.Log.InfoContext(ctx, sides.TwoKinds+", so sources and targets are different vertices (use --bipartite=false for one set)")
		if reading.SelfLoops == "drop" {
			journal.Warn("a bipartite graph has no self-loops to drop, so the rows with equal ids stay")
		}
		*k.question = k.question.WithTwoSides()
		return k.apply(o), nil
	}
}

// checkOneSide objects if equal ids are read as one vertex against the evidence.
func checkOneSide(sides input.Sides, journal *engine.Journal) error {
	if sides.TwoKinds == "" && sides.Doubt == "" {
		return nil
	}
	shared, err := sides.ShareIDs()
	switch {
	case err != nil || !shared:
		return nil //nolint:nilerr // the run's own scan reports a bad row
	case sides.TwoKinds != "":
		return fmt.Errorf("%s, and this problem needs one set of vertices (if equal ids are one vertex, use --bipartite=false)", sides.TwoKinds)
	}
	journal.Warn(sides.Doubt + ", yet equal ids in the two columns are read as one vertex (settle it with --bipartite or --bipartite=false)")
	return nil
}

// readOptions checks the reading parameters.
func readOptions(r schemas.Reading, where []string) (input.Options, error) {
	o := input.Options{
		Source: r.Source, Target: r.Target, Weight: r.Weight, Comments: r.Comments, Fold: r.Fold, SkipLines: r.SkipLines, Multiline: r.Multiline,
		SkipBadRows: r.OnBadRow == "skip", KeepSelfLoops: r.SelfLoops == "keep", Precision: defaultPrecision, Where: where,
	}
	o.Format = unalias(r.Format, map[string]string{"csv": "text", "tsv": "text"})
	o.Header = unalias(r.Header, map[string]string{"true": "yes", "false": "no", "none": "no"})
	label := unalias(strings.ToLower(r.Encoding), nil)
	encoding, encodingKnown := input.Encoding(label)
	o.Encoding = encoding
	o.Delimiter = unalias(r.Delimiter, nil)
	if r.Format == "tsv" && o.Delimiter == "" {
		o.Delimiter = "tab"
	}
	o.Quote = unalias(r.Quote, nil)
	for null := range strings.FieldsFuncSeq(r.Null, func(c rune) bool { return c == '\n' }) {
		if null == "none" {
			o.AllAreIDs = true
		} else {
			o.Null = append(o.Null, null)
		}
	}
	if r.WeightPrecision != nil {
		o.Precision = *r.WeightPrecision
	}
	err := cmp.Or(
		question.OneOf("--duplicates", r.Duplicates, "merge", "sum"),
		question.OneOf("--self-loops", r.SelfLoops, "drop", "keep"),
		question.OneOf("--on-bad-row", r.OnBadRow, "fail", "skip"),
		question.OneOf("--fold", r.Fold, "host", "domain"),
		question.OneOf("--header", o.Header, "yes", "no"),
		question.OneOf("--format", o.Format, input.Formats()...),
	)
	switch {
	case err != nil:
		return o, usage(err)
	case label != "" && !encodingKnown:
		return o, usagef("--encoding %q isn't a name in the WHATWG encoding standard, such as utf-8, windows-1251 or shift_jis", r.Encoding)
	case o.Delimiter != "" && !input.IsDelimiter(o.Delimiter):
		return o, usagef("--delimiter %q isn't some punctuation, or tab, comma, semicolon, pipe or space, or several of those joined by +", r.Delimiter)
	case o.Quote != "" && o.Quote != "none" && (len(o.Quote) > 1 || !strings.Contains("\"'`~^$&*+/=?@!|:", o.Quote) || o.Quote == o.Delimiter):
		return o, usagef("--quote %q isn't none, or one mark such as \" or ' that is no delimiter", r.Quote)
	case r.WeightPrecision != nil && r.Weight == "" && !r.Discount:
		return o, usagef("--weight-precision needs --weight or --discount")
	case o.Precision < 0 || o.Precision > 15:
		return o, usagef("--weight-precision must be from 0 to 15")
	case question.Declared(r) && r.SelfLoops == "drop":
		return o, usagef("a bipartite graph has no self-loops to drop")
	case r.SkipLines < 0:
		return o, usagef("--skip-lines can't be negative")
	case r.Source != "" && r.Source == r.Target:
		return o, usagef("--source and --target name the same column")
	}
	if err := input.CheckConditions(where); err != nil {
		return o, usage(err)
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
