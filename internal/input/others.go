package input

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/archive"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/input/text"
)

func (g *comparison) hintsOf(f *plan.File) (h sniff.Hints) {
	h.Document, h.Vertices = files.Hints(g.nameOf(f))
	return h
}

// hasSureHeader tells a header from a line of prose that was taken for one, with a warning.
func hasSureHeader(f *plan.File) bool {
	return f.Columns != nil && f.Failure == nil && len(f.Warnings) == 0
}

// mainFile returns the file that most surely holds edges.
func (g *comparison) mainFile(planned []*plan.File) *plan.File {
	rank := func(f *plan.File) (rank int64) {
		hints, t := g.hintsOf(f), lastText(f)
		for _, merit := range []bool{!hints.Document, !hints.Vertices, len(f.Parts) > 0, hasSureHeader(f) && hasEndNames(f), !sniff.IsVertexHeader(f.Columns), t == nil || t.Integers} {
			if rank *= 2; merit {
				rank++
			}
		}
		return rank<<50 + f.TextSize()
	}
	return slices.MaxFunc(planned, func(a, b *plan.File) int { return cmp.Compare(rank(a), rank(b)) })
}

// withoutOthers leaves out the files whose content isn't edges like those of the main file.
func (p *planner) withoutOthers(g *comparison, planned []*plan.File) ([]*plan.File, error) {
	main := g.mainFile(planned)
	series := files.SeriesOf(fileNames(planned))
	suspects := slices.DeleteFunc(slices.Clone(planned), func(f *plan.File) bool {
		isNamed := f.Columns != nil && headerOf(f) == headerOf(main) || hasSureHeader(f) && hasEndNames(f) && !g.hintsOf(f).Document
		return isNamed || series[f.Name] == series[main.Name] || f.Filter.LeftOut || f.Folders != nil || f.TextSize() == 0
	})
	if len(suspects) == 0 && !g.hintsOf(main).Document {
		return planned, nil
	}
	edges := p.glance(p.ctx, main, sniff.SampleRows)
	if t := lastText(main); g.hintsOf(main).Document && (len(edges.ends[0]) == 0 || t != nil && !t.Integers && !hasEndNames(main)) {
		return nil, fmt.Errorf("%s: it seems to hold only documentation, such as %s (name a file to read it)", g.Input, g.nameOf(main))
	}
	model := sniff.NewModel(edges.ends)
	var contents sync.Map
	err := eachFile(p.ctx, suspects, func(ctx context.Context, f *plan.File) error {
		hints := g.hintsOf(f)
		if g.hintsOf(main).Vertices && lastText(main) != nil { // then such names say nothing here
			hints.Vertices = false
		}
		if content := p.judge(ctx, f, hints, model, main); len(edges.ends[0]) > 0 || hints.Document {
			contents.Store(f, content)
		}
		return ctx.Err()
	})
	var others []*plan.File
	for _, f := range suspects {
		if content, _ := contents.Load(f); content == sniff.Other {
			others = append(others, f)
		} else if content == sniff.Unclear && (f.Columns == nil || main.Columns == nil) {
			f.Failure = cmp.Or(f.Failure, f.Errorf("its rows are unlike those of %s, and may be no edges (name the files to read)", main.Name))
		}
	}
	return p.leaveOut(g, planned, others, "since their rows aren't edges"), err
}

func (p *planner) judge(ctx context.Context, f *plan.File, hints sniff.Hints, model sniff.Model, main *plan.File) sniff.Content {
	isHinted := hints != sniff.Hints{}
	c := &plan.Contents{Ctx: ctx, Store: p.store, Options: p.optionsForHeader()}
	isText := c.TakeSample(plan.NewFile(f.File)) == nil
	names := f.Columns
	if t := lastText(f); names == nil && t != nil && isText { // above text ids, a header looks like an edge
		if rows, _ := sniff.Records(c.Lines, t.Separator, t.Encoding, c.Options.Given(), 1); len(rows) > 0 {
			names = rows[0].Fields
		}
	}
	isDelimited := lastText(f) != nil && lastText(f).Delimiter != sniff.Spaces
	isTable := lastText(f) != nil || f.Failure != nil || f.IsGraph && isHinted
	switch {
	case sniff.IsVertexHeader(names) && (isHinted || hasEndNames(main)), isHinted && f.Failure != nil && !isText:
		return sniff.Other
	case (hasSureHeader(f) || f.Columns != nil && isDelimited) && main.Columns != nil && !isHinted: // checkSameEnds compares the headers
		return sniff.Edges
	case isText && isTable:
		if t := lastText(f); t != nil && hasSureHeader(f) {
			c.Lines = slices.DeleteFunc(c.Lines, func(line sniff.Line) bool { return line.Start < t.Skip })
		}
		return model.JudgeText(&c.Sample, f.Picked, hints, c.Options.Given())
	case isHinted:
		return model.Judge(p.glance(ctx, f, sniff.SampleRows).ends, hints)
	}
	return sniff.Edges
}

