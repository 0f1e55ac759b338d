package exact

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestDiscountRoundsToTheNearest(t *testing.T) {
	var d Discount
	rapid.Check(t, func(t *rapid.T) {
		weight, degree := rapid.Int64Range(1, 1e12).Draw(t, "weight"), rapid.Int64Range(1, 1e11).Draw(t, "degree")
		want := float64(weight) / math.Log(float64(5+degree))
		if got := d.Of(weight, degree); math.Abs(float64(got)-want) > 0.501 {
			t.Fatalf("got %d, want %f", got, want)
		}
	})
}
