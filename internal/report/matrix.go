package report

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/schemas"
)

// matrix is the adjacency matrix of one group, between its listed members.
type matrix struct {
	// index finds the row of a source and the column of a target. In a square matrix they are the same.
	index     [2]map[string]int32
	square    bool
	symmetric bool
	// One edge in stride is kept, of those seen.
	stride uint64
	seen   uint64
	links  [][2]int32
}

// newMatrix returns an empty matrix that will keep about mostEdges of a group's edges, at most.
func newMatrix(g *group, directed bool, mostEdges int64) matrix {
	m := matrix{square: !hasSides(g.Subgraph), stride: 1}
	m.symmetric = m.square && !directed
	if g.Edges > mostEdges {
		m.stride = uint64(g.Edges/mostEdges + 1)
	}
	for side, members := range g.members {
		m.index[side] = make(map[string]int32, len(members))
		for at, member := range members {
			m.index[side][member.ID] = int32(at)
		}
	}
	if m.square {
		m.index[1] = m.index[0]
	}
	return m
}

func (m *matrix) add(edge schemas.EdgeRow) {
	m.seen++
	// Taking every nth edge would draw stripes.
	if ids.Mix(m.seen)%m.stride != 0 {
		return
	}
	source, hasSource := m.index[0][edge.Source]
	target, hasTarget := m.index[1][edge.Target]
	if !hasSource || !hasTarget {
		return
	}
	m.links = append(m.links, [2]int32{source, target})
	if m.symmetric {
		m.links = append(m.links, [2]int32{target, source})
	}
}

// order places each member at the mean place of its neighbours, a few times over, which pulls blocks onto the
// diagonal. It starts from the order by degree.
func (m *matrix) order() (places [2][]int) {
	for side := range places {
		for at := range len(m.index[side]) {
			places[side] = append(places[side], at)
		}
	}
	for sweep := range 8 {
		side := sweep % 2
		other := 1 - side
		sums := make([]float64, len(places[side]))
		counts := make([]float64, len(places[side]))
		for _, link := range m.links {
			sums[link[side]] += float64(places[other][link[other]])
			counts[link[side]]++
		}
		members := slices.Clone(places[side])
		slices.SortFunc(members, func(a, b int) int {
			return cmp.Or(cmp.Compare(sums[a]/max(counts[a], 1), sums[b]/max(counts[b], 1)), a-b)
		})
		for place, member := range members {
			places[side][member] = place
		}
		if m.square {
			copy(places[other], places[side])
		}
	}
	return places
}

// draw shades each pixel by the share of its pairs that are linked. It returns nil if a side has no members.
func (m *matrix) draw(mostPixels int) *image.Paletted {
	rows := len(m.index[0])
	cols := len(m.index[1])
	if rows == 0 || cols == 0 {
		return nil
	}
	height := min(rows, mostPixels)
	width := min(cols, mostPixels)
	places := m.order()
	cells := make([]float64, height*width)
	for _, link := range m.links {
		y := places[0][link[0]] * height / rows
		x := places[1][link[1]] * width / cols
		cells[y*width+x]++
	}
	rowsAt := membersPerPixel(rows, height)
	colsAt := membersPerPixel(cols, width)
	for i := range cells {
		cells[i] /= rowsAt[i/width] * colsAt[i%width]
	}
	picture := image.NewPaletted(image.Rect(0, 0, width, height), shades())
	darkest := max(slices.Max(cells), 1e-12)
	for i, share := range cells {
		picture.Pix[i] = uint8(math.Ceil(darkestShade * (share / darkest)))
	}
	return picture
}

func membersPerPixel(members, pixels int) []float64 {
	counts := make([]float64, pixels)
	for place := range members {
		counts[place*pixels/members]++
	}
	return counts
}

const darkestShade = 31

func shades() color.Palette {
	var palette color.Palette
	for i := range darkestShade + 1 {
		mix := func(to uint8) uint8 { return uint8(250 + (float64(to)-250)*float64(i)/darkestShade) }
		palette = append(palette, color.RGBA{mix(blue.R), mix(blue.G), mix(blue.B), 255})
	}
	return palette
}
