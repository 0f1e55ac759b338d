// Package input reads edge tables as people have them.
//
// Open lists the files (package files), lets a format plan each (formats.go), and gathers their parts as splits. A
// split carries everything that was detected, so Scan can read it alone on any machine.
package input

import (
	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

// What the readers share with the users of this package.
type (
	Options  = scan.Options
	Settings = scan.Settings
	Batch    = scan.Batch
	Tally    = scan.Tally
	Spool    = files.Spool
)

// The limits that users of this package need to know.
const (
	BatchSize = scan.BatchSize
	MaxID     = cell.MaxID
	MaxWeight = cell.MaxWeight
)

// Fold is [cell.Fold].
func Fold(url, to string) (string, error) { return cell.Fold(url, to) }

// Encoding is [files.Encoding].
func Encoding(label string) (string, bool) { return files.Encoding(label) }

// IsDelimiter is [sniff.IsDelimiter].
func IsDelimiter(flag string) bool { return sniff.IsDelimiter(flag) }

// IsDataName is [files.IsDataName].
func IsDataName(name string) bool { return files.IsDataName(name) }

// IsPartName is [files.IsPartName].
func IsPartName(name string) bool { return files.IsPartName(name) }

// PartName is [files.PartName].
func PartName(part, parts int, mark string) string { return files.PartName(part, parts, mark) }
