package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/storage"
)

// list expands files, folders, globs and streams. A file that is named twice is read once.
func list(ctx context.Context, store *storage.Store, inputs []string, spool Spool) ([]*file, error) {
	var files []*file
	seen := map[string]bool{}
	for _, input := range inputs {
		if stream, isStream, err := spoolStream(input, spool); err != nil {
			return nil, err
		} else if isStream {
			files = append(files, stream)
			continue
		}
		entries, err := expand(ctx, store, input, true)
		if err != nil {
			return nil, err
		}
		for _, entry := range withoutCompanions(entries) {
			if base, ok := companionOf(entry.Path); ok {
				if graph, err := store.Stat(ctx, base+".graph"); err == nil {
					entry = graph
				}
			}
			if full := storage.Absolute(entry.Path); !seen[full] {
				seen[full] = true
				files = append(files, &file{Entry: entry, name: entry.Path})
			}
		}
	}
	if len(files) == 0 {
		return nil, errors.New("no input files")
	}
	return files, nil
}

func spoolStream(input string, spool Spool) (*file, bool, error) {
	stream, name := os.Stdin, "<stdin>"
	if input != "-" {
		if info, err := os.Stat(input); err != nil || info.IsDir() || info.Mode().IsRegular() {
			return nil, false, nil // not a stream; expand reports what is wrong with it
		}
		var err error
		if stream, err = os.Open(input); err != nil {
			return nil, true, err
		}
		defer stream.Close()
		name = input
	}
	entry, err := spool(stream)
	return &file{Entry: entry, name: name}, true, err
}

func expand(ctx context.Context, store *storage.Store, input string, glob bool) ([]storage.Entry, error) {
	entry, err := store.Stat(ctx, input)
	switch {
	case err == nil:
		return []storage.Entry{entry}, nil
	case errors.Is(err, storage.ErrFolder):
		return folder(ctx, store, input, fmt.Errorf("%s: the folder holds no data files", input))
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case glob && strings.ContainsAny(input, "*?["):
		return matches(ctx, store, input)
	}
	if graph, err := store.Stat(ctx, input+".graph"); err == nil { // WebGraph names a graph by its base
		return []storage.Entry{graph}, nil
	}
	return folder(ctx, store, input, err)
}

func matches(ctx context.Context, store *storage.Store, pattern string) ([]storage.Entry, error) {
	names, err := store.Glob(ctx, pattern)
	if err != nil {
		return nil, err
	}
	var entries []storage.Entry
	for _, name := range names {
		if hidden(storage.Base(name)) && !hidden(storage.Base(pattern)) {
			continue
		}
		more, err := expand(ctx, store, name, false)
		if err != nil {
			return nil, err
		}
		entries = append(entries, more...)
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s: no file matches", pattern)
	}
	return entries, nil
}

// hidden is the convention of Hadoop, Hive and Spark for files that hold no data, such as _SUCCESS.
func hidden(name string) bool {
	isMarker := strings.HasPrefix(name, "_") && !strings.Contains(name, "=")
	return isMarker || strings.HasPrefix(name, ".") || strings.HasSuffix(name, ".crc") || strings.HasSuffix(name, "_$folder$")
}

func folder(ctx context.Context, store *storage.Store, dir string, ifEmpty error) ([]storage.Entry, error) {
	all, err := store.List(ctx, dir, true)
	if err != nil {
		return nil, err
	}
	var entries []storage.Entry
	for _, entry := range all {
		below := strings.TrimPrefix(storage.Absolute(entry.Path), storage.Absolute(dir))
		parts := strings.Split(filepath.ToSlash(below), "/")
		if slices.Contains(parts, "_delta_log") || slices.Contains(parts, ".hoodie") {
			return nil, fmt.Errorf("%s: a Delta or Hudi table may hold files that are no longer part of it (export it as plain Parquet)", dir)
		}
		if !slices.ContainsFunc(parts, hidden) {
			entries = append(entries, entry)
		}
	}
	if len(entries) == 0 {
		return nil, ifEmpty
	}
	return entries, nil
}

func companionOf(path string) (base string, ok bool) {
	extension := filepath.Ext(path)
	return strings.TrimSuffix(path, extension), slices.Contains([]string{".properties", ".offsets", ".obl", ".ef"}, extension)
}

// withoutCompanions leaves out the files that belong to a BVGraph in the same list.
func withoutCompanions(entries []storage.Entry) []storage.Entry {
	paths := map[string]bool{}
	for _, entry := range entries {
		paths[entry.Path] = true
	}
	return slices.DeleteFunc(entries, func(entry storage.Entry) bool {
		base, ok := companionOf(entry.Path)
		return ok && paths[base+".graph"]
	})
}

// plan detects the format and cuts the file into splits.
func (f *file) plan(ctx context.Context, store *storage.Store, options Options) error {
	head, err := store.ReadRange(ctx, f.Entry, 0, min(f.Size, 16))
	if err != nil {
		return err
	}
	format := options.Format
	switch extension := filepath.Ext(f.Path); {
	case format != "":
	case bytes.HasPrefix(head, []byte("PAR1")) || bytes.HasPrefix(head, []byte("PARE")) || extension == ".parquet":
		format = "parquet"
	case extension == ".graph":
		format = "bvgraph"
	}
	loneParquet := format == "parquet" && f.alone
	switch {
	case format == "bvgraph":
		return f.planBVGraph(ctx, store, options)
	case f.Size == 0 && compressedName(f.Path):
		return f.errorf("a compressed file of 0 bytes is truncated")
	case f.Size == 0 && !loneParquet:
		f.warn("the file is empty")
		return nil
	case format == "parquet":
		return f.planParquet(ctx, store, options)
	}
	return f.planText(ctx, store, options, head)
}
