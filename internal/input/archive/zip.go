package archive

import (
	"archive/zip"
	"context"
	"errors"
	"hash/crc32"
	"io"

	"github.com/pithgraph/pith/internal/storage"
)

var zipMethods = map[uint16]string{zip.Store: "", zip.Deflate: "deflate", 12: "bzip2", 93: "zstd", 95: "xz"}

// zipDocuments names the formats that are zip files inside, by a member that each has.
var zipDocuments = map[string]string{
	"xl/workbook.xml":       "an Excel workbook (xlsx)",
	"xl/workbook.bin":       "an Excel workbook (xlsb)",
	"word/document.xml":     "a Word document (docx)",
	"[Content_Types].xml":   "an Office document, such as xlsx or docx,",
	"META-INF/manifest.xml": "an OpenDocument file, such as ods,",
}

func (l *listing) addZip() error {
	directory, err := zip.NewReader(&blockCache{file: l.store.ReaderAt(l.ctx, l.entry)}, l.entry.Size)
	if errors.Is(err, zip.ErrFormat) {
		return explainedf("the zip file has no directory at its end; it is truncated or damaged")
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no name is ever made a path
		return err
	}
	for _, file := range directory.File {
		if document := zipDocuments[file.Name]; document != "" {
			return explainedf("%s isn't supported (save the edges as CSV)", document)
		}
		if file.Mode().IsDir() {
			continue
		}
		member, err := zipMember(file)
		if err != nil {
			return err
		}
		if err := l.add(member); err != nil {
			return err
		}
	}
	return nil
}

func zipMember(file *zip.File) (Member, error) {
	const encrypted = 1
	compression, isKnown := zipMethods[file.Method]
	offset, err := file.DataOffset()
	m := Member{Name: file.Name, Kind: "zip", Compression: compression, Offset: offset, CRC: file.CRC32}
	m.Size = int64(file.UncompressedSize64)
	m.Stored = int64(file.CompressedSize64)
	switch {
	case file.Flags&encrypted != 0:
		m.Unreadable = "an encrypted zip file isn't supported"
	case !isKnown:
		m.Unreadable = "its zip compression method, such as Deflate64 or LZMA, isn't supported"
	case !file.Mode().IsRegular():
		m.Unreadable = linkMember
	}
	return m, err
}

// blockCache turns the small reads of a zip file's directory and headers into few requests.
type blockCache struct {
	file  io.ReaderAt
	start int64
	block []byte
}

func (c *blockCache) ReadAt(p []byte, offset int64) (int, error) {
	isHeld := offset >= c.start && offset-c.start <= int64(len(c.block)-len(p))
	if !isHeld {
		block := make([]byte, max(len(p), bufferSize))
		n, err := c.file.ReadAt(block, offset)
		if n < len(p) {
			return copy(p, block[:n]), err
		}
		c.start = offset
		c.block = block[:n]
	}
	return copy(p, c.block[offset-c.start:]), nil
}

func openZipped(ctx context.Context, store *storage.Store, entry storage.Entry, m *Member) (io.ReadCloser, error) {
	stored, err := store.Read(ctx, entry, m.Offset, m.Stored)
	if err != nil {
		return nil, err
	}
	plain, err := Unpack(m.Compression, stored)
	if err != nil {
		return nil, Explain("zip", err)
	}
	return layered{&checked{r: plain, member: m}, []io.Closer{plain}}, nil
}

// checked compares a member with the size and the checksum in the directory.
type checked struct {
	r      io.Reader
	member *Member
	size   int64
	crc    uint32
}

func (c *checked) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.size += int64(n)
	c.crc = crc32.Update(c.crc, crc32.IEEETable, p[:n])
	ended := err == io.EOF
	agrees := c.size == c.member.Size && c.crc == c.member.CRC
	switch {
	case c.size > c.member.Size, ended && !agrees:
		return n, explainedf("the member fails its checksum; the zip file is damaged")
	case err != nil && !ended:
		return n, Explain("zip", err)
	}
	return n, err
}
