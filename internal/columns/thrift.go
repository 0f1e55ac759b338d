package columns

import (
	"encoding/binary"
	"errors"
	"io"
)

// The kinds of value in Thrift's compact protocol. A boolean field has its value in its kind, and no body.
const (
	noValue = iota
	trueField
	falseField
	byteKind
	int16Kind
	int32Kind
	int64Kind
	doubleKind
	binaryKind
	listKind
	setKind
	_
	structKind
)

// A walker reads compact Thrift in place, and keeps the first error. Unlike the library's decoder it allocates nothing,
// which counts in a file of many row groups. A value of an unexpected kind reads as zero, and an unread one is skipped.
type walker struct {
	data []byte
	// next is the kind of the value at hand, until that has been read.
	next  byte
	depth int
	err   error
}

func walkStruct(data []byte) walker { return walker{data: data, next: structKind} }

func (w *walker) skip(n uint64) {
	if n > uint64(len(w.data)) {
		w.err = io.ErrUnexpectedEOF
		n = uint64(len(w.data))
	}
	w.data = w.data[n:]
}

func (w *walker) octet() byte {
	data := w.data
	w.skip(1)
	if w.err != nil {
		return 0
	}
	return data[0]
}

func (w *walker) varint() uint64 {
	value, n := binary.Uvarint(w.data)
	if n <= 0 {
		w.err = io.ErrUnexpectedEOF
		return 0
	}
	w.data = w.data[n:]
	return value
}

// take reports whether the value at hand has a kind in some range. The caller must then read it.
func (w *walker) take(lowest, highest byte) bool {
	if w.next < lowest || w.next > highest || w.err != nil {
		return false
	}
	w.next = noValue
	return true
}

func (w *walker) zigzag() int64 {
	value := w.varint()
	return int64(value>>1) ^ -int64(value&1)
}

func (w *walker) integer() int64 {
	if !w.take(int16Kind, int64Kind) {
		return 0
	}
	return w.zigzag()
}

func (w *walker) bytes() []byte {
	if !w.take(binaryKind, binaryKind) {
		return nil
	}
	length := w.varint()
	data := w.data
	w.skip(length)
	return data[:len(data)-len(w.data)]
}

// fields visits the numbers of a structure's fields, each with its value at hand.
func (w *walker) fields(yield func(field int64) bool) {
	if !w.take(structKind, structKind) {
		return
	}
	field := int64(0)
	for head := w.octet(); head != 0 && w.err == nil; head = w.octet() {
		field += int64(head >> 4)
		if head>>4 == 0 {
			field = w.zigzag()
		}
		w.next = head & 15
		if !yield(field) {
			return
		}
		w.pass()
	}
}

// items visits the positions of a list's items, each with its value at hand.
func (w *walker) items(yield func(position int) bool) {
	if !w.take(listKind, setKind) {
		return
	}
	head := w.octet()
	size := uint64(head >> 4)
	if size == 15 {
		size = w.varint()
	}
	for position := 0; uint64(position) < size && w.err == nil; position++ {
		w.next = max(head&15, byteKind) // a boolean in a list is a byte
		if !yield(position) {
			return
		}
		w.pass()
	}
}

// find goes to a field of the structure at hand, and reports whether there is one.
func (w *walker) find(wanted int64) bool {
	for field := range w.fields {
		if field == wanted {
			return true
		}
	}
	return false
}

// pass skips the value at hand, unless it has been read.
func (w *walker) pass() {
	switch w.next {
	case noValue, trueField, falseField:
	case byteKind:
		w.skip(1)
	case int16Kind, int32Kind, int64Kind:
		w.varint()
	case doubleKind:
		w.skip(8)
	case binaryKind:
		w.skip(w.varint())
	case listKind, setKind, structKind:
		w.passNested()
	default:
		w.err = errors.New("unknown field type in the metadata")
	}
	w.next = noValue
}

func (w *walker) passNested() {
	w.depth++
	switch {
	case w.depth > maxDepth:
		w.err = errors.New("the metadata nests too deeply")
	case w.next == structKind:
		w.fields(func(int64) bool { return true })
	default:
		w.items(func(int) bool { return true })
	}
	w.depth--
}
