package main

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/fsouza/fake-gcs-server/fakestorage"

	"github.com/pithgraph/pith/internal/datasets"
	"github.com/pithgraph/pith/internal/storage/gcstest"
)

// cloud is a GCS stand-in with the bucket "b". Its listings have short pages.
type cloud struct {
	*fakestorage.Server
	strict http.Handler
	mu     sync.Mutex
	random *rand.Rand
	// oneIn makes about that share of the requests fail, and faults counts each kind.
	oneIn  int
	faults map[string]int
	// chunks holds the reply to each chunk of an upload. GCS ignores a chunk that it already has, but
	// fake-gcs-server appends it again, which doubling lets it do to every chunk but the last.
	chunks   sync.Map
	doubling atomic.Bool
	// intercept, if set, sees each request first, and may refuse it by returning true.
	intercept atomic.Pointer[func(*http.Request) bool]
}

func (s *shell) cloud(oneIn int) *cloud {
	c := &cloud{random: rand.New(rand.NewPCG(3, 4)), oneIn: oneIn, faults: map[string]int{}}
	front := httptest.NewServer(c)
	s.Cleanup(front.Close)
	var err error
	c.Server, err = fakestorage.NewServerWithOptions(fakestorage.Options{NoListener: true, ExternalURL: front.URL, PublicHost: front.Listener.Addr().String()})
	s.check(err)
	c.strict = gcstest.Strict(c.Server)
	c.CreateBucketWithOpts(fakestorage.CreateBucketOpts{Name: "b"})
	s.env = append(s.env, "STORAGE_EMULATOR_HOST="+front.URL)
	return c
}

func (c *cloud) fault(r *http.Request) string {
	c.mu.Lock()
	defer c.mu.Unlock()
	kind := []string{"429", "503", "refused", "cut"}[c.random.IntN(4)]
	if kind == "cut" && r.URL.Query().Get("alt") != "media" {
		kind = "reply lost"
	}
	if c.oneIn == 0 {
		return ""
	}
	// The order of the requests varies, so the first of each kind is not left to chance.
	if c.faults[kind] > 0 && c.random.IntN(c.oneIn) > 0 {
		return ""
	}
	c.faults[kind]++
	return kind
}

func (c *cloud) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if refuses := c.intercept.Load(); refuses != nil && (*refuses)(r) {
		panic(http.ErrAbortHandler)
	}
	if query := r.URL.Query(); r.Method == http.MethodGet && query.Has("prefix") {
		query.Set("maxResults", "25")
		r.URL.RawQuery = query.Encode()
	}
	switch kind := c.fault(r); kind {
	case "":
		reply := c.reply(r)
		send(w, reply, reply.Body.Len())
	case "429":
		w.WriteHeader(http.StatusTooManyRequests)
	case "503":
		w.WriteHeader(http.StatusServiceUnavailable)
	case "refused":
		panic(http.ErrAbortHandler)
	default:
		reply := c.reply(r)
		if kind == "cut" {
			send(w, reply, reply.Body.Len()/2)
			_ = http.NewResponseController(w).Flush()
		}
		panic(http.ErrAbortHandler)
	}
}

func (c *cloud) reply(r *http.Request) *httptest.ResponseRecorder {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		panic(http.ErrAbortHandler)
	}
	serve := func() *httptest.ResponseRecorder {
		reply := httptest.NewRecorder()
		r.Body = io.NopCloser(bytes.NewReader(body))
		c.strict.ServeHTTP(reply, r)
		return reply
	}
	chunk := [2]string{r.URL.Query().Get("upload_id"), r.Header.Get("Content-Range")}
	if chunk[0] == "" {
		return serve()
	}
	if c.doubling.Load() && strings.HasSuffix(chunk[1], "/*") {
		serve()
	}
	once, _ := c.chunks.LoadOrStore(chunk, sync.OnceValue(serve))
	return once.(func() *httptest.ResponseRecorder)()
}

func send(w http.ResponseWriter, reply *httptest.ResponseRecorder, length int) {
	maps.Copy(w.Header(), reply.Header())
	w.WriteHeader(reply.Code)
	_, _ = w.Write(reply.Body.Bytes()[:length])
}

