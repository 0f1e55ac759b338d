package input

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/internal/input/text"
	"github.com/pithgraph/pith/internal/plural"
)

// comparison is a group whose files have been planned alone. They are then compared, since some may be no edges, and
// some may go on from another.
type comparison struct {
	*files.Group
	// folder holds all its files.
	folder string
}

func fileNames(files []*plan.File) []string {
	names := make([]string, len(files))
	for i, f := range files {
		names[i] = f.Name
	}
	return names
}

func (g *comparison) nameOf(f *plan.File) string {
	return strings.TrimPrefix(filepath.ToSlash(f.Name), g.folder)
}

func (g *comparison) namesOf(planned []*plan.File) string {
	names := make([]string, len(planned))
	for i, f := range planned {
		names[i] = g.nameOf(f)
	}
	return files.SomeNames(names)
}

// compare returns the files of a group that are edges.
func (p *planner) compare(g *comparison, files []*plan.File) ([]*plan.File, error) {
	files, err := p.withoutOthers(g, files)
	if err == nil {
		err = p.continueParts(files)
	}
	if err == nil {
		files, err = p.withoutCopies(g, files)
	}
	if err != nil {
		return nil, err
	}
	if g.IsArchive {
		if err := g.checkOneGraph(files); err != nil {
			return nil, err
		}
		p.notes = append(p.notes, fmt.Sprintf("%s: an archive, of which pith reads %s", g.Input, g.namesOf(files)))
	}
	for _, f := range files {
		if f.Failure != nil {
			return nil, f.Failure
		}
	}
	return files, p.checkSameEnds(files)
}

func headerOf(f *plan.File) string { return strings.ToLower(strings.Join(f.Columns, "\x00")) }

// endsOf returns the names of the source and the target, or nil if they have none.
func endsOf(f *plan.File) []string {
	source, target := f.Picked[sniff.SourceColumn], f.Picked[sniff.TargetColumn]
	if min(source, target) < 0 || max(source, target) >= len(f.Columns) || f.Failure != nil {
		return nil
	}
	return []string{f.Columns[source], f.Columns[target]}
}

func isHeadless(f *plan.File) bool { return f.Columns == nil && lastText(f) != nil }

// checkSameEnds refuses a file whose ends are only guessed, if they aren't those of the other files.
func (p *planner) checkSameEnds(planned []*plan.File) error {
	headed := slices.DeleteFunc(slices.Clone(planned), func(f *plan.File) bool { return endsOf(f) == nil })
	if len(headed) == 0 {
		return nil
	}
	model := headed[0]
	differs := func(f *plan.File) bool {
		return endsOf(f) != nil && !slices.EqualFunc(endsOf(f), endsOf(model), strings.EqualFold)
	}
	if slices.ContainsFunc(headed, differs) {
		model = headed[max(0, slices.IndexFunc(headed, hasEndNames))]
	}
	series := files.SeriesOf(fileNames(planned))
	endsAreGiven := p.options.Source != "" && p.options.Target != ""
	for _, f := range planned {
		if isHeadless(f) && series[f.Name] != series[model.Name] {
			if sniff.IsVertexHeader(model.Columns) && !endsAreGiven {
				return model.Errorf("its columns %s look like a table of vertices beside %s (name the files to read)", cell.QuoteAll(model.Columns), f.Name)
			}
			f.Warn("it has no header, unlike %s, and is read as more edges (if it isn't, name only the files of edges)", model.Name)
		}
		if !differs(f) || hasEndNames(f) {
			continue
		}
		const format = "its columns %s aren't those of %s, %s, so it may be a table of vertices or of other edges (name the files to read)"
		if !endsAreGiven {
			return f.Errorf(format, cell.QuoteAll(f.Columns), model.Name, cell.QuoteAll(model.Columns))
		}
		f.Warn(format, cell.QuoteAll(f.Columns), model.Name, cell.QuoteAll(model.Columns))
	}
	return nil
}

// checkOneGraph refuses an archive whose data files aren't plainly the parts of one table. Unlike a folder, which
// its user has filled, a published archive often holds several graphs.
func (g *comparison) checkOneGraph(planned []*plan.File) error {
	series := files.SeriesOf(fileNames(planned))
	differs := func(f *plan.File) bool {
		return series[f.Name] != series[planned[0].Name] || f.Promised >= 0 || f.IsGraph
	}
	if len(planned) == 1 || g.IsGlob || !slices.ContainsFunc(planned, differs) {
		return nil
	}
	example := slices.MaxFunc(planned, func(a, b *plan.File) int { return cmp.Compare(a.TextSize(), b.TextSize()) })
	const format = "%s: the archive holds several tables or graphs: %s (name one, as in %s, or several with a glob)"
	return fmt.Errorf(format, g.Input, g.namesOf(planned), example.Name)
}

// A file that was cut into parts has its header only in the first.

