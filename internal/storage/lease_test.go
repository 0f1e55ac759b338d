package storage_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fsouza/fake-gcs-server/fakestorage"
	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/checkpoint"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/storage/gcstest"
	"github.com/pithgraph/pith/schemas"
)

const never = time.Hour

// bucket is a stand-in for gs://b. Each store reaches it through a front of its own.
type bucket struct {
	t       *testing.T
	server  *fakestorage.Server
	handler http.Handler
	closers []func()
}

func newBucket(t *testing.T) *bucket {
	server, err := fakestorage.NewServerWithOptions(fakestorage.Options{NoListener: true})
	check(t, err)
	server.CreateBucketWithOpts(fakestorage.CreateBucketOpts{Name: "b"})
	return &bucket{t: t, server: server, handler: gcstest.Strict(server)}
}

func (b *bucket) close() {
	for _, closeOne := range b.closers {
		closeOne()
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// connect shows each of the store's requests to admit, which may hold it up, or drop it by returning false.
func (b *bucket) connect(store *storage.Store, admit func(*http.Request) bool) *storage.Store {
	var connected atomic.Bool
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		if !connected.Load() || admit(r) {
			b.handler.ServeHTTP(w, r)
		}
	}))
	b.closers = append(b.closers, store.Close, front.Close)
	b.t.Setenv("STORAGE_EMULATOR_HOST", front.URL)
	if _, err := store.Stat(b.t.Context(), "gs://b/nothing"); !errors.Is(err, fs.ErrNotExist) {
		b.t.Fatal(err)
	}
	connected.Store(true)
	return store
}

func admitAll(*http.Request) bool { return true }

// impatient returns a store that takes any lease over at once.
func impatient() *storage.Store { return storage.NewPacedStore(never, never, time.Nanosecond, never) }

// suspended returns a store whose clock never tells it that its lease is over.
func suspended() *storage.Store { return storage.NewPacedStore(never, never, never, never) }

// objects returns the text of each object that has any.
func (b *bucket) objects() map[string]string {
	listed, err := b.server.ListObjectsWithOptionsPaginated("b", fakestorage.ListOptions{})
	check(b.t, err)
	texts := map[string]string{}
	for _, attrs := range listed.Objects {
		if object, err := b.server.GetObject("b", attrs.Name); err == nil && len(object.Content) > 0 {
			texts[attrs.Name] = string(object.Content)
		}
	}
	return texts
}

var resultFiles = []string{"marker", "both", "old", "new"}

// publish writes a result of which every file holds the run's name. One file also has that name.
func publish(ctx context.Context, store *storage.Store, run string) error {
	folder, err := store.OpenFolder(ctx, "gs://b/out", resultFiles)
	if err != nil {
		return err
	}
	defer folder.Close(ctx)
	for _, name := range []string{"both", run} {
		if err := folder.Add(ctx, name, storage.Bytes([]byte(run))); err != nil {
			return err
		}
	}
	return folder.Commit(ctx, []byte(run))
}

func begin(ctx context.Context, folder *checkpoint.Folder, options string) error {
	stored, err := folder.Stored(ctx)
	if err != nil {
		return err
	}
	return folder.Begin(ctx, schemas.Checkpoint{Input: "input", Options: options}, stored)
}

// work commits two passes. The old run then cleans the work folder, and the new one leaves it to be resumed.
func work(ctx context.Context, store *storage.Store, run string) error {
	folder, err := checkpoint.Open(ctx, store, slog.New(slog.DiscardHandler), "gs://b/work")
	if err != nil {
		return err
	}
	defer folder.Close(ctx, run == "old")
	if err := begin(ctx, folder, run); err != nil {
		return err
	}
	for range 2 {
		reports := folder.Prefix() + ".reports.json"
		if _, err := store.Write(ctx, reports, storage.Bytes([]byte(run))); err != nil {
			return err
		}
		if err := folder.Commit(ctx, run, reports, 0); err != nil {
			return err
		}
	}
	return nil
}

