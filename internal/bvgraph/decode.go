package bvgraph

import (
	"errors"
	"fmt"
	"io"
)

var (
	errList      = errors.New("its successors don't decode; the file is damaged, or the .properties file isn't its own")
	errReference = errors.New("it copies from further back than maxrefcount allows")
)

type decoder struct {
	Properties
	*bitReader
	// lists holds the successors of the last Window+1 nodes, and known whether each could be decoded.
	lists                           [][]int64
	known                           []bool
	copied, intervals, rest, merged []int64
}

// Decode calls visit with the successors of each node in the range. The source starts at the byte that holds
// the range's first offset.
func (p Properties) Decode(source io.Reader, part Range, visit func(node int64, successors []int64) error) error {
	d := decoder{Properties: p, bitReader: newBitReader(source, part.Starts[0])}
	d.lists, d.known = make([][]int64, p.Window+1), make([]bool, p.Window+1)
	lead := part.First - int64(len(part.Starts)-1)
	for node := lead; node < part.End; node++ {
		if node <= part.First {
			d.skipTo(part.Starts[node-lead])
		}
		slot := node % (p.Window + 1)
		err := d.decode(node, slot)
		d.known[slot] = err == nil
		if d.err != nil {
			err = d.err
		}
		switch {
		case node < part.First && errors.Is(err, errReference):
		case err != nil:
			return fmt.Errorf("node %d: %w", node, err)
		case node >= part.First:
			if err := visit(node, d.lists[slot]); err != nil {
				return err
			}
		}
	}
	if part.EndBit >= 0 && d.position() != part.EndBit {
		return fmt.Errorf("node %d: %w", part.End, errOffsets)
	}
	return nil
}

func (d *decoder) decode(node, slot int64) error {
	d.lists[slot] = d.lists[slot][:0]
	degree := d.gamma()
	if degree == 0 {
		return nil
	}
	if degree > d.Nodes || degree > d.Arcs {
		return errList
	}
	if degree > MaxDegree {
		return fmt.Errorf("it has %d successors, above the limit of %d", degree, MaxDegree)
	}
	if err := d.copyBlocks(node); err != nil {
		return err
	}
	left := degree - int64(len(d.copied))
	d.intervals = d.intervals[:0]
	if left > 0 && d.MinInterval > 0 {
		left = d.readIntervals(node, left)
	}
	if left < 0 {
		return errList
	}
	d.rest = d.rest[:0]
	for previous := node; left > 0 && d.err == nil; left-- {
		gap := d.zeta(uint(d.Zeta))
		if len(d.rest) == 0 {
			previous += signed(gap)
		} else {
			previous += gap + 1
		}
		d.rest = append(d.rest, previous)
	}
	d.merged = merge(d.merged[:0], d.intervals, d.rest)
	d.lists[slot] = merge(d.lists[slot], d.copied, d.merged)
	last := int64(-1)
	for _, successor := range d.lists[slot] {
		if successor <= last || successor >= d.Nodes {
			return errList
		}
		last = successor
	}
	return nil
}

// copyBlocks reads the reference. Its blocks are copied and skipped in turn, and what follows them is one more.
func (d *decoder) copyBlocks(node int64) error {
	d.copied = d.copied[:0]
	if d.Window == 0 {
		return nil
	}
	back := d.unary()
	if back == 0 {
		return nil
	}
	if back > d.Window || back > node {
		return errList
	}
	slot := (node - back) % (d.Window + 1)
	if !d.known[slot] {
		return errReference
	}
	list, blocks := d.lists[slot], d.gamma()
	for i := int64(0); i < blocks && d.err == nil; i++ {
		length := d.gamma() + min(i, 1)
		if length < 0 || length > int64(len(list)) {
			return errList
		}
		if i%2 == 0 {
			d.copied = append(d.copied, list[:length]...)
		}
		list = list[length:]
	}
	if blocks%2 == 0 {
		d.copied = append(d.copied, list...)
	}
	return nil
}

// readIntervals returns how many successors are still to come, or a negative number if there were too many.
func (d *decoder) readIntervals(node, left int64) int64 {
	next := node
	for i, count := 0, d.gamma(); count > 0 && d.err == nil; i, count = i+1, count-1 {
		gap := d.gamma()
		if i == 0 {
			next += signed(gap)
		} else {
			next += gap + 1
		}
		length := d.gamma() + d.MinInterval
		left -= length
		if left < 0 {
			break
		}
		for range length {
			d.intervals = append(d.intervals, next)
			next++
		}
	}
	return left
}

func merge(into, a, b []int64) []int64 {
	for len(a) > 0 && len(b) > 0 {
		if a[0] < b[0] {
			into, a = append(into, a[0]), a[1:]
		} else {
			into, b = append(into, b[0]), b[1:]
		}
	}
	return append(append(into, a...), b...)
}
