package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// backend is a kind of store. Names are whole paths, and errors begin with the name. A missing file is
// fs.ErrNotExist.
//
// A change takes a precondition: the version that the file must have, absent or anyVersion. Only a lease sets one.
type backend interface {
	stat(ctx context.Context, name string) (Entry, error)
	// list returns, in any order, the files whose paths begin with a prefix. A local prefix must be a folder.
	list(ctx context.Context, prefix string, deep bool) ([]Entry, error)
	// read opens a range of the entry's version or, if it has none, of the latest. It also returns the version.
	read(ctx context.Context, e Entry, offset, length int64) (io.ReadCloser, int64, error)
	write(ctx context.Context, name string, precondition int64, least safety, fill func(io.Writer) error) (Entry, error)
	// copy makes a file appear whole at a second path. With a precondition, from must also be the latest version.
	copy(ctx context.Context, from Entry, to string, precondition int64) error
	remove(ctx context.Context, name string, precondition int64) error
	close()
}

const (
	absent     = 0
	anyVersion = -1
	// toEnd is the length of a whole file.
	toEnd = -1
)

// safety is what a write withstands.
type safety int

const (
	// inPlace may leave a partial file after a crash.
	inPlace safety = iota
	// whole leaves the old file or the new one.
	whole
	// durable also outlasts a power cut.
	durable
)

var (
	errChanged      = errors.New("the file changed while it was being read")
	errPrecondition = errors.New("another run changed it")
)

// kind is a row of kinds.
type kind struct {
	connect func(context.Context) (backend, error)
	// lock takes the lock at a path in a folder, and returns what releases it.
	lock func(ctx context.Context, s *Store, dir, path string) (func(context.Context), error)
}

// kinds lists the stores by the scheme that their paths begin with.
func kinds() map[string]kind {
	return map[string]kind{
		"":        {connectLocal, lockFile},
		gcsScheme: {connectGCS, takeLease},
	}
}

// SchemeError reports a path in a kind of store that pith doesn't serve. It leaves out the rest of the path, which
// may hold a password.
type SchemeError struct{ Scheme string }

func (e *SchemeError) Error() string {
	return fmt.Sprintf("pith can't use a path that begins with %s (give a local path, or one that begins with %s)", e.Scheme, gcsScheme)
}

// schemeOf returns a beginning such as "s3://", or nothing for a local path. One slash is enough, as in Hadoop's
// hdfs:/data, since nobody means a local folder "hdfs:" by that.
func schemeOf(name string) string {
	scheme, rest, found := strings.Cut(name, ":/")
	switch {
	case !found || scheme == "" || strings.Contains(scheme, "/"):
		return ""
	case strings.HasPrefix(rest, "/"):
		return scheme + "://"
	}
	return scheme + ":/"
}

// kindOf is the one place where a path chooses its store.
func kindOf(name string) (kind, error) {
	k, served := kinds()[schemeOf(name)]
	if !served {
		return kind{}, &SchemeError{schemeOf(name)}
	}
	return k, nil
}

// Check returns the SchemeError that a Store would return for one of the paths. It contacts nothing.
func Check(names ...string) error {
	for _, name := range names {
		if _, err := kindOf(name); err != nil {
			return err
		}
	}
	return nil
}

// backendOf connects to a path's store the first time that it is needed.
func (s *Store) backendOf(ctx context.Context, name string) (backend, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if b, connected := s.backends[schemeOf(name)]; connected {
		return b, nil
	}
	k, err := kindOf(name)
	if err != nil {
		return nil, err
	}
	b, err := k.connect(ctx)
	if err != nil {
		return nil, describe(name, err)
	}
	if s.backends == nil {
		s.backends = map[string]backend{}
	}
	s.backends[schemeOf(name)] = b
	return b, nil
}
