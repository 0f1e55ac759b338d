package results

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/nights"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/report"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// Stored is a result in a folder.
type Stored struct {
	// Result has no member lists until ReadMembers has been called.
	Result *schemas.Result
	// JSON is result.json as it was read.
	JSON []byte
	// Dir holds the files that go with it.
	Dir string
	// Time is that of the result. Earlier releases stored none, and that of a local file stands in.
	Time time.Time

	store *storage.Store
}

// Open reads a folder's result.json. The path may also name that file.
func Open(ctx context.Context, store *storage.Store, dir string) (*Stored, error) {
	if storage.Base(dir) == schemas.ResultFile {
		dir = strings.TrimSuffix(dir, schemas.ResultFile)
	}
	dir, err := store.Locate(ctx, dir, schemas.ResultFile)
	if err != nil {
		return nil, err
	}
	s := &Stored{store: store, Dir: dir}
	data, err := store.ReadAll(ctx, s.Path(schemas.ResultFile))
	if err != nil {
		return nil, err
	}
	s.JSON = data
	s.Result, err = schemas.ParseResult(data)
	if err != nil && !json.Valid(data) {
		err = fmt.Errorf("%w (%w)", err, errDamaged)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Path(schemas.ResultFile), err)
	}
	s.Time = s.Result.Time
	if s.Time.IsZero() && !storage.Remote(dir) {
		entry, err := store.Stat(ctx, s.Path(schemas.ResultFile))
		s.Time = time.UnixMicro(entry.Version / 1000).UTC()
		return s, err
	}
	return s, nil
}

var errDamaged = errors.New("it may be cut short")

// Recall returns what the result remembers, with the roles of a question.
func (s *Stored) Recall(ctx context.Context, q question.Question) (nights.Memory, error) {
	if len(s.Result.Subgraphs) > 0 && s.Result.Subgraphs[0].Members == nil {
		if err := s.ReadMembers(ctx); err != nil {
			return nights.Memory{}, err
		}
	}
	var rows []schemas.RememberedRow
	if s.remembers() {
		err := columns.EachRow(ctx, s.store, s.Path(schemas.RememberedFile), func(row schemas.RememberedRow) error {
			rows = append(rows, row)
			return nil
		})
		if err != nil {
			return nights.Memory{}, err
		}
	}
	timed := *s.Result
	timed.Time = s.Time
	memory := nights.Recall(&timed, rows)
	memory.SetRoles(q.HasRoles())
	return memory, nil
}

// remembers reports whether the result has a RememberedFile.
func (s *Stored) remembers() bool { return len(s.Result.Absent)+len(s.Result.Absorbed) > 0 }

// Path returns the path of one of the result's files.
func (s *Stored) Path(name string) string { return storage.Join(s.Dir, name) }

// ReadMembers fills in the member lists.
func (s *Stored) ReadMembers(ctx context.Context) error {
	subgraphs := s.Result.Subgraphs
	for i := range subgraphs {
		subgraphs[i].Members = nil
	}
	return columns.EachRow(ctx, s.store, s.Path(schemas.MembersFile), func(row schemas.MemberRow) error {
		if row.Subgraph < 0 || int(row.Subgraph) >= len(subgraphs) {
			return fmt.Errorf("a member belongs to subgraph %d, which %s lacks", row.Subgraph, schemas.ResultFile)
		}
		subgraph := &subgraphs[row.Subgraph]
		subgraph.Members = append(subgraph.Members, schemas.Member{ID: row.ID, Role: row.Role, Degree: row.Degree, TotalDegree: row.TotalDegree, Name: row.Name})
		return nil
	})
}

// WriteReport writes the result's page to a path.
func (s *Stored) WriteReport(ctx context.Context, path string) error {
	return s.store.Replace(ctx, path, func(w io.Writer) error { return report.Write(ctx, s.store, s.Dir, s.Result, w) })
}

// Sides returns the ids of a subgraph as sources and as targets.
func Sides(s schemas.Subgraph) (sides [2][]string) {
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