// scenario is what two runs do to one folder.
type scenario struct {
	run func(ctx context.Context, store *storage.Store, run string) error
	// intact returns an error unless the folder is as the new run left it.
	intact func(ctx context.Context, b *bucket) error
}

var scenarios = map[string]scenario{
	"publish": {publish, func(ctx context.Context, b *bucket) error {
		// Opening the folder would publish whatever counts as committed.
		folder, err := b.connect(impatient(), admitAll).OpenFolder(ctx, "gs://b/out", resultFiles)
		if err != nil {
			return err
		}
		folder.Close(ctx)
		if got := b.objects(); !maps.Equal(got, map[string]string{"out/marker": "new", "out/both": "new", "out/new": "new"}) {
			return fmt.Errorf("the folder holds %v", got)
		}
		return nil
	}},
	"work": {work, func(ctx context.Context, b *bucket) error {
		folder, err := checkpoint.Open(ctx, b.connect(impatient(), admitAll), slog.New(slog.DiscardHandler), "gs://b/work")
		if err != nil {
			return err
		}
		defer folder.Close(ctx, false)
		if err := begin(ctx, folder, "new"); err != nil {
			return err
		}
		for pass := range 2 {
			if reports, _, err := folder.Replay(ctx, "new"); string(reports) != "new" {
				return errors.Join(fmt.Errorf("pass %d has the reports %q", pass+1, reports), err)
			}
		}
		return nil
	}},
}

// takeOver holds up one request of the old run, counted from 1, and starts the new run. The old run goes on before
// the given request of the new one, or after its end. It returns the number of requests that each has made.
func (s scenario) takeOver(t *testing.T, stall, wake int64) (oldRequests, newRequests int64, err error) {
	ctx := t.Context()
	b := newBucket(t)
	defer b.close()
	check(t, s.run(ctx, b.connect(suspended(), admitAll), "old"))

	stalled := make(chan struct{})
	woken := make(chan struct{})
	ended := make(chan struct{})
	var oldCount, newCount atomic.Int64
	oldStore := b.connect(suspended(), func(*http.Request) bool {
		if oldCount.Add(1) == stall {
			close(stalled)
			<-woken
		}
		return true
	})
	finishOld := sync.OnceFunc(func() {
		close(woken)
		<-ended
	})
	var tookOver atomic.Bool
	newStore := b.connect(impatient(), func(r *http.Request) bool {
		// Until its first write has taken the lease, the new run has no claim to the folder.
		if newCount.Add(1) >= wake && tookOver.Load() {
			finishOld()
		}
		if r.Method == http.MethodPost {
			tookOver.Store(true)
		}
		return true
	})
	go func() {
		defer close(ended)
		_ = s.run(ctx, oldStore, "old") // it may fail or not, as long as it does no harm
	}()
	select {
	case <-stalled:
	case <-ended:
	}
	err = s.run(ctx, newStore, "new")
	finishOld()
	if err == nil {
		err = s.intact(ctx, b)
	}
	return oldCount.Load(), newCount.Load(), err
}

func TestARunThatLostItsLeaseDoesNoHarm(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it stalls a run at each of its requests")
	}
	const afterTheEnd = 1 << 30
	const firstUnderLease = 3 // a run first looks for the lock, and then writes it
	for name, s := range scenarios {
		t.Run(name, func(t *testing.T) {
			oldRequests, newRequests, err := s.takeOver(t, afterTheEnd, afterTheEnd)
			check(t, err)
			for stall := int64(firstUnderLease); stall <= oldRequests; stall++ {
				if _, _, err := s.takeOver(t, stall, afterTheEnd); err != nil {
					t.Fatalf("stalled at request %d of %d: %v", stall, oldRequests, err)
				}
			}
			rapid.Check(t, func(r *rapid.T) {
				stall := firstUnderLease + rapid.Int64Min(0).Draw(r, "stall")%oldRequests
				wake := rapid.Int64Min(0).Draw(r, "wake") % (2 * newRequests)
				if _, _, err := s.takeOver(t, stall, wake); err != nil {
					r.Fatal(err)
				}
			})
		})
	}
}

