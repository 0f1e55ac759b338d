package report

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

const (
	mostPixels = 560
	// mostLinks bounds the memory for the pictures of all groups together.
	mostLinks = 3 << 20
)

// matrix is the adjacency matrix of one group, between its listed members.
type matrix struct {
	// index finds the row of a source and the column of a target. In an undirected group they are the same.
	index [2]map[string]int32
	links [][2]int32
}

func (v *view) drawMatrices(ctx context.Context, store *storage.Store, path string) error {
	matrices := make([]matrix, len(v.Groups))
	edges := int64(0)
	for i, g := range v.Groups {
		for side, members := range g.members {
			matrices[i].index[side] = make(map[string]int32, len(members))
			for at, m := range members {
				matrices[i].index[side][m.ID] = int32(at)
			}
		}
		edges += g.Edges
		if g.Sources == 0 {
			matrices[i].index[1] = matrices[i].index[0]
		}
	}
	stride, seen := edges/mostLinks+1, int64(0)
	err := columns.EachRow(ctx, store, path, func(row schemas.EdgeRow) error {
		if _, err := v.group(row.Subgraph); err != nil {
			return err
		}
		m := &matrices[row.Subgraph]
		source, hasSource := m.index[0][row.Source]
		target, hasTarget := m.index[1][row.Target]
		seen++
		if hasSource && hasTarget && seen%stride == 0 {
			m.links = append(m.links, [2]int32{source, target})
			if v.Groups[row.Subgraph].Sources == 0 {
				m.links = append(m.links, [2]int32{target, source})
			}
		}
		return nil
	})
	for i := 0; i < len(matrices) && err == nil; i++ {
		v.Groups[i].Matrix, err = matrices[i].draw(v.Groups[i].Sources == 0)
	}
	return err
}

// order places each member at the mean place of its neighbours, a few times over, which pulls blocks onto the
// diagonal. It starts from the order by degree.
func (m *matrix) order(square bool) (places [2][]int) {
	for side := range places {
		for at := range len(m.index[side]) {
			places[side] = append(places[side], at)
		}
	}
	for sweep := range 8 {
		side, other := sweep%2, 1-sweep%2
		sums, counts := make([]float64, len(places[side])), make([]float64, len(places[side]))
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
		if square {
			copy(places[other], places[side])
		}
	}
	return places
}

// draw shades each pixel by the share of its pairs that are linked.
func (m *matrix) draw(square bool) (template.URL, error) {
	rows, cols := len(m.index[0]), len(m.index[1])
	if rows == 0 || cols == 0 {
		return "", nil
	}
	height := min(rows, mostPixels)
	width := min(cols, mostPixels)
	places := m.order(square)
	cells := make([]float64, height*width)
	for _, link := range m.links {
		cells[places[0][link[0]]*height/rows*width+places[1][link[1]]*width/cols]++
	}
	covered := func(pixel, pixels, members int) float64 {
		return float64(((pixel+1)*members+pixels-1)/pixels - (pixel*members+pixels-1)/pixels)
	}
	for i := range cells {
		cells[i] /= covered(i/width, height, rows) * covered(i%width, width, cols)
	}
	var shades color.Palette
	for i := range 32 {
		mix := func(to float64) uint8 { return uint8(250 + (to-250)*float64(i)/31) }
		shades = append(shades, color.RGBA{mix(24), mix(76), mix(120), 255})
	}
	picture, darkest := image.NewPaletted(image.Rect(0, 0, width, height), shades), max(slices.Max(cells), 1e-12)
	for i, share := range cells {
		picture.Pix[i] = uint8(math.Ceil(31 * share / darkest))
	}
	var data bytes.Buffer
	err := png.Encode(&data, picture)
	return dataURL("image/png", data.Bytes()), err
}

func dataURL(kind string, data []byte) template.URL {
	return template.URL("data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(data))
}
