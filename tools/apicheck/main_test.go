package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const released = `package shapes
const Sides = 4
type Box struct { Width int; area int }
func (b Box) Area() int { return b.area }
func New(width int) *Box { return nil }
`

const hidden = `package hidden
type Box struct { Width int }
func (Box) Area() int { return 0 }
`

// moduleWith returns a module with the given source in a folder of that name, beside an internal package.
func moduleWith(t *testing.T, name, source string) *module {
	t.Helper()
	dir := t.TempDir()
	for path, text := range map[string]string{
		"go.mod":                    "module example.test/m\ngo 1.26\n",
		"internal/hidden/hidden.go": hidden,
		name + "/shapes.go":         source,
	} {
		path = filepath.Join(dir, path)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	m, err := openModule(dir)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestOnlyIncompatibleChangesFail(t *testing.T) {
	folder := t.TempDir()
	if err := moduleWith(t, "plane/shapes", released).writeAPI(folder); err != nil {
		t.Fatal(err)
	}
	changed := func(from, to string) string { return strings.Replace(released, from, to, 1) }
	const aliased = `package shapes
		import "example.test/m/internal/hidden"
		const Sides = 4
		type Box = hidden.Box
		func New(int) *Box { return nil }`
	for _, c := range []struct{ name, source, want string }{
		{"plane/shapes", released, ""},
		{"plane/shapes", changed("Width int;", "Width, Height int;") + "func Old() {}", ""},
		{"plane/shapes", aliased, ""},
		{"plane/forms", released, "plane/shapes: removed"},
		{"plane/shapes", changed("func New", "func Make"), "New: removed"},
		{"plane/shapes", changed("width int", "width int64"), "New: changed"},
		{"plane/shapes", changed("Width int", "Width uint"), "Box.Width: changed"},
		{"plane/shapes", changed("(b Box)", "(b *Box)"), "Box.Area: removed"},
		{"plane/shapes", changed("= 4", "= 5"), "Sides: value changed"},
		{"plane/shapes", changed("area int", "area int; corners []int"), "comparable"},
	} {
		broken, err := moduleWith(t, c.name, c.source).brokenPromises(folder)
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Join(broken, "\n")
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q, for\n%s", got, c.want, c.source)
		}
	}
}

func TestAnEmptyFolderIsAnError(t *testing.T) {
	if _, err := moduleWith(t, "shapes", released).brokenPromises(t.TempDir()); err == nil {
		t.Fatal("nothing was compared, and the check passed")
	}
}

func TestEveryReleaseIsChecked(t *testing.T) {
	root := t.TempDir()
	pattern := filepath.Join(root, "*")
	current := moduleWith(t, "shapes", released)
	if err := current.checkReleases(pattern); err == nil {
		t.Fatal("no release was compared, and the check passed")
	}
	for name, source := range map[string]string{"first": released, "second": released + "func Added() {}"} {
		if err := moduleWith(t, "shapes", source).writeAPI(filepath.Join(root, name)); err != nil {
			t.Fatal(err)
		}
	}
	err := current.checkReleases(pattern)
	if err == nil || !strings.Contains(err.Error(), "second:\nshapes: Added: removed") {
		t.Fatalf("got %v", err)
	}
}
