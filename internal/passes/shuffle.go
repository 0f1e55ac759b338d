package passes

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/pithgraph/pith/internal/storage"
)

// The kinds of record: the first two are those of the two sides.
const (
	nameKind = 2
	kinds    = 3
)

// parcel is the one element that a task sends to another in a shuffle.
type parcel struct {
	From     int
	Segments []segment
	// Own is the sender's report, which it passes to itself.
	Own []byte
}

// segment is a run of packed records for one partition. A large one stays in a file and travels as a reference,
// because the local runners hold a whole shuffle in memory.
type segment struct {
	Part, Kind     int
	Data           []byte
	File           storage.Entry
	Offset, Length int64
	Sum            uint32
}

// outbox buffers the records of one thread.
type outbox struct {
	w *worker
	// lanes holds a list of pages for each partition and kind. Pages are reused, so the buffers never grow.
	lanes    [][][]byte
	free     [][]byte
	pageSize int
	held     int
	segments []segment
	err      error
}

func (w *worker) outboxes(partitions int) []*outbox {
	boxes := make([]*outbox, w.Threads)
	for i := range boxes {
		lanes := kinds * partitions
		boxes[i] = &outbox{w: w, lanes: make([][][]byte, lanes)}
		boxes[i].pageSize = min(max(boxes[i].limit()/lanes/4, 256), 32<<10)
	}
	return boxes
}

func (o *outbox) limit() int { return int(min(o.w.Memory/8/int64(o.w.Threads), 128<<20)) }

// reserve returns room for a record of n bytes.
func (o *outbox) reserve(part, kind, n int) []byte {
	lane := &o.lanes[part*kinds+kind]
	if len(*lane) == 0 || cap((*lane)[len(*lane)-1])-len((*lane)[len(*lane)-1]) < n {
		o.addPage(lane, n)
	}
	page := &(*lane)[len(*lane)-1]
	*page = (*page)[:len(*page)+n]
	return (*page)[len(*page)-n:]
}

func (o *outbox) addPage(lane *[][]byte, n int) {
	if o.held >= o.limit() {
		o.spill()
	}
	var page []byte
	if last := len(o.free) - 1; last >= 0 && n <= o.pageSize {
		page = o.free[last]
		o.free = o.free[:last]
	} else {
		page = make([]byte, 0, max(n, o.pageSize))
	}
	*lane = append(*lane, page)
	o.held += cap(page)
}

// spill moves the buffers to one file.
func (o *outbox) spill() {
	first := len(o.segments)
	offset := int64(0)
	var file storage.Entry
	if o.err == nil {
		file, o.err = o.w.store.Write(o.w.ctx, o.w.unique()+".shuffle", func(out io.Writer) error {
			for lane, pages := range o.lanes {
				s := segment{Part: lane / kinds, Kind: lane % kinds, Offset: offset}
				for _, page := range pages {
					if _, err := out.Write(page); err != nil {
						return err
					}
					s.Length += int64(len(page))
					s.Sum = crc32.Update(s.Sum, crc32.IEEETable, page)
				}
				offset += s.Length
				if s.Length > 0 {
					o.segments = append(o.segments, s)
				}
			}
			return nil
		})
	}
	for i := first; i < len(o.segments); i++ {
		o.segments[i].File = file
	}
	for lane, pages := range o.lanes {
		for _, page := range pages {
			if cap(page) == o.pageSize {
				o.free = append(o.free, page[:0])
			}
		}
		o.lanes[lane] = pages[:0]
	}
	o.held = 0
}

// post sends what the outboxes hold: one parcel to each task that owns a partition with records, and one to itself.
func (w *worker) post(from int, boxes []*outbox, own []byte, emit func(int, []byte)) error {
	const largestInline = 1 << 20
	parcels := map[int]*parcel{from: {From: from, Own: own}}
	for _, o := range boxes {
		if o.held > largestInline {
			o.spill()
		}
		if o.err != nil {
			return o.err
		}
		for lane, pages := range o.lanes {
			if data := slices.Concat(pages...); len(data) > 0 {
				o.segments = append(o.segments, segment{Part: lane / kinds, Kind: lane % kinds, Data: data, Length: int64(len(data))})
			}
		}
		for _, s := range o.segments {
			to := s.Part % w.Tasks
			if parcels[to] == nil {
				parcels[to] = &parcel{From: from}
			}
			parcels[to].Segments = append(parcels[to].Segments, s)
			w.count("bytes_shuffled", s.Length)
		}
	}
	for to, p := range parcels {
		var data bytes.Buffer
		if err := gob.NewEncoder(&data).Encode(p); err != nil {
			return err
		}
		emit(to, data.Bytes())
	}
	return nil
}

// collect takes one parcel from each sender, and returns the segments by partition and the task's own report.
func collect(next func(*[]byte) bool) (segments map[int][]segment, own []byte, err error) {
	segments = map[int][]segment{}
	seen := map[int]bool{}
	for data := []byte(nil); next(&data); {
		var p parcel
		if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&p); err != nil {
			return nil, nil, err
		}
		if seen[p.From] {
			continue
		}
		seen[p.From] = true
		if p.Own != nil {
			own = p.Own
		}
		for _, s := range p.Segments {
			segments[s.Part] = append(segments[s.Part], s)
		}
	}
	return segments, own, nil
}

// read visits the records of the segments, names first.
func (w *worker) read(segments []segment, visit func(kind int, records []byte)) error {
	slices.SortStableFunc(segments, func(a, b segment) int { return b.Kind - a.Kind })
	var buffer []byte
	for _, s := range segments {
		if s.Data == nil {
			r, err := w.store.Read(w.ctx, s.File, s.Offset, s.Length)
			if err != nil {
				return err
			}
			buffer = slices.Grow(buffer[:0], int(s.Length))[:s.Length]
			_, err = io.ReadFull(r, buffer)
			_ = r.Close() // it was only read
			if err != nil {
				return fmt.Errorf("%s: %w", s.File.Path, err)
			}
			if crc32.ChecksumIEEE(buffer) != s.Sum {
				return fmt.Errorf("%s: the file fails its checksum", s.File.Path)
			}
			s.Data = buffer
		}
		visit(s.Kind, s.Data)
	}
	return nil
}
