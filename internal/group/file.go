package group

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
)

// File holds the members and the edges of groups, so that many take no more memory than few. A group's members must be
// added in one run, and so must its edges.
type File struct {
	// WithEdges tells that the edges will be needed. Otherwise none are added.
	WithEdges bool

	file *os.File
	out  *bufio.Writer
	size int64
}

// filed is the place of a group in a File.
type filed struct {
	file           *File
	members, edges section
	least          [2]int64
}

// section is a run of records. A record is two texts and a number.
type section struct{ start, end int64 }

// NewFile takes an empty scratch file.
func NewFile(file *os.File, withEdges bool) *File {
	return &File{WithEdges: withEdges, file: file, out: bufio.NewWriterSize(file, 1<<16)}
}

// AddMember adds a member of a group that has its sizes. Side 1 is that of the targets.
func (f *File) AddMember(g *Group, id string, side int, degree int64) {
	if g.filed == nil {
		g.filed = &filed{file: f}
	}
	if least := &g.filed.least[side]; *least == 0 || degree < *least {
		*least = degree
	}
	f.add(&g.filed.members, id, g.role(side), degree)
}

// AddEdge adds an edge of a group that has its members.
func (f *File) AddEdge(g *Group, source, target string, weight int64) {
	f.add(&g.filed.edges, source, target, weight)
}

func (f *File) add(to *section, first, second string, number int64) {
	if to.start == to.end {
		to.start = f.size
	}
	record := f.out.AvailableBuffer()
	for _, text := range [2]string{first, second} {
		record = append(binary.AppendUvarint(record, uint64(len(text))), text...)
	}
	record = binary.AppendUvarint(record, uint64(number))
	_, _ = f.out.Write(record) // Flush returns the error
	f.size += int64(len(record))
	to.end = f.size
}

// Flush makes what has been added readable, and returns the first error of any write.
func (f *File) Flush() error { return f.out.Flush() }

// Move takes the members and the edges of a group out of memory.
func (f *File) Move(ctx context.Context, g *Group) error {
	if g.Graph == nil {
		return nil
	}
	inMemory := *g
	g.Graph, g.IDs = nil, nil
	for v, id := range inMemory.IDs {
		f.AddMember(g, id, g.side(v), inMemory.Graph.Degree(uint32(v)))
	}
	if !f.WithEdges {
		return f.Flush()
	}
	err := inMemory.EachEdge(ctx, nil, 0, func(source, target string, weight int64) { f.AddEdge(g, source, target, weight) })
	return cmp.Or(err, f.Flush())
}

func (f *File) each(ctx context.Context, s section, visit func(first, second string, number int64) error) error {
	in := bufio.NewReader(io.NewSectionReader(f.file, s.start, s.end-s.start))
	var failure error
	number := func() int64 {
		n, err := binary.ReadUvarint(in)
		failure = cmp.Or(failure, err)
		return int64(n)
	}
	var buffer []byte
	text := func() string {
		length := int(number())
		buffer = slices.Grow(buffer[:0], length)[:length]
		_, err := io.ReadFull(in, buffer)
		failure = cmp.Or(failure, err)
		return string(buffer)
	}
	for failure == nil {
		if _, err := in.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		if first, second, n := text(), text(), number(); failure == nil {
			failure = cmp.Or(ctx.Err(), visit(first, second, n))
		}
	}
	return failure
}
