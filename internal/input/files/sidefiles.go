package files

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
	"github.com/pithgraph/pith/internal/storage"
)

// A name only proposes that a file holds no edges. Its content decides.
var (
	documentName = lazyregexp.New(`(?i)(^|[-_./])(read_?me|checksums?|(md5|sha\d*)(sums?)?|licen[sc]e|copying|changelog|makefile|notice|manifest)([-_.][^/]*)?$` +
		`|(^|/)(?-i:CITATION|AUTHORS)[^/]*$|\.(md|rst|html?|pdf|bib|cff|png|jpe?g|gif|svg|py|sh|sql|ipynb|ya?ml|ini|db|properties)$`)
	verticesName = lazyregexp.New(`(?i)(^|[-_./])(vertices|(vertex|node)(e?s|list|names?)?|labels?|\w*feat(ures?|names)?|attr(ibute)?s|names?|titles|categor(y|ies)` +
		`|communities|cmty|circles|target|meta(data)?|schema|idx|indicator|coord(s|inates)?|ent|rel|(?-i:BFS|CDLP|LCC|PR|SSSP|WCC))([-_./]|$)|_\w+\.mtx$`)
)

// Hints returns what a path below an input proposes.
func Hints(below string) (document, vertices bool) {
	return documentName.MatchString(below), verticesName.MatchString(below)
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

// A WebGraph data set is many files with one base name: the graph in several forms, and tables about its vertices.
// Common Crawl also has the folders edges and vertices beside them. Only one form holds the rows to read.

// The folders of a Common Crawl release.
const (
	edgesFolder    = "edges"
	verticesFolder = "vertices"
)

// formSuffixes lists what follows the base name in each form of a graph, from the one that is read first. The -hc and
// -nat graphs have other vertex numbers, and the -t graphs are transposed.
var formSuffixes = []string{".graph", "-hc.graph", "-nat.graph", "-edges.txt.gz", "/" + edgesFolder, "-t.graph", "-hc-t.graph", "-nat-t.graph"}

// datasetFile splits the name of a data set's file into the base name and the suffix.
var datasetFile = lazyregexp.New(`^(.+?)(` + strings.Join([]string{
	`(-hc|-nat)?(-t)?\.(graph|stats|md5sums|(in|out)degrees?|[sw]cc(sizes|distr)?|(urls|ids)(\.gz)?|fcl|l?map|s?mph)`,
	`-(edges|vertices)\.(txt|paths)\.gz`,
	`-(ranks|pagerank|harmonic-centrality|outdegrees-indegrees(-topin|-topout)?)\.txt\.gz`,
	`-(indegree|outdegree|connected-components)-distrib\.txt\.gz`,
	`-(harmonicc\.bin|pagerank\.(ranks|properties))`,
}, "|") + `)$`)

// withGraphsForCompanions lets the files that help to decode a BVGraph stand for it.
func withGraphsForCompanions(ctx context.Context, store *storage.Store, entries []storage.Entry) []storage.Entry {
	listed := map[string]bool{}
	for _, entry := range entries {
		listed[entry.Path] = true
	}
	var kept []storage.Entry
	for _, entry := range entries {
		extension := filepath.Ext(entry.Path)
		isCompanion := slices.Contains([]string{".properties", ".offsets", ".obl", ".ef"}, extension)
		path := strings.TrimSuffix(entry.Path, extension) + ".graph"
		if isCompanion && listed[path] {
			continue
		}
		if isCompanion {
			if graph, err := store.Stat(ctx, path); err == nil {
				entry = graph
				listed[path] = true
			}
		}
		kept = append(kept, entry)
	}
	return kept
}

// datasetPlace is the data set that a file's name points to, and what the file is in it.
type datasetPlace struct{ base, suffix string }

// datasetPlaces returns the place of each file. That of a file that belongs to no data set is empty.
func datasetPlaces(entries []storage.Entry) []datasetPlace {
	places := make([]datasetPlace, len(entries))
	// releases holds the base name in each folder that has the files of a Common Crawl release.
	releases := map[string]string{}
	folders := map[string]bool{}
	for i, entry := range entries {
		dir, name := splitPath(entry.Path)
		folders[dir] = true
		match := datasetFile.FindStringSubmatch(name)
		if match == nil {
			continue
		}
		places[i] = datasetPlace{base: dir + match[1], suffix: match[2]}
		if strings.HasSuffix(match[1], "-host") || strings.HasSuffix(match[2], ".paths.gz") {
			releases[dir] = places[i].base
		}
	}
	for i, entry := range entries {
		dir, _ := splitPath(entry.Path)
		above, folder := splitPath(strings.TrimSuffix(dir, "/"))
		if folder != edgesFolder && folder != verticesFolder {
			continue
		}
		base, inRelease := releases[above]
		hasBothFolders := folders[above+edgesFolder+"/"] && folders[above+verticesFolder+"/"]
		if !inRelease {
			base = above + "."
		}
		if inRelease || hasBothFolders {
			places[i] = datasetPlace{base: base, suffix: "/" + folder}
		}
	}
	return places
}

// splitPath returns a file's folder, with its last slash, and its name.
func splitPath(path string) (dir, name string) {
	path = filepath.ToSlash(path)
	at := strings.LastIndexByte(path, '/') + 1
	return path[:at], path[at:]
}

// oneFormOfEachGraph leaves out the other files of each data set among those of a folder or a glob. It also returns
// the names of what it has left out.
func oneFormOfEachGraph(entries []storage.Entry) (kept []storage.Entry, leftOut []string) {
	places := datasetPlaces(entries)
	best := map[string]int{}
	for _, place := range places {
		form := slices.Index(formSuffixes, place.suffix)
		if form < 0 {
			continue
		}
		if known, ok := best[place.base]; !ok || form < known {
			best[place.base] = form
		}
	}
	for i, place := range places {
		form, hasGraph := best[place.base]
		switch {
		case !hasGraph || place.suffix == formSuffixes[form]:
			kept = append(kept, entries[i])
		case place.suffix[0] == '/':
			leftOut = append(leftOut, place.suffix[1:]+"/")
		default:
			leftOut = append(leftOut, storage.Base(entries[i].Path))
		}
	}
	return kept, slices.Compact(leftOut)
}

// CheckNotPathList refuses a file such as cc-main-2025-sep-oct-nov-host-edges.paths.gz.
func (f *File) CheckNotPathList() error {
	if strings.HasSuffix(f.Path, "-edges.paths.gz") || strings.HasSuffix(f.Path, "-vertices.paths.gz") {
		return f.Errorf("it only lists the paths of Common Crawl's parts (download those, and name their folder)")
	}
	return nil
}
