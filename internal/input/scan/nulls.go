package scan

import (
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/condition"
)

// checkNotMissing refuses an id that surely stands for none, and counts one that may.
func (s *Sink) checkNotMissing(id []byte) error {
	switch {
	case s.Options.AllAreIDs:
	case cell.IsMissing(id):
		return cell.NullError(id)
	case MayBeNull(s.Options, id):
		s.Tally.addNullWord(string(id), 1)
	}
	return nil
}

// MayBeNull reports whether an id is a word such as NULL or nan, of which the user hasn't said whether it is a name.
func MayBeNull(o Options, id []byte) bool {
	isShortWord := len(id) > 1 && len(id) <= len("null") && (id[0]|0x20 == 'n' || id[0] == '<' || id[0] == '\\')
	return isShortWord && !o.AllAreIDs && condition.IsNull(id) && !slices.Contains(o.Null, string(id))
}

func (t *Tally) addNullWord(word string, count int64) {
	if t.NullWords == nil {
		t.NullWords = map[string]int64{}
	}
	t.NullWords[word] += count
}

// rejectNullIntegers applies Options.Null to the rows of binary formats, whose integers have never been text.
func (s *Sink) rejectNullIntegers(b *Batch) error {
	for _, null := range s.Options.Null {
		key := s.Keyer.Key([]byte(null))
		if ids.Hashed(key) {
			continue
		}
		kept := 0
		for row := range b.Len() {
			if b.Keys[0][row] != key && b.Keys[1][row] != key {
				b.move(kept, row, row+1)
				kept++
			}
		}
		if kept == b.Len() {
			continue
		}
		cause := fmt.Errorf("%s: %w", s.Name, cell.NullError([]byte(null)))
		if !s.Options.SkipBadRows {
			return BadRowError{cause}
		}
		s.Tally.Skipped += int64(b.Len() - kept)
		if len(s.Tally.SkippedRows) == 0 {
			s.Tally.SkippedRows = []Example{{File: s.Index, Message: cause.Error()}}
		}
		b.Trim(0, kept)
	}
	return nil
}
