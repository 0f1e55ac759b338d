package sniff

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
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

// Table is what the choice of the columns goes by.
type Table struct {
	// Names is nil if the table has no header. Width counts its columns then.
	Names []string
	Width int
	// Values, unless nil, returns a column's values in the first rows, or none if it doesn't know them.
	Values func(column int) []string
}

// TableOf returns the table of some rows.
func TableOf(names []string, rows []Line) Table {
	t := Table{Names: names}
	if len(rows) > 0 {
		t.Width = len(rows[0].Fields)
	}
	t.Values = func(column int) []string {
		values := make([]string, len(rows))
		for i, row := range rows {
			if column < len(row.Fields) {
				values[i] = row.Fields[column]
			}
		}
		return values
	}
	return t
}

func (t Table) profile(column int) *profile {
	if t.Values == nil {
		return profileOf(nil)
	}
	return profileOf(t.Values(column))
}

// Choose is Table.Choose by the names alone.
func Choose(names []string, o Given) (Picks, error) {
	p, _, err := Table{Names: names}.Choose(o)
	return p, err
}

// Choose picks the columns that the flags give, and guesses the other ends. It may warn of its guess.
func (t Table) Choose(o Given) (p Picks, warning string, err error) {
	p = Picks{-1, -1, -1}
	for i, flag := range o.ColumnFlags() {
		if flag == "" {
			continue
		}
		p[i] = Find(t.Names, flag)
		if p[i] < 0 && t.Names == nil {
			return p, "", fmt.Errorf("no header, so no column %q for %s (give its position, or use --header yes)", flag, FlagNames[i])
		} else if p[i] < 0 {
			return p, "", fmt.Errorf("no column %q for %s among %s", flag, FlagNames[i], cell.QuoteAll(t.Names))
		}
	}
	if p[SourceColumn] < 0 || p[TargetColumn] < 0 {
		ends, warning, err := (&guess{Table: t, given: p, profiles: map[int]*profile{}}).ends()
		return Picks{ends[0], ends[1], p[WeightColumn]}, warning, err
	}
	if p[SourceColumn] == p[TargetColumn] {
		err = fmt.Errorf("--source and --target are both column %d", p[SourceColumn]+1)
	}
	return p, "", err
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
