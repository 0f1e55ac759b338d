package plan

import (
	"fmt"
	"slices"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// LearnLinks finds out how a table writes its links, if they are to be folded.
func (f *File) LearnLinks(t sniff.Table, chosen sniff.Picks, fold string) error {
	if fold == "" {
		return nil
	}
	var ends [2][]string
	for end := range ends {
		if value, inFolder := f.Folders.Cell(chosen[end]); inFolder {
			ends[end] = []string{value}
		} else {
			values := t.Values(chosen[end])
			ends[end] = values[:min(len(values), sniff.ProfiledRows)]
		}
	}
	f.Links = cell.StyleOf(ends[0], ends[1])
	if fold != "domain" {
		return nil
	}
	if example := cell.ReversedHost(slices.Concat(ends[0], ends[1])); example != "" {
		const format = "its hosts are reversed, as %s is, so --fold domain would join the wrong ones (turn them round, or leave out --fold)"
		return fmt.Errorf(format, cell.Quote(example))
	}
	return nil
}
