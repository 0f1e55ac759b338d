package results

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"strings"

	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// Newest opens the result in a folder or, if it holds none itself, the newest whole one below it that passes a test.
// Without any, it fails with fs.ErrNotExist. It warns of those that are cut short.
func Newest(ctx context.Context, store *storage.Store, dir string, passes func(*Stored) bool, warn func(string)) (*Stored, error) {
	own, missing := Open(ctx, store, dir)
	if !errors.Is(missing, fs.ErrNotExist) {
		return own, missing
	}
	entries, err := store.List(ctx, dir, true)
	if err != nil {
		return nil, err
	}
	listed := map[string]bool{}
	for _, entry := range entries {
		listed[entry.Path] = true
	}
	var newest *Stored
	for _, entry := range entries {
		folder, isResult := strings.CutSuffix(entry.Path, schemas.ResultFile)
		if !isResult || storage.Base(entry.Path) != schemas.ResultFile || storage.IsStaged(entry.Path) {
			continue
		}
		stored, err := Open(ctx, store, folder)
		switch {
		case errors.Is(err, errDamaged), err == nil && (!listed[folder+schemas.MembersFile] || stored.remembers() && !listed[folder+schemas.RememberedFile]):
			warn(folder + " holds no whole result, and is passed over")
		case err != nil:
			return nil, err
		case passes(stored) && (newest == nil || !newest.IsAfter(stored)):
			newest = stored
		}
	}
	if newest == nil {
		return nil, missing
	}
	return newest, nil
}

// IsAfter reports whether the result is newer than another. One that stores its time is newer than any of an earlier
// release, whose file may since have been copied.
func (s *Stored) IsAfter(other *Stored) bool {
	return cmp.Or(s.Result.Time.Compare(other.Result.Time), s.Time.Compare(other.Time)) > 0
}

// IsIn reports whether the result lies in a folder.
func (s *Stored) IsIn(dir string) bool {
	return dir != "" && storage.Absolute(s.Path(schemas.ResultFile)) == storage.Absolute(storage.Join(dir, schemas.ResultFile))
}

// IsBelow reports whether the result lies in a folder within another.
func (s *Stored) IsBelow(dir string) bool {
	return strings.HasPrefix(storage.Absolute(s.Path(schemas.ResultFile)), strings.TrimSuffix(storage.Absolute(storage.Join(dir, "*")), "*"))
}
