package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/pithgraph/pith/internal/generate"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/load"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/storage"
)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// original returns the path of a graph as it comes, generating it if need be.
func (b *bench) original(g graph) (string, error) {
	if g.path != "" {
		return g.path, nil
	}
	if g.crawlFile != "" {
		if b.crawl == "" {
			return "", errors.New("give -crawl, a folder with ordered.parquet, url.parquet and shuffled.parquet")
		}
		return filepath.Join(b.crawl, g.crawlFile), nil
	}
	if g.file != "" {
		return filepath.Join(b.datasets, "graphs", g.file), nil
	}
	path := filepath.Join(b.dir, g.name+".parquet")
	if exists(path) {
		return path, nil
	}
	return generate.Write(b.ctx, new(storage.Store), g.generated, path)
}

func scanFile(ctx context.Context, path string, visit func(int, *input.Batch) error) error {
	store := new(storage.Store)
	source, err := input.Open(ctx, store, []string{path}, input.Options{}, nil, nil)
	if err == nil {
		_, err = source.ScanAll(ctx, store, input.Settings{}, parallel.Cores(), visit)
	}
	return err
}

// plainScan decodes the two id columns on all cores and does nothing with them.
func plainScan(ctx context.Context, path string) error {
	return scanFile(ctx, path, func(int, *input.Batch) error { return nil })
}

// load reads a graph into this process.
func (b *bench) load(g graph) (*load.Graph, error) {
	path, err := b.original(g)
	if err != nil {
		return nil, err
	}
	loader := load.New(load.Params{Workers: parallel.Cores(), Dense: 1 << 26})
	if err := scanFile(b.ctx, path, loader.Add); err != nil {
		return nil, err
	}
	return loader.Finish()
}

// cleaned returns the file that the peers of a kind need: each edge once, with ids from first up. Except for layers, a
// line of counts comes first.
func (b *bench) cleaned(g graph, kind string, first int) (string, error) {
	directed := kind == "directed" || kind == "plex"
	path := filepath.Join(b.dir, fmt.Sprintf("%s-%s-%d.txt", g.name, kind, first))
	if exists(path) {
		return path, nil
	}
	loaded, err := b.load(g)
	if err != nil {
		return "", err
	}
	build := loaded.List.Undirected
	if directed {
		build = loaded.List.Paired
	}
	built := build()
	n := built.Len() - built.Sources
	return path, new(storage.Store).Put(b.ctx, path, func(w io.Writer) (err error) {
		if kind != "layers" {
			_, err = fmt.Fprintln(w, n, built.Edges())
		}
		var line []byte
		for v := range n {
			for _, u := range built.Neighbors(uint32(v)) {
				if err == nil && v < int(u) {
					line = append(strconv.AppendInt(line[:0], int64(v+first), 10), ' ')
					line = append(strconv.AppendInt(line, int64(int(u)-built.Sources+first), 10), '\n')
					_, err = w.Write(line)
				}
			}
		}
		return err
	})
}
