// Package gather picks rows out of columns. Its loops have no branch that depends on the data.
package gather

// At returns the values at some rows.
func At[T any](column []T, rows []uint32) []T {
	values := make([]T, len(rows))
	for i, row := range rows {
		values[i] = column[row]
	}
	return values
}

// OneIf compiles to no branch. A loop that lists rows writes each one down, and adds this to their count.
func OneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
