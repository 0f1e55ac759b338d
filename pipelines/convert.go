package pipelines

import (
	"context"
	"io"
	"strings"

	"github.com/pithgraph/pith/internal/engine"
	"github.com/pithgraph/pith/internal/question"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

const (
	// rowsPerPart gives parts of a few hundred megabytes.
	rowsPerPart = 1 << 26
	mostParts   = 1 << 12
)

// Convert writes the input as a Parquet edge table in the folder p.Output, and describes what it read. The table is
// edges.parquet or, above about 67 million rows, as many parts as are needed. It takes the place of any earlier one.
// If p.Output ends in .parquet, the table is that one file.
//
// It keeps every edge in its order and direction, with repeats and self-loops, so that every option of the other
// entry points still applies to the table. Ids are 64-bit integers if they all can be, and else strings.
func Convert(ctx context.Context, p Params) (*schemas.Input, error) { return ConvertParts(ctx, p, 0) }

// ConvertParts is Convert with a given number of part files, which p.Runner writes in parallel. Zero leaves the
// number to the size of the input.
func ConvertParts(ctx context.Context, p Params, parts int) (*schemas.Input, error) {
	namesFile := strings.HasSuffix(p.Output, ".parquet")
	switch {
	case p.Output == "":
		return nil, usagef("convert needs --output")
	case p.Reading.Duplicates != "":
		return nil, usagef("convert keeps repeats, so --duplicates belongs to the command that reads the table")
	case parts < 0 || parts > mostParts:
		return nil, usagef("--parts must be from 1 to %d", mostParts)
	case parts > 1 && namesFile:
		return nil, usagef("--parts needs a folder as --output, and a name that ends in .parquet is one file")
	}
	if p.Reading.SelfLoops == "" && p.Reading.Fold == "" {
		p.Reading.SelfLoops = "keep"
	}
	var read schemas.Input
	err := withEngine(ctx, p, tableKind(p.Reading), nil, func(e *engine.Engine) (err error) {
		if namesFile {
			err = convertToFile(e, p.Output)
		} else {
			err = convertToFolder(e, p, parts)
		}
		read = e.Input.Describe(p.Reading)
		return err
	})
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		return nil, err
	}
	return &read, nil
}

// tableKind is the graph that keeps every row as it is.
func tableKind(reading schemas.Reading) graphKind {
	return graphKind{question: &question.Question{Kind: question.Kind{Directed: true, Bipartite: question.Declared(reading)}}, detects: true, isTable: true}
}

// neededParts returns 0 for an input that makes one file.
func neededParts(rows int64) int {
	if rows <= rowsPerPart {
		return 0
	}
	return int(min((rows-1)/rowsPerPart+1, mostParts))
}

func convertToFile(e *engine.Engine, path string) error {
	ctx := e.Deadline.Run
	if e.Input.Source.Reads(path) {
		return usagef("%s is both an input and the output", path)
	}
	err := e.Input.WriteTable(func(fill func(io.Writer) error) error { return e.Store.Replace(ctx, path, fill) })
	if err == nil {
		e.Journal.Log.InfoContext(ctx, "wrote "+path)
	}
	return err
}

func convertToFolder(e *engine.Engine, p Params, parts int) error {
	ctx := e.Deadline.Run
	if parts == 0 {
		parts = neededParts(e.Input.Source.Rows)
	}
	if parts > 0 {
		if err := e.Scans.CheckReach("--output", p.Output); err != nil {
			return usage(err)
		}
	}
	table, err := inspectTableFolder(e, p.Output)
	if err != nil {
		return err
	}
	if parts == 0 && !table.needsStaging() {
		return convertToFile(e, storage.Join(p.Output, schemas.EdgesFile))
	}
	if err := table.open(parts); err != nil {
		return err
	}
	defer table.close()
	if parts == 0 {
		err = e.Input.WriteTable(func(fill func(io.Writer) error) error { return table.folder.Add(ctx, schemas.EdgesFile, fill) })
	} else {
		err = writeParts(e, p.Reading, table.stagedPaths())
	}
	if err != nil {
		return err
	}
	return table.commit()
}

func writeParts(e *engine.Engine, reading schemas.Reading, paths []string) error {
	if err := e.Resume("convert", reading); err != nil {
		return err
	}
	return e.Attempt(func() error { return e.Scans.WriteParts(e.Deadline.Run, paths) })
}
