package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
)

// Collections say what kind of graph a file holds in its first comments: KONECT with "% sym" or "% bip", and SNAP
// with "# Undirected graph".
var (
	undirectedBanner = lazyregexp.New(`(?i)^\s*[%#]+\s*(sym(\s+\w+)?\s*$|undirected\b)`)
	bipartiteBanner  = lazyregexp.New(`(?i)^\s*[%#]+\s*(bip(\s+\w+)?\s*$|bipartite (graph|network)\b)`)
	// ratingsName matches the names of tables of ratings, which mostly come without a header.
	ratingsName = lazyregexp.New(`(?i)rating|review|purchase|^u\.data$`)
)

// readBanner applies what the comments above the first row say of the graph.
func readBanner(f *file, t *textSplit, lines []sampleLine, options Options) {
	if f.columns == nil && ratingsName.MatchString(f.plainName()) {
		f.doubt = "by its name, its rows may join people to things"
	}
	for _, line := range lines {
		if marked, _ := commentMark(line.text, options.Comments); !marked && !line.isBlank() {
			return
		}
		switch {
		case bipartiteBanner.Match(line.text):
			f.twoKinds = fmt.Sprintf("line %d says %s", line.number, quote(line.text))
		case undirectedBanner.Match(line.text) && options.reverses(calledUndirected):
			t.Mirror = true
			t.Symmetric = len(t.Where) > 0 && t.Columns[sourceColumn]+t.Columns[targetColumn] == 1
			f.note("line %d says that the graph is undirected, so each row gives both directions", line.number)
		}
	}
}

// findDirectionColumn looks for a column such as Gephi's "Type", which calls each edge directed or undirected.
func findDirectionColumn(f *file, t *textSplit, rows []sampleLine, options Options) {
	if len(rows) == 0 || !options.reverses(calledUndirected) {
		return
	}
	for at, value := range rows[0].fields {
		isDirection := strings.EqualFold(value, "directed") || strings.EqualFold(value, "undirected")
		if isDirection && !slices.Contains(t.Columns[:], at) {
			t.Direction = at + 1
			f.note("a row with \"Undirected\" in column %d gives both directions", t.Direction)
			return
		}
	}
}
