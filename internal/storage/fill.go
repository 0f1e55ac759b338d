package storage

import (
	"bufio"
	"io"
)

// Bytes returns a fill function that writes data.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// watched remembers the first write error, so that it can be told from an error of the code that writes.
type watched struct {
	w       io.Writer
	written int64
	err     error
}

func (w *watched) Write(p []byte) (int, error) {
	n, err := w.w.Write(p)
	w.written += int64(n)
	if w.err == nil {
		w.err = err
	}
	return n, err
}

// fillBuffered runs fill and returns the bytes written.
func fillBuffered(name string, w io.Writer, fill func(io.Writer) error) (int64, error) {
	sink := &watched{w: w}
	buffer := bufio.NewWriterSize(sink, 64<<10)
	err := fill(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if sink.err != nil {
		err = describe(name, sink.err)
	}
	return sink.written, err
}
