package pipelines

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/results"
)

// readWarmStart tolerates a missing result, so that the first night needs no command of its own. It reads the members
// only if they can be held throughout the run.
func readWarmStart(e *engine.Engine, dir, output string, q question.Question) (*results.Stored, error) {
	if dir == "" {
		return nil, nil
	}
	ctx := e.Deadline.Run
	isEarlier := func(s *results.Stored) bool { return !s.IsIn(output) && s.Result.Problem == q.Result().Problem }
	stored, err := results.Newest(ctx, e.Store, dir, isEarlier, e.Journal.Warn)
	if errors.Is(err, fs.ErrNotExist) {
		e.Journal.Warn(fmt.Sprintf("%s holds no result, so this run starts cold", dir))
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	e.Journal.Log.InfoContext(ctx, "the warm start is "+stored.Dir)
	if !e.Budget.Compares(results.CountMembers(stored.Result)) {
		return stored, nil
	}
	_, err = stored.Recall(ctx, q) // a file that is missing shouldn't show only once the search is over
	return stored, err
}

// readReviewed tolerates a missing file too. That can only cause more alerts.
func readReviewed(e *engine.Engine, path string) (map[string]bool, error) {
	if path == "" {
		return nil, nil
	}
	list, err := input.ReadIDs(e.Deadline.Run, e.Store, path, "")
	if errors.Is(err, fs.ErrNotExist) {
		e.Journal.Warn(fmt.Sprintf("%s doesn't exist, so no group is reviewed", path))
		return nil, nil
	}
	reviewed := map[string]bool{}
	for _, id := range list {
		reviewed[id] = true
	}
	return reviewed, err
}
