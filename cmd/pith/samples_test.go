package main

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/pithgraph/pith/pipelines"
	"github.com/pithgraph/pith/schemas"
)

// sample is a result that a release has written.
type sample struct {
	// result and input are paths in the release's folder.
	result, input string
	// line is the command that wrote the result, without those two.
	line string
	// want holds what verify must count and prove, and report some words of the result's page.
	want   pipelines.Verdict
	report []string
}

// provedGroups is the verdict on so many groups, of which some lead with a proof.
func provedGroups(groups, proved int) pipelines.Verdict {
	return pipelines.Verdict{Recounted: groups, Proved: proved > 0, ProvedGroups: proved}
}

// cliqueFile is an input that is too large to keep. A time limit gives up no work on less than a million edges.
const cliqueFile = "clique.txt"

func (s *shell) writeClique() {
	var rows strings.Builder
	for u := range 1500 {
		for v := range u {
			fmt.Fprintln(&rows, u, v)
		}
	}
	s.write(cliqueFile, rows.String())
}

func TestSamplesOfReleasesOpenAndVerify(t *testing.T) {
	t.Parallel()
	for _, r := range releases {
		for _, sample := range r.samples {
			t.Run(r.folder+"/"+sample.result, func(t *testing.T) {
				s := newShell(t)
				s.check(os.CopyFS(s.dir, os.DirFS(r.path())))
				if sample.input == cliqueFile {
					s.writeClique()
				}
				if needsRecording(r.path(sample.result)) {
					s.recordSample(r, sample)
				}
				s.checkSample(sample)
			})
		}
	}
}

func (s *shell) checkSample(sample sample) {
	var got pipelines.Verdict
	s.check(json.Unmarshal([]byte(s.run(0, "verify %s %s --json", sample.result, sample.input).stdout), &got))
	got.Given, got.Unchecked, got.Unproved = nil, nil, nil // their wording is no promise
	if !reflect.DeepEqual(got, sample.want) {
		s.Errorf("got %+v\nwant %+v", got, sample.want)
	}
	s.run(0, "diff %s %[1]s", sample.result)
	s.run(0, "report %s", sample.result)
	s.says(s.read(sample.result+"/"+schemas.ReportFile), sample.report...)
}

// recordSample keeps all but the report, which is large and is never read.
func (s *shell) recordSample(r release, sample sample) {
	p := s.command(fmt.Sprintf("%s %s --output %s", sample.line, sample.input, sample.result))
	p.Path = *recordWith
	if got := s.start(p).wait(); got.code != 0 {
		s.Fatalf("%+v", got)
	}
	s.check(os.Remove(s.path(sample.result + "/" + schemas.ReportFile)))
	s.check(os.CopyFS(r.path(sample.result), os.DirFS(s.path(sample.result))))
}
