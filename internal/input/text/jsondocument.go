package text

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/transform"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

var (
	// edgeKeys name the array of rows, and wrapperKeys the objects that may hold it.
	edgeKeys    = []string{"links", "edges"}
	wrapperKeys = []string{"graph", "elements"}

	errNoEdgeList = errors.New(`the JSON is no array of rows, and holds none named "links" or "edges"`)
)

// planDocument plans one JSON value: an array of rows, or an object that holds one, as D3, NetworkX and Cytoscape
// write it.
func planDocument(f *plan.File, c *plan.Contents) error {
	t := &Split{Coding: c.Coding, End: -1, Skip: c.Start, Document: true}
	stored, err := t.Open(c.Ctx, c.Store, f.Entry, 0)
	if err != nil {
		return err
	}
	defer stored.Close()
	var rows []sniff.Line
	bytesInRows := int64(1)
	d := t.newDocument(stored)
	err = d.read(func(row []byte) error {
		rows = append(rows, sniff.Line{Text: bytes.Clone(row), Number: int64(len(rows) + 1)})
		bytesInRows += int64(len(row))
		if len(rows) == sniff.SampleRows || bytesInRows > cell.MaxLine {
			return scan.ErrEnough
		}
		return nil
	})
	if scan.UnlessEnough(err) != nil {
		return f.Errorf("%w", t.Explain(err))
	}
	if len(rows) == 0 {
		return nil
	}
	if err := chooseKeys(f, t, rows, c.Options); err != nil {
		return err
	}
	t.Mirror = d.undirected && c.Options.Reverses(scan.CalledUndirected)
	f.Mirrored = t.Mirror
	name := "a JSON array"
	if d.undirected {
		name += " of undirected edges"
	}
	f.Note("%s, %s", t.Describe(name), t.Columns.Describe(f.Columns))
	f.Parts = []scan.Reader{t}
	c.Estimate(f, int64(len(c.Text))*int64(len(rows))/bytesInRows)
	f.AtLeast = 0 // the document may be mostly vertices
	return nil
}

// holdsEdgeList tells a document on one line from a single row.
func holdsEdgeList(line []byte) bool {
	err := new(Split).newDocument(bytes.NewReader(line)).read(func(row []byte) error {
		if isJSONValue(row) {
			return scan.ErrEnough
		}
		return errNoEdgeList
	})
	cutShort := errors.Is(err, errCutDocument) && opensArray.Match(line)
	return cutShort || scan.UnlessEnough(err) == nil
}

func (t *splitScan) readDocument() error {
	stored, err := t.Open(t.Ctx, t.Store, t.Entry, 0)
	if err != nil {
		return err
	}
	defer stored.Close()
	var stopped error
	d := t.newDocument(stored)
	err = d.read(func(row []byte) error {
		t.line++
		stopped = t.jsonRow(row)
		return stopped
	})
	switch {
	case stopped != nil:
		return stopped
	case err != nil:
		return t.Fatal(t.line+1, t.Explain(err))
	case d.undirected && t.Options.Reverses(scan.CalledUndirected) && !t.Mirror:
		return fmt.Errorf(`%s: "directed": false follows the edges (move it before them)`, t.Name)
	}
	return nil
}

// document walks through a JSON value, and holds one row at a time.
type document struct {
	decoder *json.Decoder
	// limit bounds what the decoder reads for one token or row.
	limit *io.LimitedReader
	// skip is the number of bytes before the value.
	skip int64
	// lists counts the arrays of rows, and undirected tells that the document calls their edges so.
	lists      int
	undirected bool
}

func (t *Split) newDocument(r io.Reader) *document {
	limit := &io.LimitedReader{R: transform.NewReader(r, new(nonFinite))}
	decoder := json.NewDecoder(limit)
	decoder.UseNumber()
	return &document{decoder: decoder, limit: limit, skip: t.Skip}
}

var errCutDocument = errors.New("the JSON ends early; the file is truncated")

func (d *document) explain(err error) error {
	switch {
	case err != nil && d.limit.N <= 0:
		return fmt.Errorf("a JSON value is longer than the limit of %d MiB", cell.MaxLine>>20)
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return errCutDocument
	}
	return err
}

func (d *document) token() (json.Token, error) {
	d.limit.N = cell.MaxLine
	token, err := d.decoder.Token()
	return token, d.explain(err)
}

func (d *document) read(visit func(row []byte) error) error {
	if _, err := io.CopyN(io.Discard, d.limit.R, d.skip); err != nil {
		return err
	}
	if err := d.walk("edges", 0, visit); err != nil {
		return err
	}
	d.limit.N = cell.MaxLine
	_, err := d.decoder.Token()
	ended := err == io.EOF && d.limit.N > 0 // only a bare io.EOF is a clean end
	switch {
	case !ended && err == nil:
		return errors.New("more follows the JSON value (write one row a line, or one array)")
	case !ended:
		return d.explain(err)
	case d.lists == 0:
		return errNoEdgeList
	}
	return nil
}

// walk reads the value of a key. An empty key stands for a value in which nothing is looked for.
func (d *document) walk(key string, depth int, visit func(row []byte) error) error {
	if depth > cell.MaxNesting {
		return fmt.Errorf("the JSON nests deeper than the limit of %d", cell.MaxNesting)
	}
	token, err := d.token()
	switch {
	case err != nil:
		return err
	case token == json.Delim('[') && slices.Contains(edgeKeys, key):
		err = d.readRows(visit)
	case token == json.Delim('['):
		for err == nil && d.decoder.More() {
			err = d.walk("", depth+1, visit)
		}
	case token == json.Delim('{'):
		searched := depth == 0 || slices.Contains(wrapperKeys, key)
		err = d.readMembers(searched, depth, visit)
	default:
		saysUndirected := key == "directed" && token == false
		d.undirected = d.undirected || saysUndirected
		return nil
	}
	if err == nil {
		_, err = d.token()
	}
	return err
}

func (d *document) readMembers(searched bool, depth int, visit func(row []byte) error) error {
	for d.decoder.More() {
		token, err := d.token()
		if err != nil {
			return err
		}
		key := ""
		if searched {
			key, _ = token.(string) // the decoder has checked that
		}
		if err := d.walk(key, depth+1, visit); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) readRows(visit func(row []byte) error) error {
	d.lists++
	if d.lists > 1 {
		return errors.New("the JSON holds two lists of edges (keep one)")
	}
	var row json.RawMessage
	for d.decoder.More() {
		d.limit.N = cell.MaxLine
		if err := d.decoder.Decode(&row); err != nil {
			return d.explain(err)
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}
