package peel

import (
	"math"
	"testing"
)

func TestClassesCoverAllDegreesInOrder(t *testing.T) {
	next := int64(0)
	for class := range Class(Classes) {
		lowest, highest := class.Lowest(), class.Highest()
		if lowest != next || highest < lowest || ClassOf(lowest) != class || ClassOf(highest) != class {
			t.Fatalf("class %d is %d to %d, after %d", class, lowest, highest, next-1)
		}
		next = highest + 1
	}
	if last := Class(Classes - 1).Highest(); last != math.MaxInt64 {
		t.Fatalf("the classes end at %d", last)
	}
}
