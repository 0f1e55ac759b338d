package files

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pithgraph/pith/internal/storage"
)

// The folder of a Delta, Hudi or Iceberg table also holds deleted files, and only its log tells which they are.

var (
	errTableLog = errors.New("a Delta or Hudi table may hold files that are no longer part of it (export it as plain Parquet)")
	errIceberg  = errors.New("an Iceberg table may hold files that are no longer part of it (export it as plain Parquet)")
)

// checkNotTableLog returns an error if the segments of a path are those of a file in such a log.
func checkNotTableLog(parts []string) error {
	isLog := func(part string) bool {
		return part == "_delta_log" || part == ".hoodie" || strings.HasPrefix(part, ".hoodie_partition_metadata")
	}
	if slices.ContainsFunc(parts, isLog) {
		return errTableLog
	}
	last := len(parts) - 1
	if last >= 1 && parts[last-1] == "metadata" && strings.Contains(parts[last], ".metadata.json") {
		return errIceberg
	}
	return nil
}

// checkNotInTable looks for a log above the files of a folder or a glob.
func checkNotInTable(ctx context.Context, store *storage.Store, input string, entries []storage.Entry) error {
	if storage.Remote(input) { // each look is a request
		entries = entries[:1]
	}
	listed := strings.TrimSuffix(storage.Absolute(input), "/") + "/"
	seen := map[string]bool{}
	for _, entry := range entries {
		for _, log := range possibleLogs(entry.Path) {
			if seen[log] || strings.HasPrefix(log, listed) {
				continue
			}
			seen[log] = true
			files, _ := store.List(ctx, log, false) // the user may have no right to look above the input
			for _, file := range files {
				parts := segments(file.Path)
				if err := checkNotTableLog(parts[len(parts)-2:]); err != nil {
					return fmt.Errorf("%s: %w", input, err)
				}
			}
		}
	}
	return ctx.Err()
}

// possibleLogs returns the folders that would hold the log if a file were part of such a table.
func possibleLogs(path string) []string {
	const bucketSegments = 3
	folders := segments(storage.Absolute(path))
	folders = folders[:len(folders)-1]
	top := 1
	if storage.Remote(path) {
		top = bucketSegments
	}
	within := func(depth int, name string) string { return strings.Join(folders[:depth], "/") + "/" + name }
	root := len(folders)
	for root > top && strings.Contains(folders[root-1], "=") {
		root--
	}
	logs := []string{within(root, "_delta_log"), within(root, ".hoodie")}
	for depth := root - 1; depth >= top; depth-- {
		if !storage.Remote(path) { // partitions need not be named key=value
			logs = append(logs, within(depth, "_delta_log"), within(depth, ".hoodie"))
		}
	}
	for depth := len(folders) - 1; depth >= top; depth-- {
		if folders[depth] == "data" {
			return append(logs, within(depth, "metadata"))
		}
	}
	return logs
}
