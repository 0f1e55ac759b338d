// Package parquet reads edges from Parquet tables, one row group at a time.
package parquet

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/ids"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
	"github.com/pithgraph/pith/schemas"
)

// Recognise goes by the magic number, or by the name.
func Recognise(f *plan.File, c *plan.Contents) (bool, error) {
	hasMagic := bytes.HasPrefix(c.Head, []byte("PAR1")) || bytes.HasPrefix(c.Head, []byte("PARE"))
	return hasMagic || filepath.Ext(f.OwnPath()) == ".parquet", nil
}

// Split is one row group, or several tiny ones.
type Split struct {
	FirstRow int64 `json:"FirstRow"`
	Rows     int64 `json:"Rows"`
	// Columns holds the source, the target and, if there is one, the weight.
	Columns []parquetColumn `json:"Columns"`
	// Where lists the conditions on the rows.
	Where []boundCondition `json:"Where,omitempty"`
	// Joined is nil for one row group.
	Joined *Joined `json:"Joined,omitempty"`
}

var errLongColumn = errors.New("a column is longer than its row group; the file is damaged")

// Plan makes a part of each row group that may hold rows to read.
func Plan(f *plan.File, c *plan.Contents) error {
	table, err := columns.Open(c.Ctx, c.Store, f.Entry)
	if err != nil {
		return err
	}
	if err := schemas.CheckTableVersion(table.Metadata[schemas.VersionKey]); err != nil {
		return f.Errorf("%w", err)
	}
	names := make([]string, len(table.Columns))
	for i, column := range table.Columns {
		names[i] = column.Name
	}
	empty := !slices.ContainsFunc(table.Groups, func(rows int64) bool { return rows > 0 })
	if empty && !f.Alone {
		return nil // writers give an empty part all manner of schemas
	}
	sample := sniff.Table{Names: names, Values: sampler{f, c, table}.values}
	chosen, err := f.ChooseWithFolders(sample, c.Options.Given())
	if err == nil {
		err = f.LearnLinks(sample, chosen, c.Options.Fold)
	}
	if err != nil {
		return f.Errorf("%w", err)
	}
	f.Note("Parquet, %s", chosen.Describe(f.Columns))
	f.ByPith = table.Metadata[schemas.VersionKey] != ""
	if table.Metadata[columns.BipartiteKey] == "true" {
		f.TwoKinds = "the table says that its sources and targets are different things"
	}
	filter, err := newTableFilter(f, table, names, chosen)
	if err != nil {
		return err
	}
	firstRow := int64(0)
	joins := hasTinyGroups(table)
	var last *Split
	for group, rows := range table.Groups {
		if rows == 0 {
			continue
		}
		split := &Split{FirstRow: firstRow, Rows: rows}
		for role, at := range chosen {
			if at < 0 {
				continue
			}
			column, err := columnOf(f, table, group, at, role)
			if err != nil {
				return f.Errorf("%w", err)
			}
			split.Columns = append(split.Columns, column)
		}
		firstRow += rows
		covered, err := filter.apply(split, group)
		if err != nil {
			return f.Errorf("%w", err)
		}
		if covered == noRows && !split.hasLists() {
			f.Filtered += rows
			continue
		}
		entries := max(split.Columns[0].Chunk.Entries, split.Columns[1].Chunk.Entries)
		if covered != noRows {
			f.Rows += entries
		}
		if covered == allRows {
			f.AtLeast += entries
		}
		f.Counted = !split.hasLists()
		if !joins || last == nil || !last.join(split) {
			f.Parts = append(f.Parts, split)
			last = split
		}
	}
	return nil
}

// groupScan is the state of one row group's scan.
type groupScan struct {
	*scan.Sink
	cursors [3]cursor
	tests   []testCursor
	// fetched holds the bytes of a split of several groups.
	fetched []byte
}

// Read puts the split's rows into a sink.
func (split *Split) Read(into *scan.Sink) error {
	s := scan.Kept[groupScan](into)
	s.Sink = into
	s.Place = scan.Place{Unit: "row", Before: split.FirstRow}
	defer s.close()
	if err := s.bindTests(split); err != nil {
		return err
	}
	if split.Joined != nil {
		return s.readJoined(split)
	}
	return s.readGroup(split)
}

