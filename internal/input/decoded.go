package input

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/storage"
)

// A file that can't be split is decoded once into a copy that can. The copy holds the rows as they leave the parser:
// filtered and folded, with their self-loops and excluded ids, and with the text of each id that is no integer. So
// it serves every later scan, whatever its Keyer, its Without and its SplitSides.

const (
	// leastToDecode is the size below which a copy costs more to store than it saves.
	leastToDecode = 16 << 10
	// mostPieceRows bounds a split of a copy.
	mostPieceRows = 1 << 20
)

// decodedSplit is the blocks in a byte range of a copy.
type decodedSplit struct {
	Start int64 `json:"Start"`
	End   int64 `json:"End"`
	Rows  int64 `json:"Rows"`
	// Parsed is what the parser met in the whole file. Only the first split has it.
	Parsed *Tally `json:"Parsed,omitempty"`
}

// DecodedRows returns the rows in a split of a copy, or 0 for any other split.
func (s Split) DecodedRows() int64 {
	if s.Decoded == nil {
		return 0
	}
	return s.Decoded.Rows
}

// Decode writes a copy of a split's rows to a path, and returns the splits that take its place. There are at least
// as many as wanted, if the rows fill that many batches.
func Decode(ctx context.Context, store *storage.Store, split Split, options Options, path string, wanted int) ([]Split, error) {
	cutter := pieceCutter{wanted: wanted, pieceRows: BatchSize, pieces: []decodedSplit{{}}}
	var parsed Tally
	entry, err := store.Write(ctx, path, func(w io.Writer) error {
		var codec blockCodec
		s := scan.NewSink(ctx, store, Settings{Options: options}, [2]*scan.IDSet{})
		s.KeepsAll = true
		s.Visit = func(b *Batch) error {
			size, err := w.Write(codec.encode(b))
			cutter.add(int64(b.Len()), int64(size))
			return err
		}
		err := split.scan(s)
		parsed = s.Tally
		return err
	})
	if err != nil {
		return nil, err
	}
	parsed.FileRows[split.Index] -= parsed.Rows // the scan of the first piece counts them again
	if split.Members == nil {
		parsed.FileRows = nil
	}
	cutter.pieces[0].Parsed = &parsed
	splits := make([]Split, len(cutter.pieces))
	for i := range splits {
		splits[i] = Split{File: entry, Name: split.Name, Index: split.Index, Decoded: &cutter.pieces[i]}
	}
	return splits, nil
}

// pieceCutter groups blocks into splits without knowing how many will come. Whenever it has twice as many splits as
// are wanted, it joins them in pairs.
type pieceCutter struct {
	wanted    int
	pieceRows int64
	pieces    []decodedSplit
}

func (c *pieceCutter) add(rows, size int64) {
	if last := c.pieces[len(c.pieces)-1]; last.Rows+rows > c.pieceRows {
		if len(c.pieces) == 2*c.wanted && c.pieceRows < mostPieceRows {
			c.joinPairs()
		}
		c.pieces = append(c.pieces, decodedSplit{Start: last.End, End: last.End})
	}
	last := &c.pieces[len(c.pieces)-1]
	last.Rows += rows
	last.End += size
}

func (c *pieceCutter) joinPairs() {
	for i := range c.wanted {
		first, second := c.pieces[2*i], c.pieces[2*i+1]
		c.pieces[i] = decodedSplit{Start: first.Start, End: second.End, Rows: first.Rows + second.Rows}
	}
	c.pieces = c.pieces[:c.wanted]
	c.pieceRows *= 2
}

func (split *decodedSplit) Read(s *scan.Sink) error {
	if split.Parsed != nil {
		s.Tally.Add(*split.Parsed)
	}
	stored, err := s.Store.Read(s.Ctx, s.Entry, split.Start, split.End-split.Start)
	if err != nil {
		return err
	}
	defer stored.Close()
	codec := scan.Kept[blockCodec](s)
	r := bufio.NewReaderSize(stored, 64<<10)
	for left := split.Rows; left > 0; {
		s.Filled, err = codec.decode(r, &s.Pending, &s.Keyer)
		if err != nil {
			return fmt.Errorf("%s: %w", s.Entry.Path, err)
		}
		left -= int64(s.Filled)
		if err := s.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// UseDecoded puts the splits that Decode has returned in the place of their files.
func (s *Source) UseDecoded(decoded []Split) {
	pieces := map[int][]Split{}
	for _, piece := range decoded {
		pieces[piece.Index] = append(pieces[piece.Index], piece)
	}
	var splits []Split
	for _, split := range s.Splits {
		if pieces[split.Index] == nil {
			splits = append(splits, split)
			continue
		}
		s.undecoded[split.Index] = split
		splits = append(splits, pieces[split.Index]...)
	}
	s.Splits = splits
}

// DropDecoded goes back to the files themselves.
func (s *Source) DropDecoded() {
	var splits []Split
	for _, split := range s.Splits {
		switch {
		case split.Decoded == nil:
			splits = append(splits, split)
		case split.Decoded.Parsed != nil:
			splits = append(splits, s.undecoded[split.Index])
		}
	}
	s.Splits = splits
}

// Copies returns the paths of the decoded copies that some splits read.
func Copies(splits []Split) []string {
	var paths []string
	for _, split := range splits {
		if split.Decoded != nil {
			paths = append(paths, split.File.Path)
		}
	}
	return slices.Compact(paths)
}
