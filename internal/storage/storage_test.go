package storage_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/pithgraph/pith/internal/storage"
)

// folders makes, for each kind of store, a store and a folder in it that doesn't exist yet.
var folders = map[string]func(t *testing.T) (*storage.Store, string){
	"": func(t *testing.T) (*storage.Store, string) {
		return new(storage.Store), storage.Join(t.TempDir(), "dir")
	},
	"gs://": func(t *testing.T) (*storage.Store, string) {
		b := newBucket(t)
		t.Cleanup(b.close)
		return b.connect(storage.NewPacedStore(20*time.Millisecond, never, 12*time.Second, never), admitAll), "gs://b/dir"
	},
}

// place is a folder in some kind of store.
type place struct {
	*testing.T
	store *storage.Store
	dir   string
}

func onEveryStore(t *testing.T, test func(p place)) {
	for _, scheme := range storage.Schemes() {
		t.Run(strings.TrimSuffix(scheme, "://")+" store", func(t *testing.T) {
			store, dir := folders[scheme](t)
			test(place{t, store, dir})
		})
	}
}

func (p place) path(name string) string { return storage.Join(p.dir, name) }

func (p place) put(name, text string) {
	p.Helper()
	check(p.T, p.store.Put(p.Context(), p.path(name), storage.Bytes([]byte(text))))
}

// holds checks each file under the folder, as its name, "=" and its text.
func (p place) holds(want string) {
	p.Helper()
	entries, err := p.store.List(p.Context(), p.dir, true)
	check(p.T, err)
	var files []string
	for _, e := range entries {
		data, err := p.store.ReadAll(p.Context(), e.Path)
		check(p.T, err)
		files = append(files, strings.TrimPrefix(e.Path, p.dir+"/")+"="+string(data))
	}
	if got := strings.Join(files, " "); got != want {
		p.Errorf("the folder holds %q, want %q", got, want)
	}
}

func (p place) fails(err error, words string) {
	p.Helper()
	if !strings.Contains(fmt.Sprint(err), words) {
		p.Errorf("got %v, want %q", err, words)
	}
}

func TestAFailedPutLeavesTheOldFile(t *testing.T) {
	onEveryStore(t, func(p place) {
		p.put("a", "old")
		p.fails(p.store.Put(p.Context(), p.path("a"), func(w io.Writer) error {
			return errors.Join(storage.Bytes([]byte("new"))(w), errors.New("no more"))
		}), "no more")
		p.holds("a=old")
	})
}

func TestReadNoticesAChangedFile(t *testing.T) {
	onEveryStore(t, func(p place) {
		p.put("a", "0123456789")
		entry, err := p.store.Stat(p.Context(), p.path("a"))
		check(p.T, err)
		if data, err := p.store.ReadRange(p.Context(), entry, 2, 3); string(data) != "234" {
			p.Errorf("got %q, %v", data, err)
		}
		p.put("a", "0123")
		_, err = p.store.ReadRange(p.Context(), entry, 0, 2)
		p.fails(err, "changed while it was being read")
		entry.Version = 0
		_, err = p.store.ReadRange(p.Context(), entry, 0, 10)
		p.fails(err, "truncated")
	})
}

func TestARemovedFileDoesNotExist(t *testing.T) {
	onEveryStore(t, func(p place) {
		written, err := p.store.Write(p.Context(), p.path("a"), storage.Bytes([]byte("123")))
		if check(p.T, err); written.Path != p.path("a") || written.Size != 3 {
			p.Errorf("wrote %+v", written)
		}
		for range 2 {
			check(p.T, p.store.Remove(p.Context(), p.path("a")))
		}
		if _, err := p.store.Stat(p.Context(), p.path("a")); !errors.Is(err, fs.ErrNotExist) {
			p.Errorf("got %v", err)
		}
	})
}

func TestListGoesDeepOnlyIfAsked(t *testing.T) {
	onEveryStore(t, func(p place) {
		p.holds("")
		p.put("sub/b", "")
		p.put("a", "")
		check(p.T, p.store.Put(p.Context(), p.dir+"-beside", storage.Bytes(nil)))
		p.holds("a= sub/b=")
		if entries, err := p.store.List(p.Context(), p.dir, false); len(entries) != 1 {
			p.Errorf("got %v, %v", entries, err)
		}
	})
}

func TestALockHasOneHolderAndKeepsItsCommits(t *testing.T) {
	onEveryStore(t, func(p place) {
		for _, committed := range []string{"", "1"} {
			lock, err := p.store.Lock(p.Context(), p.dir, "lock")
			check(p.T, err)
			_, err = p.store.Lock(p.Context(), p.dir, "lock")
			p.fails(err, "in use")
			if data, err := lock.Read(p.Context(), "manifest"); err != nil || string(data) != committed {
				p.Errorf("got %q, %v", data, err)
			}
			check(p.T, lock.Commit(p.Context(), "manifest", []byte(committed+"1")))
			check(p.T, lock.Check(p.Context()))
			lock.Release(p.Context())
		}
		p.holds("manifest=11")
	})
}

// A folder with another file in it can't be swapped, so its files are moved one by one.
func TestAPublicationIsWholeOrAbsent(t *testing.T) {
	for _, other := range []string{"", " other="} {
		onEveryStore(t, func(p place) {
			if other != "" {
				p.put("other", "")
			}
			for _, step := range []struct {
				file, text string
				commit     bool
				want       string
			}{{"a", "1", true, "a=1 marker=1"}, {"b", "2", false, "a=1 marker=1"}, {"b", "3", true, "b=3 marker=3"}} {
				folder, err := p.store.OpenFolder(p.Context(), p.dir, []string{"marker", "a", "b"})
				check(p.T, err)
				check(p.T, folder.Add(p.Context(), step.file, storage.Bytes([]byte(step.text))))
				if step.commit {
					check(p.T, folder.Commit(p.Context(), []byte(step.text)))
				}
				folder.Close(p.Context())
				p.holds(step.want + other)
			}
		})
	}
}

func TestAPublicationSparesFilesOfOthers(t *testing.T) {
	onEveryStore(t, func(p place) {
		p.put("a", "mine")
		_, err := p.store.OpenFolder(p.Context(), p.dir, []string{"marker", "a"})
		p.fails(err, "no part of an earlier result")
		p.holds("a=mine")
	})
}

func TestOnlyKnownSchemesAreServed(t *testing.T) {
	for path, refused := range map[string]string{
		"s3://b/x": "s3://", "file:///x": "file://", "GS://b/x": "GS://", "gs:/b/x": "gs:/", "hdfs:/x": "hdfs:/",
		"gs://b/s3://x": "", "./s3://b": "", "/s3:/b": "", "12:30.csv": "", "-": "", "": "",
	} {
		var got string
		if unknown, ok := errors.AsType[*storage.SchemeError](storage.Check(path)); ok {
			got = unknown.Scheme
		}
		if got != refused {
			t.Errorf("%s: refused as %q, want %q", path, got, refused)
		}
	}
}