func (s *groupScan) close() {
	for role := range s.cursors {
		s.cursors[role].reader.Close()
	}
	for i := range s.tests {
		s.tests[i].reader.Close()
	}
}

func (s *groupScan) readGroup(split *Split) error {
	s.Place.Before = split.FirstRow
	cursors := s.cursors[:len(split.Columns)]
	for role := range cursors {
		if err := cursors[role].start(s, split, role); err != nil {
			return err
		}
	}
	if err := s.startTests(split); err != nil {
		return err
	}
	for row := int64(0); row < split.Rows; {
		run := int(min(split.Rows-row, scan.BatchSize))
		for role := range cursors {
			c := &cursors[role]
			if more, err := c.fill(); err != nil || !more {
				return s.Fatal(row+1, columnFailure(c.column.Name, err))
			}
			run = min(run, c.plainRun())
		}
		run, err := s.testedRun(run)
		if err != nil {
			return s.Fatal(row+1, err)
		}
		if run > 0 {
			err = s.sendRun(cursors, run)
		} else {
			err = s.readRow(cursors, row+1)
		}
		if err != nil {
			return err
		}
		row += int64(max(run, 1))
	}
	for role := range cursors {
		if more, err := cursors[role].fill(); err != nil {
			return s.Fatal(split.Rows, columnFailure(split.Columns[role].Name, err))
		} else if more {
			return s.Fatal(split.Rows, errLongColumn)
		}
	}
	if err := s.endTests(); err != nil {
		return s.Fatal(split.Rows, err)
	}
	return nil
}

// sendRun passes rows on straight from the pages.
func (s *groupScan) sendRun(cursors []cursor, n int) error {
	var b scan.Batch
	for role := range cursors {
		c := &cursors[role]
		if role == sniff.WeightColumn {
			b.Weights = s.Pending.Weights[:n]
			if err := s.Flush(); err != nil {
				return err
			}
			for i, units := range c.values[c.at : c.at+n] {
				b.Weights[i] = int64(units)
			}
		} else {
			b.Keys[role] = c.values[c.at : c.at+n]
			if c.named {
				b.Names[role] = c.names[c.at : c.at+n]
			}
		}
		c.at += n
	}
	s.Tally.Rows += int64(n)
	if len(s.tests) > 0 {
		s.filterRun(&b)
	}
	return s.Send(&b)
}

// readRow reads one row that has a list, a null or a bad value. A list of weights runs beside the list of targets.
func (s *groupScan) readRow(cursors []cursor, row int64) error {
	var entries [3]entry
	for first := true; ; first = false {
		lists, continuing := 0, 0
		for role := range cursors {
			c := &cursors[role]
			isList := c.column.Chunk.Repetition > 0
			if !isList && !first {
				continue
			}
			more, err := c.fill()
			if err != nil {
				return s.Fatal(row, columnFailure(c.column.Name, err))
			}
			if isList {
				lists++
			}
			listGoesOn := !first && more && c.page.Repetition[c.at] > 0
			if first || listGoesOn {
				entries[role] = c.take()
				continuing++
			}
		}
		if continuing == 0 {
			if err := s.endTestedRow(); err != nil {
				return s.Fatal(row, err)
			}
			return nil
		}
		if !first && continuing != lists {
			return s.Fatal(row, errors.New("the lists of targets and of weights differ in length"))
		}
		matches, err := s.testEntry(first, entries[sniff.TargetColumn].emptyList)
		if err != nil {
			return s.Fatal(row, err)
		}
		if err := s.addEntries(entries[:len(cursors)], row, matches); err != nil {
			return err
		}
	}
}

func (s *groupScan) addEntries(entries []entry, row int64, matches bool) error {
	if entries[sniff.SourceColumn].emptyList || entries[sniff.TargetColumn].emptyList {
		return nil
	}
	s.Tally.Rows++
	if !matches {
		s.Tally.Filtered++
		return nil
	}
	weight := int64(1)
	for role, e := range entries {
		if e.err != nil {
			return s.Reject(row, fmt.Errorf("column %q: %w", s.cursors[role].column.Name, e.err))
		}
		if role == sniff.WeightColumn {
			weight = int64(e.value)
			continue
		}
		s.Pending.Keys[role][s.Filled] = e.value
		if ids.Hashed(e.value) {
			s.KeepName(role, e.name)
		}
	}
	return s.Commit(weight)
}
