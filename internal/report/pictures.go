package report

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"html/template"
	"image/png"
	"io/fs"
	"slices"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// The first groups get sharper pictures. If all did, a few dozen could use up mostPictureBytes.
const (
	sharpPictures = 20
	sharpPixels   = 560
	coarsePixels  = 180
)

// picture is a group's adjacency matrix, or the reason why it has none.
type picture struct {
	url template.URL
	// sampled tells that it was drawn from only some of the edges.
	sampled bool
	whyNone string
}

// drawPictures gives the groups their pictures, from the first on, until a limit is met.
func drawPictures(ctx context.Context, store *storage.Store, path string, r *schemas.Result, groups []group) error {
	matrices, err := readMatrices(ctx, store, path, r, head(groups, mostPictures))
	whyNone := "This group has no picture, to keep the page small. " + schemas.EdgesFile + " has its edges."
	switch {
	case errors.Is(err, fs.ErrNotExist) && slices.Contains(r.Omitted, schemas.OmittedEdges):
		matrices, whyNone = nil, "There is no picture, because a limit kept the run from writing "+schemas.EdgesFile+"."
	case errors.Is(err, fs.ErrNotExist):
		matrices, whyNone = nil, "There is no picture, because "+schemas.EdgesFile+" is missing from the result's folder."
	case err != nil:
		return err
	}
	for i := range groups {
		groups[i].picture.whyNone = whyNone
	}
	encoder := png.Encoder{BufferPool: new(encoderBuffer)}
	room := mostPictureBytes
	for i := range matrices {
		pixels := coarsePixels
		if i < sharpPictures {
			pixels = sharpPixels
		}
		drawn := matrices[i].draw(pixels)
		if drawn == nil {
			continue
		}
		var data bytes.Buffer
		if err := encoder.Encode(&data, drawn); err != nil {
			return err
		}
		url := dataURL("image/png", data.Bytes())
		room -= len(url)
		if room < 0 {
			break
		}
		groups[i].picture = picture{url: url, sampled: matrices[i].stride > 1}
	}
	return nil
}

func readMatrices(ctx context.Context, store *storage.Store, path string, r *schemas.Result, groups []group) ([]matrix, error) {
	var edges []int64
	for i := range groups {
		edges = append(edges, groups[i].Edges)
	}
	share := fairShare(edges, mostLinks, mostLinks)
	var matrices []matrix
	for i := range groups {
		matrices = append(matrices, newMatrix(&groups[i], r.Directed, share))
	}
	err := columns.EachRow(ctx, store, path, func(row schemas.EdgeRow) error {
		if err := checkSubgraph(r, row.Subgraph); err != nil {
			return err
		}
		if int(row.Subgraph) < len(matrices) {
			matrices[row.Subgraph].add(row)
		}
		return nil
	})
	return matrices, err
}

// encoderBuffer lets one picture after another use the same compressor, which costs more to make than a small picture.
type encoderBuffer struct{ kept *png.EncoderBuffer }

func (b *encoderBuffer) Get() *png.EncoderBuffer       { return b.kept }
func (b *encoderBuffer) Put(buffer *png.EncoderBuffer) { b.kept = buffer }

func dataURL(kind string, data []byte) template.URL {
	return template.URL("data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(data))
}
