package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// topic is a heading of the help.
type topic string

const (
	questionTopic  topic = "Question"
	graphTopic     topic = "Graph"
	outputTopic    topic = "Output"
	limitsTopic    topic = "Memory and time"
	algorithmTopic topic = "Algorithm"
	formatTopic    topic = "Input format"
	runnerTopic    topic = "Runner"
	beamTopic      topic = "Beam"
	// generalTopic has the flags that were given no other, such as cobra's --help.
	generalTopic topic = "General"
)

// topics is the order of the help.
var topics = []topic{questionTopic, graphTopic, outputTopic, limitsTopic, algorithmTopic, formatTopic, runnerTopic, beamTopic, generalTopic}

// The keys of a flag's annotations.
const (
	topicKey   = "topic"
	choicesKey = "choices"
)

// addFlags gives a command the flags that define makes, under a topic.
func addFlags(command *cobra.Command, t topic, define func(*pflag.FlagSet)) {
	defined := newFlagSet()
	define(defined)
	defined.VisitAll(func(f *pflag.Flag) { annotate(f, topicKey, string(t)) })
	command.Flags().SortFlags = false
	command.Flags().AddFlagSet(defined)
}

// choiceVar defines a flag whose help shows its values, as in --duplicates merge|sum.
func choiceVar(f *pflag.FlagSet, value *string, name, byDefault, choices, usage string) {
	f.StringVar(value, name, byDefault, usage)
	annotate(f.Lookup(name), choicesKey, choices)
}

func annotate(f *pflag.Flag, key, value string) {
	if f.Annotations == nil {
		f.Annotations = map[string][]string{}
	}
	f.Annotations[key] = []string{value}
}

func newFlagSet() *pflag.FlagSet {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false
	return set
}

// printUsage prints the help of a command, below its description.
func printUsage(command *cobra.Command) error {
	var out strings.Builder
	if command.HasAvailableSubCommands() {
		writeCommands(&out, command)
	} else {
		fmt.Fprintf(&out, "Usage:\n  %s\n", command.UseLine())
	}
	if command.HasExample() {
		fmt.Fprintf(&out, "\nExamples:\n%s\n", command.Example)
	}
	for _, t := range topics {
		if lines := flagsOf(command, t).FlagUsages(); lines != "" {
			fmt.Fprintf(&out, "\n%s:\n%s", t, lines)
		}
	}
	_, err := fmt.Fprint(command.OutOrStderr(), out.String())
	return err
}

func writeCommands(out *strings.Builder, parent *cobra.Command) {
	fmt.Fprintf(out, "Usage:\n  %s COMMAND [flags]\n  %[1]s COMMAND --help\n\nCommands:\n", parent.CommandPath())
	for _, command := range parent.Commands() {
		if command.IsAvailableCommand() {
			fmt.Fprintf(out, "  %-*s %s\n", command.NamePadding(), command.Name(), command.Short)
		}
	}
}

// flagsOf returns the flags of a topic, as the help shows them.
func flagsOf(command *cobra.Command, t topic) *pflag.FlagSet {
	shown := newFlagSet()
	add := func(f *pflag.Flag) {
		given := f.Annotations[topicKey]
		if !slices.Contains(given, string(t)) && (given != nil || t != generalTopic) {
			return
		}
		copied := *f
		if choices := f.Annotations[choicesKey]; choices != nil {
			copied.Value = choiceValue{f.Value, choices[0]}
		}
		shown.AddFlag(&copied)
	}
	command.LocalFlags().VisitAll(add)
	command.InheritedFlags().VisitAll(add)
	return shown
}

// choiceValue has its choices for a type, which pflag prints after the flag's name.
type choiceValue struct {
	pflag.Value
	choices string
}

func (c choiceValue) Type() string { return c.choices }
