package input

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strconv"

	"github.com/klauspost/compress/s2"

	"github.com/pithgraph/pith/internal/ids"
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

// A block is one batch of a decoded copy: four bytes of length, four of CRC-32, and a body packed with S2. The body
// is the number of rows, a column for each end, and the weights if there are any. All its numbers are varints.
//
// A column of integers holds the difference of each from the one before. A column of texts holds the length and the
// bytes of each, or a length of 0 for a repeat of the one before.
const (
	blockHeader = 8
	// mostBlockBytes is far above the largest batch.
	mostBlockBytes = 16 << 20

	integerColumn = 0
	textColumn    = 1
)

var (
	errBlock      = errors.New("a block of rows is damaged")
	errShortBlock = errors.New("a block of rows is truncated")
)

// blockCodec keeps its buffers from one block to the next.
type blockCodec struct{ body, packed []byte }

// encode returns a block, which is valid until the next call.
func (c *blockCodec) encode(b *Batch) []byte {
	body := binary.AppendUvarint(c.body[:0], uint64(b.Len()))
	for end, keys := range b.Keys {
		if slices.ContainsFunc(keys, ids.Hashed) {
			body = appendTexts(append(body, textColumn), keys, b.Names[end])
		} else {
			body = appendIntegers(append(body, integerColumn), keys)
		}
	}
	for _, weight := range b.Weights {
		body = binary.AppendUvarint(body, uint64(weight))
	}
	c.body = body
	c.packed = resize(c.packed, blockHeader+s2.MaxEncodedLen(len(body)))
	packed := s2.Encode(c.packed[blockHeader:], body)
	binary.LittleEndian.PutUint32(c.packed, uint32(len(packed)))
	binary.LittleEndian.PutUint32(c.packed[4:], crc32.ChecksumIEEE(packed))
	return c.packed[:blockHeader+len(packed)]
}

func resize(buffer []byte, size int) []byte { return slices.Grow(buffer[:0], size)[:size] }

func appendIntegers(body []byte, keys []uint64) []byte {
	previous := uint64(0)
	for _, key := range keys {
		body = binary.AppendVarint(body, int64(key-previous))
		previous = key
	}
	return body
}

func appendTexts(body []byte, keys []uint64, names [][]byte) []byte {
	var digits [20]byte
	var previous []byte
	for row, key := range keys {
		text := names[row]
		if !ids.Hashed(key) {
			text = strconv.AppendInt(digits[:0], int64(key), 10)
		}
		if string(text) == string(previous) {
			body = append(body, 0)
			continue
		}
		body = binary.AppendUvarint(body, uint64(len(text)))
		body = append(body, text...)
		previous = body[len(body)-len(text):]
	}
	return body
}

// decode reads the next block into a batch of full size, and returns its rows. The names are valid until the next call.
func (c *blockCodec) decode(r io.Reader, into *Batch, keyer *ids.Keyer) (int, error) {
	if err := c.unpack(r); err != nil {
		return 0, err
	}
	body := blockBody{rest: c.body}
	rows := body.uvarint()
	if rows == 0 || rows > BatchSize {
		return 0, errBlock
	}
	for end, keys := range into.Keys {
		if body.uvarint() == textColumn {
			body.readTexts(keys[:rows], into.Names[end], keyer)
		} else {
			body.readIntegers(keys[:rows])
		}
	}
	if into.Weights != nil {
		for row := range rows {
			into.Weights[row] = int64(body.uvarint())
		}
	}
	if body.overrun || len(body.rest) > 0 {
		return 0, errBlock
	}
	return int(rows), nil
}

// unpack reads a block, checks it, and leaves its body in c.body.
func (c *blockCodec) unpack(r io.Reader) error {
	if err := c.read(r, blockHeader); err != nil {
		return err
	}
	size := binary.LittleEndian.Uint32(c.packed)
	checksum := binary.LittleEndian.Uint32(c.packed[4:])
	if size > mostBlockBytes {
		return errBlock
	}
	if err := c.read(r, int(size)); err != nil {
		return err
	}
	bodySize, err := s2.DecodedLen(c.packed)
	if err != nil || bodySize > mostBlockBytes || crc32.ChecksumIEEE(c.packed) != checksum {
		return errBlock
	}
	c.body, err = s2.Decode(resize(c.body, bodySize), c.packed)
	if err != nil {
		return errBlock
	}
	return nil
}

func (c *blockCodec) read(r io.Reader, size int) error {
	c.packed = resize(c.packed, size)
	_, err := io.ReadFull(r, c.packed)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errShortBlock
	}
	return err
}

// blockBody is the part of a body that is yet to be read. Past its end it gives zeros.
type blockBody struct {
	rest    []byte
	overrun bool
}

func (b *blockBody) uvarint() uint64 {
	value, size := binary.Uvarint(b.rest)
	if size <= 0 {
		b.overrun = true
		return 0
	}
	b.rest = b.rest[size:]
	return value
}

func (b *blockBody) readIntegers(keys []uint64) {
	rest := b.rest
	at := 0
	key := uint64(0)
	for row := range keys {
		var zigzag uint64
		if at < len(rest) && rest[at] < 0x80 { // most differences in a crawl take one byte
			zigzag = uint64(rest[at])
			at++
		} else {
			value, size := binary.Uvarint(rest[at:])
			if size <= 0 {
				b.overrun = true
				return
			}
			zigzag = value
			at += size
		}
		key += zigzag>>1 ^ -(zigzag & 1)
		keys[row] = key
	}
	b.rest = rest[at:]
}

func (b *blockBody) readTexts(keys []uint64, names [][]byte, keyer *ids.Keyer) {
	var text []byte
	var key uint64
	for row := range keys {
		length := b.uvarint()
		if length > uint64(len(b.rest)) {
			b.overrun = true
			return
		}
		if length > 0 {
			text, b.rest = b.rest[:length], b.rest[length:]
			key = keyer.Key(text)
		}
		keys[row] = key
		names[row] = text
	}
}
