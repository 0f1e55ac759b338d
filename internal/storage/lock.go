package storage

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// A GCS lease is renewed at every heartbeat, and counts as dead after several are missed.
const (
	heartbeat = 2 * time.Second
	patience  = 6 * heartbeat
)

// Lock gives one run the use of a folder. A local lock is the kernel's, and ends with its process. On GCS it
// is a lease that its holder keeps renewing.
type Lock struct {
	store *Store
	dir   string
	path  string
	file  *flock.Flock

	mu sync.Mutex
	// generations holds the last generation that this run saw of each object it guards.
	generations map[string]int64
	lost        error
	stop        func()
}

// Lock takes the lock of the given name in a folder, or fails if a live run has it.
func (s *Store) Lock(ctx context.Context, dir, name string) (*Lock, error) {
	l := &Lock{store: s, dir: dir, path: Join(dir, name), generations: map[string]int64{}}
	if Remote(dir) {
		return l, l.lease(ctx)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, describe(dir, err)
	}
	for {
		l.file = flock.New(l.path)
		if locked, err := l.file.TryLock(); err != nil {
			return nil, describe(dir, err)
		} else if !locked {
			return nil, l.busy()
		}
		// The last holder removes the file as it leaves, and a lock on a removed file guards nothing.
		held, err := l.file.Stat()
		if err != nil {
			_ = l.file.Unlock()
			return nil, describe(dir, err)
		}
		if named, err := os.Stat(l.path); err == nil && os.SameFile(held, named) {
			return l, nil
		}
		_ = l.file.Unlock()
	}
}

func (l *Lock) busy() error {
	return fmt.Errorf("%s is in use by another run (wait for it, or use another folder)", l.dir)
}

type leaseRecord struct {
	Version int    `json:"format_version"`
	Host    string `json:"host"`
	Process int    `json:"process"`
	Beat    string `json:"beat"`
}

func (l *Lock) lease(ctx context.Context) error {
	held, err := l.store.Stat(ctx, l.path)
	for deadline := time.Now().Add(patience); err == nil && time.Now().Before(deadline); {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(heartbeat / 4):
		}
		var now Entry
		if now, err = l.store.Stat(ctx, l.path); err == nil && now.Version != held.Version {
			return l.busy()
		}
		held = now
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	l.generations[l.path] = held.Version
	if err := l.renew(ctx); errors.Is(err, errPrecondition) {
		return l.busy()
	} else if err != nil {
		return err
	}
	quit := make(chan struct{})
	var beating sync.WaitGroup
	l.stop = func() { close(quit); beating.Wait() }
	beating.Go(func() {
		for {
			select {
			case <-quit:
				return
			case <-time.After(heartbeat):
				_ = l.renew(context.WithoutCancel(ctx)) // a lost lease is kept in l.lost, and stops the next commit
			}
		}
	})
	return nil
}

func (l *Lock) renew(ctx context.Context) error {
	host, _ := os.Hostname()
	data, _ := json.Marshal(leaseRecord{1, host, os.Getpid(), rand.Text()})
	return l.swap(ctx, l.path, data)
}

// swap replaces an object on condition that it is still as this run last saw it.
func (l *Lock) swap(ctx context.Context, name string, data []byte) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.lost != nil {
		return l.lost
	}
	generation := l.generations[name]
	entry, err := l.store.writeObject(ctx, name, &generation, Bytes(data))
	if errors.Is(err, errPrecondition) {
		// A retry fails its own precondition if the first try arrived but the reply didn't.
		if now, stored, readErr := l.store.readVersion(ctx, name); readErr == nil && bytes.Equal(stored, data) {
			entry, err = now, nil
		} else {
			l.lost = err
		}
	}
	if err == nil {
		l.generations[name] = entry.Version
	}
	return err
}

func (s *Store) readVersion(ctx context.Context, name string) (Entry, []byte, error) {
	entry, err := s.Stat(ctx, name)
	if err != nil {
		return Entry{}, nil, err
	}
	data, err := s.ReadRange(ctx, entry, 0, entry.Size)
	return entry, data, err
}

// Read returns a file of the folder that Commit will replace, or nil if there is none.
func (l *Lock) Read(ctx context.Context, name string) ([]byte, error) {
	entry, data, err := l.store.readVersion(ctx, Join(l.dir, name))
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.generations[Join(l.dir, name)] = entry.Version
	return data, err
}

// Commit replaces a file of the folder atomically. On GCS it fails if another run has written the file since
// Read, so a run that lost its lease can do no harm.
func (l *Lock) Commit(ctx context.Context, name string, data []byte) error {
	if Remote(l.dir) {
		return l.swap(ctx, Join(l.dir, name), data)
	}
	return replaceFile(filepath.Join(l.dir, name), true, Bytes(data))
}

// Check returns an error if another run has taken the lock over.
func (l *Lock) Check(ctx context.Context) error {
	if Remote(l.dir) {
		return l.renew(ctx)
	}
	return nil
}

// Release gives the lock up. A lock file that can't be removed does no harm.
func (l *Lock) Release(ctx context.Context) {
	if l.file != nil {
		_ = os.Remove(l.path)
		_ = l.file.Unlock()
		return
	}
	l.stop()
	if l.lost == nil {
		_ = l.store.Remove(ctx, l.path)
	}
}
