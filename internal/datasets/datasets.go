// Package datasets finds the real graphs that tests compare with. They aren't part of the project.
package datasets

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Path returns a file in the folder that PITH_DATASETS names. Without that variable it skips the test; with it,
// a missing file fails.
func Path(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("PITH_DATASETS")
	if root == "" {
		t.Skip("PITH_DATASETS isn't set; it names a folder with the real graphs (see docs/development.md)")
	}
	path := filepath.Join(root, name)
	if _, err := os.Stat(path); err != nil {
		t.Fatal(err)
	}
	return path
}

// Case is a row of a table of known answers.
type Case struct {
	File string
	Args []string
	// Values holds the right fields of the first subgraph. Density is empty for a plex.
	Values  map[string]string
	Density string
}

// Expected returns the known answers.
func Expected(t testing.TB) []Case { return read(t, "graphs/expected.tsv") }

// ExpectedGroups returns the known answers of questions with many groups or layers. Their values are those of the last.
func ExpectedGroups(t testing.TB) []Case { return read(t, "graphs/expected-groups.tsv") }

func read(t testing.TB, name string) []Case {
	t.Helper()
	text, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	var cases []Case
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		fields := append(strings.Split(line, "\t"), "")
		c := Case{File: Path(t, "graphs/"+fields[0]), Args: strings.Fields(fields[1]), Values: map[string]string{}, Density: fields[3]}
		for pair := range strings.FieldsSeq(fields[2]) {
			name, value, _ := strings.Cut(pair, "=")
			c.Values[name] = value
		}
		cases = append(cases, c)
	}
	return cases
}
