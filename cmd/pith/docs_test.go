package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

const checkout = "../.."

// page is a Markdown file of the manual.
type page struct {
	// name is its path in the checkout, and prose its text outside the blocks.
	name, prose string
	blocks      []block
}

// block is a fenced block of code.
type block struct {
	language, text string
	// marked tells that "<!-- not run: REASON -->" stands before it.
	marked bool
}

// example is a command, and what a console block shows as its standard output.
type example struct{ command, output string }

var (
	fenced    = regexp.MustCompile("(?ms)^( *<!-- not run: [^\n]+ -->\n+)? *```([^\n]*)\n(.*?)^ *```$")
	unfenced  = regexp.MustCompile("(?m)^ *(```|~~~).*|^(    |\t)\\s*(\\$ |(bin/)?pith ).*")
	codeSpan  = regexp.MustCompile("`[^`]+`")
	duration  = regexp.MustCompile(`(?m)took [\d,.]+ s|^( +\d+ +[a-z][a-z ]*(?: +[\d,.]+){3}) +[\d.]+$`)
	longFlag  = regexp.MustCompile("(?:^|[\\s`(])--([a-z][\\w-]*)")
	shortFlag = regexp.MustCompile(` -([a-z])\b`)
	pithCall  = regexp.MustCompile("(?:^|[\\s`/])pith ([a-z]+)([^\n`;|#]*)")
	link      = regexp.MustCompile(`\]\(([^)\s]+)\)|src="([^"]+)"`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInSlug = regexp.MustCompile(`[^\pL\pN _-]`)
)

func readCheckout(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(checkout, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readPage(t *testing.T, name string) page {
	t.Helper()
	text := readCheckout(t, name)
	p := page{name: name, prose: fenced.ReplaceAllString(text, "")}
	for _, match := range fenced.FindAllStringSubmatch(text, -1) {
		p.blocks = append(p.blocks, block{marked: match[1] != "", language: match[2], text: match[3]})
	}
	return p
}

// manual returns the README and every page under docs.
func manual(t *testing.T) []page {
	t.Helper()
	pages := []page{readPage(t, "README.md")}
	err := filepath.WalkDir(filepath.Join(checkout, "docs"), func(path string, _ os.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			pages = append(pages, readPage(t, strings.TrimPrefix(path, checkout+"/")))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

func (b block) holdsCommands() bool { return b.language == "sh" || b.language == "console" }

func (b block) canRun() bool {
	needsCluster := strings.Contains(b.text, "gs://") || strings.Contains(b.text, "--runner")
	return b.holdsCommands() && !b.marked && !needsCluster
}

// lines returns the lines of a block, with those that a backslash continues joined.
func (b block) lines() []string {
	return slices.Collect(strings.Lines(strings.ReplaceAll(b.text, "\\\n", " ")))
}

func (b block) examples(t *testing.T) []example {
	var examples []example
	for _, line := range b.lines() {
		command, prompted := strings.CutPrefix(strings.TrimSpace(line), "$ ")
		switch {
		case b.language == "sh" || prompted:
			examples = append(examples, example{command: command})
		case len(examples) == 0:
			t.Fatalf("a console block must begin with a command:\n%s", b.text)
		default:
			examples[len(examples)-1].output += line
		}
	}
	return examples
}

// newClone returns a shell in a folder that has what the examples need of a clone after `make build`.
func newClone(t *testing.T) *shell {
	s := newShell(t)
	s.write("testdata/friends.csv", readCheckout(t, "testdata/friends.csv"))
	s.check(os.Mkdir(s.path("bin"), 0o777))
	s.check(os.Symlink(binary, s.path("bin/pith")))
	s.env = []string{"PATH=" + s.path("bin") + string(os.PathListSeparator) + os.Getenv("PATH")}
	return s
}

// script runs shell commands that must succeed, and returns their standard output.
func (s *shell) script(commands string) string {
	s.Helper()
	var stderr strings.Builder
	sh := exec.CommandContext(s.Context(), "sh", "-ec", commands)
	sh.Dir = s.dir
	sh.Env = append(os.Environ(), s.env...)
	sh.Stderr = &stderr
	stdout, err := sh.Output()
	if err != nil {
		s.Fatalf("%s: %v\n%s%s", commands, err, stdout, &stderr)
	}
	return string(stdout)
}

// makeTarget stands in for make. The target must exist, and of all recipes only the demo's is run.
func (s *shell) makeTarget(target string) {
	s.Helper()
	rule := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(target) + `:.*\n((?:\t.*\n)*)`)
	match := rule.FindStringSubmatch(readCheckout(s.T, "Makefile"))
	if match == nil {
		s.Fatalf("the Makefile has no target %q", target)
	}
	if target == "demo" {
		s.script(match[1])
	}
}

func withoutTimes(output string) string { return duration.ReplaceAllString(output, "$1") }

// runExamples runs the commands of a page in order, in one folder.
func runExamples(t *testing.T, p page) (ran, compared int) {
	s := newClone(t)
	for _, b := range p.blocks {
		if !b.canRun() {
			continue
		}
		for _, e := range b.examples(t) {
			if arguments, isMake := strings.CutPrefix(e.command, "make "); isMake {
				s.makeTarget(strings.Fields(arguments)[0])
				continue
			}
			got := s.script(e.command)
			if pithCall.MatchString(e.command) {
				ran++
			}
			if b.language != "console" {
				continue
			}
			compared++
			if withoutTimes(got) != withoutTimes(e.output) {
				t.Errorf("%s printed\n%s\nbut the page shows\n%s", e.command, got, e.output)
			}
		}
	}
	return ran, compared
}

func TestDocsExamplesRunAndPrintWhatTheyShow(t *testing.T) {
	t.Parallel()
	const leastRun, leastCompared = 30, 17
	var ran, compared int
	for _, p := range manual(t) {
		// A folder for each page, so that none depends on another. One at a time, so that the counts need no lock.
		t.Run(p.name, func(t *testing.T) {
			pageRan, pageCompared := runExamples(t, p)
			ran += pageRan
			compared += pageCompared
		})
	}
	t.Logf("ran %d commands, and compared the output of %d", ran, compared)
	if ran < leastRun || compared < leastCompared {
		t.Errorf("want at least %d commands run and %d compared", leastRun, leastCompared)
	}
}

// A command in any other form would never be run.
func TestDocsKeepCommandsInShAndConsoleBlocks(t *testing.T) {
	t.Parallel()
	otherLanguages := []string{"go", "json", "python", "sql", "text"}
	command := regexp.MustCompile(`(?m)^\s*(\$ |(bin/)?pith [a-z]+ )`)
	for _, p := range manual(t) {
		for _, line := range unfenced.FindAllString(p.prose, -1) {
			t.Errorf("%s: %q is outside a block that the tests know", p.name, line)
		}
		for _, b := range p.blocks {
			switch {
			case b.holdsCommands():
			case !slices.Contains(otherLanguages, b.language):
				t.Errorf("%s: a block's language is %q, and not sh, console or one of %v", p.name, b.language, otherLanguages)
			case command.MatchString(b.text):
				t.Errorf("%s: a %s block holds a command:\n%s", p.name, b.language, b.text)
			}
		}
	}
}

// code returns the code spans of a page and the lines of its blocks, whether or not they can run.
func (p page) code() []string {
	code := codeSpan.FindAllString(strings.ReplaceAll(p.prose, "\n", " "), -1)
	for _, b := range p.blocks {
		if b.language != "console" {
			code = append(code, b.lines()...)
			continue
		}
		isOutput := func(line string) bool { return !strings.HasPrefix(line, "$ ") }
		code = append(code, slices.DeleteFunc(b.lines(), isOutput)...)
	}
	return code
}

// checkCall checks that the command of "pith NAME ARGUMENTS" exists, and takes the flags.
func checkCall(t *testing.T, root *cobra.Command, where, name, arguments string) {
	t.Helper()
	command, _, err := root.Find([]string{name})
	if err != nil {
		t.Errorf("%s: pith has no command %s", where, name)
		return
	}
	for _, match := range longFlag.FindAllStringSubmatch(arguments, -1) {
		if command.Flag(match[1]) == nil {
			t.Errorf("%s: pith %s has no --%s", where, name, match[1])
		}
	}
	for _, match := range shortFlag.FindAllStringSubmatch(arguments, -1) {
		if command.Flags().ShorthandLookup(match[1]) == nil && root.PersistentFlags().ShorthandLookup(match[1]) == nil {
			t.Errorf("%s: pith %s has no -%s", where, name, match[1])
		}
	}
}

// Building the commands reads Beam's global flags, so this test isn't parallel.
func TestDocsNameOnlyFlagsThatExist(t *testing.T) {
	ofOtherPrograms := []string{"job-host", "artifacts-dir", "flink-master", "clear-soft-delete"}
	root := newApp(io.Discard, io.Discard).commands()
	for _, command := range root.Commands() {
		command.InitDefaultHelpFlag()
	}
	for _, p := range manual(t) {
		for _, code := range p.code() {
			for _, match := range longFlag.FindAllStringSubmatch(code, -1) {
				takesIt := func(command *cobra.Command) bool { return command.Flag(match[1]) != nil }
				if !slices.ContainsFunc(root.Commands(), takesIt) && !slices.Contains(ofOtherPrograms, match[1]) {
					t.Errorf("%s: no command has --%s", p.name, match[1])
				}
			}
			for _, call := range pithCall.FindAllStringSubmatch(code, -1) {
				checkCall(t, root, p.name, call[1], call[2])
			}
		}
	}
}

// anchors returns the names that GitHub gives to the headings.
func (p page) anchors() []string {
	var anchors []string
	for _, match := range heading.FindAllStringSubmatch(p.prose, -1) {
		words := notInSlug.ReplaceAllString(strings.ToLower(match[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestDocsLinksResolve(t *testing.T) {
	t.Parallel()
	pages := manual(t)
	for _, p := range pages {
		for _, match := range link.FindAllStringSubmatch(p.prose, -1) {
			address := match[1] + match[2]
			if strings.Contains(address, "://") {
				continue
			}
			file, anchor, _ := strings.Cut(address, "#")
			target := p.name
			if file != "" {
				target = filepath.Join(filepath.Dir(p.name), file)
			}
			if _, err := os.Stat(filepath.Join(checkout, target)); err != nil {
				t.Errorf("%s: %v", p.name, err)
			} else if anchor != "" && !slices.Contains(readPage(t, target).anchors(), anchor) {
				t.Errorf("%s: %s has no heading #%s", p.name, target, anchor)
			}
		}
	}
	readme := pages[0]
	for _, p := range pages[1:] {
		if !strings.Contains(readme.prose, "("+p.name+")") {
			t.Errorf("the README doesn't list %s", p.name)
		}
	}
}
