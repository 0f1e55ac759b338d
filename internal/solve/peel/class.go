package peel

import (
	"math/bits"

	"github.com/pithgraph/pith/internal/hugepage"
	"github.com/pithgraph/pith/internal/parallel"
)

// Class is a range of degrees: their length in bits, and their first few bits. Classes ascend as their degrees do.
type Class uint16

const (
	fineBits = 3
	// Classes is the number of classes.
	Classes = (64 - fineBits) << fineBits
)

// ClassOf returns the class of a degree, which isn't negative.
func ClassOf(degree int64) Class {
	shift := max(0, bits.Len64(uint64(degree))-fineBits-1)
	return Class(shift<<fineBits + int(degree>>shift))
}

// ClassesOf returns the class of each degree.
func ClassesOf(degrees []int64) []Class {
	classes := hugepage.Make[Class](len(degrees))
	parallel.Ranges(min(parallel.Cores(), 1+len(degrees)>>16), len(degrees), func(first, last int) {
		for v := first; v < last; v++ {
			classes[v] = ClassOf(degrees[v])
		}
	})
	return classes
}

// Lowest returns the lowest degree of a class.
func (c Class) Lowest() int64 { return int64(int(c)-c.shift()<<fineBits) << c.shift() }

// Highest returns the highest degree of a class.
func (c Class) Highest() int64 { return c.Lowest() + (1<<c.shift() - 1) }

func (c Class) shift() int { return max(0, int(c)>>fineBits-1) }
