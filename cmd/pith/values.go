package main

import (
	"encoding/json"
	"errors"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
)

// byteSize is a flag such as 512MiB.
type byteSize int64

func (b *byteSize) Type() string   { return "size" }
func (b *byteSize) String() string { return strconv.FormatInt(int64(*b), 10) }

func (b *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	*b = byteSize(size)
	if err != nil || size > math.MaxInt64/2 {
		return errors.New("expected a size such as 512MiB or 4GiB")
	}
	return nil
}

// decimal is a flag that keeps all the digits of a number.
type decimal struct{ digits *json.Number }

func (decimal) Type() string { return "float64" }

// String gives the nearest float, so that zero has one spelling.
func (d decimal) String() string {
	nearest, _ := d.digits.Float64() // zero if the flag is absent
	return strconv.FormatFloat(nearest, 'g', -1, 64)
}

func (d decimal) Set(text string) error {
	*d.digits = json.Number(text)
	_, err := d.digits.Float64()
	return err
}

// optionalInt is a flag whose zero differs from its absence.
type optionalInt struct{ value **int }

func (optionalInt) Type() string   { return "int" }
func (optionalInt) String() string { return "" }

func (o optionalInt) Set(text string) error {
	n, err := strconv.Atoi(text)
	*o.value = &n
	return err
}

// optionalBool is a flag whose false differs from its absence.
type optionalBool struct{ value **bool }

func (optionalBool) Type() string   { return "bool" }
func (optionalBool) String() string { return "" }

func (o optionalBool) Set(text string) error {
	b, err := strconv.ParseBool(text)
	*o.value = &b
	return err
}
