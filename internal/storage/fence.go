package storage

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
)

// A request can arrive long after its run has lost the lease, and a store can't make it depend on another object. So a
// change in a leased folder takes three steps: note the object's version, confirm the lease, and send the change
// on condition of that version. It can then only meet a version from before the takeover.
//
// "Doesn't exist" is no such condition, because it holds again once the new holder has removed the object. So an
// object is first created empty, and readers take that placeholder for absent. A copy needs none: it depends on the
// version of its source, which the new holder removes.

func isPlaceholder(e Entry) bool { return Remote(e.Path) && e.Size == 0 }

// statWritten is Stat, except that a placeholder doesn't exist.
func (s *Store) statWritten(ctx context.Context, name string) (Entry, error) {
	entry, err := s.Stat(ctx, name)
	if isPlaceholder(entry) {
		return Entry{}, describe(name, fs.ErrNotExist)
	}
	return entry, err
}

// versionOf returns the version of a file, or absent.
func (s *Store) versionOf(ctx context.Context, name string) (int64, error) {
	entry, err := s.Stat(ctx, name)
	if errors.Is(err, fs.ErrNotExist) {
		return absent, nil
	}
	return entry.Version, err
}

func (s *Store) confirmLeases(ctx context.Context, name string) error {
	for _, l := range s.leasesOver(name) {
		if err := l.confirm(ctx); err != nil {
			return err
		}
	}
	return nil
}

// fenced takes the three steps, or makes the change at once if no lease covers the file. It starts again if the
// precondition fails while the lease holds: then a former holder's last request has arrived, or this run's own without
// its reply.
func (s *Store) fenced(ctx context.Context, name string, change func(ctx context.Context, b backend, version int64) error) error {
	const attempts = 10
	b, err := s.backendOf(ctx, name)
	if err != nil {
		return err
	}
	if len(s.leasesOver(name)) == 0 {
		return change(ctx, b, anyVersion)
	}
	ctx, stop := s.UntilLost(ctx)
	defer stop()
	attempt := func() error {
		version, err := s.versionOf(ctx, name)
		if err != nil {
			return err
		}
		if err := s.confirmLeases(ctx, name); err != nil {
			return err
		}
		return change(ctx, b, version)
	}
	for range attempts {
		err = attempt()
		if !errors.Is(err, errPrecondition) {
			break
		}
	}
	return cmp.Or(s.Lost(), err)
}

func (s *Store) copyFenced(ctx context.Context, from Entry, to string) error {
	return s.fenced(ctx, to, func(ctx context.Context, b backend, version int64) error { return b.copy(ctx, from, to, version) })
}

// putPlaceholder empties or creates an object, confirms the lease again, and returns the new version.
func (s *Store) putPlaceholder(ctx context.Context, b backend, name string, version int64) (int64, error) {
	if version == anyVersion {
		return anyVersion, nil
	}
	placeholder, err := b.write(ctx, name, version, whole, Bytes(nil))
	if err != nil {
		return 0, err
	}
	return placeholder.Version, s.confirmLeases(ctx, name)
}

// commitFenced replaces a file in one step.
func (s *Store) commitFenced(ctx context.Context, name string, data []byte) error {
	return s.fenced(ctx, name, func(ctx context.Context, b backend, version int64) (err error) {
		if version == absent {
			version, err = s.putPlaceholder(ctx, b, name, absent)
		}
		if err != nil {
			return err
		}
		_, err = b.write(ctx, name, version, durable, Bytes(data))
		return err
	})
}

// streamFenced stores what fill writes, and calls it only once. A leased object is a placeholder meanwhile.
func (s *Store) streamFenced(ctx context.Context, name string, fill func(io.Writer) error) error {
	return s.fenced(ctx, name, func(ctx context.Context, b backend, version int64) error {
		version, err := s.putPlaceholder(ctx, b, name, version)
		if err != nil {
			return err
		}
		sent := new(watched)
		_, err = b.write(ctx, name, version, durable, func(w io.Writer) error {
			sent.w = w
			return fill(sent)
		})
		if !errors.Is(err, errPrecondition) {
			return err
		}
		// No former holder knows this version. So if the lease holds, the upload has arrived without its reply.
		stored, err := b.stat(ctx, name)
		if err == nil && stored.Size != sent.written {
			err = describe(name, errors.New("it changed while it was being written"))
		}
		return errors.Join(s.confirmLeases(ctx, name), err)
	})
}
