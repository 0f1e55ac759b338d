package scan

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/storage"
)

// Reader is a part of a file. It holds all that was detected, so that any machine can read it alone.
type Reader interface {
	Read(s *Sink) error
}

// Sink takes the rows of one split after another, and passes those that are edges on in batches.
type Sink struct {
	Settings
	Ctx   context.Context
	Store *storage.Store
	Visit func(*Batch) error
	// KeepsAll passes on the rows that are no edges too.
	KeepsAll bool
	// IsTrial ends the scan once it has skipped a batch of rows.
	IsTrial bool
	without [2]*IDSet
	Tally   Tally

	// Entry, Name and Index are the current split's file, and Place is where its reader says that it lies.
	Entry storage.Entry
	Name  string
	Index int
	Place Place
	// Links is how that file writes its targets, if they are folded.
	Links cell.LinkStyle
	// Weights parses the weights of that split.
	Weights cell.WeightParser

	// The first Filled rows of Pending wait to be sent, with their names in arena. A reader's tight loop may add to them.
	Pending Batch
	Filled  int
	arena   []byte

	// mirrored holds the names of a row whose reverse is yet to be added.
	mirrored [2][]byte
	sides    sideSplitter
	hosts    hostCache
	buffers  []any
}

// Kept returns the sink's one T, in which a reader keeps its buffers from split to split.
func Kept[T any](s *Sink) *T {
	for _, buffers := range s.buffers {
		if own, ok := buffers.(*T); ok {
			return own
		}
	}
	own := new(T)
	s.buffers = append(s.buffers, own)
	return own
}

// Begin turns to a split of the given file.
func (s *Sink) Begin(entry storage.Entry, name string, index int) {
	s.Entry, s.Name, s.Index = entry, name, index
	s.Weights = cell.WeightParser{Precision: s.Options.Precision, Rounded: &s.Tally.Rounded}
}

// NewSink returns a sink that leaves out the given sources and targets. Its Visit must be set.
func NewSink(ctx context.Context, store *storage.Store, settings Settings, without [2]*IDSet) *Sink {
	s := &Sink{Settings: settings, Ctx: ctx, Store: store, without: without}
	s.Tally.FileRows = map[int]int64{}
	for end := range 2 {
		s.Pending.Keys[end], s.Pending.Names[end] = make([]uint64, BatchSize), make([][]byte, BatchSize)
	}
	if s.Options.Weight != "" {
		s.Pending.Weights = make([]int64, BatchSize)
	}
	return s
}

// BadRowError is the error of a row that could be skipped.
type BadRowError struct{ Cause error }

func (e BadRowError) Error() string { return e.Cause.Error() + " (use --on-bad-row skip to ignore)" }

// Reject skips a bad row, or returns the error that stops the run.
func (s *Sink) Reject(line int64, cause error) error {
	if !s.Options.SkipBadRows && errors.Is(cause, cell.ErrList) {
		return s.Fatal(line, cause) // skipping would keep only the pages with one link
	}
	if !s.Options.SkipBadRows {
		return BadRowError{s.Fatal(line, cause)}
	}
	if s.Tally.Skipped == BatchSize && s.IsTrial {
		return ErrEnough
	}
	s.Tally.Skipped++
	if len(s.Tally.SkippedRows) < mostExamples {
		s.Tally.SkippedRows = append(s.Tally.SkippedRows, s.Example(line, cause))
	}
	return nil
}

// SetID puts an id at one end of the next row.
func (s *Sink) SetID(end int, id []byte) error {
	key, name, err := s.Key(end, id)
	s.Pending.Keys[end][s.Filled] = key
	if ids.Hashed(key) {
		s.KeepName(end, name)
	}
	return err
}

// KeepName stores the text of the next row's id at one end.
func (s *Sink) KeepName(end int, name []byte) {
	s.arena = append(s.arena, name...)
	s.Pending.Names[end][s.Filled] = s.arena[len(s.arena)-len(name):]
}

// ErrNull is the cause of a bad row that lacks an id.
var ErrNull = errors.New("an id is null or empty")

// Key returns the key of the id at one end, and its text after folding.
func (s *Sink) Key(end int, id []byte) (uint64, []byte, error) {
	switch {
	case len(id) == 0:
		return 0, nil, ErrNull
	case slices.ContainsFunc(s.Options.Null, func(null string) bool { return null == string(id) }): // allocates nothing
		return 0, nil, cell.NullError(id)
	case len(id) > cell.MaxID:
		return 0, nil, fmt.Errorf("an id has %d bytes, above the limit of %d", len(id), cell.MaxID)
	case s.Options.Fold != "":
		return s.foldEnd(end, id)
	}
	return s.Keyer.Key(id), id, nil
}

// Commit completes the row whose ids have been set.
func (s *Sink) Commit(weight int64) error {
	if s.Pending.Weights != nil {
		s.Pending.Weights[s.Filled] = weight
	}
	s.Filled++
	if s.Filled < BatchSize && len(s.arena) < 1<<20 {
		return nil
	}
	return s.Flush()
}

