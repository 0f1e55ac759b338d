package sniff

import (
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/lazyregexp"
)

const (
	vertexWords   = "vertices vertexes nodes nodelist vertexlist"
	propertyWords = "vertex node label labels feature features feat featnames egofeat attributes attrs names titles categories " +
		"communities cmty circles target metadata meta schema idx indicator coords coordinates"
	edgeWords      = "edge edges edgelist link links arcs relationships relations source src"
	extensionWords = "csv tsv txt dat json jsonl parquet snappy npy gz bz xz zst lz part"
)

// machineName matches a part that is named after the node of a cluster that wrote it.
var machineName = lazyregexp.New(`(?i)node[-_]?\d+(\.|$)`)

// NamesVertices reports whether a path below an input is named like a table about vertices, as nodes/0.csv is. The
// innermost name that says anything decides.
func NamesVertices(below string) bool {
	for _, name := range slices.Backward(strings.Split(below, "/")) {
		if strings.Contains(name, "=") || machineName.MatchString(name) {
			continue
		}
		words := slices.DeleteFunc(wordsOf(strings.ReplaceAll(name, ".", " ")), func(word string) bool {
			return cell.IsNumber(word) || isAmong(word, extensionWords)
		})
		if len(words) == 0 {
			continue
		}
		last := len(words) - 1
		endsInProperty := isAmong(words[last], propertyWords)
		if hasAmong(words, edgeWords) {
			return endsInProperty && last > 0 && isAmong(words[last-1], "edge link") // as in edge_labels
		}
		if endsInProperty || hasAmong(words, vertexWords) {
			return true
		}
	}
	return false
}

// IsVertexHeader reports whether some names are those of an id and its properties.
func IsVertexHeader(names []string) bool {
	if len(names) == 0 {
		return false
	}
	mayBeAnEnd := func(name string) bool {
		words := wordsOf(name)
		return hasAmong(words, roleWords) || hasAmong(words, "id ids node vertex friends neighbors neighbours links")
	}
	isKey := isAmong(simplify(names[0]), "id idid node nodeid vertex vertexid vid name")
	return isKey && !slices.ContainsFunc(names[1:], mayBeAnEnd)
}
