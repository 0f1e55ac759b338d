package storage

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// contents returns each file under a folder as its name, "=" and its text.
func contents(t *testing.T, dir string) string {
	t.Helper()
	store := new(Store)
	entries, err := store.List(t.Context(), dir, true)
	must(t, err)
	var files []string
	for _, e := range entries {
		data, err := store.ReadAll(t.Context(), e.Path)
		must(t, err)
		files = append(files, Base(e.Path)+"="+string(data))
	}
	return strings.Join(files, " ")
}

func TestAFailedPutLeavesTheOldFile(t *testing.T) {
	store, dir := new(Store), t.TempDir()
	must(t, store.Put(t.Context(), Join(dir, "a"), Bytes([]byte("old"))))
	failure := errors.New("no more")
	err := store.Put(t.Context(), Join(dir, "a"), func(w io.Writer) error { return errors.Join(Bytes([]byte("new"))(w), failure) })
	if got := contents(t, dir); !errors.Is(err, failure) || got != "a=old" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestReadNoticesAChangedFile(t *testing.T) {
	store, path := new(Store), Join(t.TempDir(), "a")
	unversioned, err := store.Write(t.Context(), path, Bytes([]byte("0123456789")))
	must(t, err)
	entry, err := store.Stat(t.Context(), path)
	must(t, err)
	if data, err := store.ReadRange(t.Context(), entry, 2, 3); string(data) != "234" {
		t.Errorf("got %q, %v", data, err)
	}
	must(t, os.Truncate(path, 4))
	if _, err := store.ReadRange(t.Context(), entry, 0, 2); !errors.Is(err, errChanged) {
		t.Errorf("with a version: %v", err)
	}
	if _, err := store.ReadRange(t.Context(), unversioned, 0, 10); !strings.Contains(fmt.Sprint(err), "truncated") {
		t.Errorf("without one: %v", err)
	}
}

func TestListGoesDeepOnlyIfAsked(t *testing.T) {
	store, dir := new(Store), t.TempDir()
	must(t, store.Put(t.Context(), Join(dir, "a"), Bytes(nil)))
	must(t, store.Put(t.Context(), Join(dir, "sub/b"), Bytes(nil)))
	for deep, want := range map[bool]int{false: 1, true: 2} {
		if entries, err := store.List(t.Context(), dir, deep); err != nil || len(entries) != want {
			t.Errorf("deep %v: got %v, %v", deep, entries, err)
		}
	}
}

func TestALockHasOneHolder(t *testing.T) {
	store, dir := new(Store), t.TempDir()
	for range 2 {
		lock, err := store.Lock(t.Context(), dir, "lock")
		must(t, err)
		if _, err := store.Lock(t.Context(), dir, "lock"); !strings.Contains(fmt.Sprint(err), "in use") {
			t.Errorf("a second holder: %v", err)
		}
		lock.Release(t.Context())
	}
}

// A folder with another file in it can't be swapped, so its files are moved one by one.
func TestAPublicationIsWholeOrAbsent(t *testing.T) {
	for _, other := range []string{"", " other="} {
		store, dir := new(Store), Join(t.TempDir(), "result")
		if other != "" {
			must(t, store.Put(t.Context(), Join(dir, "other"), Bytes(nil)))
		}
		for _, step := range []struct {
			file, text string
			commit     bool
			want       string
		}{{"a", "1", true, "a=1 marker=1"}, {"b", "2", false, "a=1 marker=1"}, {"b", "3", true, "b=3 marker=3"}} {
			folder, err := store.OpenFolder(t.Context(), dir, []string{"marker", "a", "b"})
			must(t, err)
			must(t, folder.Add(t.Context(), step.file, Bytes([]byte(step.text))))
			if step.commit {
				must(t, folder.Commit(t.Context(), []byte(step.text)))
			}
			folder.Close(t.Context())
			if got := contents(t, dir); got != step.want+other {
				t.Errorf("after %+v: got %q", step, got)
			}
		}
	}
}

func TestAPublicationSparesFilesOfOthers(t *testing.T) {
	store, dir := new(Store), t.TempDir()
	must(t, store.Put(t.Context(), Join(dir, "a"), Bytes([]byte("mine"))))
	_, err := store.OpenFolder(t.Context(), dir, []string{"marker", "a"})
	if got := contents(t, dir); err == nil || got != "a=mine" {
		t.Errorf("got %q, %v", got, err)
	}
}
