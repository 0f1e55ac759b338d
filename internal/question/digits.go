package question

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"

	"github.com/pithgraph/pith/internal/exact"
)

// settleDigits gives a parameter the one form that is stored. If a float prints as its digits, it keeps only that.
// Otherwise the float is the next one below, so that whoever reads only the float asks for no more than was asked.
func settleDigits(flag string, rough *float64, digits *json.Number) error {
	if *digits == "" {
		return nil
	}
	nearest, err := digits.Float64()
	value, valid := new(big.Rat).SetString(digits.String())
	if err != nil || !valid {
		return fmt.Errorf("%s must be a positive number", flag)
	}
	order := exact.Decimal(nearest).Cmp(value)
	if order > 0 {
		nearest = math.Nextafter(nearest, math.Inf(-1))
	}
	*rough = nearest
	*digits = ""
	if order == 0 {
		return nil
	}
	if nearest <= 0 {
		return fmt.Errorf("%s must be a positive number", flag)
	}
	*digits = exact.Digits(value)
	return nil
}