func (c *cloud) put(s *shell, name, path string) {
	data, err := os.ReadFile(path)
	s.check(err)
	c.CreateObject(fakestorage.Object{ObjectAttrs: fakestorage.ObjectAttrs{BucketName: "b", Name: name}, Content: data})
}

func (c *cloud) names(s *shell, prefix string) (names []string) {
	listed, err := c.ListObjectsWithOptionsPaginated("b", fakestorage.ListOptions{Prefix: prefix})
	s.check(err)
	for _, object := range listed.Objects {
		names = append(names, strings.TrimPrefix(object.Name, prefix))
	}
	return names
}

func TestCrawlOnFlakyGCS(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	c := s.cloud(12)
	for _, file := range []string{"cnr-2000.graph", "cnr-2000.offsets", "cnr-2000.properties"} {
		c.put(s, "in/"+file, datasets.Path(t, "graphs/"+file))
	}
	result := s.solve("densest gs://b/in/cnr-2000.graph --max-edges 300000 --work-dir gs://b/work --output gs://b/out")
	if got := result.Subgraphs[0]; !result.Exact || got.Edges != 31575 || got.Vertices != 546 || len(result.Passes) < 3 {
		t.Fatalf("%d/%d in %d passes", got.Edges, got.Vertices, len(result.Passes))
	}
	s.says(s.run(0, "verify gs://b/out gs://b/in/").stdout, "Proved")
	if got := fmt.Sprint(c.names(s, "work/"), c.names(s, "out/")); got != "[] [certificate.parquet edges.parquet groups.parquet members.parquet report.html result.json]" {
		t.Fatal(got)
	}
	if len(c.faults) < 5 {
		t.Fatalf("only these faults were injected: %v", c.faults)
	}
}

func TestAnUploadOfAnotherSizeIsAnError(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	c := s.cloud(0)
	const line = "generate rmat --vertices 100000 --edges 600000 --output gs://b/g.txt"
	s.run(0, line)
	c.doubling.Store(true)
	s.fails(1, line, "gs://b/g.txt", "were sent")
}

func TestGCSListingsAndLeases(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	c := s.cloud(0)
	want := s.crawl()
	s.run(0, "generate bter --vertices 20000 --edges 150000 --ids host --plant 100 --output crawl.txt")
	lines := strings.SplitAfter(s.read("crawl.txt"), "\n")
	for part := range 60 {
		s.write("part.txt", strings.Join(lines[part*len(lines)/60:(part+1)*len(lines)/60], ""))
		c.put(s, fmt.Sprintf("parts/day=%d/%d.txt", part%2, part), s.path("part.txt"))
	}
	s.same(s.solve("densest gs://b/parts"), want)
	s.same(s.solve("densest gs://b/parts/day=*/*.txt"), want)
	s.fails(1, "densest gs://b/nothing", "gs://b/nothing", "not exist")

	line := "densest gs://b/parts " + crawlBudget + " --work-dir gs://b/work"
	first := s.start(s.command(line))
	eventually(t, "a pass is committed", func() bool {
		manifest, err := c.GetObject("b", "work/pith-checkpoint.json")
		return err == nil && len(manifest.Content) > 0
	})
	// A run that stops renewing its lease loses the folder, and can't commit when it wakes.
	s.check(first.Process.Signal(syscall.SIGSTOP))
	second := s.solve("%s", line)
	s.same(second, want)
	if !second.Passes[0].Resumed {
		t.Fatal("the second run didn't resume")
	}
	s.check(first.Process.Signal(syscall.SIGCONT))
	if got := first.wait(); got.code != 1 {
		t.Fatalf("%+v", got)
	}

	// A run that waits for its input keeps its lease alive.
	waiting := s.command("densest - --work-dir gs://b/other")
	waiting.Stdin = nil
	pipe, err := waiting.StdinPipe()
	s.check(err)
	s.start(waiting)
	eventually(t, "it has the lease", func() bool { return len(c.names(s, "other/")) > 0 })
	s.fails(1, "densest gs://b/parts --work-dir gs://b/other", "in use")
	s.check(pipe.Close())
	if waiting.wait().code != 0 {
		t.Fatal(waiting.stderr.String())
	}
}
