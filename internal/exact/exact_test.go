package exact

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestProductsMatchBigNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.Int64Range(1, math.MaxInt64)
		f := Fraction{number.Draw(t, "a"), number.Draw(t, "b")}
		g := Fraction{number.Draw(t, "c"), number.Draw(t, "d")}
		if f.Compare(g) != f.Rat().Cmp(g.Rat()) || f.Reduced().Den != f.Rat().Denom().Int64() {
			t.Fatalf("%v against %v gives %d, and reduces to %v", f, g, f.Compare(g), f.Reduced())
		}
		if got, want := f.CeilTimes(g.Num), Ceil(Mul(f.Rat(), Int(g.Num))); got != want {
			t.Fatalf("⌈%v·%d⌉ is %d, not %d", f, g.Num, want, got)
		}
		if _, fits := Product(f.Num, g.Num); fits != (Mul(Int(f.Num), Int(g.Num)).Cmp(Int(1<<62)) < 0) {
			t.Fatalf("%d·%d fits: %v", f.Num, g.Num, fits)
		}
	})
}

func TestRoundingGoesTheSafeWay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := big.NewRat(rapid.Int64Range(1, 1<<62).Draw(t, "num"), rapid.Int64Range(1, 1<<40).Draw(t, "den"))
		square := func(x *big.Rat) *big.Rat { return Mul(x, x) }
		root := CeilSqrt(r)
		for name, holds := range map[string]bool{
			"Floor":    Int(Floor(r)).Cmp(r) <= 0 && Int(Floor(r)+1).Cmp(r) > 0,
			"Ceil":     Int(Ceil(r)).Cmp(r) >= 0 && Int(Ceil(r)-1).Cmp(r) < 0,
			"CeilSqrt": square(Int(root)).Cmp(r) >= 0 && square(Int(root-1)).Cmp(r) < 0,
			"Up":       FromFloat(Up(r)).Cmp(r) >= 0 && FromFloat(math.Nextafter(Up(r), 0)).Cmp(r) < 0,
			"SqrtUp":   square(FromFloat(SqrtUp(r))).Cmp(r) >= 0,
		} {
			if !holds {
				t.Fatalf("%s is wrong at %v", name, r)
			}
		}
	})
}

func TestNilIsNoValue(t *testing.T) {
	one, two := Int(1), Int(2)
	got := []*big.Rat{Max(one, two), Max(two, one), Max(nil, one), Min(two, one), Min(two, nil), Min(nil, nil)}
	if want := []*big.Rat{two, two, one, one, two, nil}; !slices.Equal(got, want) {
		t.Errorf("got %v; want %v", got, want)
	}
}

// A complete graph from 4 sources to 9 targets has the density 6, and the degrees 9 and 4.
func TestCoreDegreesAreHalfThoseOfACompleteGraph(t *testing.T) {
	ratio := big.NewRat(4, 9)
	if x, y := CoreDegrees(SquaredDensity(36, 4, 9), ratio, ratio); x != 5 || y != 2 {
		t.Errorf("got the [%d,%d]-core", x, y)
	}
}
