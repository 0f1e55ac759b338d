package parquet

import (
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/input/scan"
)

// A writer that flushes often leaves row groups so small that a split for each, and a request for each of its chunks,
// would cost far more than their rows. So neighbours share a split, and one request fetches them all.

// hasTinyGroups tells such files from the others, whose splits must stay as checkpoints have digested them.
func hasTinyGroups(table *columns.File) bool {
	const fewGroups = 32
	rows := int64(0)
	for _, n := range table.Groups {
		rows += n
	}
	return len(table.Groups) > fewGroups && rows/int64(len(table.Groups)) < scan.BatchSize
}

// Joined is the row groups of a split after its first.
type Joined struct {
	// Start and End bound the chunks of all the split's groups, the first included.
	Start int64 `json:"Start"`
	End   int64 `json:"End"`
	// Groups holds, as varints, the numbers in which each group differs from the first.
	Groups []byte `json:"Groups"`
}

// chunks visits those that lie in the file.
func (split *Split) chunks(yield func(*columns.Chunk) bool) {
	for i := range split.Columns {
		if c := &split.Columns[i]; c.Folder == nil && !yield(&c.Chunk) {
			return
		}
	}
	for i := range split.Where {
		if !yield(&split.Where[i].Chunk) {
			return
		}
	}
}

// span returns where the split's chunks begin and end.
func (split *Split) span() (start, end int64) {
	if split.Joined != nil {
		return split.Joined.Start, split.Joined.End
	}
	start = math.MaxInt64
	for chunk := range split.chunks {
		start = min(start, chunk.Offset)
		end = max(end, chunk.Offset+chunk.Length)
	}
	return min(start, end), end
}

// join adds a later group to the split, unless that would fetch too much at once, or too much that isn't needed.
func (split *Split) join(group *Split) bool {
	const mostBytes, mostBytesForGroup = 2 << 20, 256 << 10
	start, end := split.span()
	groupStart, groupEnd := group.span()
	if groupStart < start || groupEnd < end || groupEnd-end > mostBytesForGroup || groupEnd-start > mostBytes {
		return false
	}
	if split.Joined == nil {
		split.Joined = &Joined{Start: start}
	}
	split.Joined.End = groupEnd
	group.mapNumbers(func(n int64) int64 {
		split.Joined.Groups = binary.AppendUvarint(split.Joined.Groups, uint64(n))
		return n
	})
	return true
}

// mapNumbers replaces each number in which one group may differ from another.
func (split *Split) mapNumbers(to func(int64) int64) {
	split.FirstRow = to(split.FirstRow)
	split.Rows = to(split.Rows)
	for chunk := range split.chunks {
		chunk.Offset = to(chunk.Offset)
		chunk.Length = to(chunk.Length)
		chunk.Entries = to(chunk.Entries)
		chunk.Codec = format.CompressionCodec(to(int64(chunk.Codec)))
	}
}

// readJoined reads all the groups of a split that has several.
func (s *groupScan) readJoined(split *Split) error {
	start, end := split.span()
	source, err := s.Store.Read(s.Ctx, s.Entry, start, end-start)
	if err != nil {
		return err
	}
	defer source.Close()
	s.fetched = slices.Grow(s.fetched[:0], int(end-start))[:end-start]
	if _, err := io.ReadFull(source, s.fetched); err != nil {
		return s.Fatal(1, err)
	}
	group := *split
	group.Columns = slices.Clone(split.Columns)
	group.Where = slices.Clone(split.Where)
	for rest := split.Joined.Groups; ; {
		if err := s.readGroup(&group); err != nil || len(rest) == 0 {
			return err
		}
		group.mapNumbers(func(int64) int64 {
			n, length := binary.Uvarint(rest)
			rest = rest[length:]
			return int64(n)
		})
	}
}

// startChunk begins one of a group's chunks.
func (s *groupScan) startChunk(r *columns.Reader, group *Split, chunk columns.Chunk) error {
	if group.Joined == nil {
		return r.Start(s.Ctx, s.Store, s.Entry, chunk)
	}
	r.StartIn(s.fetched[chunk.Offset-group.Joined.Start:][:chunk.Length], chunk)
	return nil
}
