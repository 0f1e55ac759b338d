package files

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
	"github.com/pithgraph/pith/internal/storage"
)

// Names tell which files are no data at all.
var (
	documentName = lazyregexp.New(`(?i)(^|[-_.])(read_?me|checksums?|(md5|sha\d*)sums?)([-_.]|$)` +
		`|^(licen[sc]e|copying|changelog)(\.txt)?$|^(makefile|thumbs\.db|desktop\.ini|citation\.cff)$` +
		`|^(?-i:LICEN[SC]E|CITATION|NOTICE|AUTHORS|MANIFEST)([-_.]|$)` +
		`|\.(md|rst|html?|pdf|bib|md5|sha\d*|png|jpe?g|gif|svg|py|sh|ipynb|ya?ml)$`)
	tableName = lazyregexp.New(`(?i)\.(csv|tsv|parquet|jsonl|edges|mtx)(\.\w+)?$|^out\.`)
	// konectSidecar captures the name of the data set.
	konectSidecar = lazyregexp.New(`^(?:meta|ent|rel)\.([^.]+)`)
	// matrixExtra matches what SuiteSparse adds to the name of a matrix for its right-hand side and the like.
	matrixExtra = lazyregexp.New(`(?i)_(b|x|c|lo|hi|z0|coord|xyz|\w*names?|\w*labels?|year|code|cluster|partition|category)\.(mtx|txt)$`)
)

// isSideFile reports whether a file is documentation, or a sidecar of another among the listed ones.
func isSideFile(file string, listed map[string]bool) bool {
	dir, name := splitPath(file)
	if documentName.MatchString(name) && !tableName.MatchString(name) {
		return true
	}
	if match := konectSidecar.FindStringSubmatch(name); match != nil {
		return listed[dir+"out."+match[1]] || listed[dir+"out."+match[1]+"_"+match[1]]
	}
	if matrixExtra.MatchString(name) {
		for at := range name {
			if name[at] == '_' && listed[dir+name[:at]+".mtx"] {
				return true
			}
		}
	}
	stem, isVertexList := strings.CutSuffix(name, ".v")
	if !isVertexList {
		stem = strings.TrimSuffix(name, ".properties")
	}
	if cut := strings.LastIndexByte(name, '-'); cut > 0 && slices.Contains([]string{"BFS", "CDLP", "LCC", "PR", "SSSP", "WCC"}, name[cut+1:]) {
		stem = name[:cut]
	}
	return stem != name && listed[dir+stem+".e"] // LDBC Graphalytics
}

// withoutSideFiles also returns the names of what it has left out.
func withoutSideFiles(entries []storage.Entry) (kept []storage.Entry, leftOut []string) {
	listed := map[string]bool{}
	for _, entry := range entries {
		dir, name := splitPath(entry.Path)
		listed[dir+name] = true
	}
	for _, entry := range entries {
		if isSideFile(entry.Path, listed) {
			leftOut = append(leftOut, storage.Base(entry.Path))
		} else {
			kept = append(kept, entry)
		}
	}
	return kept, leftOut
}

// SomeNames lists the first few names.
func SomeNames(names []string) string {
	const mostNames = 12
	text := strings.Join(names[:min(len(names), mostNames)], ", ")
	if len(names) > mostNames {
		text += fmt.Sprintf(" and %d more", len(names)-mostNames)
	}
	return text
}
