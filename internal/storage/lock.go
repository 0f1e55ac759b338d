package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
)

// Lock gives one run the use of a folder. A local lock is the kernel's, and ends with its process. Elsewhere it
// is a lease, which also guards what its Store writes and removes in the folder.
type Lock struct {
	store     *Store
	dir, path string
	release   func(context.Context)
}

// Lock takes the lock of the given name in a folder, or fails if a live run has it.
func (s *Store) Lock(ctx context.Context, dir, name string) (*Lock, error) {
	k, err := kindOf(dir)
	if err != nil {
		return nil, err
	}
	path := Join(dir, name)
	release, err := k.lock(ctx, s, dir, path)
	if err != nil {
		return nil, err
	}
	return &Lock{store: s, dir: dir, path: path, release: release}, nil
}

func busy(dir string) error {
	return fmt.Errorf("%s is in use by another run (wait for it, or use another folder)", dir)
}

// Read returns a file of the folder that Commit has written, or nil if there is none.
func (l *Lock) Read(ctx context.Context, name string) ([]byte, error) {
	data, entry, err := l.store.readLatest(ctx, Join(l.dir, name))
	if errors.Is(err, fs.ErrNotExist) || isPlaceholder(entry) {
		return nil, nil
	}
	return data, err
}

// Commit replaces a file of the folder atomically. It fails once the store has lost any lease, because the run's work
// has then been cut short.
func (l *Lock) Commit(ctx context.Context, name string, data []byte) error {
	if err := l.store.Lost(); err != nil {
		return err
	}
	return l.store.commitFenced(ctx, Join(l.dir, name), data)
}

// Check returns an error if another run has taken the lock over.
func (l *Lock) Check(ctx context.Context) error { return l.store.confirmLeases(ctx, l.path) }

// Release gives the lock up. A lock file that can't be removed does no harm.
func (l *Lock) Release(ctx context.Context) { l.release(ctx) }

// holding returns a context that ends, with the reason, when the store first loses a lease.
func (s *Store) holding() context.Context {
	s.watch.Do(func() { s.held, s.lose = context.WithCancelCause(context.Background()) })
	return s.held
}

// Lost returns why the store has lost a lease, or nil if it hasn't.
func (s *Store) Lost() error { return context.Cause(s.holding()) }

// UntilLost returns a context that also ends when the store loses a lease, even one that it has yet to take.
func (s *Store) UntilLost(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	forget := context.AfterFunc(s.holding(), func() { cancel(s.Lost()) })
	return ctx, func() {
		forget()
		cancel(nil)
	}
}
