package text

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// PlanDelimited plans a table of text with a row on each line.
func PlanDelimited(f *plan.File, c *plan.Contents) error {
	options := c.Options.Given()
	t, err := newSplit(f, c)
	if err != nil {
		return err
	}
	lines := c.Lines
	if hint, found := bytes.CutPrefix(bytes.Trim(lines[0].Text, `"`), []byte("sep=")); found && len(hint) == 1 { // Excel's
		t.skipPast(lines[0])
		lines = lines[1:]
		options.Delimiter = cmp.Or(options.Delimiter, string(hint))
	}
	t.Separator, err = sniff.DetectDelimiter(lines, options)
	if err != nil {
		return f.Errorf("%w", err)
	}
	t.Quote = options.Quote
	rows, multiline := sniff.Records(lines, t.Separator, t.Encoding, options, sniff.SampleRows)
	header := sniff.FindHeader(t.Separator, lines, rows, f.HeaderOptions(options, rows), len(rows) > 0 && namesCondition(f, rows[0]))
	for _, warning := range header.Warnings {
		f.Warn("%s", warning)
	}
	names, above, below := header.Names, header.Rows, rows[header.Rows:]
	if above > 0 {
		t.skipPast(rows[above-1])
		t.Header = rows[above-1].Text
	}
	if len(below) > 0 && len(below[len(below)-1].Fields) > 2 {
		rows, _ = sniff.Records(lines, t.Separator, t.Encoding, options, sniff.ProfiledRows)
	}
	rows = sniff.WithoutMarked(rows[above:], options)
	names, err = pickColumns(f, t, names, rows, options)
	if err != nil {
		return f.Errorf("%w", err)
	}
	if err := filterDelimited(f, t, names, rows); err != nil {
		return err
	}
	if err := f.LearnLinks(sniff.TableOf(names, rows), t.Columns, c.Options.Fold); err != nil {
		return f.Errorf("%w", err)
	}
	readKind(f, t, lines, rows, c.Options)
	if t.Decimal = sniff.FindDecimalMark(rows, t.Columns[sniff.WeightColumn]); t.Decimal == '.' {
		f.Note("commas in the weights mark thousands")
	} else if t.Decimal == ',' {
		f.Note("the weights have decimal commas")
	}
	rows = rows[:min(len(rows), sniff.SampleRows)]
	if id := sniff.FloatID(rows, t.Columns); id != "" {
		f.Warn("an id is text, so %s is not the same vertex as the integer of that value (if it should be, save the column as integers)", cell.Quote(id))
	}
	if err := measureRows(t, names, rows, options); err != nil {
		return f.Errorf("%w", err)
	}
	if len(rows) > 0 && names == nil && options.Header == "" && t.Folders == nil {
		holdCounts(f, t, rows)
	}
	// Tab-separated files are often written without any quoting.
	if t.Delimiter == '\t' && t.Quote == "" && !c.Options.Multiline {
		if number := t.strayQuote(&c.Sample); number > 0 {
			t.Quote, multiline = sniff.NoQuote, false
			f.Warn(`line %d leaves a quote open above more rows, so quotes are read as text (settle it with --quote none or --quote '"')`, number)
		}
	}
	readAsOneSplit := !t.Seekable() || f.Size < 2*plan.SplitSize(f.Size)
	t.Multiline = c.Options.Multiline || t.Delimiter != sniff.Spaces && (multiline || readAsOneSplit)
	t.cut(f, c)
	return nil
}

// pickColumns chooses the columns by their names or, without any, by their values. It returns the names in force.
func pickColumns(f *plan.File, t *Split, names []string, rows []sniff.Line, options sniff.Given) (_ []string, err error) {
	header := "header"
	switch {
	case names == nil && f.Inherited != nil:
		names = f.Inherited
		header = "the header of an earlier part"
	case names == nil:
		header = "no header"
	}
	if names == nil && options.Source == "" && options.Target == "" && sniff.LooksLikeMatrix(rows) {
		return nil, errors.New("it looks like a matrix with a title or a damaged cell (use --format matrix, with --skip-lines if need be, or --source 1 --target 2)")
	}
	t.Columns, err = f.ChooseWithFolders(sniff.TableOf(names, rows), options)
	t.Folders = f.Folders
	if err == nil {
		f.Note("%s, %s, %s", t.Describe(t.Label()+"-separated text"), header, t.Columns.Describe(f.Columns))
	}
	return names, err
}

