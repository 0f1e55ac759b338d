package verify

import (
	"bytes"
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// nameUnchecked adds to a verdict the fields and files that the checks have taken as given, or have left alone.
func nameUnchecked(e *engine.Engine, stored *Folder, verdict *Verdict) error {
	verdict.Given = []string{"problem", "directed", "bipartite", "parameters", "input.reading", "input.where"}
	if stored.Result.Input.ExcludedIDs > 0 {
		verdict.Given = append(verdict.Given, schemas.ExcludedFile)
	}
	if stored.Result.Around != nil {
		verdict.Given = append(verdict.Given, "around.given.id", schemas.NeighbourhoodFile)
	}
	always := []string{"algorithm", "input.paths", "passes", "warnings", "seconds", schemas.MembersFile + ":name", schemas.MembersFile + ":group_id", schemas.MembersFile + ":time"}
	files, err := unreadFiles(e, stored)
	verdict.Unchecked = slices.Concat(always, uncheckedFields(stored.Question, stored.Result, *verdict), verdict.Unchecked, files)
	if unknown := unknownField(stored.JSON); unknown != "" {
		verdict.Unproved = append(verdict.Unproved, "the fields that this pith doesn't know, such as "+unknown)
	}
	return err
}

// uncheckedFields returns those that only some results have, or that only some can be held to.
func uncheckedFields(q question.Question, r *schemas.Result, verdict Verdict) (fields []string) {
	nameIf := func(applies bool, names ...string) {
		if applies {
			fields = append(fields, names...)
		}
	}
	some := func(has func(schemas.Subgraph) bool) bool { return slices.ContainsFunc(r.Subgraphs, has) }
	isDefinedCore := verdict.CoresProved && (q.NamesCore() || !r.Directed)
	allProved := verdict.ProvedGroups == len(r.Subgraphs) || isDefinedCore
	nameIf(!allProved, "exact", "subgraphs.exact", "subgraphs.upper_bound")
	if q.Problem.Measure != question.ByLeastDegree {
		nameIf(some(func(s schemas.Subgraph) bool { return s.CoreNumber != "" }), "subgraphs.core_number")
		nameIf(some(func(s schemas.Subgraph) bool { return s.X != "" || s.Y != "" }), "subgraphs.x", "subgraphs.y")
	}
	nameIf(some(func(s schemas.Subgraph) bool { return len(s.Members) > 0 }), "subgraphs.members")
	nameIf(r.LaterCertificate != nil && verdict.ProvedGroups < 2, "later_certificate")
	nameIf(r.Cores != nil && verdict.CoresProved, "cores.profile.worst_r_k")
	nameIf(r.Cores != nil && !verdict.CoresProved, "cores")
	nameIf(r.Limit != nil, "limit")
	nameIf(r.Omitted != nil, "omitted")
	nameIf(r.Changes != nil, "changes")
	// These rest on the earlier results.
	fields = append(fields, "time", "runs", "absent", "absorbed")
	for field := range reflect.TypeFor[schemas.Track]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		fields = append(fields, "subgraphs."+name)
	}
	return fields
}

// unreadFiles returns the files of the result's folder that no check has read, and the unread columns of the others.
func unreadFiles(e *engine.Engine, stored *Folder) (names []string, err error) {
	entries, err := e.Store.List(e.Deadline.Run, cmp.Or(stored.Dir, "."), false)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		name := storage.Base(entry.Path)
		row := stored.read[name]
		if row == nil && name != schemas.ResultFile {
			names = append(names, name)
		}
		if row == nil {
			continue
		}
		file, err := columns.Open(e.Deadline.Run, e.Store, entry)
		if err != nil {
			return nil, err
		}
		for _, column := range file.Columns {
			if !hasColumn(row, column.Name) {
				names = append(names, name+":"+column.Name)
			}
		}
	}
	return names, nil
}

func hasColumn(row reflect.Type, column string) bool {
	return slices.ContainsFunc(reflect.VisibleFields(row), func(field reflect.StructField) bool {
		name, _, _ := strings.Cut(field.Tag.Get("parquet"), ",")
		return name == column
	})
}

// unknownField returns the quoted name of the first field of a result.json that schemas.Result lacks, or nothing.
func unknownField(data []byte) string {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(new(schemas.Result)); err != nil {
		return strings.TrimPrefix(err.Error(), "json: unknown field ")
	}
	return ""
}
