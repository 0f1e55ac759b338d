package plan

import (
	"bytes"
	"context"
	"fmt"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/storage"
)

// Contents is what a format is recognised by, and plans from.
type Contents struct {
	Ctx     context.Context
	Store   *storage.Store
	Options scan.Options
	// Head is the first bytes as they are stored, unless the options name the format.
	Head []byte
	// The coding and the sample are those of a text file, and empty for a binary one.
	Coding files.Coding
	sniff.Sample
}

// TakeSample detects the packing, the encoding and the line end, and reads enough lines to see some rows.
func (c *Contents) TakeSample(f *File) (err error) {
	const enoughRows = 8
	if c.Coding, err = f.Packing(c.Ctx, c.Store); err != nil {
		return err
	}
	for size := 64 << 10; ; size = min(8*size, cell.MaxLine+1) {
		if err := c.readText(f, size); err != nil {
			return err
		}
		rows := c.SplitLines()
		if c.Whole || rows >= enoughRows+c.Options.SkipLines || size > cell.MaxLine {
			break
		}
	}
	if c.Coding.Encoding == "" && sniff.IsCodePage(c.Text) {
		c.Coding.Encoding = cell.Windows1252
		f.Warn("the file isn't UTF-8, so it is read as Windows-1252 (set --encoding to be sure)")
	}
	c.Skip(c.Options.SkipLines)
	return nil
}

// readText reads the first bytes, and reads them again if they turn out to need transcoding.
func (c *Contents) readText(f *File, size int) error {
	r, err := c.Coding.Open(c.Ctx, c.Store, f.Entry, 0)
	if err != nil {
		return err
	}
	defer r.Close()
	text := make([]byte, size)
	n, whole, err := files.Fill(r, text)
	c.Text = text[:n]
	c.Whole = whole
	if err != nil {
		return fmt.Errorf("%s:%d: %w", f.Name, 1+bytes.Count(c.Text, []byte("\n")), c.Coding.Explain(err))
	}
	if !c.Coding.Transcoded() {
		c.Coding.Encoding = sniff.ChooseEncoding(c.Options.Encoding, c.Text)
		if c.Coding.Transcoded() {
			return c.readText(f, size)
		}
	}
	if bytes.HasPrefix(c.Text, []byte("PAR1")) || bytes.Count(c.Text[:min(n, 1024)], []byte{0}) > 2 {
		return f.Errorf("the file is binary: not UTF-8 or UTF-16 text, plain Parquet or a BVGraph")
	}
	return nil
}

// Estimate sets the file's numbers of rows, given how many the sample holds.
func (c *Contents) Estimate(f *File, rows int64) {
	const usualCompression = 4
	f.Rows = rows
	if c.Whole {
		return
	}
	f.Rows = int64(float64(f.TextSize()) / float64(c.Start+int64(len(c.Text))) * float64(rows))
	f.AtLeast = f.Rows / 3
	if c.Coding.Compression != "" { // sorted files begin with their shortest lines
		f.Rows *= usualCompression
	}
}
