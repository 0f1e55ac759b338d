// Command apicheck fails if the module's exported Go API breaks a program that was written for a release.
//
// A release's API is kept as Go declarations without bodies, one text file for each package. Additions pass.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const extension = ".txt"

func main() {
	log.SetFlags(0)
	folder := flag.String("api", "testdata/v1/api", "the folder of a release's declarations")
	dir := flag.String("module", ".", "the root of the module")
	write := flag.Bool("write", false, "write the module's declarations into the folder, and check nothing")
	flag.Parse()

	m, err := openModule(*dir)
	if err != nil {
		log.Fatal(err)
	}
	if *write {
		if err := m.writeAPI(*folder); err != nil {
			log.Fatal(err)
		}
		return
	}
	broken, err := m.brokenPromises(*folder)
	if err != nil {
		log.Fatal(err)
	}
	if len(broken) > 0 {
		log.Fatalf("the API differs from %s:\n%s", *folder, strings.Join(broken, "\n"))
	}
}

// fileOf names the file of a package: inmemory.graph.txt for inmemory/graph.
func fileOf(name string) string { return strings.ReplaceAll(name, "/", ".") + extension }

func packageOf(file string) string {
	return strings.ReplaceAll(strings.TrimSuffix(filepath.Base(file), extension), ".", "/")
}

func (m *module) writeAPI(folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(m.public)) {
		text, err := m.declarations(name)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, fileOf(name)), text, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// brokenPromises lists the incompatible changes since the release whose declarations are in the folder.
func (m *module) brokenPromises(folder string) ([]string, error) {
	files, err := filepath.Glob(filepath.Join(folder, "*"+extension))
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no declarations", folder)
	}
	var broken []string
	for _, file := range files {
		name := packageOf(file)
		if !m.public[name] {
			broken = append(broken, name+": removed")
			continue
		}
		changes, err := m.incompatibleChanges(name, file)
		if err != nil {
			return nil, err
		}
		broken = append(broken, changes...)
	}
	return broken, nil
}
