package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// explainFlagError says what a flag expects, in place of the words of Go's parsers.
func explainFlagError(_ *cobra.Command, err error) error {
	invalid, isInvalid := errors.AsType[*pflag.InvalidValueError](err)
	if !isInvalid {
		return err
	}
	var expected string
	switch invalid.GetFlag().Value.Type() {
	case "int", "int64":
		expected = "a whole number"
	case "uint", "uint64":
		expected = "a whole number that isn't negative"
	case "float64":
		expected = "a number"
	case "bool":
		expected = "true or false"
	case "duration":
		expected = "a time such as 90s or 2h"
	default:
		return err
	}
	name := spelling(invalid.GetFlag())
	if errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("%s %s is out of range", name, invalid.GetValue())
	}
	return fmt.Errorf("%s must be %s, not %q", name, expected, invalid.GetValue())
}

// checkGiven refuses an explicit zero or empty value, which the library would take for an absent flag.
func checkGiven(flags *pflag.FlagSet) (err error) {
	positive := []string{
		"top", "min-density", "max-skew", "at-least", "at-most", "exactly", "epsilon", "k", "l", "x", "y",
		"memory", "worker-memory", "max-edges", "time-limit", "rounds-per-job", "tasks", "partitions",
	}
	named := []string{"output", "work-dir", "containing", "exclude", "names", "warm-start", "source", "target", "weight"}
	flags.Visit(func(f *pflag.Flag) {
		value := f.Value.String()
		notAboveZero := value == "0" || value == "0s" || strings.HasPrefix(value, "-")
		switch {
		case slices.Contains(positive, f.Name) && notAboveZero:
			err = fmt.Errorf("%s must be above zero", spelling(f))
		case slices.Contains(named, f.Name) && value == "":
			err = fmt.Errorf("--%s can't be empty", f.Name)
		}
	})
	return err
}

// spelling returns a flag as the help has it: -k, and --top.
func spelling(f *pflag.Flag) string {
	if len(f.Name) == 1 {
		return "-" + f.Name
	}
	return "--" + f.Name
}

// droppedValues returns a warning for each value that a later one replaces, in arguments that the flags have accepted.
func droppedValues(flags *pflag.FlagSet, args []string) []string {
	var warnings []string
	latest := map[string]string{}
	again := newFlagSet()
	again.AddFlagSet(flags)
	_ = again.ParseAll(args, func(f *pflag.Flag, value string) error { // it sets nothing, and has succeeded once
		earlier, given := latest[f.Name]
		if given && earlier != value && !isRepeatable(f) {
			warnings = append(warnings, fmt.Sprintf("%s takes one value, so %q is dropped for %q", spelling(f), earlier, value))
		}
		latest[f.Name] = value
		return nil
	})
	return warnings
}

// isRepeatable goes by the name of the type, which is all that Beam's flags tell.
func isRepeatable(f *pflag.Flag) bool {
	return strings.HasSuffix(f.Value.Type(), "Array") || strings.HasSuffix(f.Value.Type(), "Slice")
}
