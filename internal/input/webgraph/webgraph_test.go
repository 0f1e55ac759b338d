package webgraph_test

import (
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/inputtest"
)

func TestBVGraphIsFilteredOnlyByItsFolder(t *testing.T) {
	const properties = "graphclass=it.unimi.dsi.webgraph.BVGraph\nversion=0\nnodes=1\narcs=0\nwindowsize=7\nminintervallength=4\nzetak=3\ncompressionflags=\n"
	dir := inputtest.WriteFiles(t, map[string]string{"day=1/web.graph": "\x80", "day=1/web.properties": properties})
	if _, err := inputtest.ReadPath(dir, inputtest.Where("day=1")); err != nil {
		t.Error(err)
	}
	if _, err := inputtest.ReadPath(dir, inputtest.Where("source>1")); err == nil || !strings.Contains(err.Error(), "this format has none") {
		t.Errorf("got %v", err)
	}
}
