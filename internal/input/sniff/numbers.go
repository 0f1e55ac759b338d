package sniff

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
)

// FloatID returns an example from an id column that was saved as floats, as pandas does with one that has had a null.
func FloatID(rows []Line, columns Picks) string {
	for _, at := range columns[:2] {
		floats, example := 0, ""
		for _, row := range rows {
			if at >= len(row.Fields) {
				continue
			}
			id := row.Fields[at]
			spelledAsFloat := strings.HasSuffix(id, ".0") || strings.Contains(strings.ToLower(id), "e+")
			if value, err := strconv.ParseFloat(id, 64); err == nil && value == math.Trunc(value) && spelledAsFloat {
				floats, example = floats+1, cmp.Or(example, id)
			}
		}
		if 2*floats > len(rows) {
			return example
		}
	}
	return ""
}

// FindDecimalMark returns the decimal mark of a column that has commas, or 0. It tells whether "1,200" is thousands.
func FindDecimalMark(rows []Line, at int) byte {
	shown := map[byte]bool{}
	hasComma := false
	for _, row := range rows {
		if at < 0 || at >= len(row.Fields) {
			continue
		}
		number, _ := cell.CutCurrency(row.Fields[at])
		hasComma = hasComma || strings.Contains(number, ",")
		shown[cell.DecimalMark(number)] = true
	}
	switch {
	case !hasComma || shown['.'] == shown[',']:
		return 0
	case shown['.']:
		return '.'
	}
	return ','
}
