package storage

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// local is the file system. The kernel locks its folders, so it gets no preconditions.
type local struct{}

func connectLocal(context.Context) (backend, error) { return local{}, nil }

func (local) close() {}

func (local) stat(_ context.Context, name string) (Entry, error) { return statFile(name) }

func (local) list(_ context.Context, dir string, deep bool) ([]Entry, error) {
	return listFiles(dir, deep, 0)
}

func entryOf(name string, info fs.FileInfo) Entry {
	return Entry{Path: name, Size: info.Size(), Version: info.ModTime().UnixNano()}
}

func statFile(name string) (Entry, error) {
	info, err := os.Stat(name)
	if err == nil && info.IsDir() {
		err = ErrFolder
	}
	if err != nil {
		return Entry{}, describe(name, err)
	}
	return entryOf(name, info), nil
}

// listFiles follows symbolic links, which filepath.WalkDir would pass over without a word.
func listFiles(dir string, deep bool, depth int) ([]Entry, error) {
	if depth > 32 {
		return nil, describe(dir, errors.New("folders nest more than 32 deep; is there a loop of links?"))
	}
	children, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, describe(dir, err)
	}
	var entries []Entry
	for _, child := range children {
		name := filepath.Join(dir, child.Name())
		entry, err := statFile(name)
		switch {
		case err == nil:
			entries = append(entries, entry)
		case errors.Is(err, ErrFolder) && deep:
			below, err := listFiles(name, true, depth+1)
			if err != nil {
				return nil, err
			}
			entries = append(entries, below...)
		case errors.Is(err, ErrFolder): // a shallow listing passes over it
		case deep || !errors.Is(err, fs.ErrNotExist):
			return nil, err
		}
	}
	return entries, nil
}

func (local) read(_ context.Context, e Entry, offset, length int64) (io.ReadCloser, int64, error) {
	file, err := os.Open(e.Path)
	if err != nil {
		return nil, 0, describe(e.Path, err)
	}
	info, err := file.Stat()
	if err != nil || e.Version != 0 && entryOf(e.Path, info) != e {
		_ = file.Close()
		return nil, 0, describe(e.Path, errChanged)
	}
	if length == toEnd {
		length = info.Size()
	}
	return struct {
		io.Reader
		io.Closer
	}{io.NewSectionReader(file, offset, length), file}, entryOf(e.Path, info).Version, nil
}

func (local) write(_ context.Context, name string, _ int64, least safety, fill func(io.Writer) error) (Entry, error) {
	if least == inPlace {
		return writeFile(name, least, fill)
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return Entry{}, describe(name, ErrFolder)
	} else if err == nil && !info.Mode().IsRegular() {
		return Entry{Path: name}, writeDevice(name, fill)
	}
	written, err := writeFile(temporaryName(name), least, fill)
	if err != nil {
		return Entry{}, err
	}
	return Entry{Path: name, Size: written.Size}, describe(name, os.Rename(written.Path, name))
}

func writeFile(name string, least safety, fill func(io.Writer) error) (Entry, error) {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return Entry{}, describe(filepath.Dir(name), err)
	}
	file, err := os.Create(name)
	if err != nil {
		return Entry{}, describe(name, err)
	}
	size, err := fillBuffered(name, file, fill)
	if err == nil && least == durable {
		err = describe(name, file.Sync())
	}
	closeErr := file.Close()
	if err == nil {
		err = describe(name, closeErr)
	}
	if err != nil {
		_ = os.Remove(name) // the write's error is the one to report
	}
	return Entry{Path: name, Size: size}, err
}

func temporaryName(name string) string {
	return filepath.Join(filepath.Dir(name), "."+filepath.Base(name)+".pith-new")
}

// writeDevice writes to a pipe or a device, which a rename would destroy.
func writeDevice(name string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(name, os.O_WRONLY, 0)
	if err != nil {
		return describe(name, err)
	}
	_, err = fillBuffered(name, file, fill)
	return errors.Join(err, describe(name, file.Close()))
}

// copy makes a hard link where the file system has them.
func (l local) copy(ctx context.Context, from Entry, to string, _ int64) error {
	_ = os.Remove(to) // if it stays, the link fails and the write replaces it
	if os.Link(from.Path, to) == nil {
		return nil
	}
	r, _, err := l.read(ctx, from, 0, toEnd)
	if err != nil {
		return err
	}
	defer r.Close()
	_, err = l.write(ctx, to, anyVersion, durable, func(w io.Writer) error {
		_, err := io.Copy(w, r)
		return err
	})
	return err
}

func (local) remove(_ context.Context, name string, _ int64) error {
	return describe(name, os.Remove(name))
}

// lockFile takes the kernel's lock.
func lockFile(_ context.Context, _ *Store, dir, path string) (func(context.Context), error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, describe(dir, err)
	}
	for {
		file := flock.New(path)
		if locked, err := file.TryLock(); err != nil {
			return nil, describe(dir, err)
		} else if !locked {
			return nil, busy(dir)
		}
		// The last holder removes the file as it leaves, and a lock on a removed file guards nothing.
		held, err := file.Stat()
		if err != nil {
			_ = file.Unlock()
			return nil, describe(dir, err)
		}
		if named, err := os.Stat(path); err == nil && os.SameFile(held, named) {
			return func(context.Context) {
				_ = os.Remove(path)
				_ = file.Unlock()
			}, nil
		}
		_ = file.Unlock()
	}
}
