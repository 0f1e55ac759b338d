package engine

import (
	"log/slog"
	"slices"

	"github.com/pithgraph/pith/schemas"
)

// Journal is what a run has to tell beside its answer.
type Journal struct {
	Log      *slog.Logger
	Warnings []string
	Passes   []schemas.Pass
	// Omitted is for schemas.Result.
	Omitted []string
	// lasting holds the warnings that stay true if the run starts over, and logged all that the log has shown.
	lasting, logged []string
}

// Warn logs and keeps a warning, once.
func (j *Journal) Warn(message string) {
	if !slices.Contains(j.Warnings, message) {
		j.Warnings = append(j.Warnings, message)
	}
	if !slices.Contains(j.logged, message) {
		j.logged = append(j.logged, message)
		j.Log.Warn(message)
	}
}

// Omit records that the result will lack a part, with a warning that says why.
func (j *Journal) Omit(part, warning string) {
	j.Omitted = append(j.Omitted, part)
	j.Warn(warning)
}

// warnOfInput is Warn for what a later attempt would find too, but doesn't look for again.
func (j *Journal) warnOfInput(message string) {
	j.Warn(message)
	j.lasting = append(j.lasting, message)
}

// beginAttempts makes the warnings so far outlast every attempt.
func (j *Journal) beginAttempts() { j.lasting = slices.Clone(j.Warnings) }

// forgetAttempt drops the omissions and the warnings of an attempt that has failed.
func (j *Journal) forgetAttempt() {
	j.Omitted = nil
	j.Warnings = slices.DeleteFunc(j.Warnings, func(message string) bool { return !slices.Contains(j.lasting, message) })
}
