package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	stagingName = ".pith-staging"
	outputLock  = ".pith-output.lock"
)

// Folder publishes a set of files so that they appear together or not at all.
//
// Files are written to a staging folder, the marker last. Then the staging folder and the real one are swapped in
// one step. Where that can't be done (an object store, or a folder that holds other files too), the old marker is removed,
// the files are moved, and the new marker comes last. A folder with its marker is thus always whole. If the moves
// are cut short, Locate finds the staged files and the next OpenFolder finishes the job.
type Folder struct {
	store *Store
	lock  *Lock
	dir   string
	// names lists every file that a publication may hold. The first is the marker.
	names   []string
	created bool
}

// OpenFolder locks a folder for publishing, which also shows early that it can be written.
func (s *Store) OpenFolder(ctx context.Context, dir string, names []string) (*Folder, error) {
	f := &Folder{store: s, dir: dir, names: names}
	if !Remote(dir) {
		_, err := os.Stat(dir)
		f.created = errors.Is(err, fs.ErrNotExist)
	}
	var err error
	if f.lock, err = s.Lock(ctx, dir, outputLock); err != nil {
		return nil, err
	}
	if err := f.recover(ctx); err != nil {
		f.lock.Release(ctx)
		return nil, err
	}
	return f, nil
}

// recover finishes the publication that an earlier run has committed, or drops what it has only staged.
func (f *Folder) recover(ctx context.Context) error {
	marker, err := f.lock.Read(ctx, f.stagedMarker())
	if err != nil {
		return err
	}
	if marker == nil {
		return errors.Join(f.clear(ctx, f.Staging()), f.checkOwned(ctx))
	}
	// The earlier run may have sent a request to copy or remove the marker. A new version makes that fail.
	if err := f.lock.Commit(ctx, f.stagedMarker(), marker); err != nil {
		return err
	}
	return f.move(ctx)
}

// checkOwned refuses a folder in which a publication would replace files that aren't part of an earlier one.
func (f *Folder) checkOwned(ctx context.Context) error {
	for i, name := range f.names {
		switch _, err := f.store.Stat(ctx, Join(f.dir, name)); {
		case err == nil && i == 0:
			return nil
		case err == nil:
			return fmt.Errorf("%s would be replaced, but is no part of an earlier result (choose another --output)", Join(f.dir, name))
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
	}
	return nil
}

// Locate returns the folder that holds the last whole publication: dir, or its staging folder.
func (s *Store) Locate(ctx context.Context, dir, marker string) (string, error) {
	_, err := s.Stat(ctx, Join(dir, marker))
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := s.statWritten(ctx, Join(Join(dir, stagingName), marker)); err == nil {
			return Join(dir, stagingName), nil
		}
	}
	return dir, err
}

// IsStaged reports whether a file lies in a staging folder.
func IsStaged(path string) bool { return strings.Contains(path, stagingName) }

// Staging returns the folder in which the added files can be read until Commit.
func (f *Folder) Staging() string { return Join(f.dir, stagingName) }

func (f *Folder) staged(name string) string { return Join(f.Staging(), name) }

// stagedMarker returns the name of the staged marker within the folder.
func (f *Folder) stagedMarker() string { return stagingName + "/" + f.names[0] }

// Add stages a file, which must not be empty.
func (f *Folder) Add(ctx context.Context, name string, fill func(io.Writer) error) error {
	return f.store.streamFenced(ctx, f.staged(name), fill)
}

// Commit publishes the staged files with the given marker.
func (f *Folder) Commit(ctx context.Context, marker []byte) error {
	if err := f.lock.Commit(ctx, f.stagedMarker(), marker); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx) // the new result is whole, so an interrupt should let it land
	if f.swap(ctx) {
		return nil
	}
	return f.move(ctx)
}

// swap exchanges the folder with its staging folder, and reports whether it could.
func (f *Folder) swap(ctx context.Context) bool {
	if Remote(f.dir) {
		return false
	}
	dir := Absolute(f.dir)
	info, err := os.Lstat(dir)
	here, _ := os.Stat(".")
	children, _ := os.ReadDir(dir)
	foreign := func(e fs.DirEntry) bool {
		return e.Name() != stagingName && e.Name() != outputLock && !slices.Contains(f.names, e.Name())
	}
	if err != nil || !info.IsDir() || os.SameFile(info, here) || slices.ContainsFunc(children, foreign) {
		return false
	}
	beside := filepath.Join(filepath.Dir(dir), "."+filepath.Base(dir)+stagingName)
	if f.clear(ctx, beside) != nil || os.Chmod(f.Staging(), info.Mode()) != nil || os.Rename(f.Staging(), beside) != nil {
		return false
	}
	// The link keeps the folder locked across the exchange.
	if os.Link(f.lock.path, filepath.Join(beside, outputLock)) != nil || exchange(beside, dir) != nil {
		_ = os.Remove(filepath.Join(beside, outputLock))
		_ = os.Rename(beside, f.Staging()) // if this fails, so does the move that follows
		return false
	}
	_ = f.clear(ctx, beside) // the next swap tries again
	return true
}

func (f *Folder) move(ctx context.Context) error {
	if err := f.store.Remove(ctx, Join(f.dir, f.names[0])); err != nil {
		return err
	}
	for _, name := range append(slices.Clone(f.names[1:]), f.names[0]) {
		from, to := f.staged(name), Join(f.dir, name)
		entry, err := f.store.statWritten(ctx, from)
		if errors.Is(err, fs.ErrNotExist) {
			err = f.store.Remove(ctx, to)
		} else if err == nil {
			err = f.store.copyFenced(ctx, entry, to)
		}
		if err != nil {
			return err
		}
	}
	return f.clear(ctx, f.Staging())
}

// clear removes a staging folder's own files, the marker first.
func (f *Folder) clear(ctx context.Context, dir string) error {
	for _, name := range f.names {
		if err := f.store.Remove(ctx, Join(dir, name)); err != nil {
			return err
		}
		if !Remote(dir) {
			_ = os.Remove(temporaryName(Join(dir, name)))
		}
	}
	if !Remote(dir) {
		_ = os.Remove(Join(dir, outputLock))
		_ = os.Remove(dir)
	}
	return nil
}

// Close drops whatever was staged but not committed, and unlocks the folder.
func (f *Folder) Close(ctx context.Context) {
	ctx = context.WithoutCancel(ctx)
	if _, err := f.store.statWritten(ctx, f.staged(f.names[0])); errors.Is(err, fs.ErrNotExist) {
		_ = f.clear(ctx, f.Staging()) // the next OpenFolder tries again
	}
	f.lock.Release(ctx)
	if f.created {
		_ = os.Remove(f.dir) // succeeds only if nothing was published
	}
}