// CommitRow is Commit for a row that may stand for both directions. It then adds the reverse, unless that is a loop.
func (s *Sink) CommitRow(weight int64, bothWays bool) error {
	if !bothWays {
		return s.Commit(weight)
	}
	var keys [2]uint64
	for end := range keys {
		keys[end] = s.Pending.Keys[end][s.Filled]
		s.mirrored[end] = append(s.mirrored[end][:0], s.Pending.Name(end, s.Filled)...)
	}
	isLoop := keys[0] == keys[1] && bytes.Equal(s.mirrored[0], s.mirrored[1])
	hasReverse := !isLoop && (s.Options.Fold == "" || joinsTwoHosts(s.mirrored))
	if err := s.Commit(weight); err != nil || !hasReverse {
		return err
	}
	s.Tally.Mirrored++
	for end, key := range keys {
		if ids.Hashed(key) {
			s.KeepName(1-end, s.mirrored[end])
		}
	}
	s.Pending.Keys[0][s.Filled], s.Pending.Keys[1][s.Filled] = keys[1], keys[0]
	return s.Commit(weight)
}

// Flush sends the pending rows.
func (s *Sink) Flush() error {
	b, n := s.Pending, s.Filled
	b.Keys = [2][]uint64{b.Keys[0][:n], b.Keys[1][:n]}
	if b.Weights != nil {
		b.Weights = b.Weights[:n]
	}
	s.Discard()
	return s.Send(&b)
}

// Discard forgets the pending rows, which a split that has ended early may have left.
func (s *Sink) Discard() { s.Filled, s.arena = 0, s.arena[:0] }

// Send drops the rows that are no edges, and passes the rest on.
func (s *Sink) Send(b *Batch) error {
	if err := s.Ctx.Err(); err != nil {
		return err
	}
	s.resolveLinks(b)
	if err := s.rejectNullIntegers(b); err != nil {
		return err
	}
	if s.KeepsAll && b.Len() > 0 {
		return s.Visit(b)
	}
	s.keepEdges(b)
	if b.Len() == 0 {
		return nil
	}
	if s.Options.SplitSides {
		b = s.sides.split(b, &s.Keyer)
	}
	return s.Visit(b)
}

// keepEdges drops the rows that are no edges, and adds the weight of the others to the tally.
func (s *Sink) keepEdges(b *Batch) {
	kept := 0
	for row := 0; row < b.Len(); {
		end := s.nextNonEdge(b, row)
		b.move(kept, row, end)
		kept += end - row
		row = end + 1
	}
	b.Trim(0, kept)
	if b.Weights == nil {
		s.Tally.Weight += int64(kept)
	}
	for _, weight := range b.Weights {
		s.Tally.Weight = min(s.Tally.Weight+weight, cell.MaxWeight+1)
	}
}

// nextNonEdge returns the first row from the given one on that is no edge, or the length of the batch.
func (s *Sink) nextNonEdge(b *Batch, row int) int {
	sources, targets := b.Keys[0], b.Keys[1][:b.Len()]
	onlyLoops := b.Weights == nil && s.without == [2]*IDSet{}
	for ; row < len(sources); row++ {
		if onlyLoops {
			row = nextEqual(sources, targets, row)
		}
		if row == len(sources) || !s.isEdge(b, row) {
			break
		}
	}
	return row
}

func nextEqual(a, b []uint64, at int) int {
	b = b[:len(a)]
	for uint(at) < uint(len(a)) && a[at] != b[at] {
		at++
	}
	return at
}

func (s *Sink) isEdge(b *Batch, row int) bool {
	sameID := b.Keys[0][row] == b.Keys[1][row] && string(b.Name(0, row)) == string(b.Name(1, row))
	if sameID && !s.Options.Bipartite {
		s.Tally.SelfLoops++
		if !s.Options.KeepSelfLoops {
			return false
		}
	}
	for end, set := range s.without {
		if set != nil && set.has(b.Keys[end][row], b.Name(end, row)) {
			s.Tally.Excluded++
			return false
		}
	}
	if b.Weight(row) == 0 {
		s.Tally.ZeroWeights++
		return false
	}
	return true
}

// ErrEnough lets a visitor end a scan early.
var ErrEnough = errors.New("enough has been read")

// UnlessEnough returns the error of a scan, or nil if its visitor has ended it.
func UnlessEnough(err error) error {
	if errors.Is(err, ErrEnough) {
		return nil
	}
	return err
}

// SetTextID is SetID for an id from a text file, which it checks first.
func (s *Sink) SetTextID(end int, id []byte, c files.Coding) error {
	if !cell.AllDigits(id) {
		if err := cmp.Or(s.checkNotMissing(id), cell.CheckText(id), c.CheckID(id)); err != nil {
			return err
		}
	}
	return s.SetID(end, id)
}

// IDSet is the ids that a scan leaves out. It compares their texts, so ids that share a hash do no harm.
type IDSet struct {
	keys  ids.Index
	texts map[string]bool
}

// NewIDSet returns nil for an empty list.
func NewIDSet(keyer *ids.Keyer, list []string) *IDSet {
	if len(list) == 0 {
		return nil
	}
	set := &IDSet{texts: map[string]bool{}}
	for _, id := range list {
		key := keyer.Key([]byte(id))
		set.keys.Add(key)
		if ids.Hashed(key) {
			set.texts[id] = true
		}
	}
	return set
}

func (s *IDSet) has(key uint64, name []byte) bool {
	if _, found := s.keys.Find(key); !found {
		return false
	}
	return !ids.Hashed(key) || s.texts[string(name)]
}
