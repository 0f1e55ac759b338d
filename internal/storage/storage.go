// Package storage reads and writes local files and gs:// objects through one set of calls.
//
// Each kind of store is a backend in a file of its own, and a row in backend.go. Locks, leases and publishing are built
// on that interface.
package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// Store gives access to files. The zero value is ready; it connects to a remote store when it first meets its paths.
type Store struct {
	mu sync.Mutex
	// backends holds the connections by their schemes.
	backends map[string]backend
	// leases lists those that have been taken and not released.
	leases []*lease
	// timing is zero except in tests.
	timing leaseTiming

	// watch sets held and lose: see holding.
	watch sync.Once
	held  context.Context
	lose  context.CancelCauseFunc
}

// Entry describes a file.
type Entry struct {
	Path string `json:"Path"`
	Size int64  `json:"Size"`
	// Version changes whenever the file does: its modification time, or its generation on GCS.
	Version int64 `json:"Version"`
}

// ErrFolder is returned by Stat for a local folder.
var ErrFolder = errors.New("is a folder")

// Remote reports whether a path begins with a scheme, and so names no local file.
func Remote(name string) bool { return schemeOf(name) != "" }

// Join appends a name to a folder.
func Join(dir, name string) string {
	if Remote(dir) {
		return strings.TrimSuffix(dir, "/") + "/" + name
	}
	return filepath.Join(dir, name)
}

// Base returns the last part of a path.
func Base(name string) string { return path.Base(filepath.ToSlash(name)) }

// Absolute returns a path that means the same from any working directory.
func Absolute(name string) string {
	if full, err := filepath.Abs(name); err == nil && !Remote(name) {
		return full
	}
	return name
}

// describe puts the path first and says it once.
func describe(name string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Close releases the connections.
func (s *Store) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, b := range s.backends {
		b.close()
	}
	s.backends = nil
}

// Stat describes one file.
func (s *Store) Stat(ctx context.Context, name string) (Entry, error) {
	b, err := s.backendOf(ctx, name)
	if err != nil {
		return Entry{}, err
	}
	return b.stat(ctx, name)
}

// List returns the files in a folder in order of their paths, with those in its sub-folders if deep is set.
// A missing folder is empty.
func (s *Store) List(ctx context.Context, dir string, deep bool) ([]Entry, error) {
	if Remote(dir) {
		dir = Join(dir, "")
	}
	return s.list(ctx, dir, deep)
}

// ListPrefix returns the remote objects whose paths begin with a prefix, in order.
func (s *Store) ListPrefix(ctx context.Context, prefix string) ([]Entry, error) {
	return s.list(ctx, prefix, true)
}

func (s *Store) list(ctx context.Context, prefix string, deep bool) ([]Entry, error) {
	b, err := s.backendOf(ctx, prefix)
	if err != nil {
		return nil, err
	}
	entries, err := b.list(ctx, prefix, deep)
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Path, b.Path) })
	return entries, err
}

// Read opens length bytes of a file from an offset. It fails if the file is no longer the entry's version; an
// entry without a version takes whatever is there.
func (s *Store) Read(ctx context.Context, e Entry, offset, length int64) (io.ReadCloser, error) {
	if length <= 0 {
		return io.NopCloser(strings.NewReader("")), nil
	}
	b, err := s.backendOf(ctx, e.Path)
	if err != nil {
		return nil, err
	}
	r, _, err := b.read(ctx, e, offset, length)
	if err != nil {
		return nil, err
	}
	return &counted{r, min(length, e.Size-offset)}, nil
}

// counted fails if a file ends before the size that it was known to have.
type counted struct {
	io.ReadCloser
	left int64
}

func (c *counted) Read(p []byte) (int, error) {
	n, err := c.ReadCloser.Read(p)
	c.left -= int64(n)
	if c.left > 0 && errors.Is(err, io.EOF) {
		err = errors.New("the file has been truncated")
	}
	return n, err
}

// ReadRange returns exactly length bytes from an offset.
func (s *Store) ReadRange(ctx context.Context, e Entry, offset, length int64) ([]byte, error) {
	r, err := s.Read(ctx, e, offset, length)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	data := make([]byte, length)
	_, err = io.ReadFull(r, data)
	return data, describe(e.Path, err)
}

// ReadAll returns a whole file.
func (s *Store) ReadAll(ctx context.Context, name string) ([]byte, error) {
	e, err := s.Stat(ctx, name)
	if err != nil {
		return nil, err
	}
	return s.ReadRange(ctx, e, 0, e.Size)
}

// readLatest returns a small file that may be changing, and the entry of the version that it has read.
func (s *Store) readLatest(ctx context.Context, name string) ([]byte, Entry, error) {
	b, err := s.backendOf(ctx, name)
	if err != nil {
		return nil, Entry{}, err
	}
	r, version, err := b.read(ctx, Entry{Path: name}, 0, toEnd)
	if err != nil {
		return nil, Entry{}, err
	}
	defer r.Close()
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, Entry{}, describe(name, err)
	}
	return data, Entry{Path: name, Size: int64(len(data)), Version: version}, nil
}

// ReaderAt reads a file by ranges, for libraries that want random access.
func (s *Store) ReaderAt(ctx context.Context, e Entry) io.ReaderAt { return rangeReader{ctx, s, e} }

type rangeReader struct {
	ctx   context.Context
	store *Store
	entry Entry
}

func (r rangeReader) ReadAt(p []byte, offset int64) (int, error) {
	data, err := r.store.ReadRange(r.ctx, r.entry, offset, max(0, min(int64(len(p)), r.entry.Size-offset)))
	if err != nil {
		return 0, err
	}
	if n := copy(p, data); n < len(p) {
		return n, io.EOF
	}
	return len(p), nil
}

// Write stores what fill writes under a name that nothing refers to yet. After a crash the file may be partial.
func (s *Store) Write(ctx context.Context, name string, fill func(io.Writer) error) (Entry, error) {
	return s.write(ctx, name, inPlace, fill)
}

// Put stores what fill writes, whole or not at all.
func (s *Store) Put(ctx context.Context, name string, fill func(io.Writer) error) error {
	_, err := s.write(ctx, name, whole, fill)
	return err
}

// Replace is Put for files that must also outlast a power cut.
func (s *Store) Replace(ctx context.Context, name string, fill func(io.Writer) error) error {
	_, err := s.write(ctx, name, durable, fill)
	return err
}

// write sets no precondition. So in a leased folder the name must be one that no other run uses, and the file is
// written only while the lease is current.
func (s *Store) write(ctx context.Context, name string, least safety, fill func(io.Writer) error) (Entry, error) {
	b, err := s.backendOf(ctx, name)
	if err != nil {
		return Entry{}, err
	}
	for _, l := range s.leasesOver(name) {
		if err := l.ensureCurrent(ctx); err != nil {
			return Entry{}, err
		}
	}
	ctx, stop := s.UntilLost(ctx)
	defer stop()
	entry, err := b.write(ctx, name, anyVersion, least, fill)
	return entry, cmp.Or(s.Lost(), err)
}

// Remove deletes a file. A missing one is no error.
func (s *Store) Remove(ctx context.Context, name string) error {
	err := s.fenced(ctx, name, func(ctx context.Context, b backend, version int64) error {
		if version == absent {
			return nil
		}
		return b.remove(ctx, name, version)
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
