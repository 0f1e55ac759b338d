package archive

import (
	"archive/tar"
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/pithgraph/pith/internal/storage"
)

const linkMember = "a link or a special file in an archive isn't supported"

func (l *listing) addPlainTar() error {
	file := io.NewSectionReader(&blockCache{file: l.store.ReaderAt(l.ctx, l.entry)}, 0, l.entry.Size)
	position := func() int64 {
		at, _ := file.Seek(0, io.SeekCurrent) // staying in place can't fail
		return at
	}
	return Explain("tar", l.addTar(file, position, ""))
}

func (l *listing) addCompressedTar(compression string) error {
	plain, err := openCompressed(l.ctx, l.store, l.entry, compression)
	if err != nil {
		return ErrNoArchive // whoever reads it as text reports the damage, with its line
	}
	defer plain.Close()
	buffered := bufio.NewReaderSize(plain, HeadSize)
	head, _ := buffered.Peek(HeadSize)
	if KindOf(head) != "tar" {
		return ErrNoArchive
	}
	counted := &counter{r: buffered, most: mostBytes(l.entry)}
	err = l.addTar(counted, func() int64 { return counted.position }, compression)
	if err == nil {
		_, err = io.Copy(io.Discard, counted) // the checksum comes last
	}
	return Explain(compression, err)
}

func (l *listing) addTar(r io.Reader, position func() int64, compression string) error {
	const blockSize = 512
	headers := tar.NewReader(r)
	dataEnd := int64(0)
	for {
		header, err := headers.Next()
		if err == io.EOF {
			break
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // no name is ever made a path
			return err
		}
		dataEnd = position()
		if header.Typeflag == tar.TypeDir || header.Typeflag == tar.TypeXGlobalHeader {
			continue
		}
		m := Member{Name: header.Name, Kind: "tar", Compression: compression, Offset: position(), Size: header.Size}
		isSparse := header.PAXRecords["GNU.sparse.major"] != "" || header.PAXRecords["GNU.sparse.size"] != ""
		if header.Typeflag != tar.TypeReg || isSparse {
			m.Unreadable = linkMember
		} else {
			dataEnd += header.Size
		}
		if err := l.add(m); err != nil {
			return err
		}
	}
	if hasEndMark := position() >= dataEnd+blockSize; !hasEndMark {
		return io.ErrUnexpectedEOF
	}
	return nil
}

// cursor is a place in a decompressed tar file. It moves forward from member to member.
type cursor struct {
	entry    storage.Entry
	stream   io.ReadCloser
	position int64
	// recent holds the bytes just before position, back to the start of the member unless they exceed mostRecent.
	recent     []byte
	mostRecent int
}

type cursorKey struct{}

// InOrder returns a context in which opening the members of a compressed tar file, one at a time and in order,
// decompresses it once and not once for each. A member can be opened again for free after up to rewind bytes of it.
func InOrder(ctx context.Context, rewind int) (_ context.Context, release func()) {
	c := &cursor{mostRecent: rewind}
	return context.WithValue(ctx, cursorKey{}, c), func() { _ = c.Close() }
}

func openCompressed(ctx context.Context, store *storage.Store, entry storage.Entry, compression string) (io.ReadCloser, error) {
	stored, err := store.Read(ctx, entry, 0, entry.Size)
	if err != nil {
		return nil, err
	}
	plain, err := Unpack(compression, stored)
	return plain, Explain(compression, err)
}

func openSequential(ctx context.Context, store *storage.Store, entry storage.Entry, m *Member) (io.ReadCloser, error) {
	var owned []io.Closer
	c, isShared := ctx.Value(cursorKey{}).(*cursor)
	if !isShared {
		c = new(cursor)
		owned = append(owned, c)
	}
	if err := c.seek(ctx, store, entry, m); err != nil {
		_ = c.Close()
		return nil, Explain(m.Compression, err)
	}
	return layered{&sequentialMember{cursor: c, member: m}, owned}, nil
}

// seek makes recent and then the stream give the member's bytes.
func (c *cursor) seek(ctx context.Context, store *storage.Store, entry storage.Entry, m *Member) (err error) {
	isOpen := c.stream != nil && c.entry == entry
	if isOpen && c.position-int64(len(c.recent)) == m.Offset {
		return nil
	}
	if !isOpen || c.position > m.Offset {
		_ = c.Close()
		c.entry = entry
		c.position = 0
		c.stream, err = openCompressed(ctx, store, entry, m.Compression)
		if err != nil {
			return err
		}
	}
	c.recent = c.recent[:0]
	for c.position < m.Offset && err == nil {
		const step = 16 << 20
		var skipped int64
		skipped, err = io.CopyN(io.Discard, c.stream, min(step, m.Offset-c.position))
		c.position += skipped
		if err == nil {
			err = ctx.Err()
		}
	}
	return err
}

func (c *cursor) Close() (err error) {
	if c.stream != nil {
		err = c.stream.Close()
	}
	c.stream = nil
	return err
}

// sequentialMember reads one member at a cursor.
type sequentialMember struct {
	cursor *cursor
	member *Member
	done   int64
}

func (s *sequentialMember) Read(p []byte) (int, error) {
	c := s.cursor
	if s.done == s.member.Size {
		return 0, io.EOF
	}
	if s.done < int64(len(c.recent)) {
		n := copy(p, c.recent[s.done:])
		s.done += int64(n)
		return n, nil
	}
	n, err := c.stream.Read(p[:min(int64(len(p)), s.member.Size-s.done)])
	c.position += int64(n)
	s.done += int64(n)
	if s.done <= int64(c.mostRecent) {
		c.recent = append(c.recent, p[:n]...)
	} else {
		c.recent = c.recent[:0]
	}
	if err != nil && s.done < s.member.Size {
		return n, Explain(s.member.Compression, err)
	}
	return n, nil
}
