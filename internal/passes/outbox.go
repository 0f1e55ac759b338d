package passes

import (
	"hash/crc32"
	"io"
	"slices"

	"github.com/pithgraph/pith/internal/storage"
)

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
	lane := &o.lanes[laneOf(part, kind)]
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
		file, o.err = o.w.store.Write(o.w.ctx, o.w.Unique()+".shuffle", func(out io.Writer) error {
			for lane, pages := range o.lanes {
				s := segmentOf(lane)
				s.Offset = offset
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

// laneOf orders the lanes as they are read: by partition, with the names first.
func laneOf(part, kind int) int { return part*kinds + nameKind - kind }

func segmentOf(lane int) segment { return segment{Part: lane / kinds, Kind: nameKind - lane%kinds} }

// close returns all that the outbox has been given. A small rest stays in the segments themselves.
func (o *outbox) close() ([]segment, error) {
	const largestInline = 1 << 20
	if o.held > largestInline {
		o.spill()
	}
	for lane, pages := range o.lanes {
		s := segmentOf(lane)
		s.Data = slices.Concat(pages...)
		s.Length = int64(len(s.Data))
		if s.Length > 0 {
			o.segments = append(o.segments, s)
		}
	}
	return o.segments, o.err
}
