package sniff

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

// The places in a Picks array.
const (
	SourceColumn = iota
	TargetColumn
	WeightColumn
)

// Picks holds the positions of the source, the target and the weight. The weight's is -1 if there is none.
type Picks [3]int

// FlagNames holds the flag for each place in a Picks array.
var FlagNames = [3]string{"--source", "--target", "--weight"}

var (
	// endNames match the usual names of the source and of the target.
	endNames = [2]lazyregexp.Regexp{
		endName(`src|source|from|origin|follower`, "1"),
		endName(`dst|dest|destination|target|tgt|trg|to|followee|followed|neighbou?r|outlink|successor`, "2"),
	}
	// extraName matches columns that are surely no ids.
	extraName = lazyregexp.New(`^(|index|unnamed\d+|indexlevel\d+|weights?|w|count|value|score|rating|time|timestamp|ts|date|label|type)$`)
)

func endName(stems, digit string) lazyregexp.Regexp {
	const thing = `(node|vertex|url|uri|host|domain|page|user|account|article)?`
	return lazyregexp.New(`^(` + thing + `(id)?(` + stems + `)` + thing + `(id|name)?s?|(id|node|vertex|user|numericid|nodeid|userid)` + digit + `(id)?)$`)
}

func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// usual returns the positions of the names that usually stand for the given end.
func usual(names []string, end int) []int {
	var found []int
	for i, name := range names {
		if len(name) < 100 && endNames[end].MatchString(simplify(name[strings.LastIndexByte(name, '.')+1:])) {
			found = append(found, i)
		}
	}
	return found
}

// Find returns the position that a flag names, or -1. A column that is really called "2" wins over the second.
func Find(names []string, flag string) int {
	if at := slices.Index(names, flag); at >= 0 {
		return at
	}
	position, err := strconv.Atoi(flag)
	exists := names == nil || position <= len(names)
	if err == nil && position >= 1 && exists {
		return position - 1
	}
	return FindName(names, flag)
}

// FindName returns the position of a name, in another letter case if need be, or -1.
func FindName(names []string, wanted string) int {
	if at := slices.Index(names, wanted); at >= 0 {
		return at
	}
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}

// Choose picks the columns from the flags, else by their usual names, else by elimination. Names is nil if the
// file has no header.
func Choose(names []string, o Given) (Picks, error) {
	p := Picks{-1, -1, -1}
	for i, flag := range o.ColumnFlags() {
		if flag == "" {
			continue
		}
		p[i] = Find(names, flag)
		if p[i] < 0 && names == nil {
			return p, fmt.Errorf("no header, so no column %q for %s (give its position, or use --header yes)", flag, FlagNames[i])
		} else if p[i] < 0 {
			return p, fmt.Errorf("no column %q for %s among %s", flag, FlagNames[i], cell.QuoteAll(names))
		}
	}
	for end := range 2 {
		found := slices.DeleteFunc(usual(names, end), func(at int) bool { return slices.Contains(p[:], at) })
		if p[end] >= 0 || len(found) == 0 {
			continue
		}
		if len(found) > 1 {
			return p, fmt.Errorf("both %q and %q could be meant (choose with %s)", names[found[0]], names[found[1]], FlagNames[end])
		}
		p[end] = found[0]
	}
	if p[SourceColumn] < 0 && p[TargetColumn] < 0 {
		if ends, found := pairedNames(names, p[WeightColumn]); found {
			return Picks{ends[0], ends[1], p[WeightColumn]}, nil
		}
	}
	var spare []int
	for at := range max(len(names), 3) {
		if slices.Contains(p[:], at) {
			continue
		}
		mayHoldIDs := at < len(names) && !extraName.MatchString(simplify(names[at]))
		if names == nil || mayHoldIDs {
			spare = append(spare, at)
		}
	}
	if open := min(-min(p[0], 0), 1) + min(-min(p[1], 0), 1); open > 0 && names != nil && len(spare) != open {
		if ends, found := twoKindsAmong(names, spare); found && open == 2 {
			return Picks{ends[0], ends[1], p[WeightColumn]}, nil
		}
		return p, fmt.Errorf("can't tell the source and target columns among %s (name them with --source and --target)", cell.QuoteAll(names))
	}
	for end := range 2 {
		if p[end] < 0 {
			p[end], spare = spare[0], spare[1:]
		}
	}
	if p[0] == p[1] {
		return p, fmt.Errorf("--source and --target are both column %d", p[0]+1)
	}
	return p, nil
}

// Describe says which columns are read.
func (p Picks) Describe(names []string) string {
	name := func(at int) string {
		if at < len(names) {
			return cell.Quote(names[at])
		}
		return strconv.Itoa(at + 1)
	}
	text := "columns " + name(p[0]) + " → " + name(p[1])
	if p[WeightColumn] >= 0 {
		text += ", weight " + name(p[WeightColumn])
	}
	return text
}
