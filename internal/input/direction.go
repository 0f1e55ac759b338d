package input

// symmetry is why one stored row may stand for its reverse too.
type symmetry int

const (
	// calledUndirected is the file's word that its edges have no direction.
	calledUndirected symmetry = iota
	// halfMatrix is an entry of a symmetric matrix, of which the reader meets only one triangle.
	halfMatrix
)

// reverses reports whether such a row is also read reversed. An undirected edge between two sides is whole as it
// stands, and its reverse would put each end on the wrong side. The other half of a matrix is data either way.
func (o Options) reverses(why symmetry) bool {
	return o.Directed && (why == halfMatrix || !o.Bipartite)
}
