package parquet

import (
	"time"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/input/plan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// sampler reads a table's first values, by which its ends are chosen.
type sampler struct {
	file     *plan.File
	contents *plan.Contents
	table    *columns.File
}

// values spells out the first rows of a column. A list stands for its first item, and a null or a value that can't be an
// id is empty. It stops at any damage, which the scan reports if the column is read.
func (s sampler) values(at int) (values []string) {
	const mostGroups = 4
	var reader columns.Reader
	defer reader.Close()
	for group := 0; group < min(len(s.table.Groups), mostGroups) && len(values) < sniff.ProfiledRows; group++ {
		column, err := newParquetColumn(s.table, group, at, sniff.TargetColumn)
		if s.table.Columns[at].Type().Kind == columns.Timestamp {
			return []string{time.DateOnly} // any date tells the kind
		} else if err != nil {
			return []string{""}
		}
		err = reader.Start(s.contents.Ctx, s.contents.Store, s.file.Entry, column.Chunk)
		for err == nil && len(values) < sniff.ProfiledRows {
			var page *columns.Page
			if page, err = reader.Next(); page == nil {
				break
			}
			values = column.appendFirst(values, page, &reader.Dictionary)
		}
		reader.Close()
	}
	return values
}

func (c *parquetColumn) appendFirst(values []string, page *columns.Page, dictionary *columns.Values) []string {
	stored := 0
	for entry := 0; entry < page.Entries && len(values) < sniff.ProfiledRows; entry++ {
		var text []byte
		if page.Definition == nil || page.Definition[entry] == c.Chunk.Definition {
			from, index := &page.Values, stored
			if page.Indexed {
				from, index = dictionary, int(page.Indexes[stored])
			}
			text, _ = c.text(nil, from, index, false)
			stored++
		}
		if page.Repetition == nil || page.Repetition[entry] == 0 {
			values = append(values, string(text))
		}
	}
	return values
}
