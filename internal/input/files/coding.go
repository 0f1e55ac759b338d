package files

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/transform"

	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/storage"
)

// Coding is how a text file's bytes are packed.
type Coding struct {
	Compression string `json:"Compression"`
	Encoding    string `json:"Encoding"`
	// Member is set if the file lies in an archive. Compression is then the member's own, as in a.zip/b.gz.
	Member *archive.Member `json:"Member,omitempty"`
}

// Describe names a format with its packing and its encoding.
func (c Coding) Describe(format string) string {
	parts := []string{format, c.Compression, c.Encoding}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// Seekable reports whether a byte range of the file can be read alone.
func (c Coding) Seekable() bool { return c.Compression == "" && c.Member == nil && !c.Transcoded() }

// Transcoded reports whether the whole file is turned into UTF-8. In Windows-1252 only the ids are.
func (c Coding) Transcoded() bool {
	return c.Encoding != "" && c.Encoding != "utf-8" && c.Encoding != cell.Windows1252
}

// ToUTF8 decodes a stream. What isn't valid becomes U+FFFD.
func (c Coding) ToUTF8(r io.Reader) io.Reader {
	encoding, err := htmlindex.Get(c.Encoding)
	if err != nil || c.Encoding == "utf-8" {
		return r
	}
	return transform.NewReader(r, encoding.NewDecoder())
}

// AsUTF8 decodes some text of a file in Windows-1252. That of any other file is UTF-8 already.
func (c Coding) AsUTF8(text []byte) []byte {
	if c.Encoding == cell.Windows1252 {
		return cell.DecodeWindows(text)
	}
	return text
}

// CheckID returns an error for an id that hasn't been decoded to valid text.
func (c Coding) CheckID(id []byte) error {
	switch {
	case c.Transcoded() && bytes.ContainsRune(id, utf8.RuneError):
		return fmt.Errorf("the id %s isn't valid %s", cell.Quote(id), strings.ToUpper(c.Encoding))
	case !utf8.Valid(id):
		return fmt.Errorf("the id %s isn't valid UTF-8; try --encoding windows-1252", cell.Quote(id))
	}
	return nil
}

// stream is a file as UTF-8 or Windows-1252 text.
type stream struct {
	io.Reader
	io.Closer
}

// Open decodes a file from an offset, which must be 0 unless the coding is seekable.
func (c Coding) Open(ctx context.Context, store *storage.Store, entry storage.Entry, offset int64) (io.ReadCloser, error) {
	raw, err := c.openStored(ctx, store, entry, offset)
	if err != nil {
		return nil, err
	}
	plain, err := archive.Unpack(c.Compression, raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", entry.Path, c.Explain(err))
	}
	s := stream{plain, plain}
	if c.Member != nil {
		s.Reader = archive.Bounded(plain, entry)
	}
	if c.Transcoded() {
		s.Reader = c.ToUTF8(s.Reader)
	}
	return s, nil
}

func (c Coding) openStored(ctx context.Context, store *storage.Store, entry storage.Entry, offset int64) (io.ReadCloser, error) {
	if c.Member == nil {
		return store.Read(ctx, entry, offset, entry.Size-offset)
	}
	r, err := archive.Open(ctx, store, entry, c.Member)
	if err != nil {
		return nil, fmt.Errorf("%s/%s: %w", entry.Path, c.Member.Name, err)
	}
	return r, nil
}

// Explain says what a decompressor's error means.
func (c Coding) Explain(err error) error { return archive.Explain(c.Compression, err) }

// Fill reads until the buffer is full or the stream ends. Unlike io.ReadFull, it can tell a clean end from a
// decompressor's unexpected one.
func Fill(r io.Reader, buffer []byte) (n int, ended bool, err error) {
	for n < len(buffer) && err == nil {
		var more int
		more, err = r.Read(buffer[n:])
		n += more
	}
	if err == io.EOF { // only a bare io.EOF is a clean end
		return n, true, nil
	}
	return n, false, err
}
