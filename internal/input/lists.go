package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/input/text"
	"github.com/pithgraph/pith/internal/lazyregexp"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/plural"
	"github.com/pithgraph/pith/internal/storage"
)

// ReadIDs reads a file of one id a line, folded like the edges' ids. An id may be quoted.
func ReadIDs(ctx context.Context, store *storage.Store, path, fold string) ([]string, error) {
	listed, err := files.ListPlain(ctx, store, path)
	if err != nil {
		return nil, err
	}
	var list []string
	var splitter sniff.Splitter
	add := func(_ int64, line []byte) error {
		if !text.HoldsData(line) {
			return nil
		}
		fields, err := splitter.Split(line, sniff.Separator{Delimiter: '\t'})
		if err != nil || len(fields) == 0 {
			return err
		}
		id := string(fields[0])
		if fold != "" {
			id, err = cell.Fold(id, fold)
		}
		list = append(list, id)
		return err
	}
	for _, f := range listed {
		if err := text.EachLine(ctx, store, f, add); err != nil {
			return nil, err
		}
	}
	slices.Sort(list)
	return slices.Compact(list), nil
}

// Names come in two forms. A vertices table, as Common Crawl has it, holds an id, a host with its labels reversed,
// and perhaps more columns. A list of URLs, as WebGraph has it, holds the name of vertex n on line n, from 0.

var (
	urlsFile = lazyregexp.New(`\.urls(\.gz|\.zst|\.bz2)?$`)
	loneURL  = lazyregexp.New(`^[a-z]+://[^\t ,;]*$`)
	tableRow = lazyregexp.New(`^\d+[\t ,;]`)
)

// namesFile reads one file of names.
type namesFile struct {
	*files.File
	alone bool
	// wants tells whether to work out the name of an id, which take then gets.
	wants func(id []byte) bool
	take  func(id, name string) error
	// isList is decided by the first line.
	isList   bool
	splitter sniff.Splitter
	digits   []byte
}

// CheckNames returns the error that ReadNames would, so that it shows before the work and not after it. Of large
// files it reads only the first lines.
func CheckNames(ctx context.Context, store *storage.Store, path string) error {
	const mostBytes = 32 << 20
	return readNames(ctx, store, path, namesFile{wants: func([]byte) bool { return false }}, parallel.Cores(), mostBytes)
}

// ReadNames streams the names at a path. It fills in those of the ids that are keys of wanted, and keeps nothing else.
func ReadNames(ctx context.Context, store *storage.Store, path string, wanted map[string]string) error {
	wants := func(id []byte) bool {
		_, isWanted := wanted[string(id)]
		return isWanted
	}
	take := func(id, name string) error {
		if known := wanted[id]; known != "" && known != name {
			return fmt.Errorf("the id %s has two names, %s and %s", cell.Quote(id), cell.Quote(known), cell.Quote(name))
		}
		wanted[id] = name
		return nil
	}
	return readNames(ctx, store, path, namesFile{wants: wants, take: take}, 1, math.MaxInt64)
}

// EachName visits every name at a path.
func EachName(ctx context.Context, store *storage.Store, path string, visit func(id, name string) error) error {
	return readNames(ctx, store, path, namesFile{wants: func([]byte) bool { return true }, take: visit}, 1, math.MaxInt64)
}

// readNames reads only the first lines of files that together have more than mostBytes.
func readNames(ctx context.Context, store *storage.Store, path string, asked namesFile, workers int, mostBytes int64) error {
	const firstLines = 1000
	listed, err := files.ListPlain(ctx, store, path)
	if err != nil {
		return err
	}
	size := int64(0)
	for _, f := range listed {
		size += f.Size
	}
	return parallel.Each(ctx, workers, len(listed), func(_, i int) error {
		names := namesFile{File: listed[i], alone: len(listed) == 1, wants: asked.wants, take: asked.take}
		return scan.UnlessEnough(text.EachLine(ctx, store, listed[i], func(number int64, line []byte) error {
			if size > mostBytes && number > firstLines {
				return scan.ErrEnough
			}
			return names.read(number, line)
		}))
	})
}

func (f *namesFile) read(number int64, line []byte) error {
	if number == 1 {
		namedAsList := urlsFile.MatchString(f.Path) && !tableRow.Match(line)
		f.isList = namedAsList || loneURL.Match(line)
	}
	switch {
	case f.isList && !f.alone:
		return errors.New("a list of URLs numbers its vertices by line, so it must be the only file of --names")
	case f.isList:
		return f.readListed(number-1, line)
	case text.HoldsData(line):
		return f.readRow(line)
	}
	return nil
}

func (f *namesFile) readListed(id int64, name []byte) error {
	f.digits = strconv.AppendInt(f.digits[:0], id, 10)
	if !f.wants(f.digits) {
		return nil
	}
	return f.take(string(f.digits), strings.ToValidUTF8(string(name), "\uFFFD"))
}

func (f *namesFile) readRow(line []byte) error {
	delimiter := byte(sniff.Spaces)
	if at := bytes.IndexAny(line, "\t,;"); at >= 0 {
		delimiter = line[at]
	}
	fields, err := f.splitter.Split(line, sniff.Separator{Delimiter: delimiter})
	if err != nil {
		return err
	}
	if len(fields) < 2 {
		return fmt.Errorf("expected an id and a name, found %s (if line n names vertex n, from 0, end the file's name with .urls)", plural.Count(len(fields), "column"))
	}
	if !f.wants(fields[0]) {
		return nil
	}
	name := strings.ToValidUTF8(string(fields[1]), "\uFFFD")
	if !strings.ContainsAny(name, "/ ") {
		labels := strings.Split(name, ".")
		slices.Reverse(labels)
		name = strings.Join(labels, ".")
	}
	return f.take(string(fields[0]), name)
}
