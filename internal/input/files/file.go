// Package files lists the inputs, whether files, folders, globs, archives or streams, and opens each as plain bytes.
// It leaves files out by their names alone, and parses none.
package files

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/storage"
)

// File is a stored file, or a member of an archive.
type File struct {
	storage.Entry
	// Name is the file as messages call it.
	Name string
	// Member is set for a file in an archive, and Group for one that wasn't named itself.
	Member *archive.Member
	Group  *Group
}

// Group is a folder, a glob or an archive.
type Group struct {
	Input             string
	IsArchive, IsGlob bool
}

// Errorf returns an error that begins with the file's name.
func (f *File) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.Name, fmt.Errorf(format, args...))
}

// OwnPath returns the path that tells the file's name.
func (f *File) OwnPath() string {
	if f.Member != nil {
		return f.Member.Name
	}
	return f.Path
}

// PlainName returns the file's own name, without the extension of its packing.
func (f *File) PlainName() string {
	name := storage.Base(f.OwnPath())
	if IsCompressedName(name) {
		return strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// TextSize returns the bytes that the file takes as it is stored, or would take outside its archive.
func (f *File) TextSize() int64 {
	if f.Member != nil {
		return f.Member.Size
	}
	return f.Size
}

// SharesStream reports whether two files are members of one compressed tar file.
func (f *File) SharesStream(other *File) bool {
	return f.Entry == other.Entry && f.Member != nil && other.Member != nil && f.Member.IsSequential()
}

// hiveNull is the value in the name of the folder for nulls.
const hiveNull = "__HIVE_DEFAULT_PARTITION__"

// FolderColumns returns the keys and values of the key=value folders above the file, from the innermost.
func (f *File) FolderColumns() (keys, values []string) {
	if isStream := f.Member == nil && f.Name != f.Path; isStream {
		return nil, nil
	}
	parts := segments(storage.Absolute(f.Name))
	for _, folder := range slices.Backward(parts[:len(parts)-1]) {
		key, value, found := strings.Cut(folder, "=")
		if !found || key == "" {
			continue
		}
		if value == hiveNull {
			value = ""
		}
		keys = append(keys, unescape(key))
		values = append(values, unescape(value))
	}
	return keys, values
}

// unescape leaves a name as it is if its % begins no escape, as in a folder that was named by hand.
func unescape(name string) string {
	if plain, err := url.PathUnescape(name); err == nil {
		return plain
	}
	return name
}

// Head returns the first bytes of the file, or of the member.
func (f *File) Head(ctx context.Context, store *storage.Store) ([]byte, error) {
	if f.Member == nil {
		return store.ReadRange(ctx, f.Entry, 0, min(f.Size, archive.HeadSize))
	}
	if f.Member.Unreadable != "" {
		return nil, f.Errorf("%s (unpack the archive first)", f.Member.Unreadable)
	}
	r, err := archive.Open(ctx, store, f.Entry, f.Member)
	if err != nil {
		return nil, f.Errorf("%w", err)
	}
	defer r.Close()
	head := make([]byte, archive.HeadSize)
	n, _, err := Fill(r, head)
	if err != nil {
		return nil, f.Errorf("%w", err)
	}
	return head[:n], nil
}

// Packing returns the file's coding, but for its encoding.
func (f *File) Packing(ctx context.Context, store *storage.Store) (Coding, error) {
	head, err := f.Head(ctx, store)
	if err != nil {
		return Coding{}, err
	}
	switch kind := archive.KindOf(head); {
	case kind == "7z" || kind == "rar":
		return Coding{}, f.Errorf("%s files aren't supported (unpack it, and name the folder)", kind)
	case f.Member != nil && archive.IsName(f.Name):
		return Coding{}, f.Errorf("an archive in an archive isn't supported (unpack the outer one)")
	case kind != "":
		return Coding{}, f.Errorf("a %s file, as xlsx and npz are too, can't be read here (unpack it, or save it as CSV)", kind)
	}
	return Coding{Compression: archive.CompressionOf(head), Member: f.Member}, nil
}

// IsCompressedName reports whether a name ends like that of a compressed file.
func IsCompressedName(path string) bool {
	return slices.Contains([]string{".gz", ".zst", ".bz2", ".xz", ".lz4"}, filepath.Ext(path))
}
