package input

import "errors"

// CheckConditions returns an error if one of Options.Where isn't of the form COLUMN OP VALUE.
func CheckConditions(where []string) error {
	if len(where) > 0 {
		return errors.New("--where isn't available")
	}
	return nil
}
