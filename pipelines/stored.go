package pipelines

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// ReadResult reads a result folder, with the members of its subgraphs.
func ReadResult(ctx context.Context, dir string) (*schemas.Result, error) {
	store := new(storage.Store)
	defer store.Close()
	result, _, err := readResult(ctx, store, dir)
	return result, err
}

// readHeader reads result.json, and returns the folder that holds the files that go with it.
func readHeader(ctx context.Context, store *storage.Store, dir string) (*schemas.Result, string, error) {
	if storage.Base(dir) == schemas.ResultFile {
		dir = strings.TrimSuffix(dir, schemas.ResultFile)
	}
	dir, err := store.Locate(ctx, dir, schemas.ResultFile)
	if err != nil {
		return nil, "", err
	}
	path := storage.Join(dir, schemas.ResultFile)
	data, err := store.ReadAll(ctx, path)
	if err != nil {
		return nil, "", err
	}
	result, err := schemas.ParseResult(data)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", path, err)
	}
	return result, dir, nil
}

func readResult(ctx context.Context, store *storage.Store, dir string) (*schemas.Result, string, error) {
	result, dir, err := readHeader(ctx, store, dir)
	if err != nil {
		return nil, "", err
	}
	for i := range result.Subgraphs {
		result.Subgraphs[i].Members = nil
	}
	err = columns.EachRow(ctx, store, storage.Join(dir, schemas.MembersFile), func(row schemas.MemberRow) error {
		if row.Subgraph < 0 || int(row.Subgraph) >= len(result.Subgraphs) {
			return fmt.Errorf("a member belongs to subgraph %d, which %s lacks", row.Subgraph, schemas.ResultFile)
		}
		s := &result.Subgraphs[row.Subgraph]
		s.Members = append(s.Members, schemas.Member{ID: row.ID, Role: row.Role, Degree: row.Degree, Name: row.Name})
		return nil
	})
	if err != nil {
		return nil, "", err
	}
	return result, dir, nil
}

// sidesOf returns the ids of a subgraph as sources and as targets.
func sidesOf(s schemas.Subgraph) (sides [2][]string) {
	for _, m := range s.Members {
		if m.Role != schemas.RoleTarget {
			sides[0] = append(sides[0], m.ID)
		}
		if m.Role != schemas.RoleSource {
			sides[1] = append(sides[1], m.ID)
		}
	}
	return sides
}

// readWarmStart tolerates a missing result, so that the first night needs no command of its own.
func (k *ranking) readWarmStart() (err error) {
	if k.WarmStart == "" {
		return nil
	}
	if _, _, err := readHeader(k.ctx, k.store, k.WarmStart); errors.Is(err, fs.ErrNotExist) {
		k.warn(fmt.Sprintf("%s holds no result, so this run starts cold", k.WarmStart))
		return nil
	}
	if k.previous, _, err = readResult(k.ctx, k.store, k.WarmStart); err != nil {
		return err
	}
	for _, s := range k.previous.Subgraphs {
		sides := sidesOf(s)
		if !k.Directed && s.Sources > 0 {
			sides[0] = append(sides[0], sides[1]...)
			sides[1] = sides[0]
		}
		if int64(len(s.Members)) <= k.budget.maxEdges {
			k.warm = append(k.warm, sides)
		}
	}
	return nil
}

// Report writes the report of a result folder to a path, or into the folder if that is empty. It returns the path.
func Report(ctx context.Context, dir, path string) (string, error) {
	store := new(storage.Store)
	defer store.Close()
	result, dir, err := readHeader(ctx, store, dir)
	if err != nil {
		return "", err
	}
	if path == "" {
		path = storage.Join(dir, schemas.ReportFile)
	}
	return path, store.Replace(ctx, path, func(w io.Writer) error { return report.Write(ctx, store, dir, result, w) })
}
