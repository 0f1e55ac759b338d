package storage

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

var errChanged = errors.New("the file changed while it was being read")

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

func readFile(e Entry, offset, length int64) (io.ReadCloser, error) {
	file, err := os.Open(e.Path)
	if err != nil {
		return nil, describe(e.Path, err)
	}
	if e.Version != 0 {
		if info, err := file.Stat(); err != nil || entryOf(e.Path, info) != e {
			_ = file.Close()
			return nil, describe(e.Path, errChanged)
		}
	}
	return struct {
		io.Reader
		io.Closer
	}{io.NewSectionReader(file, offset, length), file}, nil
}

// watched remembers the first write error, so that it can be told from an error of the code that writes.
type watched struct {
	w       io.Writer
	written int64
	err     error
}

func (w *watched) Write(p []byte) (int, error) {
	n, err := w.w.Write(p)
	w.written += int64(n)
	if w.err == nil {
		w.err = err
	}
	return n, err
}

// fillBuffered runs fill and returns the bytes written.
func fillBuffered(name string, w io.Writer, fill func(io.Writer) error) (int64, error) {
	sink := &watched{w: w}
	buffer := bufio.NewWriterSize(sink, 64<<10)
	err := fill(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if sink.err != nil {
		err = describe(name, sink.err)
	}
	return sink.written, err
}

func writeFile(name string, durable bool, fill func(io.Writer) error) (Entry, error) {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return Entry{}, describe(filepath.Dir(name), err)
	}
	file, err := os.Create(name)
	if err != nil {
		return Entry{}, describe(name, err)
	}
	size, err := fillBuffered(name, file, fill)
	if err == nil && durable {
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

func replaceFile(name string, durable bool, fill func(io.Writer) error) error {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return describe(name, ErrFolder)
	} else if err == nil && !info.Mode().IsRegular() {
		return writeDevice(name, fill)
	}
	temporary := temporaryName(name)
	if _, err := writeFile(temporary, durable, fill); err != nil {
		return err
	}
	return describe(name, os.Rename(temporary, name))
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

func removeFile(name string) error { return describe(name, os.Remove(name)) }
