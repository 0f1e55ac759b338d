package schemas

import (
	"fmt"
	"strings"
	"testing"
)

func TestEveryFormatRefusesWhatItCannotRead(t *testing.T) {
	for text, want := range map[string]string{
		`{"format_version": 1, "added_later": true}`:  "<nil>",
		`{"format_version": 99, "passes": "changed"}`: "upgrade pith",
		`{"format_version": 1, "passes": "changed"}`:  "damaged",
		`{}`:   "not a pith",
		`PAR1`: "not a pith",
	} {
		_, resultErr := ParseResult([]byte(text))
		_, checkpointErr := ParseCheckpoint([]byte(text))
		for _, err := range []error{resultErr, checkpointErr} {
			if !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: got %v; want %q", text, err, want)
			}
		}
	}
	for version, readable := range map[string]bool{"": true, "1": true, "99": false, "one": false} {
		if err := CheckTableVersion(version); (err == nil) != readable {
			t.Errorf("table version %q: got %v", version, err)
		}
	}
}

func TestAnOldResultIsApproximateByItsAlgorithm(t *testing.T) {
	for algorithm, want := range map[string]bool{"greedy": true, "dpheuris": true, "auto": false} {
		result, err := ParseResult(fmt.Appendf(nil, `{"format_version": 1, "algorithm": %q}`, algorithm))
		if err != nil || result.Approximate != want {
			t.Errorf("%s: got %+v, %v", algorithm, result, err)
		}
	}
}
