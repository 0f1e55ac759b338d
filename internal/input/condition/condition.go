// Package condition parses the conditions of --where, and tests cells of text against them.
package condition

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pithgraph/pith/internal/lazyregexp"
)

// Operator is the set of orders, of a cell against the value, that meet a condition.
type Operator uint8

// The operators. The other two are Less|Equal and Greater|Equal.
const (
	Less Operator = 1 << iota
	Equal
	Greater
	NotEqual = Less | Greater
)

// Accepts reports whether an order of -1, 0 or 1 is in the set.
func (o Operator) Accepts(order int) bool { return o&(1<<(order+1)) != 0 }

// Orders reports whether the operator tells less from greater.
func (o Operator) Orders() bool { return o != Equal && o != NotEqual }

// Kind is how a value compares.
type Kind uint8

// The kinds of value. A Boolean is the text true or false in any letter case.
const (
	Text Kind = iota
	Boolean
	Number
	Time
	// A Pattern is a regular expression. A cell that holds a match counts as equal to it.
	Pattern
)

// Condition is a parsed COLUMN OP VALUE.
type Condition struct {
	// Written is the whole condition as the user gave it.
	Written  string
	Column   string
	Operator Operator
	Value    string
	Kind     Kind

	number  decimal
	instant Instant
	pattern *regexp.Regexp
}

// spellings has each operator before those that it begins with.
var spellings = []struct {
	text     string
	operator Operator
}{
	{"<=", Less | Equal}, {">=", Greater | Equal}, {"!=", NotEqual}, {"<>", NotEqual}, {"==", Equal},
	{"<", Less}, {">", Greater}, {"=", Equal},
}

const operatorSigns = "<>=!"

var (
	errForm    = errors.New("expected COLUMN OP VALUE, where OP is one of = != < <= > >= ~ !~")
	errSeveral = errors.New(`expected one condition (repeat --where for "and", or quote the value)`)

	conjunction  = lazyregexp.New(`(?i)\s(and|or)\s|&&|\|\||[,;]\s*\w+\s*[<>!]`)
	numericStart = lazyregexp.New(`^[-+]?\.?\d`)
)

// Parse reads one condition. Its errors name the flag and the condition.
func Parse(written string) (Condition, error) {
	c := Condition{Written: written}
	if err := c.parse(); err != nil {
		return c, fmt.Errorf("--where %q: %w", written, err)
	}
	return c, nil
}

func (c *Condition) parse() error {
	rest, err := c.cutColumn(strings.TrimSpace(c.Written))
	if err != nil {
		return err
	}
	if pattern, found := strings.CutPrefix(rest, "~"); found {
		return c.parsePattern(Equal, pattern)
	}
	if pattern, found := strings.CutPrefix(rest, "!~"); found {
		return c.parsePattern(NotEqual, pattern)
	}
	for _, spelling := range spellings {
		if value, found := strings.CutPrefix(rest, spelling.text); found {
			c.Operator = spelling.operator
			return c.parseValue(strings.TrimSpace(value))
		}
	}
	return errForm
}

func (c *Condition) cutColumn(text string) (rest string, err error) {
	if isQuoted(text) {
		c.Column, rest, err = cutQuoted(text)
		return strings.TrimSpace(rest), err
	}
	end := strings.IndexAny(text, operatorSigns)
	// Before another operator, a tilde within a word belongs to the name.
	if tilde := strings.IndexByte(text, '~'); tilde >= 0 && (end < 0 || tilde < end && strings.ContainsAny(text[max(tilde-1, 0):tilde+2], ` '"`)) {
		end = tilde
	}
	if end <= 0 {
		return "", errForm
	}
	c.Column = strings.TrimSpace(text[:end])
	return text[end:], nil
}

func (c *Condition) parsePattern(operator Operator, text string) (err error) {
	c.Operator = operator
	c.Kind = Pattern
	c.Value = strings.TrimSpace(text)
	var rest string
	switch {
	case isQuoted(c.Value):
		c.Value, rest, err = cutQuoted(c.Value)
	case strings.HasPrefix(c.Value, "=") || strings.HasPrefix(c.Value, "~"):
		err = errForm
	case conjunction.MatchString(c.Value):
		err = errSeveral
	}
	switch {
	case err != nil:
		return err
	case rest != "":
		return errSeveral
	case c.Value == "":
		return errors.New("the pattern is missing")
	}
	c.pattern, err = regexp.Compile(c.Value)
	return err
}

func (c *Condition) parseValue(text string) error {
	if isQuoted(text) {
		return c.parseQuotedValue(text)
	}
	c.setValue(text)
	// Each of these would be valid as text, and would then keep rows that the user didn't mean.
	switch {
	case text == "":
		return errors.New("the value is missing (write '' for an empty cell)")
	case strings.ContainsAny(text[:1], operatorSigns) || strings.HasPrefix(text, "~ "):
		return errForm
	case conjunction.MatchString(text):
		return errSeveral
	case strings.EqualFold(text, "null"):
		return errors.New("write '' for a null or empty cell, or quote the word")
	case c.Kind == Text && c.Operator.Orders() && numericStart.MatchString(text):
		return errors.New("the value is neither a number like 1234.5 nor a date like 2024-01-31 (quote it to compare as text)")
	}
	return nil
}

func (c *Condition) parseQuotedValue(text string) error {
	value, rest, err := cutQuoted(text)
	switch {
	case err != nil:
		return err
	case rest != "":
		return errors.New(`text follows the closing quote (repeat --where for "and")`)
	case value == "" && c.Operator.Orders():
		return errors.New("an empty value goes only with = and !=")
	}
	c.setValue(value)
	// Quotes tell the id 007 from the id 7. Nobody who writes >= '5' wants 10 left out, though.
	if c.Kind == Number && !c.Operator.Orders() {
		c.Kind = Text
	}
	return nil
}

func (c *Condition) setValue(value string) {
	const mostPlaces = 1000 // keeps the result of Scaled small
	c.Value = value
	number, isNumber := parseDecimal(nil, []byte(value))
	instant, isTime := ParseInstant([]byte(value))
	switch {
	case isNumber && max(number.point, -number.point) <= mostPlaces:
		c.Kind = Number
		c.number = number
	case isTime:
		c.Kind = Time
		c.instant = instant
	case strings.EqualFold(value, "true") || strings.EqualFold(value, "false"):
		c.Kind = Boolean
	}
}

func isQuoted(text string) bool { return text != "" && strings.ContainsAny(text[:1], "'\"`") }

// cutQuoted returns what is inside the opening quotes. A doubled quote stands for itself, as in SQL.
func cutQuoted(text string) (inside, rest string, err error) {
	mark := text[:1]
	rest = text[1:]
	for {
		part, after, closed := strings.Cut(rest, mark)
		if !closed {
			return "", "", errors.New("a quote is never closed")
		}
		inside += part
		if !strings.HasPrefix(after, mark) {
			return inside, after, nil
		}
		inside += mark
		rest = after[1:]
	}
}

// AsNumber returns the condition with its value read as a number even if it was quoted, and whether it is one.
func (c Condition) AsNumber() (Condition, bool) {
	c.setValue(c.Value)
	return c, c.Kind == Number
}

// Instant returns the value of a condition of the kind Time.
func (c *Condition) Instant() Instant { return c.instant }
