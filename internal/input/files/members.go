package files

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/storage"
)

// An archive is read like a folder. A member's file has the archive's Entry, and a name such as a.zip/net.edges.

// findArchive splits a name such as a.zip/net.edges into a stored archive and the path in it.
func findArchive(ctx context.Context, store *storage.Store, input string) (entry storage.Entry, inner string, found bool) {
	parts := segments(input)
	for i := range parts[:len(parts)-1] {
		if !archive.IsName(parts[i]) {
			continue
		}
		if entry, err := store.Stat(ctx, strings.Join(parts[:i+1], "/")); err == nil {
			return entry, strings.Trim(strings.Join(parts[i+1:], "/"), "/"), true
		}
	}
	return storage.Entry{}, "", false
}

// addFileOrMembers adds a file or, if it is an archive, its members.
func (l *lister) addFileOrMembers(f *File) error {
	err := l.addMembers(f, "")
	if errors.Is(err, archive.ErrNoArchive) {
		l.add(f)
		return nil
	}
	return err
}

// addMembers adds the data files of an archive that a name, a folder or a glob in it picks, or all of them.
func (l *lister) addMembers(packed *File, inner string) error {
	if strings.EqualFold(path.Ext(packed.Name), ".npz") {
		return packed.Errorf("NumPy's npz isn't supported (save the edges as CSV or Parquet)")
	}
	members, err := archive.List(l.ctx, l.store, packed.Entry)
	if err != nil {
		return packed.Errorf("%w", err)
	}
	byName := map[string]*archive.Member{}
	for i, m := range members { // as in unpacking, the last of one name wins
		byName[packed.Name+"/"+m.Name] = &members[i]
	}
	input := strings.TrimSuffix(packed.Name+"/"+inner, "/")
	entries := []storage.Entry{{Path: input}}
	var group *Group
	if byName[input] == nil {
		entries, err = pickMembers(packed.Name, members, inner)
		if err != nil {
			return fmt.Errorf("%s: %w", input, err)
		}
		entries = l.withoutOtherFiles(input, entries)
		if len(entries) == 0 {
			return fmt.Errorf("%s: it holds only documentation, and no data files (name a member to read it)", input)
		}
		group = &Group{Input: input, IsArchive: true, IsGlob: isGlob(inner)}
	}
	slices.SortFunc(entries, func(a, b storage.Entry) int { return cmp.Compare(byName[a.Path].Offset, byName[b.Path].Offset) })
	for _, entry := range entries {
		l.add(&File{Entry: packed.Entry, Name: entry.Path, Member: byName[entry.Path], Group: group})
	}
	return nil
}

func pickMembers(archiveName string, members []archive.Member, inner string) ([]storage.Entry, error) {
	var pattern, names []string
	if inner != "" {
		pattern = segments(inner)
	}
	var entries []storage.Entry
	for _, m := range members {
		parts := segments(m.Name)
		if err := checkNotTableLog(parts); err != nil {
			return nil, err
		}
		names = append(names, m.Name)
		below, matched := matchPrefix(pattern, parts)
		if matched && !slices.ContainsFunc(below, hidden) {
			entries = append(entries, storage.Entry{Path: archiveName + "/" + m.Name})
		}
	}
	switch {
	case len(entries) > 0:
		slices.SortFunc(entries, func(a, b storage.Entry) int { return strings.Compare(a.Path, b.Path) })
		return slices.Compact(entries), nil
	case inner == "":
		return nil, errors.New("the archive holds no data files")
	}
	return nil, fmt.Errorf("no such member among %s", SomeNames(names))
}
