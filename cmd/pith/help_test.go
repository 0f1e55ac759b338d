package main

import (
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var (
	helpHeading = regexp.MustCompile(`^([A-Z][a-z ]+):$`)
	helpFlag    = regexp.MustCompile(`^  (?:-\w, |    )--([\w-]+)`)
)

// help returns the headings of a command's help in order, and the heading above each flag.
func (s *shell) help(command string) (headings []string, headingOf map[string]string) {
	headingOf = map[string]string{}
	for _, line := range strings.Split(s.run(0, "%s --help", command).stdout, "\n") {
		if match := helpHeading.FindStringSubmatch(line); match != nil {
			headings = append(headings, match[1])
		}
		if match := helpFlag.FindStringSubmatch(line); match != nil {
			headingOf[match[1]] = headings[len(headings)-1]
		}
	}
	return headings, headingOf
}

// Building the commands reads Beam's global flags, so this test isn't parallel.
func TestHelpListsEveryFlagUnderATopic(t *testing.T) {
	s := newShell(t)
	for _, command := range newApp(io.Discard, io.Discard).commands().Commands() {
		s.says(s.run(0, "--help").stdout, "  "+command.Name()+" ")
		_, headingOf := s.help(command.Name())
		command.LocalFlags().VisitAll(func(f *pflag.Flag) {
			heading, listed := headingOf[f.Name]
			if listed == f.Hidden || heading == "General" {
				t.Errorf("%s --%s (hidden: %v) is under %q", command.Name(), f.Name, f.Hidden, heading)
			}
		})
		if headingOf["quiet"] != "General" {
			t.Errorf("%s --quiet is under %q", command.Name(), headingOf["quiet"])
		}
	}
}

func TestHelpPutsTheQuestionFirstAndShowsChoices(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	for command, flag := range map[string]string{"densest": "top", "layers": "min-density", "plex": "containing", "cores": "x"} {
		headings, headingOf := s.help(command)
		if !slices.Equal(headings[:3], []string{"Usage", "Examples", "Question"}) || headingOf[flag] != "Question" {
			t.Errorf("%s has %v, with --%s under %q", command, headings, flag, headingOf[flag])
		}
	}
	s.says(s.run(0, "densest --help").stdout, "--duplicates merge|sum ", "--header yes|no ", "--log-format text|json ")
}

func TestADroppedValueIsWarnedOf(t *testing.T) {
	t.Parallel()
	s := newClone(t)
	for flags, want := range map[string]string{
		"--containing ada --containing=bo":        `--containing takes one value, so "ada" is dropped for "bo"`,
		"-o first --output second":                `--output takes one value, so "first" is dropped for "second"`,
		"-k 2":                                    `-k takes one value, so "1" is dropped for "2"`,
		"--containing ada --containing ada":       "",
		"--where source!=ivy --where target!=ivy": "",
	} {
		got := s.run(0, "plex testdata/friends.csv --undirected --quiet -k 1 %s", flags).stderr
		if got = strings.TrimSpace(strings.TrimPrefix(got, "warning: ")); got != want {
			t.Errorf("%s: got %q, want %q", flags, got, want)
		}
	}
}
