package bvgraph

import (
	"bytes"
	"fmt"
	"math/bits"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pithgraph/pith/internal/datasets"
)

// bitWriter and encode follow the format's description, so that any setting can be tried.
type bitWriter struct {
	data []byte
	n    int64
}

func (w *bitWriter) bits(value int64, width int) {
	for i := width - 1; i >= 0; i-- {
		if w.n%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.n/8] |= byte(value>>i&1) << (7 - w.n%8)
		w.n++
	}
}

func (w *bitWriter) unary(n int64) { w.bits(1, int(n)+1) }

func (w *bitWriter) gamma(n int64) { w.bits(n+1, 2*bits.Len64(uint64(n+1))-1) }

func (w *bitWriter) zeta(n int64, k int) {
	h := (bits.Len64(uint64(n+1)) - 1) / k
	w.unary(int64(h))
	if n+1 < 2<<(h*k) {
		w.bits(n+1-1<<(h*k), h*k+k-1)
	} else {
		w.bits(n+1, h*k+k)
	}
}

func natural(n int64) int64 { return n<<1 ^ n>>63 }

func (w *bitWriter) copyBlocks(list, reference []int64) (rest []int64) {
	blocks := []int64{0}
	for _, v := range reference {
		if slices.Contains(list, v) != (len(blocks)%2 == 1) {
			blocks = append(blocks, 0)
		}
		blocks[len(blocks)-1]++
	}
	w.gamma(int64(len(blocks) - 1))
	for i, length := range blocks[:len(blocks)-1] {
		w.gamma(length - int64(min(i, 1)))
	}
	return slices.DeleteFunc(slices.Clone(list), func(v int64) bool { return slices.Contains(reference, v) })
}

func (w *bitWriter) intervals(node int64, list []int64, least int64) (rest []int64) {
	var runs [][2]int64
	for len(list) > 0 {
		n := int64(1)
		for int(n) < len(list) && list[n] == list[0]+n {
			n++
		}
		if n >= least {
			runs = append(runs, [2]int64{list[0], n})
		} else {
			rest = append(rest, list[:n]...)
		}
		list = list[n:]
	}
	w.gamma(int64(len(runs)))
	for i, run := range runs {
		if i == 0 {
			w.gamma(natural(run[0] - node))
		} else {
			w.gamma(run[0] - runs[i-1][0] - runs[i-1][1] - 1)
		}
		w.gamma(run[1] - least)
	}
	return rest
}

func encode(t *rapid.T, p Properties, lists [][]int64) (graph, offsets []byte) {
	var w, index bitWriter
	chain := make([]int64, len(lists))
	index.gamma(0)
	for node, list := range lists {
		start := w.n
		w.gamma(int64(len(list)))
		if len(list) > 0 && p.Window > 0 {
			back := rapid.IntRange(0, min(node, int(p.Window))).Draw(t, "reference")
			if chain[node-back] >= p.Chain {
				back = 0
			}
			w.unary(int64(back))
			if back > 0 {
				list, chain[node] = w.copyBlocks(list, lists[node-back]), chain[node-back]+1
			}
		}
		if len(list) > 0 && p.MinInterval > 0 {
			list = w.intervals(int64(node), list, p.MinInterval)
		}
		for i, v := range list {
			if i == 0 {
				w.zeta(natural(v-int64(node)), int(p.Zeta))
			} else {
				w.zeta(v-list[i-1]-1, int(p.Zeta))
			}
		}
		index.gamma(w.n - start)
	}
	return w.data, index.data
}

func decodeAll(p Properties, graph []byte, ranges []Range) (lists [][]int64, err error) {
	for i := 0; i < len(ranges) && err == nil; i++ {
		err = p.Decode(bytes.NewReader(graph[min(int(ranges[i].Starts[0]/8), len(graph)):]), ranges[i], func(_ int64, successors []int64) error {
			lists = append(lists, slices.Clone(successors))
			return nil
		})
	}
	return lists, err
}

