package verify

import (
	"context"
	"fmt"
	"hash/crc32"

	"github.com/pithgraph/pith/internal/passes"
	"github.com/pithgraph/pith/internal/storage"
)

// recordFile is a work file of packed bytes, small enough to read at once.
type recordFile struct {
	File storage.Entry `json:"File"`
	Sum  uint32        `json:"Sum"`
}

// writeRecordFile stores data under a path that no other attempt uses.
func writeRecordFile(ctx context.Context, store *storage.Store, j passes.Job, data []byte) (recordFile, error) {
	file, err := store.Write(ctx, j.Unique()+".shuffle", storage.Bytes(data))
	return recordFile{file, crc32.ChecksumIEEE(data)}, err
}

// read returns the file's bytes.
func (f recordFile) read(ctx context.Context, store *storage.Store) ([]byte, error) {
	data, err := store.ReadRange(ctx, f.File, 0, f.File.Size)
	if err == nil && crc32.ChecksumIEEE(data) != f.Sum {
		err = fmt.Errorf("%s: the file fails its checksum", f.File.Path)
	}
	return data, err
}

// recordWriter deals records into files. It keeps the first error until flush.
type recordWriter struct {
	// write stores one file.
	write func(data []byte) (recordFile, error)
	files []recordFile

	buffer []byte
	err    error
}

// add appends whole records.
func (w *recordWriter) add(records []byte) {
	const fileBytes = 4 << 20
	if len(w.buffer)+len(records) > fileBytes {
		w.writeBuffer()
	}
	w.buffer = append(w.buffer, records...)
}

func (w *recordWriter) writeBuffer() {
	if len(w.buffer) > 0 && w.err == nil {
		var file recordFile
		file, w.err = w.write(w.buffer)
		w.files = append(w.files, file)
	}
	w.buffer = w.buffer[:0]
}

// flush writes what is buffered.
func (w *recordWriter) flush() error {
	w.writeBuffer()
	w.buffer = nil
	return w.err
}
