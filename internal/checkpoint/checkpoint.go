// Package checkpoint keeps the work folder: its lock, its manifest and the life of its files.
//
// The driver is deterministic, given the reports of its passes. So to resume, it simply runs again, and each pass
// that the manifest lists is answered from its stored reports.
package checkpoint

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

const lockFile = "pith-work.lock"

// ownFile matches the names that pith gives to its work files, and nothing else is ever removed.
var ownFile = regexp.MustCompile(`^\.?pith-(pass\d{4,}|stream)-[a-z2-7]{12}(-[a-z2-7]{12})?\.` +
	`(shuffle|input|rows|(plan|reports)\.json(\.pith-new)?|(degrees|sample|vertices|arcs|shares)\.parquet)$`)

// damage matches the errors that mean a stored file is gone or spoilt, and not that it can't be reached or written
// for now. A worker's error arrives as text.
var damage = regexp.MustCompile(`no such file|does not exist|changed while|damaged|truncated|checksum|undecodable|don't match`)

// ErrStale tells that some stored passes can't be used after all. The run must start again, with those that are left.
var ErrStale = errors.New("the checkpoint doesn't fit this run")

// Folder is a work folder in use.
type Folder struct {
	Dir string

	store     *storage.Store
	log       *slog.Logger
	lock      *storage.Lock
	temporary bool
	manifest  schemas.Checkpoint
	// next is the number of passes so far, and resumed how many of them came from the manifest.
	next, resumed int
	// uses counts the holds on each file, by its name.
	uses map[string]int
	// needed holds, for each file that a replayed pass has reported, the number of passes before that one.
	needed map[string]int
	frozen bool
}

// Open locks a folder, or makes a temporary one if dir is empty.
func Open(ctx context.Context, store *storage.Store, log *slog.Logger, dir string) (f *Folder, err error) {
	f = &Folder{store: store, log: log, uses: map[string]int{}, needed: map[string]int{}, temporary: dir == ""}
	if f.temporary {
		if dir, err = os.MkdirTemp("", "pith-"); err != nil {
			return nil, fmt.Errorf("no temporary folder (give a --work-dir): %w", err)
		}
	}
	f.Dir = storage.Absolute(dir)
	if f.lock, err = store.Lock(ctx, f.Dir, lockFile); err != nil {
		return nil, err
	}
	return f, nil
}