// lastText returns the last split of delimited text, or nil for another format.
func lastText(f *plan.File) *text.Split {
	if len(f.Parts) == 0 || f.Promised >= 0 {
		return nil
	}
	if t, isText := f.Parts[len(f.Parts)-1].(*text.Split); isText && !t.JSON {
		return t
	}
	return nil
}

// continueParts gives the header of the first part of each series to the later parts that have none.
func (p *planner) continueParts(planned []*plan.File) error {
	all := files.SeriesOf(fileNames(planned))
	byName := slices.SortedFunc(slices.Values(planned), func(a, b *plan.File) int { return strings.Compare(a.Name, b.Name) })
	firsts := map[files.Series]*plan.File{}
	lasts := map[files.Series]*plan.File{}
	for _, f := range byName {
		if firsts[all[f.Name]] == nil {
			firsts[all[f.Name]] = f
		}
		lasts[all[f.Name]] = f
	}
	return eachFile(p.ctx, planned, func(ctx context.Context, f *plan.File) error {
		if all[f.Name].IsSplit && f != lasts[all[f.Name]] {
			if err := p.checkEndsWithLine(ctx, f); err != nil {
				return err
			}
		}
		first := firsts[all[f.Name]]
		if f == first || f.Filter.LeftOut || f.TextSize() == 0 {
			return nil
		}
		hasHeaderToGive := first.Failure == nil && first.Columns != nil && lastText(first) != nil
		if !hasHeaderToGive || headerOf(f) == headerOf(first) {
			return nil
		}
		return p.inherit(ctx, f, first, all[f.Name].IsSplit)
	})
}

func (p *planner) checkEndsWithLine(ctx context.Context, f *plan.File) error {
	packing, err := f.Packing(ctx, p.store)
	if err != nil || packing.Compression != "" || f.TextSize() == 0 || f.Member != nil {
		return err
	}
	last, err := p.store.ReadRange(ctx, f.Entry, f.Size-1, 1)
	if err != nil || sniff.EndsLine(last[0]) || last[0] == 0 { // a zero ends a line of UTF-16
		return err
	}
	return f.Errorf("it ends within a line, which seems to go on in the next part (join the parts with cat, or cut them with split -l)")
}

// inherit plans a part again with the header of the first, unless it has its own.
func (p *planner) inherit(ctx context.Context, f, first *plan.File, isSplit bool) error {
	probe := plan.NewFile(f.File)
	if err := planFile(ctx, p.store, probe, p.optionsForHeader()); err != nil || lastText(probe) == nil {
		return nil //nolint:nilerr // it is no delimited text, and its own plan stands
	}
	row, err := p.firstRow(ctx, f, lastText(first))
	if err != nil || len(row.Fields) == 0 {
		return err
	}
	names := first.Columns
	if first.Folders != nil {
		names = names[:first.Folders.First]
	}
	repeatsAName := slices.ContainsFunc(row.Fields, func(field string) bool { return field != "" && sniff.FindName(names, field) >= 0 })
	if repeatsAName || hasEndNames(probe) {
		return nil
	}
	if probe.Columns != nil && !isSplit {
		return nil
	}
	width := len(row.Fields)
	fits := width == len(names) || width+text.EmptyFieldsAtEnd(row.Text, lastText(first).Delimiter) == len(names)
	if !fits {
		readsAlike := f.Failure == nil && f.Picked == first.Picked
		if readsAlike && !isSplit {
			return nil
		}
		const format = "it has no header, and %s where %s has %d, so it doesn't go on from that (name the files to read)"
		return f.Errorf(format, plural.Count(width, "column"), first.Name, len(names))
	}
	options := p.options
	options.Header = "no"
	options.SkipLines = 0
	*f = *plan.NewFile(f.File)
	f.Inherited = names
	f.Failure = p.planFiltered(ctx, f, options)
	return nil
}

// firstRow returns the first row of a text file, cut into fields as in some split. It has none if the file has no row.
func (p *planner) firstRow(ctx context.Context, f *plan.File, like *text.Split) (sniff.Line, error) {
	c := &plan.Contents{Ctx: ctx, Store: p.store, Options: p.optionsForHeader()}
	if err := c.TakeSample(plan.NewFile(f.File)); err != nil {
		return sniff.Line{}, err
	}
	rows, _ := sniff.Records(c.Lines, like.Separator, like.Encoding, c.Options.Given(), 1)
	if len(rows) == 0 {
		return sniff.Line{}, nil
	}
	return rows[0], nil
}

// optionsForHeader returns options under which a header is found only if the file itself shows one.
func (p *planner) optionsForHeader() Options {
	return Options{Source: "1", Target: "2", Format: p.options.Format, Delimiter: p.options.Delimiter, Encoding: p.options.Encoding, Comments: p.options.Comments, Quote: p.options.Quote}
}

func hasEndNames(f *plan.File) bool { return sniff.NamesEnds(f.Columns) }
