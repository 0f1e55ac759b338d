package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// module is a Go module on disk, whose packages are compiled as they are needed.
type module struct {
	dir, path string
	// public holds the packages that others can import, by their paths within the module.
	public   map[string]bool
	files    *token.FileSet
	importer types.Importer
}

func openModule(dir string) (*module, error) {
	m := &module{dir: dir, public: map[string]bool{}, files: token.NewFileSet()}
	m.importer = importer.ForCompiler(m.files, "gc", m.openCompiled)
	var err error
	m.path, err = m.list("-m")
	if err != nil {
		return nil, err
	}
	libraries, err := m.list("-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return nil, err
	}
	for _, path := range strings.Fields(libraries) {
		if !isInternal(path) {
			m.public[strings.TrimPrefix(path, m.path+"/")] = true
		}
	}
	return m, nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

func (m *module) list(args ...string) (string, error) {
	var messages bytes.Buffer
	command := exec.Command("go", append([]string{"list"}, args...)...)
	command.Dir = m.dir
	command.Stderr = &messages
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go list: %w: %s", err, &messages)
	}
	return strings.TrimSpace(string(output)), nil
}

func (m *module) openCompiled(path string) (io.ReadCloser, error) {
	file, err := m.list("-export", "-f", "{{.Export}}", path)
	if err != nil {
		return nil, err
	}
	return os.Open(file)
}

// incompatibleChanges compares a package with the declarations in a file. The package is written out and read back
// too, so that both sides have lost the same private details.
func (m *module) incompatibleChanges(name, file string) ([]string, error) {
	promised, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	before, err := m.typeCheck(name, file, promised)
	if err != nil {
		return nil, err
	}
	current, err := m.declarations(name)
	if err != nil {
		return nil, err
	}
	after, err := m.typeCheck(name, "the declarations of "+name, current)
	if err != nil {
		return nil, err
	}
	var messages []string
	for _, change := range apidiff.Changes(before, after).Changes {
		if !change.Compatible {
			messages = append(messages, name+": "+change.Message)
		}
	}
	return messages, nil
}

func (m *module) typeCheck(name, file string, text []byte) (*types.Package, error) {
	parsed, err := parser.ParseFile(m.files, file, text, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: m.importer, IgnoreFuncBodies: true}
	return config.Check(m.path+"/"+name, m.files, []*ast.File{parsed}, nil)
}
