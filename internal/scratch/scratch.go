// Package scratch makes local files that end with the process. They have no names, so a killed run leaves none behind.
package scratch

import (
	"fmt"
	"os"
)

// Folder is where the files take their space.
type Folder struct {
	Dir   string
	files []*os.File
}

// Create returns an empty file. Closing it frees its space.
func (f *Folder) Create() (*os.File, error) {
	file, err := os.CreateTemp(f.Dir, "pith-scratch-")
	if err != nil {
		return nil, fmt.Errorf("no scratch file (give a local --work-dir, or set TMPDIR): %w", err)
	}
	f.files = append(f.files, file)
	return file, os.Remove(file.Name())
}

// Close closes the files that are still open.
func (f *Folder) Close() {
	for _, file := range f.files {
		_ = file.Close() // nothing can read it any more
	}
	f.files = nil
}
