package passes

import (
	"bufio"
	"cmp"
	"io"
	"maps"
	"slices"

	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/storage"
)

// mergeSpills moves a task's stored segments into one file, in the order of their partitions. A receiver then needs
// one request for each sender. It would otherwise need one for each spill, and as both the spills and the partitions
// grow with the input, the requests would grow with its square.
func (w *worker) mergeSpills(segments []segment) error {
	const openAtOnce = 16
	slices.SortStableFunc(segments, func(a, b segment) int {
		return cmp.Or(cmp.Compare(min(len(a.Data), 1), min(len(b.Data), 1)), cmp.Compare(a.Part, b.Part))
	})
	for {
		byFile := map[string][]int{}
		for i, s := range segments {
			if s.Data == nil {
				byFile[s.File.Path] = append(byFile[s.File.Path], i)
			}
		}
		if len(byFile) <= 1 {
			return nil
		}
		groups := slices.Collect(slices.Chunk(slices.Collect(maps.Values(byFile)), openAtOnce))
		err := parallel.Each(w.ctx, w.Threads, len(groups), func(_, i int) error {
			chosen := slices.Concat(groups[i]...)
			slices.Sort(chosen)
			return w.mergeFiles(segments, chosen)
		})
		if err != nil {
			return err
		}
	}
}

// mergeFiles copies the chosen segments to a new file. They are all that their files hold, in the files' own order.
func (w *worker) mergeFiles(segments []segment, chosen []int) error {
	sources := map[storage.Entry]io.Reader{}
	for _, i := range chosen {
		file := segments[i].File
		if sources[file] != nil {
			continue
		}
		source, err := w.store.Read(w.ctx, file, 0, file.Size)
		if err != nil {
			return err
		}
		defer source.Close()
		sources[file] = bufio.NewReader(source)
	}
	merged, err := w.store.Write(w.ctx, w.Unique()+".shuffle", func(out io.Writer) error {
		buffer := make([]byte, 64<<10)
		for _, i := range chosen {
			s := segments[i]
			if _, err := io.CopyBuffer(out, io.LimitReader(sources[s.File], s.Length), buffer); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	offset := int64(0)
	for _, i := range chosen {
		segments[i].File = merged
		segments[i].Offset = offset
		offset += segments[i].Length
	}
	return nil
}
