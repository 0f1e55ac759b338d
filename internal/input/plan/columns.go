package plan

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// chooseColumns is sniff.Choose, and also learns from the names whether the ends are different kinds of thing.
func (f *File) chooseColumns(names []string, o sniff.Given) (_ sniff.Picks, err error) {
	f.Columns = names
	if f.Picked, err = sniff.Choose(names, o); err != nil || names == nil {
		return f.Picked, err
	}
	source, target := names[f.Picked[sniff.SourceColumn]], names[f.Picked[sniff.TargetColumn]]
	switch sniff.CompareKinds(source, target) {
	case sniff.DifferentKinds:
		f.TwoKinds = fmt.Sprintf("%s and %s name different things", cell.Quote(source), cell.Quote(target))
	case sniff.UnknownKinds:
		f.Doubt = fmt.Sprintf("%s and %s may name different things", cell.Quote(source), cell.Quote(target))
	}
	return f.Picked, nil
}

// Hive takes a partition's column out of the files, and puts it in the names of their folders.

// FolderCells are the columns that a file has only in its folders' names. They follow its own.
type FolderCells struct {
	// First is the position of the first of them.
	First  int      `json:"First"`
	Values []string `json:"Values"`
}

// Cell returns the value of a column, if it is one of the folders'.
func (c *FolderCells) Cell(at int) (value string, found bool) {
	if c == nil || at < c.First {
		return "", false
	}
	return c.Values[at-c.First], true
}

// namesKey reports whether a flag names one of the keys, and none of the file's own columns.
func namesKey(flag string, keys, names []string) bool {
	return flag != "" && sniff.FindName(keys, flag) >= 0 && sniff.Find(names, flag) < 0
}

// HeaderOptions returns the options by which to look for a header. A flag that names a folder's key is no sign of
// one, and a row that names one end is a header if a key names the other.
func (f *File) HeaderOptions(o sniff.Given, rows []sniff.Line) sniff.Given {
	keys, _ := f.FolderColumns()
	if len(keys) == 0 || len(rows) == 0 {
		return o
	}
	if o.Header == "" && sniff.NamesOneEnd(rows, keys, o) {
		o.Header = "yes"
	}
	for _, flag := range []*string{&o.Source, &o.Target, &o.Weight} {
		if namesKey(*flag, keys, rows[0].Fields) {
			*flag = ""
		}
	}
	return o
}

// ChooseWithFolders is chooseColumns among the file's columns and its folders' keys. A key takes part only if a flag
// names it, or if it names an end that the file lacks. Width counts the columns of a file that has no names.
func (f *File) ChooseWithFolders(names []string, width int, o sniff.Given) (sniff.Picks, error) {
	f.Folders = nil
	keys, values := f.FolderColumns()
	all := slices.Clone(names)
	for at := 0; names == nil && at < width; at++ {
		all = append(all, strconv.Itoa(at+1))
	}
	cells := &FolderCells{First: len(all)}
	take := func(key string) {
		all = append(all, key)
		cells.Values = append(cells.Values, values[sniff.FindName(keys, key)])
	}
	for _, flag := range o.ColumnFlags() {
		if namesKey(flag, keys, all) {
			take(flag)
		}
	}
	if names != nil && len(keys) > 0 {
		for _, key := range f.keysForEnds(all, keys, o) {
			take(key)
		}
	}
	if len(cells.Values) == 0 {
		return f.chooseColumns(names, o)
	}
	f.Folders = cells
	f.Note("the names of the folders give the columns %s", cell.QuoteAll(all[cells.First:]))
	return f.chooseColumns(all, o)
}

// keysForEnds returns the keys that name an end better than the file's own columns do.
func (f *File) keysForEnds(names, keys []string, o sniff.Given) []string {
	arePaired := func(names []string, p sniff.Picks) bool {
		pair := []string{names[p[sniff.SourceColumn]], names[p[sniff.TargetColumn]]}
		return sniff.IsNamed(pair, o) || sniff.SuggestsEnds(pair)
	}
	own, ownErr := sniff.Choose(names, o)
	if ownErr == nil && arePaired(names, own) {
		return nil
	}
	all := slices.Clone(names)
	for _, key := range keys {
		if sniff.FindName(all, key) < 0 {
			all = append(all, key)
		}
	}
	wider, err := sniff.Choose(all, o)
	if err != nil || !arePaired(all, wider) {
		return nil
	}
	var taken []string
	for end, at := range wider[:sniff.WeightColumn] {
		if at >= len(names) && o.ColumnFlags()[end] == "" {
			taken = append(taken, all[at])
		}
	}
	for _, at := range own[:sniff.WeightColumn] {
		isDisplaced := ownErr == nil && len(taken) > 0 && !slices.Contains(wider[:], at)
		if isDisplaced && sniff.NamesIDs(names[at]) {
			const format = "column %s is read as an end, though the folders' key %s may be meant (set --source and --target to be sure)"
			f.Warn(format, cell.Quote(names[at]), cell.Quote(taken[0]))
			return nil
		}
	}
	return taken
}
