package sweep

import (
	"os"
	"unsafe"

	"github.com/pithgraph/pith/inmemory/graph"
	"github.com/pithgraph/pith/internal/scratch"
)

// column is an array in a scratch file. No other process reads it, so it has the layout that it has in memory. The
// zero value takes only empty reads and writes.
type column[T graph.Edge | int64 | uint64] struct{ file *os.File }

func newColumn[T graph.Edge | int64 | uint64](folder *scratch.Folder) (column[T], error) {
	file, err := folder.Create()
	return column[T]{file}, err
}

const valueBytes = 8

func (column[T]) bytes(values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), valueBytes*len(values))
}

func (c column[T]) read(values []T, first int64) (err error) {
	if len(values) > 0 {
		_, err = c.file.ReadAt(c.bytes(values), valueBytes*first)
	}
	return err
}

func (c column[T]) write(values []T, first int64) (err error) {
	if len(values) > 0 {
		_, err = c.file.WriteAt(c.bytes(values), valueBytes*first)
	}
	return err
}

func (c column[T]) close() {
	if c.file != nil {
		_ = c.file.Close() // nothing will read it
	}
}
