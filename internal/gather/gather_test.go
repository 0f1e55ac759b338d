package gather

import (
	"slices"
	"testing"
)

func TestRowsThatPassATestArePickedInOrder(t *testing.T) {
	column := []int{5, 8, 3, 6}
	rows, count := make([]uint32, len(column)), 0
	for row, value := range column {
		rows[count] = uint32(row)
		count += OneIf(value > 4)
	}
	if got := At(column, rows[:count]); !slices.Equal(got, []int{5, 8, 6}) {
		t.Fatalf("got %v", got)
	}
}
