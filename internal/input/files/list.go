package files

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/storage"
)

// Spool stores a stream that can be read only once, such as standard input.
type Spool func(io.Reader) (storage.Entry, error)

// lister gathers the files of the inputs.
type lister struct {
	ctx   context.Context
	store *storage.Store
	files []*File
	notes []string
	seen  map[[2]string]bool
}

// List expands files, folders, globs, archives and streams, and notes what it leaves out. A file that is named twice
// is read once.
func List(ctx context.Context, store *storage.Store, inputs []string, spool Spool) (files []*File, notes []string, err error) {
	l := &lister{ctx: ctx, store: store, seen: map[[2]string]bool{}}
	for _, input := range inputs {
		if err := l.addInput(input, spool); err != nil {
			return nil, nil, err
		}
	}
	if len(l.files) == 0 {
		return nil, nil, errors.New("no input files")
	}
	return l.files, l.notes, nil
}

func (l *lister) add(f *File) {
	key := [2]string{storage.Absolute(f.Path)}
	if f.Member != nil {
		key[1] = f.Member.Name
	}
	if !l.seen[key] {
		l.seen[key] = true
		l.files = append(l.files, f)
	}
}

func (l *lister) addInput(input string, spool Spool) error {
	stream, isStream, err := spoolStream(input, spool)
	if err != nil {
		return err
	}
	if isStream {
		return l.addFileOrMembers(stream)
	}
	if packed, inner, found := findArchive(l.ctx, l.store, input); found {
		return l.addMembers(&File{Entry: packed, Name: packed.Path}, inner)
	}
	entries, err := expand(l.ctx, l.store, input)
	if err != nil {
		return err
	}
	isNamedItself := entries[0].Path == input || entries[0].Path == input+".graph"
	if !isNamedItself {
		return l.addGroup(input, entries)
	}
	entry := withGraphsForCompanions(l.ctx, l.store, entries)[0]
	return l.addFileOrMembers(&File{Entry: entry, Name: entry.Path})
}

// addGroup adds the files of a folder or a glob.
func (l *lister) addGroup(input string, entries []storage.Entry) error {
	if err := checkNotInTable(l.ctx, l.store, input, entries); err != nil {
		return err
	}
	if err := checkParts(l.ctx, l.store, entries); err != nil {
		return err
	}
	entries = l.withoutOtherFiles(input, withGraphsForCompanions(l.ctx, l.store, entries))
	isArchive := func(entry storage.Entry) bool { return archive.IsName(entry.Path) }
	firstArchive := slices.IndexFunc(entries, isArchive)
	group := &Group{Input: input}
	var documents []*File
	for _, entry := range entries {
		f := &File{Entry: entry, Name: entry.Path, Group: group}
		switch {
		case firstArchive < 0:
			l.add(f)
		case !isArchive(entry) && documentName.MatchString(entry.Path):
			documents = append(documents, f)
		case !isArchive(entry):
			const format = "%s: the archive %s lies beside other files, which may have come out of it (name the one or the others)"
			return fmt.Errorf(format, input, entries[firstArchive].Path)
		default:
			if err := l.addFileOrMembers(f); err != nil {
				return err
			}
		}
	}
	for _, f := range documents { // they are compared with the members
		f.Group = l.files[len(l.files)-1].Group
		l.add(f)
	}
	return nil
}

// withoutOtherFiles leaves out, with a note, the other forms of a WebGraph graph.
func (l *lister) withoutOtherFiles(input string, entries []storage.Entry) []storage.Entry {
	entries, otherForms := oneFormOfEachGraph(entries)
	if len(otherForms) > 0 {
		const format = "%s: the graph is read alone, without its transpose, other forms and tables of vertices: %s (name a file to read it)"
		l.notes = append(l.notes, fmt.Sprintf(format, input, SomeNames(otherForms)))
	}
	return entries
}

func spoolStream(input string, spool Spool) (*File, bool, error) {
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
	return &File{Entry: entry, Name: name}, true, err
}

// expand returns the files of a name, a folder or a glob. There is at least one.
func expand(ctx context.Context, store *storage.Store, input string) ([]storage.Entry, error) {
	entry, err := store.Stat(ctx, input)
	switch {
	case err == nil:
		return []storage.Entry{entry}, nil
	case errors.Is(err, storage.ErrFolder):
		return folder(ctx, store, input, fmt.Errorf("%s: the folder holds no data files", input))
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case isGlob(input):
		return matches(ctx, store, input)
	}
	if graph, err := store.Stat(ctx, input+".graph"); err == nil { // WebGraph names a graph by its base
		return []storage.Entry{graph}, nil
	}
	return folder(ctx, store, input, err)
}

// hidden is the convention of Hadoop, Hive and Spark for files that hold no data, such as _SUCCESS.
func hidden(name string) bool {
	isMarker := strings.HasPrefix(name, "_") && !strings.Contains(name, "=")
	return isMarker || strings.HasPrefix(name, ".") || strings.HasSuffix(name, ".crc") || strings.HasSuffix(name, "_$folder$")
}

// IsDataName reports whether a file of that name would be read with its folder.
func IsDataName(name string) bool { return !hidden(name) }

func folder(ctx context.Context, store *storage.Store, dir string, ifEmpty error) ([]storage.Entry, error) {
	all, err := store.List(ctx, dir, true)
	if err != nil {
		return nil, err
	}
	var entries []storage.Entry
	for _, entry := range all {
		below := strings.TrimPrefix(storage.Absolute(entry.Path), storage.Absolute(dir))
		parts := segments(below)
		if err := checkNotTableLog(parts); err != nil {
			return nil, fmt.Errorf("%s: %w", dir, err)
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

// ListPlain returns the files of --exclude or --names.
func ListPlain(ctx context.Context, store *storage.Store, path string) ([]*File, error) {
	if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		return nil, fmt.Errorf("%s: only the edges can come from a pipe (save it as a file)", path)
	}
	entries, err := expand(ctx, store, path)
	if err != nil {
		return nil, err
	}
	files := make([]*File, len(entries))
	for i, entry := range entries {
		files[i] = &File{Entry: entry, Name: entry.Path}
		if err := files[i].CheckNotPathList(); err != nil {
			return nil, err
		}
	}
	return files, nil
}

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