func (p *planner) leaveOut(g *comparison, planned, others []*plan.File, reason string) []*plan.File {
	if len(others) > 0 {
		p.notes = append(p.notes, fmt.Sprintf("%s: left out, %s: %s (name a file to read it)", g.Input, reason, g.namesOf(others)))
	}
	return slices.DeleteFunc(slices.Clone(planned), func(f *plan.File) bool { return slices.Contains(others, f) })
}

// glimpse is the first edges of a file.
type glimpse struct {
	ends [2][]string
	// sum is a hash of the edges that their order doesn't change. isWhole tells that there are no more.
	sum     uint64
	edges   int
	isWhole bool
}

// glance reads up to some number of edges. A file that can't be read gives fewer, and the run's own scan reports it.
func (p *planner) glance(ctx context.Context, f *plan.File, most int) (seen glimpse) {
	own := *f
	one := &Source{files: []*plan.File{&own}}
	one.gather()
	o := p.options
	o.SkipBadRows, o.KeepSelfLoops, o.SplitSides, o.Fold = true, true, false, ""
	_, err := one.ScanAll(ctx, p.store, Settings{Options: o}, 1, func(_ int, b *Batch) error {
		for row := range b.Len() {
			if seen.edges == most {
				return scan.ErrEnough
			}
			source, target := b.Keys[0][row], b.Keys[1][row]
			if !o.Directed && source > target {
				source, target = target, source
			}
			seen.sum += ids.Mix(ids.Mix(ids.Mix(source)+target) + uint64(b.Weight(row)))
			for end := 0; end < 2 && seen.edges < sniff.SampleRows; end++ {
				seen.ends[end] = append(seen.ends[end], cmp.Or(string(b.Name(end, row)), strconv.FormatInt(int64(b.Keys[end][row]), 10)))
			}
			seen.edges++
		}
		return nil
	})
	seen.isWhole = err == nil
	return seen
}

// formOf returns a text that differs between two ways of storing edges.
func formOf(f *plan.File) string {
	if t, isText := f.Parts[0].(*text.Split); isText {
		return fmt.Sprint(t.Compression, t.Delimiter, t.JSON, t.Document, f.Promised >= 0)
	}
	return fmt.Sprintf("%T %s", f.Parts[0], path.Ext(f.Name))
}

// withoutCopies leaves out a file that has the edges of another in another form. It refuses one that only seems to.
func (p *planner) withoutCopies(g *comparison, planned []*plan.File) ([]*plan.File, error) {
	const mostEdges = 1 << 17
	filled := slices.DeleteFunc(slices.Clone(planned), func(f *plan.File) bool { return len(f.Parts) == 0 || f.Failure != nil })
	if !slices.ContainsFunc(filled, func(f *plan.File) bool { return formOf(f) != formOf(filled[0]) }) {
		return planned, nil
	}
	ctx, release := archive.InOrder(p.ctx, 2*cell.MaxLine)
	defer release()
	var copies []*plan.File
	seen := map[*plan.File]glimpse{}
	bySum, byStem := map[uint64]*plan.File{}, map[string]*plan.File{}
	for _, f := range filled {
		own := p.glance(ctx, f, mostEdges)
		own.ends = [2][]string{}
		seen[f] = own
		folder, name := path.Split(g.nameOf(f))
		name, _, _ = strings.Cut(name, ".")
		twin, namesake := cmp.Or(bySum[own.sum], f), cmp.Or(byStem[folder+name], f)
		bySum[own.sum], byStem[folder+name] = twin, namesake
		// Formats number their vertices from 0 or from 1, and some hold both directions.
		fewer, more := min(own.edges, seen[namesake].edges), max(own.edges, seen[namesake].edges)
		isAsLong := fewer >= leastAlike && (more == fewer || more == 2*fewer || more == mostEdges && 2*fewer >= more)
		const format = "it seems to hold the graph of %s in another format (name the files to read)"
		switch isTwin := formOf(twin) != formOf(f) && own.edges > 0; {
		case isTwin && own.isWhole && seen[twin].isWhole:
			copies = append(copies, f)
		case isTwin:
			return nil, f.Errorf(format, twin.Name)
		case isAsLong && formOf(namesake) != formOf(f):
			return nil, f.Errorf(format, namesake.Name)
		}
	}
	return p.leaveOut(g, planned, copies, "as the same edges in another format"), p.ctx.Err()
}

// leastAlike is the number of edges from which two files are hardly of one length by chance.
const leastAlike = 10
