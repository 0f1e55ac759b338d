package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fsouza/fake-gcs-server/fakestorage"

	"github.com/pithgraph/pith/schemas"
)

// A checkpoint's digests hold absolute paths, file versions, the memory and the number of threads. So the killed
// runs live in a bucket with fixed generations, and fix the other two.
const (
	killedFlags = "--memory 256MiB --max-edges 1200 --partitions 2 --work-dir gs://b/work --json --members"
	// answerFile holds, in each archive, what the release answered when it wasn't killed.
	answerFile = "answer.json"
)

// killedInputs lists the files of testdata that the bucket holds, under their base names.
var killedInputs = []string{"v1/killed/links.parquet", "v1/killed/hosts.csv.gz", "d6f2cea/killed/weighted.csv.gz"}

// killedRun is an archive of a work folder. Each file's comment is its generation.
type killedRun struct {
	name, line string
	// stored is the number of passes that had ended, and reused how many of them this build takes over.
	stored, reused int
}

func (k killedRun) archive(r release) string { return r.path("killed", k.name+".zip") }

func TestKilledRunsOfReleasesAreFinished(t *testing.T) {
	t.Parallel()
	for _, r := range releases {
		for _, k := range r.killed {
			t.Run(r.folder+"/"+k.name, func(t *testing.T) {
				t.Parallel()
				if needsRecording(k.archive(r)) {
					newShell(t).record(r, k)
				}
				newShell(t).finish(r, k)
			})
		}
	}
}

// finish resumes a killed run, and holds it to the release's answer and to the number of passes to reuse.
func (s *shell) finish(r release, k killedRun) {
	c := s.cloudWithInputs()
	want := s.restore(c, r, k)
	resumed := s.run(0, "%s %s", k.line, killedFlags)
	if k.reused < k.stored {
		s.says(resumed.stderr, fmt.Sprintf("keeping %d of its %d passes", k.reused, k.stored))
	}
	got := s.parse(resumed.stdout)
	for i := range got.Subgraphs { // the releases lack these
		g := &got.Subgraphs[i]
		g.Track, g.Inside = schemas.Track{}, 0
		for j := range g.Members {
			g.Members[j].TotalDegree = 0
		}
	}
	s.sameAnswer(got, want)
	for i, pass := range got.Passes {
		if pass.Resumed != (i < k.reused) {
			s.Fatalf("want the first %d passes resumed, got %+v", k.reused, got.Passes)
		}
	}
	if len(got.Passes) < k.reused {
		s.Fatalf("want at least %d passes, got %+v", k.reused, got.Passes)
	}
	if left := c.names(s, "work/"); len(left) > 0 {
		s.Fatalf("the finished run left %v", left)
	}
}

// sameAnswer fails unless two results have the same groups, layers and cores, and both or neither is exact.
func (s *shell) sameAnswer(got, want *schemas.Result) {
	s.Helper()
	if got.Exact != want.Exact || !slices.EqualFunc(got.Subgraphs, want.Subgraphs, sameGroup) {
		s.Fatalf("got %.1500s\nwant %.1500s", fmt.Sprintf("%+v", got), fmt.Sprintf("%+v", want))
	}
	if !reflect.DeepEqual(got.Layers, want.Layers) {
		s.Fatalf("got %+v\nwant %+v", got.Layers, want.Layers)
	}
	sameCore := func(a, b schemas.Core) bool {
		return a.CoreNumber == b.CoreNumber && a.Vertices == b.Vertices && a.Weight == b.Weight
	}
	if want.Cores != nil && !slices.EqualFunc(got.Cores.Profile, want.Cores.Profile, sameCore) {
		s.Fatalf("got %+v\nwant %+v", got.Cores, want.Cores)
	}
}

func (s *shell) cloudWithInputs() *cloud {
	s.env = append(s.env, "GOMAXPROCS=1")
	c := s.cloud(0)
	for _, input := range killedInputs {
		data, err := os.ReadFile(filepath.Join(testdata, input))
		s.check(err)
		c.putGeneration(filepath.Base(input), 1, data)
	}
	return c
}

func (c *cloud) putGeneration(name string, generation int64, data []byte) {
	c.CreateObject(fakestorage.Object{
		ObjectAttrs: fakestorage.ObjectAttrs{BucketName: "b", Name: name, Generation: generation},
		Content:     data,
	})
}

// restore fills the work folder, and returns the answer to expect.
func (s *shell) restore(c *cloud, r release, k killedRun) *schemas.Result {
	archive, err := zip.OpenReader(k.archive(r))
	s.check(err)
	defer archive.Close()
	var answer *schemas.Result
	for _, file := range archive.File {
		content, err := file.Open()
		s.check(err)
		data, err := io.ReadAll(content)
		s.check(err)
		if file.Name == answerFile {
			answer = s.parse(string(data))
			continue
		}
		generation, err := strconv.ParseInt(file.Comment, 10, 64)
		s.check(err)
		c.putGeneration(file.Name, generation, data)
	}
	manifest, err := c.GetObject("b", "work/"+schemas.CheckpointFile)
	s.check(err)
	checkpoint, err := schemas.ParseCheckpoint(manifest.Content)
	s.check(err)
	if len(checkpoint.Passes) != k.stored {
		s.Fatalf("the archive holds %d passes, want %d", len(checkpoint.Passes), k.stored)
	}
	return answer
}

// record runs the release to its end, runs it again until it is killed, and archives the answer and the folder.
func (s *shell) record(r release, k killedRun) {
	c := s.cloudWithInputs()
	start := func() *process {
		p := s.command(k.line + " " + killedFlags)
		p.Path = *recordWith
		return s.start(p)
	}
	finished := start().wait()
	if finished.code != 0 {
		s.Fatalf("%+v", finished)
	}

	// The kill comes as the next pass writes its reports, so the folder also holds files that no pass lists.
	reached := make(chan struct{}, 1)
	isNextReport := func(request *http.Request) bool {
		name := request.URL.Query().Get("name")
		if !strings.Contains(name, fmt.Sprintf("pith-pass%04d", k.stored+1)) || !strings.HasSuffix(name, ".reports.json") {
			return false
		}
		select {
		case reached <- struct{}{}:
		default:
		}
		return true
	}
	c.intercept.Store(&isNextReport)
	killed := start()
	eventually(s.T, "the next pass is ending", func() bool { return len(reached) > 0 })
	s.check(killed.Process.Kill())
	killed.wait()

	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	add := func(name, comment string, data []byte) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name, Comment: comment, Method: zip.Deflate})
		s.check(err)
		_, err = w.Write(data)
		s.check(err)
	}
	add(answerFile, "", []byte(finished.stdout))
	for _, name := range c.names(s, "work/") {
		if strings.HasSuffix(name, ".lock") {
			continue // it names the machine, and the next run would only wait for it to expire
		}
		object, err := c.GetObject("b", "work/"+name)
		s.check(err)
		add(object.Name, strconv.FormatInt(object.Generation, 10), object.Content)
	}
	s.check(archive.Close())
	s.check(os.WriteFile(k.archive(r), packed.Bytes(), 0o666))
}
