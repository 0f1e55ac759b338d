package pipelines

import (
	"context"
	"errors"
	"io/fs"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/nights"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/internal/verify"
	"github.com/pithgraph/pith/schemas"
)

// ReadResult reads a result folder, with the members of its subgraphs.
func ReadResult(ctx context.Context, dir string) (*schemas.Result, error) {
	store := new(storage.Store)
	defer store.Close()
	stored, err := results.Open(ctx, store, dir)
	if err != nil {
		return nil, err
	}
	if err := stored.ReadMembers(ctx); err != nil {
		return nil, err
	}
	return stored.Result, nil
}

// Diff compares the groups of two result folders. Either may also be a folder of results, whose newest is taken: for the
// old one, the newest before the new one. If that folder holds only the new one, every group is new.
func Diff(ctx context.Context, oldDir, newDir string) (*schemas.Diff, error) {
	if err := checkPaths(oldDir, newDir); err != nil {
		return nil, err
	}
	store := new(storage.Store)
	defer store.Close()
	after, err := results.Newest(ctx, store, newDir, func(*results.Stored) bool { return true }, func(string) {})
	if err == nil {
		err = after.ReadMembers(ctx)
	}
	if err != nil {
		return nil, err
	}
	isEarlier := func(s *results.Stored) bool {
		return !s.IsIn(after.Dir) && !s.IsAfter(after) && s.Result.Problem == after.Result.Problem
	}
	var memory nights.Memory
	before, err := results.Newest(ctx, store, oldDir, isEarlier, func(string) {})
	if errors.Is(err, fs.ErrNotExist) && after.IsBelow(oldDir) {
		before, err = &results.Stored{Result: new(schemas.Result)}, nil
	} else if err == nil {
		memory, err = before.Recall(ctx, question.Of(after.Result))
	}
	if err != nil {
		return nil, err
	}
	diff := results.Compare(before.Result, after.Result)
	memory.Annotate(diff, after.Result)
	return diff, nil
}

// Report writes the report of a result folder to a path, or into the folder if that is empty. It returns the path.
func Report(ctx context.Context, dir, path string) (string, error) {
	if err := checkPaths(dir, path); err != nil {
		return "", err
	}
	store := new(storage.Store)
	defer store.Close()
	stored, err := results.Open(ctx, store, dir)
	if err != nil {
		return "", err
	}
	if path == "" {
		path = stored.Path(schemas.ReportFile)
	}
	return path, stored.WriteReport(ctx, path)
}

// Verdict says how far a result was checked.
type Verdict struct {
	// Recounted is the number of groups whose members, edges and weight match the input.
	Recounted int `json:"recounted"`
	// Layers is the number of layers whose vertices and weight match it.
	Layers int `json:"layers,omitempty"`
	// Proved tells that no subgraph of the input is denser than the first group.
	Proved bool `json:"proved"`
	// Unproved says which claims were not checked, and why.
	Unproved []string `json:"unproved"`
	// ProvedGroups is the number of leading groups that are each the densest once those before it are removed.
	ProvedGroups int `json:"proved_groups,omitempty"`
	// CoresProved tells that a core lacks no vertex and, for a full decomposition, that every core number is right.
	CoresProved bool `json:"cores_proved,omitempty"`
	// Given names the parts of the result that state the question, and Unchecked those that nothing vouches for. All
	// others were checked. A name is a field of result.json, a file, or a file and a column with a colon between.
	Given     []string `json:"given,omitempty"`
	Unchecked []string `json:"unchecked,omitempty"`
}

// Verify checks the result in a folder against the input, and returns an error if they disagree. It reads the
// input as the result did, except where p.Reading or p.Where says otherwise.
func Verify(ctx context.Context, dir string, p Params) (*Verdict, error) {
	if err := checkPaths(dir); err != nil {
		return nil, err
	}
	store := new(storage.Store)
	defer store.Close()
	stored, err := verify.Open(ctx, store, dir)
	if err != nil {
		return nil, err
	}
	excluded, err := stored.ReadExcluded(ctx)
	if err != nil {
		return nil, err
	}
	p.Reading = verify.Inherit(p.Reading, stored.Result.Input.Reading)
	if p.Where == nil {
		p.Where = stored.Result.Input.Where
	}
	var verdict verify.Verdict
	err = withEngine(ctx, p, graphKind{question: &stored.Question}, excluded, func(e *engine.Engine) error {
		if err := e.Resume("verify", p.Reading); err != nil {
			return err
		}
		return e.Attempt(func() (err error) {
			verdict, err = verify.Result(e, stored, p.Reading)
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return new(Verdict(verdict)), nil
}
