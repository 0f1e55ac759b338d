package files

import (
	"context"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/storage"
)

// anyFolders is the segment of a glob that stands for any number of folders.
const anyFolders = "**"

const wildcards = "*?["

func isGlob(name string) bool { return strings.ContainsAny(name, wildcards) }

func segments(name string) []string { return strings.Split(filepath.ToSlash(name), "/") }

// matches returns the files that match a glob, and the data files in the folders that do.
func matches(ctx context.Context, store *storage.Store, glob string) ([]storage.Entry, error) {
	pattern, listed, err := listForGlob(ctx, store, glob)
	if err != nil {
		return nil, err
	}
	recursive := slices.Contains(pattern, anyFolders)
	var entries []storage.Entry
	for _, entry := range listed {
		parts := segments(entry.Path)
		below, matched := matchPrefix(pattern, parts)
		walked := below
		if recursive {
			walked = parts
		}
		if err := checkNotTableLog(walked); err != nil {
			return nil, fmt.Errorf("%s: %w", glob, err)
		}
		if matched && !slices.ContainsFunc(below, hidden) {
			entries = append(entries, entry)
		}
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s: no file matches", glob)
	}
	return entries, nil
}

// matchPrefix reports whether a pattern matches a path or a folder above it, and returns the rest of the path. As in
// a shell, a wildcard passes over hidden names.
func matchPrefix(pattern, parts []string) (below []string, matched bool) {
	if len(pattern) == 0 {
		return parts, true
	}
	if len(parts) == 0 {
		return nil, false
	}
	if pattern[0] == anyFolders {
		below, matched = matchPrefix(pattern[1:], parts)
		if matched || hidden(parts[0]) {
			return below, matched
		}
		return matchPrefix(pattern, parts[1:])
	}
	fits, _ := path.Match(pattern[0], parts[0]) // listForGlob has checked the pattern
	passedOver := hidden(parts[0]) && !hidden(pattern[0])
	if !fits || passedOver {
		return nil, false
	}
	return matchPrefix(pattern[1:], parts[1:])
}

// listForGlob returns the segments of a glob, and some files among which are all that it matches. On GCS that takes
// one listing, which also gives their sizes.
func listForGlob(ctx context.Context, store *storage.Store, glob string) (pattern []string, listed []storage.Entry, err error) {
	pattern = segments(filepath.Clean(glob))
	if storage.Remote(glob) {
		pattern = segments(strings.TrimRight(glob, "/"))
	}
	for _, segment := range pattern {
		if _, err := path.Match(segment, ""); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", glob, err)
		}
	}
	if !storage.Remote(glob) {
		listed, err = listLocal(ctx, store, pattern)
		return pattern, listed, err
	}
	const bucketSegments = 3
	if slices.IndexFunc(pattern, isGlob) < bucketSegments {
		return nil, nil, fmt.Errorf("%s: a bucket's name can't hold a wildcard", glob)
	}
	listed, err = store.ListPrefix(ctx, glob[:strings.IndexAny(glob, wildcards)])
	return pattern, listed, err
}

// listLocal enters only the folders that match the pattern, as far as its first **.
func listLocal(ctx context.Context, store *storage.Store, pattern []string) ([]storage.Entry, error) {
	roots := strings.Join(pattern, "/")
	if at := slices.Index(pattern, anyFolders); at >= 0 {
		pattern = pattern[:at]
		roots = strings.Join(append(slices.Clone(pattern), "."), "/")
	}
	names, err := filepath.Glob(filepath.Clean(roots))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", roots, err)
	}
	var listed []storage.Entry
	for _, name := range names {
		if _, matched := matchPrefix(pattern, segments(name)); !matched {
			continue
		}
		entry, err := store.Stat(ctx, name)
		entries := []storage.Entry{entry}
		if errors.Is(err, storage.ErrFolder) {
			entries, err = store.List(ctx, name, true)
		}
		if err != nil {
			return nil, err
		}
		listed = append(listed, entries...)
	}
	return listed, nil
}
