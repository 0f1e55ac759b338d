package storage

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
)

// leaseTiming is the pace of a lease. Clocks only decide who may go on: what keeps the files safe is in fence.go.
type leaseTiming struct {
	// heartbeat is the pause between renewals, and timeout the deadline of each.
	heartbeat, timeout time.Duration
	// term is how long a renewal lasts. After that the holder stops writing, and another run may take over.
	term time.Duration
	// grace is how long after its last renewal the holder gives up.
	grace time.Duration
}

func (s *Store) leaseTiming() leaseTiming {
	return cmp.Or(s.timing, leaseTiming{heartbeat: 2 * time.Second, timeout: 4 * time.Second, term: 12 * time.Second, grace: time.Minute})
}

// lease is a lock in an object store: an object that its holder keeps rewriting.
type lease struct {
	leaseTiming
	store     *Store
	backend   backend
	dir, path string
	holder    string

	// renewing admits one renewal at a time, and guards version.
	renewing sync.Mutex
	version  int64

	mu sync.Mutex
	// renewed is when the last successful renewal began.
	renewed time.Time
}

type leaseRecord struct {
	Version int    `json:"format_version"`
	Host    string `json:"host"`
	Process int    `json:"process"`
	Holder  string `json:"holder"`
}

var errTakenOver = errors.New("another run has taken the folder over, so this one has stopped")

func takeLease(ctx context.Context, s *Store, dir, path string) (func(context.Context), error) {
	b, err := s.backendOf(ctx, dir)
	if err != nil {
		return nil, err
	}
	l := &lease{leaseTiming: s.leaseTiming(), store: s, backend: b, dir: dir, path: path, holder: rand.Text()}
	if err := l.awaitExpiry(ctx); err != nil {
		return nil, err
	}
	err = l.write(ctx)
	if errors.Is(err, errTakenOver) {
		return nil, busy(dir)
	}
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	s.leases = append(s.leases, l)
	s.mu.Unlock()
	held := s.holding()
	quit := make(chan struct{})
	var beating sync.WaitGroup
	beating.Go(func() { l.beat(held, quit) })
	return func(ctx context.Context) {
		close(quit)
		beating.Wait()
		l.release(ctx)
	}, nil
}

// awaitExpiry returns once the lease is free or has gone a term without renewal, and notes its version.
func (l *lease) awaitExpiry(ctx context.Context) (err error) {
	l.version, err = l.store.versionOf(ctx, l.path)
	if err != nil {
		return err
	}
	for expiry := time.Now().Add(l.term); l.version != absent && time.Now().Before(expiry); {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(l.term / 24):
		}
		now, err := l.store.versionOf(ctx, l.path)
		if err != nil {
			return err
		}
		if now != absent && now != l.version {
			return busy(l.dir)
		}
		l.version = now
	}
	return nil
}

func (l *lease) beat(held context.Context, quit <-chan struct{}) {
	for {
		select {
		case <-quit:
			return
		case <-held.Done():
			return
		case <-time.After(l.heartbeat):
		}
		if err := l.renew(held); err != nil && l.age() > l.grace {
			l.store.lose(l.lapsed(err))
		}
	}
}

func (l *lease) lapsed(cause error) error {
	return fmt.Errorf("%s: the lock couldn't be renewed in time: %w", l.dir, cause)
}

func (l *lease) age() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	return time.Since(l.renewed)
}

func (l *lease) renew(ctx context.Context) error {
	l.renewing.Lock()
	defer l.renewing.Unlock()
	ctx, cancel := context.WithTimeout(ctx, l.timeout)
	defer cancel()
	return l.noteLoss(l.write(ctx))
}

// noteLoss ends the lease if an error says that it has been taken over, and returns the error.
func (l *lease) noteLoss(err error) error {
	if errors.Is(err, errTakenOver) {
		l.store.lose(err)
	}
	return err
}

// write stores the record, on condition that no other run has done so since.
func (l *lease) write(ctx context.Context) error {
	host, _ := os.Hostname()
	data, _ := json.Marshal(leaseRecord{1, host, os.Getpid(), l.holder}) // plain data always encodes
	for {
		began := time.Now()
		entry, err := l.backend.write(ctx, l.path, l.version, durable, Bytes(data))
		if err == nil {
			l.version = entry.Version
			l.mu.Lock()
			l.renewed = began
			l.mu.Unlock()
			return nil
		}
		if !errors.Is(err, errPrecondition) {
			return err
		}
		// An earlier try may have arrived without its reply.
		version, err := l.ownVersion(ctx)
		if err != nil {
			return err
		}
		l.version = version
	}
}

// ownVersion returns the version of the record, or errTakenOver if it isn't this run's.
func (l *lease) ownVersion(ctx context.Context) (int64, error) {
	data, entry, err := l.store.readLatest(ctx, l.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return 0, err
	}
	var record leaseRecord
	if json.Unmarshal(data, &record) != nil || record.Holder != l.holder {
		return 0, describe(l.dir, errTakenOver)
	}
	return entry.Version, nil
}

// ensureCurrent returns an error if a lease is lost, or if its term is over and it can't be renewed now.
func (l *lease) ensureCurrent(ctx context.Context) error {
	if err := l.store.Lost(); err != nil {
		return err
	}
	if l.age() < l.term {
		return nil
	}
	err := l.renew(ctx)
	if err != nil && !errors.Is(err, errTakenOver) {
		return l.lapsed(err)
	}
	return err
}

// confirm is ensureCurrent, and also asks the store. A machine's clock may stand still while it is suspended.
func (l *lease) confirm(ctx context.Context) error {
	if err := l.ensureCurrent(ctx); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, l.grace)
	defer cancel()
	_, err := l.ownVersion(ctx)
	return l.noteLoss(err)
}

// release removes the record if it is still this run's. One that stays only makes the next run wait a term.
func (l *lease) release(ctx context.Context) {
	l.store.mu.Lock()
	l.store.leases = slices.DeleteFunc(l.store.leases, func(other *lease) bool { return other == l })
	l.store.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*l.timeout)
	defer cancel()
	if version, err := l.ownVersion(ctx); err == nil {
		_ = l.backend.remove(ctx, l.path, version)
	}
}

// leasesOver returns the leases of the folders that hold a path.
func (s *Store) leasesOver(name string) []*lease {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(s.leases), func(l *lease) bool { return !strings.HasPrefix(name, Join(l.dir, "")) })
}