// measureRows learns what the file's rows are like, so that the scan can tell a damaged one.
func measureRows(t *Split, names []string, rows []sniff.Line, options sniff.Given) error {
	widths := map[int]int{}
	for _, row := range rows {
		widths[len(row.Fields)]++
		if widths[len(row.Fields)] > widths[t.Width] {
			t.Width = len(row.Fields)
		}
	}
	t.Integers = 2*sniff.IntegerRowsAt(rows, t.Columns[:2]...) > len(rows)
	if options.Source != "" && options.Target != "" {
		return nil
	}
	if t.Integers && len(widths) > 3 {
		holdsText := func(row sniff.Line) bool {
			return slices.ContainsFunc(row.Fields, func(field string) bool { return !cell.AllDigits([]byte(field)) })
		}
		if slices.ContainsFunc(rows, holdsText) {
			return fmt.Errorf("its rows have %d different lengths (to read two columns, use --source 1 --target 2)", len(widths))
		}
		return fmt.Errorf("its rows have %d different lengths, like an adjacency list (use --format adjlist or, to read two columns, --source 1 --target 2)", len(widths))
	}
	blankDelimiter := t.Delimiter == sniff.Spaces || t.Delimiter == '\t'
	if t.Integers && blankDelimiter && names == nil {
		// Research data often has optional weights and times.
		const rowsPerOddOne = 20
		t.Ragged = rowsPerOddOne*(len(rows)-widths[t.Width]) > len(rows)
		return nil
	}
	// More fields than usual mean an unquoted delimiter, or rows of another kind.
	t.MaxFields = max(t.Width, len(names), 2)
	return nil
}

// readKind applies what the file says of its graph: whether it has two sides, and whether its edges have a direction.
func readKind(f *plan.File, t *Split, lines, rows []sniff.Line, options scan.Options) {
	if f.Columns == nil && sniff.NamesRatings(f.PlainName()) {
		f.Doubt = "by its name, its rows may join people to things"
	}
	twoKinds, undirected := sniff.ReadBanner(lines, options.Comments)
	f.TwoKinds = cmp.Or(twoKinds, f.TwoKinds)
	if !options.Reverses(scan.CalledUndirected) {
		return
	}
	for _, number := range undirected {
		t.Mirror, f.Mirrored = true, true
		t.Symmetric = len(t.Where) > 0 && t.Columns[sniff.SourceColumn]+t.Columns[sniff.TargetColumn] == 1
		f.Note("line %d says that the graph is undirected, so each row gives both directions", number)
	}
	if t.Direction = sniff.DirectionColumn(rows, t.Columns) + 1; t.Direction > 0 {
		f.Note("a row with \"Undirected\" in column %d gives both directions", t.Direction)
	}
}

func holdCounts(f *plan.File, t *Split, rows []sniff.Line) {
	first := rows[0]
	if len(first.Fields) != 2 {
		return
	}
	c := &plan.CountsLine{Number: first.Number, CouldBeEdge: t.Columns == sniff.Picks{0, 1, -1}}
	for i, field := range first.Fields {
		value, ok := ids.Integer(field)
		c.Values[i] = uint64(value)
		if !ok || value < 0 {
			return
		}
	}
	seen := map[string]bool{}
	for _, row := range rows[1:] {
		for _, at := range t.Columns[:2] {
			if at < len(row.Fields) {
				seen[row.Fields[at]] = true
				value, _ := ids.Integer(row.Fields[at])
				c.Highest = max(c.Highest, uint64(value))
			}
		}
	}
	c.Vertices = len(seen)
	c.Edge = c.Values
	if t.Columns == (sniff.Picks{1, 0, -1}) {
		c.CouldBeEdge = true
		slices.Reverse(c.Edge[:])
	}
	f.Counts = c
	// No scan will see the line as text. Two integers fail to be tested only as times, and are then no row of this table.
	matches, _ := t.matchFields(f.Filter.Conditions, [][]byte{[]byte(first.Fields[0]), []byte(first.Fields[1])})
	c.Filtered = !matches
	t.skipPast(first)
}
