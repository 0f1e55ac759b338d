// Package input reads edge tables as people have them.
//
// Open lists the files (package files), lets a format plan each (formats.go), and gathers their parts as splits. A
// split carries everything that was detected, so Scan can read it alone on any machine.
package input

import (
	"cmp"
	"fmt"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/pithgraph/pith/internal/input/cell"
	"github.com/pithgraph/pith/internal/input/files"
	"github.com/pithgraph/pith/internal/input/scan"
	"github.com/pithgraph/pith/internal/input/sniff"
)

type (
	// Options says how to read.
	Options = scan.Options
	// Settings is what a scan needs besides the splits.
	Settings = scan.Settings
	// Batch is a run of rows.
	Batch = scan.Batch
	// Tally counts what a scan has met.
	Tally = scan.Tally
	// Spool stores a stream that can be read only once.
	Spool = files.Spool
)

// The limits that users of this package need to know.
const (
	BatchSize = scan.BatchSize
	MaxID     = cell.MaxID
	MaxWeight = cell.MaxWeight
)

// Fold is [cell.Fold].
func Fold(url, to string) (string, error) { return cell.Fold(url, to) }

// IsDelimiter is [sniff.IsDelimiter].
func IsDelimiter(flag string) bool { return sniff.IsDelimiter(flag) }

// IsDataName is [files.IsDataName].
func IsDataName(name string) bool { return files.IsDataName(name) }

// IsPartName is [files.IsPartName].
func IsPartName(name string) bool { return files.IsPartName(name) }

// PartName is [files.PartName].
func PartName(part, parts int, mark string) string { return files.PartName(part, parts, mark) }

// Encoding returns the value of Options.Encoding for a label of the WHATWG encoding standard. "utf-16" leaves the
// byte order to the file.
func Encoding(label string) (string, bool) {
	label = strings.ToLower(label)
	otherSpellings := map[string]string{"utf16": "utf-16", "latin-1": cell.Windows1252, "utf-8-sig": "utf-8", "cp932": "shift_jis"}
	label = cmp.Or(otherSpellings[label], label)
	if label == "utf-16" {
		return label, true
	}
	encoding, err := htmlindex.Get(label)
	if err != nil {
		return "", false
	}
	name, err := htmlindex.Name(encoding)
	return name, err == nil && name != "replacement" // that one decodes every file to one character
}

// NullWarning returns what to say of an id such as NULL, which may be a name or stand for none. For others it is empty.
func NullWarning(o Options, id, evidence string) string {
	if !scan.MayBeNull(o, []byte(id)) {
		return ""
	}
	const format = "the id %q %s, and may stand for a missing one (if so, use --null '%s' --on-bad-row skip; if it is a name, --null none)"
	return fmt.Sprintf(format, id, evidence, id)
}
