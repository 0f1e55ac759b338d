package archive

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
)

func compressed(compression, text string) []byte {
	var out bytes.Buffer
	var w io.WriteCloser = lz4.NewWriter(&out)
	if compression == "xz" {
		w, _ = xz.WriterConfig{DictCap: 4096, BlockSize: 100}.NewWriter(&out)
	}
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.Bytes()
}

func decompressed(compression string, data []byte) (string, error) {
	r, err := decompress(compression, bytes.NewReader(data))
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

func TestJoinedStreamsAreReadAndEveryCutIsAnError(t *testing.T) {
	text := strings.Repeat("1 2\n3 4\n", 40)
	for _, compression := range []string{"xz", "lz4"} {
		data := compressed(compression, text)
		twice := bytes.Repeat(data, 2)
		if got, err := decompressed(CompressionOf(data), twice); got != text+text || err != nil {
			t.Errorf("%s: %d bytes, %v", compression, len(got), err)
		}
		for cut := 1; cut < len(twice); cut++ {
			if _, err := decompressed(compression, twice[:cut]); err == nil && cut != len(data) {
				t.Errorf("%s: a cut at %d of %d went unnoticed", compression, cut, len(twice))
			}
		}
	}
}

func TestALargeXZDictionaryIsRefused(t *testing.T) {
	data := compressed("xz", "1 2\n")
	data[16] = 38
	if _, err := decompressed("xz", data); err == nil || !strings.Contains(err.Error(), "2048 MiB, above the limit") {
		t.Error(err)
	}
}
