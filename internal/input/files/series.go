package files

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
	"github.com/pithgraph/pith/internal/storage"
)

// The name of a part that convert writes tells how many parts its table has, and ends with a mark that only they
// share. So a table that lacks a part can't pass for a whole one.
var partName = lazyregexp.New(`^part-\d{5}-(of-(\d{5})-[a-z2-7]{8}\.parquet)$`)

// PartName returns the name of a part, counted from 0. The mark is eight characters of lower-case base 32.
func PartName(part, parts int, mark string) string {
	return fmt.Sprintf("part-%05d-of-%05d-%s.parquet", part, parts, mark)
}

// IsPartName reports whether PartName may have returned a name.
func IsPartName(name string) bool { return partName.MatchString(name) }

// partedTable is the parts of one folder that have one mark.
type partedTable struct {
	dir, suffix string
	parts       int
}

// countParts returns the tables among some files, in order, and how many parts of each are there.
func countParts(entries []storage.Entry) (tables []partedTable, found map[partedTable]int) {
	found = map[partedTable]int{}
	for _, entry := range entries {
		dir, name := splitPath(entry.Path)
		match := partName.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		parts, _ := strconv.Atoi(match[2]) // it is five digits
		table := partedTable{dir: dir, suffix: match[1], parts: parts}
		if found[table] == 0 {
			tables = append(tables, table)
		}
		found[table]++
	}
	return tables, found
}

// checkParts returns an error if some of the files are parts of a table whose folder lacks others. A glob may still
// pick a few parts of a whole table.
func checkParts(ctx context.Context, store *storage.Store, entries []storage.Entry) error {
	tables, picked := countParts(entries)
	for _, table := range tables {
		if picked[table] == table.parts {
			continue
		}
		stored, err := store.List(ctx, storage.Absolute(table.dir), false)
		if err != nil {
			return err
		}
		isOther := func(e storage.Entry) bool {
			return !IsPartName(storage.Base(e.Path)) || !strings.HasSuffix(e.Path, table.suffix)
		}
		if found := len(slices.DeleteFunc(stored, isOther)); found != table.parts {
			const format = "%spart-*-%s: only %d of the %d parts are there (convert again or, to read just these, name each)"
			return fmt.Errorf(format, table.dir, table.suffix, found, table.parts)
		}
	}
	return nil
}

var (
	// counterInName matches what differs between the names of a table's parts.
	counterInName = lazyregexp.New(`=[^/]*/|\bpart[-_][^/]*$|[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}|\d+`)
	// pieceName matches the names that split gives, and captures the prefix and the extension.
	pieceName = lazyregexp.New(`^(x|.*[-_.]|.*part|.*chunk)(?:[a-z]{2})(\.\w+)?$`)
	// numberedPiece matches those of split -d.
	numberedPiece = lazyregexp.New(`^x\d\d+$|\.(csv|tsv|txt)\.?\d\d+$`)
)

// Series is what the names of the parts of one table have in common.
type Series struct {
	pattern string
	// IsSplit tells that they are the pieces of one file.
	IsSplit bool
}

// SeriesOf returns the series of each path.
func SeriesOf(paths []string) map[string]Series {
	listed := map[string]bool{}
	for _, file := range paths {
		dir, name := splitPath(file)
		listed[dir+name] = true
	}
	all := map[string]Series{}
	for _, file := range paths {
		dir, name := splitPath(file)
		piece := pieceName.FindStringSubmatch(name)
		if piece != nil && listed[dir+piece[1]+"aa"+piece[2]] {
			all[file] = Series{pattern: dir + piece[1] + "*" + piece[2], IsSplit: true}
			continue
		}
		if IsCompressedName(name) {
			name = strings.TrimSuffix(name, path.Ext(name))
		}
		all[file] = Series{pattern: counterInName.ReplaceAllString(dir+name, "*"), IsSplit: numberedPiece.MatchString(name)}
	}
	return all
}

// SharedFolder returns the longest folder, with its last slash, that holds all the files.
func SharedFolder(paths []string) string {
	shared, _ := splitPath(paths[0])
	for _, file := range paths {
		dir, _ := splitPath(file)
		for !strings.HasPrefix(dir, shared) {
			shared, _ = splitPath(strings.TrimSuffix(shared, "/"))
		}
	}
	return shared
}
