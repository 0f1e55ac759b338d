package report

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/schemas"
)

// option is a flag that has shaped the answer, and what it did if the flag doesn't say.
type option struct{ Flag, Effect string }

// asked lists the options of a result's question.
func asked(r *schemas.Result) (options []option) {
	add := func(isSet bool, flag, effect string) {
		if isSet {
			options = append(options, option{flag, effect})
		}
	}
	value := func(flag, text string) { add(text != "" && text != "0", flag+" "+text, "") }
	decimal := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	p, in := r.Parameters, r.Input
	add(r.Directed && !r.Bipartite && r.Problem != "plex", "--directed", "")
	add(p.Top > 1, "--top "+strconv.Itoa(p.Top), "")
	value("--min-density", cmp.Or(p.ExactMinDensity.String(), decimal(p.MinDensity)))
	value("--max-skew", strconv.Itoa(p.MaxSkew))
	value("--at-least", strconv.Itoa(p.AtLeast))
	value("--at-most", strconv.Itoa(p.AtMost))
	value("--exactly", strconv.Itoa(p.Exactly))
	value("-k", cmp.Or(p.ExactK.String(), decimal(p.K)))
	value("-l", decimal(p.L))
	value("-x", cmp.Or(p.ExactX.String(), decimal(p.X)))
	value("-y", cmp.Or(p.ExactY.String(), decimal(p.Y)))
	add(p.Containing != "", "--containing "+p.Containing, "")
	value("--source", in.Reading.Source)
	value("--target", in.Reading.Target)
	value("--weight", in.Reading.Weight)
	value("--fold", in.Reading.Fold)
	add(in.Reading.Duplicates == "sum", "--duplicates sum", "")
	add(in.Reading.SelfLoops == "keep", "--self-loops keep", "")
	add(in.Reading.Discount, "--discount", "links to popular vertices weigh less")
	add(in.ExcludedIDs > 0, "--exclude", fmt.Sprintf("%s, in %s", plural.Count(in.ExcludedIDs, "id"), plural.Count(in.ExcludedRows, "row")))
	return options
}

// givenIDs is the ids given with --around that have met one fate.
type givenIDs struct {
	Fate string
	IDs  []string
	// More counts those that the header has no room for.
	More int
}

// givenByFate leaves out the fates that no id has met. It takes nil too.
func givenByFate(around *schemas.Around) (lists []givenIDs) {
	const mostShown = 50
	if around == nil {
		return nil
	}
	var inAnswer, outside, unknown []string
	for _, given := range around.Given {
		switch {
		case given.InAnswer:
			inAnswer = append(inAnswer, given.ID)
		case given.InGraph:
			outside = append(outside, given.ID)
		default:
			unknown = append(unknown, given.ID)
		}
	}
	add := func(fate string, ids []string) {
		if len(ids) > 0 {
			lists = append(lists, givenIDs{fate, head(ids, mostShown), max(len(ids)-mostShown, 0)})
		}
	}
	add("In the answer", inAnswer)
	add("Not in the answer", outside)
	add("Not in the graph", unknown)
	return lists
}
