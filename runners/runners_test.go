package runners

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

// withFlags returns a runner under Beam's flags, given as name=value, which hold until the test ends.
func withFlags(t *testing.T, p Params, flags string) (*Runner, error) {
	for setting := range strings.FieldsSeq(flags) {
		name, value, _ := strings.Cut(setting, "=")
		before := flagValue(name)
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = flag.Set(name, before) })
	}
	return New(p)
}

func TestNewChecksTheFlags(t *testing.T) {
	for _, c := range []struct{ runner, flags, want string }{
		{"", "", "<nil>"},
		{"prism", "endpoint=127.0.0.1:1", "<nil>"},
		{"spark", "", "unknown runner"},
		{"", "environment_type=vm", "unknown --environment_type"},
		{"", "async=true", "can't work"},
		{"flink", "", "needs --endpoint"},
		{"direct", "endpoint=127.0.0.1:1", "--endpoint needs"},
		{"dataflow", "project=p", "needs --project, --region"},
	} {
		t.Run(c.runner+" "+c.flags, func(t *testing.T) {
			if _, err := withFlags(t, Params{Name: c.runner}, c.flags); !strings.Contains(fmt.Sprint(err), c.want) {
				t.Errorf("got %v; want %q", err, c.want)
			}
		})
	}
}

func TestWhichWorkersReachALocalPath(t *testing.T) {
	const flink = "worker_binary=pith endpoint=127.0.0.1:1 "
	for _, c := range []struct {
		params  Params
		flags   string
		reaches bool
	}{
		{Params{}, "", true},
		{Params{Name: "flink"}, flink + "environment_type=LOOPBACK", true},
		{Params{Name: "flink"}, flink + "environment_type=PROCESS", true},
		{Params{Name: "flink"}, flink + "environment_type=DOCKER", false},
		{Params{Name: "flink", SharedFilesystem: true}, flink + "environment_type=DOCKER", true},
		{Params{Name: "dataflow", SharedFilesystem: true}, "worker_binary=pith project=p region=r staging_location=gs://b/s", false},
	} {
		t.Run(c.flags, func(t *testing.T) {
			r, err := withFlags(t, c.params, c.flags)
			if err != nil {
				t.Fatal(err)
			}
			local, remote := r.CheckPath("input", "links.csv"), r.CheckPath("input", "gs://b/links.csv")
			if (local == nil) != c.reaches || remote != nil {
				t.Errorf("%+v: got %v and %v", c.params, local, remote)
			}
		})
	}
}

func rejectOdd(n int) error {
	if n%2 == 1 {
		return fmt.Errorf("%d is odd", n)
	}
	return nil
}

func init() { register.Function1x1(rejectOdd) }

func TestRunReportsAFailedStep(t *testing.T) {
	r, err := New(Params{})
	if err != nil {
		t.Fatal(err)
	}
	for n, want := range map[int]string{2: "<nil>", 3: "3 is odd"} {
		p, s := beam.NewPipelineWithRoot()
		beam.ParDo0(s, rejectOdd, beam.Create(s, n))
		if err := r.Run(t.Context(), "test", p); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}