// Digest returns a short fingerprint of some values.
func Digest(values ...any) string {
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(values) // plain data always encodes
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Stored returns the manifest that an earlier run has left, or nil.
func (f *Folder) Stored(ctx context.Context) (*schemas.Checkpoint, error) {
	data, err := f.lock.Read(ctx, schemas.CheckpointFile)
	if err != nil || data == nil {
		return nil, err
	}
	stored, err := schemas.ParseCheckpoint(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w (remove it, or use another --work-dir)", storage.Join(f.Dir, schemas.CheckpointFile), err)
	}
	return stored, nil
}

// Begin starts a manifest. It keeps the passes of the stored one if they belong to the same input and options.
func (f *Folder) Begin(ctx context.Context, manifest schemas.Checkpoint, stored *schemas.Checkpoint) error {
	f.manifest = manifest
	f.manifest.FormatVersion = schemas.FormatVersion
	switch {
	case stored == nil:
		return nil
	case stored.Input != manifest.Input:
		return f.reset(ctx, "the input has changed")
	case stored.Options != manifest.Options:
		return f.reset(ctx, "the options have changed")
	case len(stored.Passes) > 0:
		passes := len(slices.DeleteFunc(slices.Clone(stored.Passes), func(p schemas.CheckpointPass) bool { return p.Sweeps }))
		f.log.InfoContext(ctx, fmt.Sprintf("resuming from %s after pass %d", f.Dir, passes), "passes", passes)
	}
	f.manifest.Passes = stored.Passes
	return nil
}

func (f *Folder) reset(ctx context.Context, why string) error {
	f.log.WarnContext(ctx, fmt.Sprintf("%s since the checkpoint in %s was written; starting afresh", why, f.Dir))
	f.rewind(0)
	return f.save(ctx)
}

// rewind goes back to the start, with only the first passes of the manifest.
func (f *Folder) rewind(passes int) {
	f.manifest.Passes = f.manifest.Passes[:passes]
	f.next = 0
	f.resumed = 0
	clear(f.needed)
	for name := range f.uses {
		if !strings.HasSuffix(name, ".input") {
			delete(f.uses, name)
		}
	}
}

// diverge drops the stored passes from the next one on, because this run plans another. If the run can't go on from
// here, because the old one has since removed files, it also drops the passes from the first that has lost one, and
// returns ErrStale.
func (f *Folder) diverge(ctx context.Context) error {
	entries, err := f.store.List(ctx, f.Dir, false)
	if err != nil {
		return err
	}
	missing := maps.Clone(f.needed)
	for _, entry := range entries {
		delete(missing, storage.Base(entry.Path))
	}
	whole := f.next
	canGoOn := true
	for name, before := range missing {
		whole = min(whole, before)
		canGoOn = canGoOn && f.uses[name] <= 0
	}
	kept := f.next
	if !canGoOn {
		kept = whole
	}
	f.log.WarnContext(ctx, fmt.Sprintf("the plan of the passes has changed since the checkpoint in %s was written; keeping %d of its %d passes, and redoing the work of the rest",
		f.Dir, kept, len(f.manifest.Passes)), "kept", kept, "passes", len(f.manifest.Passes))
	if canGoOn {
		f.manifest.Passes = f.manifest.Passes[:kept]
		return nil
	}
	f.rewind(kept)
	return ErrStale
}

// Recover resets the folder and returns ErrStale if a resumed run has failed on a stored file. Otherwise it
// returns the failure.
func (f *Folder) Recover(ctx context.Context, failure error) error {
	message := failure.Error()
	namesWorkFile := strings.Contains(message, storage.Join(f.Dir, "pith-pass"))
	if f.resumed == 0 || !namesWorkFile || !damage.MatchString(message) {
		return failure
	}
	return errors.Join(ErrStale, f.reset(ctx, "a work file has been lost or damaged"))
}

// Replay returns the stored reports of the next pass, or nil if it has yet to run.
func (f *Folder) Replay(ctx context.Context, plan string) (reports []byte, seconds float64, err error) {
	if f.next >= len(f.manifest.Passes) || f.frozen {
		return nil, 0, nil
	}
	pass := f.manifest.Passes[f.next]
	if pass.Plan != plan {
		return nil, 0, f.diverge(ctx)
	}
	f.next++
	f.resumed++
	f.Hold(pass.Reports)
	reports, err = f.store.ReadAll(ctx, storage.Join(f.Dir, pass.Reports))
	return reports, pass.Seconds, err
}

func nonce() string { return strings.ToLower(rand.Text()[:12]) }

// Prefix returns a fresh beginning for the paths of the next pass's files.
func (f *Folder) Prefix() string {
	return storage.Join(f.Dir, fmt.Sprintf("pith-pass%04d-%s", f.next+1, nonce()))
}

// Find returns the path of a file that a pass wrote.
func (f *Folder) Find(ctx context.Context, prefix, suffix string) (string, error) {
	matches, err := f.store.List(ctx, f.Dir, false)
	for _, entry := range matches {
		if strings.HasPrefix(entry.Path, prefix) && strings.HasSuffix(entry.Path, suffix) {
			return entry.Path, nil
		}
	}
	if err == nil {
		err = fmt.Errorf("the job ended without a report in %s (can the workers reach that folder?)", f.Dir)
	}
	return "", err
}

// Commit adds a pass to the manifest, and then removes every file that nothing holds.
func (f *Folder) Commit(ctx context.Context, plan, reports string, seconds float64) error {
	return f.commit(ctx, schemas.CheckpointPass{Plan: plan, Reports: storage.Base(reports), Seconds: seconds})
}

// Remember is Commit for what a round of sweeps has found. It stores nothing that no later run could use.
func (f *Folder) Remember(ctx context.Context, plan string, found any) error {
	if f.temporary || f.frozen {
		return nil
	}
	path := f.Prefix() + ".reports.json"
	if err := f.store.Put(ctx, path, func(w io.Writer) error { return json.NewEncoder(w).Encode(found) }); err != nil {
		return err
	}
	return f.commit(ctx, schemas.CheckpointPass{Plan: plan, Reports: storage.Base(path), Sweeps: true})
}

func (f *Folder) commit(ctx context.Context, pass schemas.CheckpointPass) error {
	if f.frozen {
		return nil
	}
	f.Hold(pass.Reports)
	f.manifest.Passes = append(f.manifest.Passes, pass)
	f.next++
	return f.save(ctx)
}

func (f *Folder) save(ctx context.Context) error {
	if !f.temporary {
		data, _ := json.Marshal(f.manifest) // plain data always encodes
		if err := f.lock.Commit(ctx, schemas.CheckpointFile, data); err != nil {
			return err
		}
	}
	return f.removeUnheld(ctx)
}

func (f *Folder) removeUnheld(ctx context.Context) error {
	entries, err := f.store.List(ctx, f.Dir, false)
	if err != nil {
		return err
	}
	return parallel.Each(ctx, 8, len(entries), func(_, i int) error {
		if name := storage.Base(entries[i].Path); f.uses[name] <= 0 && ownFile.MatchString(name) {
			return f.store.Remove(ctx, entries[i].Path)
		}
		return nil
	})
}

// Freeze leaves the checkpoint as it is from now on, so that a run that stops early can be resumed.
func (f *Folder) Freeze() { f.frozen = true }

// Hold keeps files from being removed, until as many calls of Release.
func (f *Folder) Hold(paths ...string) {
	f.count(paths, 1)
	for _, path := range paths {
		if _, known := f.needed[storage.Base(path)]; !known {
			f.needed[storage.Base(path)] = max(f.next-1, 0)
		}
	}
}

// Holds reports whether a file is held. None of a pass's files is after ErrStale.
func (f *Folder) Holds(path string) bool { return f.uses[storage.Base(path)] > 0 }

// Release undoes one Hold.
func (f *Folder) Release(paths ...string) { f.count(paths, -1) }

func (f *Folder) count(paths []string, by int) {
	for _, path := range paths {
		name := storage.Base(path)
		f.uses[name] += by
		if f.uses[name] == 0 {
			delete(f.uses, name)
		}
	}
}

// Spool stores a stream, so that it can be read many times.
func (f *Folder) Spool(ctx context.Context, stream io.Reader) (storage.Entry, error) {
	path := storage.Join(f.Dir, "pith-stream-"+nonce()+".input")
	f.Hold(path)
	_, err := f.store.Write(ctx, path, func(w io.Writer) error {
		reader, writer := io.Pipe()
		// A read from a pipe can't be interrupted, so it happens aside.
		defer context.AfterFunc(ctx, func() { reader.CloseWithError(ctx.Err()) })()
		go func() {
			_, err := io.Copy(writer, stream)
			writer.CloseWithError(err)
		}()
		_, err := io.Copy(w, reader)
		return err
	})
	if err != nil {
		return storage.Entry{}, err
	}
	return f.store.Stat(ctx, path)
}

// Close unlocks the folder. If the run has finished, or can't be resumed, it first removes pith's files.
func (f *Folder) Close(ctx context.Context, finished bool) {
	ctx = context.WithoutCancel(ctx)
	// A run that has lost its lock must leave the files to the run that took it.
	spent := finished && !f.frozen && f.lock.Check(ctx) == nil
	if spent || f.temporary {
		clear(f.uses)
		if err := errors.Join(f.store.Remove(ctx, storage.Join(f.Dir, schemas.CheckpointFile)), f.removeUnheld(ctx)); err != nil {
			f.log.WarnContext(ctx, "the work folder wasn't cleaned: "+err.Error())
		}
	}
	f.lock.Release(ctx)
	if f.temporary {
		_ = os.RemoveAll(f.Dir) // pith made the folder itself
	}
}