func TestAnySettingWholeAndSplit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		setting := func(name string, low, high int64) int64 { return rapid.Int64Range(low, high).Draw(t, name) }
		p := Properties{
			Nodes: setting("nodes", 1, 60), Arcs: 1 << 20, Window: setting("window", 0, 9), Chain: setting("chain", 0, 4),
			MinInterval: setting("interval", 0, 5), Zeta: setting("zeta", 1, 7),
		}
		lists := make([][]int64, p.Nodes)
		for node := range lists {
			lists[node] = rapid.SliceOfDistinct(rapid.Int64Range(0, p.Nodes-1), rapid.ID).Draw(t, "successors")
			slices.Sort(lists[node])
		}
		graph, offsets := encode(t, p, lists)
		ranges, err := p.Split(bytes.NewReader(offsets), setting("split", 1, 200))
		if err != nil {
			t.Fatal(err)
		}
		for _, parts := range [][]Range{{p.Whole()}, ranges} {
			if got, err := decodeAll(p, graph, parts); err != nil || !slices.EqualFunc(got, lists, slices.Equal) {
				t.Fatalf("got %v, %v; want %v", got, err, lists)
			}
			if _, err := decodeAll(p, graph[:len(graph)-1], parts); err == nil {
				t.Fatal("a truncated file was read")
			}
		}
	})
}

func TestRealCrawlWholeAndSplit(t *testing.T) {
	var files [3][]byte
	for i, extension := range []string{"properties", "graph", "offsets"} {
		var err error
		if files[i], err = os.ReadFile(datasets.Path(t, "graphs/cnr-2000."+extension)); err != nil {
			t.Fatal(err)
		}
	}
	p, err := ParseProperties(string(files[0]))
	if err != nil {
		t.Fatal(err)
	}
	ranges, err := p.Split(bytes.NewReader(files[2]), 10_000)
	whole, wholeErr := decodeAll(p, files[1], []Range{p.Whole()})
	split, splitErr := decodeAll(p, files[1], ranges)
	if err != nil || wholeErr != nil || splitErr != nil || len(ranges) < 500 || len(slices.Concat(whole...)) != 3216152 || !slices.EqualFunc(whole, split, slices.Equal) {
		t.Fatal(err, wholeErr, splitErr, len(ranges), len(slices.Concat(whole...)))
	}
}

const properties = "nodes=9\narcs=40\nwindowsize=2\nmaxrefcount=2\nminintervallength=2\nzetak=3\n"

func TestOtherCodingsAreRefusedByName(t *testing.T) {
	for _, setting := range []string{"compressionflags=OUTDEGREES_GAMMA | RESIDUALS_NIBBLE", "endianness=little", "graphclass=it.unimi.dsi.webgraph.EFGraph"} {
		name := setting[strings.LastIndexAny(setting, " =")+1:]
		if _, err := ParseProperties(properties + setting); !strings.Contains(fmt.Sprint(err), name) {
			t.Errorf("%s: %v", setting, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(properties, []byte("\x5b\xf5\xd5\xff\xff\x7a\xbc"), []byte("\x89\x24\x92\x49"))
	f.Fuzz(func(t *testing.T, text string, graph, offsets []byte) {
		p, err := ParseProperties(text)
		if err != nil || p.Arcs > 1<<16 {
			return
		}
		ranges, err := p.Split(bytes.NewReader(offsets), 8)
		if err != nil {
			ranges = []Range{p.Whole()}
		}
		lists, _ := decodeAll(p, graph, ranges)
		for _, list := range lists {
			outside := func(node int64) bool { return node < 0 || node >= p.Nodes }
			if !slices.IsSorted(list) || slices.ContainsFunc(list, outside) {
				t.Fatalf("%v among %d nodes", list, p.Nodes)
			}
		}
	})
}
