// Command apicheck fails if the module's exported Go API breaks a program that was written for a release.
//
// A release's API is kept as Go declarations without bodies, one text file for each package. Additions pass.
package main

import (
	"errors"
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
	dir := flag.String("module", ".", "the root of the module")
	write := flag.String("write", "", "write the module's declarations into `FOLDER`, and check nothing")
	flag.Parse()

	m, err := openModule(*dir)
	if err != nil {
		log.Fatal(err)
	}
	if *write != "" {
		err = m.writeAPI(*write)
	} else {
		err = m.checkReleases(filepath.Join(*dir, "testdata", "*", "api"))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// checkReleases returns an error if the module breaks the API in any of the folders that match a pattern.
func (m *module) checkReleases(pattern string) error {
	folders, err := filepath.Glob(pattern)
	if err != nil {
		return err
	}
	if len(folders) == 0 {
		return fmt.Errorf("no release is recorded in %s", pattern)
	}
	var failures []error
	for _, folder := range folders {
		broken, err := m.brokenPromises(folder)
		if err != nil {
			return err
		}
		if len(broken) > 0 {
			failures = append(failures, fmt.Errorf("the API differs from %s:\n%s", folder, strings.Join(broken, "\n")))
		}
	}
	return errors.Join(failures...)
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