// hangWrites returns a front at which writes get no reply while the flag is set.
func hangWrites(hanging *atomic.Bool, hung chan<- struct{}) func(*http.Request) bool {
	return func(r *http.Request) bool {
		if r.Method == http.MethodGet || !hanging.Load() {
			return true
		}
		<-r.Context().Done()
		select {
		case hung <- struct{}{}:
		default:
		}
		return false
	}
}

func TestARunStopsWritingUntilItsLeaseIsRenewed(t *testing.T) {
	ctx := t.Context()
	b := newBucket(t)
	defer b.close()
	var hanging atomic.Bool
	hung := make(chan struct{}, 1)
	store := b.connect(storage.NewPacedStore(time.Millisecond, time.Second/2, time.Second/4, never), hangWrites(&hanging, hung))
	lock, err := store.Lock(ctx, "gs://b/work", "lock")
	check(t, err)
	defer lock.Release(ctx)
	check(t, lock.Commit(ctx, "manifest", []byte("1")))

	hanging.Store(true)
	<-hung // a heartbeat has met its deadline, which is longer than the term
	_, writeErr := store.Write(ctx, "gs://b/work/file", storage.Bytes([]byte("2")))
	for _, err := range []error{writeErr, lock.Commit(ctx, "manifest", []byte("2")), store.Remove(ctx, "gs://b/work/manifest")} {
		if !strings.Contains(fmt.Sprint(err), "couldn't be renewed in time") {
			t.Errorf("got %v", err)
		}
	}

	hanging.Store(false)
	check(t, lock.Commit(ctx, "manifest", []byte("3")))
	if got := b.objects(); len(got) != 2 || got["work/manifest"] != "3" {
		t.Errorf("the folder holds %v", got)
	}
}

func TestWorkEndsWithItsLease(t *testing.T) {
	ctx := t.Context()
	for want, grace := range map[string]time.Duration{"couldn't be renewed in time": time.Nanosecond, "taken the folder over": never} {
		b := newBucket(t)
		defer b.close()
		var hanging atomic.Bool
		store := b.connect(storage.NewPacedStore(time.Millisecond, time.Second/2, never, grace), hangWrites(&hanging, nil))
		working, stop := store.UntilLost(ctx)
		defer stop()
		lock, err := store.Lock(ctx, "gs://b/work", "lock")
		check(t, err)
		if grace == never {
			b.server.CreateObject(fakestorage.Object{ObjectAttrs: fakestorage.ObjectAttrs{BucketName: "b", Name: "work/lock"}, Content: []byte("{}")})
		} else {
			hanging.Store(true)
		}
		<-working.Done()
		err = context.Cause(working)
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v; want %q", err, want)
		}
		hanging.Store(false)
		lock.Release(ctx)
		if _, stays := b.objects()["work/lock"]; stays != (grace == never) {
			t.Errorf("%s: the lock stays: %v", want, stays)
		}
	}
}

// GCS has then done what was asked, and the client's next try fails its own precondition.
func TestARequestThatArrivesTwiceChangesNothing(t *testing.T) {
	for name, s := range scenarios {
		b := newBucket(t)
		defer b.close()
		for repeated, requests := int64(1), int64(1); repeated <= requests; repeated++ {
			var count atomic.Int64
			store := b.connect(suspended(), func(r *http.Request) bool {
				if r.Method != http.MethodGet && count.Add(1) == repeated {
					body, _ := io.ReadAll(r.Body)
					first := r.Clone(r.Context())
					first.Body = io.NopCloser(bytes.NewReader(body))
					r.Body = io.NopCloser(bytes.NewReader(body))
					b.handler.ServeHTTP(httptest.NewRecorder(), first)
				}
				return true
			})
			check(t, s.run(t.Context(), b.connect(suspended(), admitAll), "old"))
			if err := errors.Join(s.run(t.Context(), store, "new"), s.intact(t.Context(), b)); err != nil {
				t.Fatalf("%s, request %d: %v", name, repeated, err)
			}
			requests = count.Load()
		}
	}
}
