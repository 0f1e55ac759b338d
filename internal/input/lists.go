package input

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/storage"
)

// eachLine visits the lines of text files in any of the supported codings.
func eachLine(ctx context.Context, store *storage.Store, path string, visit func(line []byte) error) error {
	entries, err := expand(ctx, store, path, true)
	for i := 0; err == nil && i < len(entries); i++ {
		err = (&file{Entry: entries[i], name: entries[i].Path}).eachLine(ctx, store, visit)
	}
	return err
}

func (f *file) eachLine(ctx context.Context, store *storage.Store, visit func(line []byte) error) error {
	head, err := store.ReadRange(ctx, f.Entry, 0, min(f.Size, 16))
	if err != nil {
		return err
	}
	var t textSplit
	if t.Compression, err = compressionOf(head); err != nil {
		return f.errorf("%w", err)
	}
	if _, err := f.sample(ctx, store, &t, Options{}); err != nil {
		return err
	}
	r, err := t.open(ctx, store, f.Entry, 0)
	if err != nil {
		return err
	}
	defer r.Close()
	lines := bufio.NewScanner(r)
	lines.Buffer(make([]byte, 64<<10), MaxLine)
	lines.Split(func(data []byte, ended bool) (int, []byte, error) {
		if length := bytes.IndexByte(data, t.LineEnd) + 1; length > 0 {
			return length, data[:length], nil
		} else if ended && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	number := 1
	for ; err == nil && lines.Scan(); number++ {
		line := bytes.TrimSpace(trimLine(lines.Bytes()))
		if t.Encoding == "windows-1252" {
			line = decodeWindows(line)
		}
		if _, comment := commentMark(line, ""); len(line) > 0 && !comment {
			if err = visit(line); err != nil {
				number--
			}
		}
	}
	err = errors.Join(err, ctx.Err())
	if lines.Err() != nil {
		err = t.explain(lines.Err())
	}
	if err != nil {
		return fmt.Errorf("%s:%d: %w", f.name, number, err)
	}
	return nil
}

// Check returns an error if a path names no file, so that a mistake shows before the work and not after it.
func Check(ctx context.Context, store *storage.Store, path string) error {
	_, err := expand(ctx, store, path, true)
	return err
}

// ReadIDs reads a file of one id a line, folded like the edges' ids. An id may be quoted.
func ReadIDs(ctx context.Context, store *storage.Store, path, fold string) ([]string, error) {
	var list []string
	var splitter fieldSplitter
	err := eachLine(ctx, store, path, func(line []byte) error {
		fields, err := splitter.split(line, '\t')
		if err != nil || len(fields) == 0 {
			return err
		}
		id := string(fields[0])
		if fold != "" {
			id, err = Fold(id, fold)
		}
		list = append(list, id)
		return err
	})
	slices.Sort(list)
	return slices.Compact(list), err
}

// ReadNames streams a vertices table as Common Crawl has it: an id, a host with its labels reversed, and perhaps
// more columns. It fills in the hosts of the ids that are keys of wanted, and keeps nothing else.
func ReadNames(ctx context.Context, store *storage.Store, path string, wanted map[string]string) error {
	var splitter fieldSplitter
	return eachLine(ctx, store, path, func(line []byte) error {
		delimiter := byte(spaces)
		if at := bytes.IndexAny(line, "\t,;"); at >= 0 {
			delimiter = line[at]
		}
		fields, err := splitter.split(line, delimiter)
		if err != nil {
			return err
		}
		if len(fields) < 2 {
			return errors.New("expected an id and a name, found " + strconv.Itoa(len(fields)) + " columns")
		}
		known, ok := wanted[string(fields[0])]
		if !ok {
			return nil
		}
		name := strings.ToValidUTF8(string(fields[1]), "\uFFFD")
		if !strings.ContainsAny(name, "/ ") {
			labels := strings.Split(name, ".")
			slices.Reverse(labels)
			name = strings.Join(labels, ".")
		}
		if known != "" && known != name {
			return fmt.Errorf("the id %s has two names, %s and %s", quote(fields[0]), quote(known), quote(name))
		}
		wanted[string(fields[0])] = name
		return nil
	})
}
