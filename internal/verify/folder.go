package verify

import (
	"cmp"
	"context"
	"fmt"
	"reflect"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// Folder is a stored result under examination.
type Folder struct {
	*results.Stored
	Question question.Question

	store *storage.Store
	// read gives the type of row that eachRow has read from each file.
	read map[string]reflect.Type
}

// Open reads a folder's result.json, and holds its question to the rules of a run.
func Open(ctx context.Context, store *storage.Store, dir string) (*Folder, error) {
	stored, err := results.Open(ctx, store, dir)
	if err != nil {
		return nil, err
	}
	q, err := question.Checked(stored.Result)
	if err != nil {
		return nil, fmt.Errorf("%s asks what pith can't be asked: %w", schemas.ResultFile, err)
	}
	return &Folder{Stored: stored, Question: q, store: store, read: map[string]reflect.Type{}}, nil
}

// eachRow visits the rows of one of the result's tables, and notes that it has been read.
func eachRow[Row any](ctx context.Context, s *Folder, name string, visit func(Row) error) error {
	s.read[name] = reflect.TypeFor[Row]()
	return columns.EachRow(ctx, s.store, s.Path(name), visit)
}

// ReadExcluded returns the ids that the result left out.
func (s *Folder) ReadExcluded(ctx context.Context) (excluded []string, err error) {
	if s.Result.Input.ExcludedIDs == 0 {
		return nil, nil
	}
	err = eachRow(ctx, s, schemas.ExcludedFile, func(row schemas.ExcludedRow) error {
		excluded = append(excluded, row.ID)
		return nil
	})
	if err == nil && len(excluded) != s.Result.Input.ExcludedIDs {
		err = fmt.Errorf("%s has %d ids, but input.excluded_ids is %d", s.Path(schemas.ExcludedFile), len(excluded), s.Result.Input.ExcludedIDs)
	}
	return excluded, err
}

// Inherit fills in the reading parameters that weren't given from those of a result. Columns and the text format
// go together, since the input may be another form of the same graph.
func Inherit(given, stored schemas.Reading) schemas.Reading {
	meaning := func(r *schemas.Reading) []*string {
		return []*string{&r.Weight, &r.Duplicates, &r.SelfLoops, &r.OnBadRow, &r.Fold, &r.Null}
	}
	form := given
	form.WeightPrecision = nil
	form.Bipartite = nil
	form.Discount = false
	for _, field := range meaning(&form) {
		*field = ""
	}
	merged := given
	if form == (schemas.Reading{}) {
		merged = stored
	}
	for i, field := range meaning(&merged) {
		*field = cmp.Or(*meaning(&given)[i], *meaning(&stored)[i])
	}
	merged.WeightPrecision = cmp.Or(given.WeightPrecision, stored.WeightPrecision)
	merged.Bipartite = stored.Bipartite
	merged.Discount = stored.Discount
	return merged
}
