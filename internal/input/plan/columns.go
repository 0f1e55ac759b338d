package plan

import (
	"slices"
	"strconv"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// chooseColumns is sniff.Table.Choose, and also learns whether the ends are different kinds of thing.
func (f *File) chooseColumns(t sniff.Table, o sniff.Given) (_ sniff.Picks, err error) {
	var warning string
	f.Columns, f.Width = t.Names, t.Width
	f.Picked, warning, err = t.Choose(o)
	if warning != "" {
		f.Warn("%s", warning)
	}
	if err != nil || t.Names == nil {
		return f.Picked, err
	}
	source, target := t.Names[f.Picked[sniff.SourceColumn]], t.Names[f.Picked[sniff.TargetColumn]]
	both := cell.Quote(source) + " and " + cell.Quote(target)
	switch kinds := sniff.CompareKinds(source, target); {
	case kinds == sniff.DifferentKinds:
		f.TwoKinds = both + " name different things"
	case kinds == sniff.UnknownKinds && t.AreNumberedApart(f.Picked):
		f.TwoKinds = both + " are named and numbered differently"
	case kinds == sniff.UnknownKinds:
		f.Doubt = both + " may name different things"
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
// names it, or if it names an end that the file lacks.
func (f *File) ChooseWithFolders(t sniff.Table, o sniff.Given) (sniff.Picks, error) {
	names := t.Names
	f.Folders = nil
	keys, values := f.FolderColumns()
	all := slices.Clone(names)
	for at := 0; names == nil && at < t.Width; at++ {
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
		return f.chooseColumns(t, o)
	}
	f.Folders = cells
	f.Note("the names of the folders give the columns %s", cell.QuoteAll(all[cells.First:]))
	valuesOf := func(column int) []string {
		if column >= cells.First {
			return nil
		}
		return t.Values(column)
	}
	return f.chooseColumns(sniff.Table{Names: all, Values: valuesOf}, o)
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
