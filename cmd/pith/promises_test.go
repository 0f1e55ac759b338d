package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/pithgraph/pith/pipelines"
	"github.com/pithgraph/pith/schemas"
)

var writeInterface = flag.String("write-interface", "", "write this build's commands, flags and JSON fields to `PATH`")

// commandLines lists the commands and their flags. Beam's hidden flags are Beam's to keep.
func commandLines() []string {
	var lines []string
	root := newApp(io.Discard, io.Discard).commands()
	for _, command := range append(root.Commands(), root) {
		lines = append(lines, "command "+command.CommandPath())
		command.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if f.Hidden {
				return
			}
			lines = append(lines, fmt.Sprintf("flag %s --%s %s", command.CommandPath(), f.Name, f.Value.Type()))
			if f.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("shorthand %s --%s -%s", command.CommandPath(), f.Name, f.Shorthand))
			}
		})
	}
	return lines
}

// jsonLines lists the values within a type, each by its path and its kind in JSON.
func jsonLines(path string, typ reflect.Type) []string {
	value := func(kind string) []string { return []string{"json " + path + " " + kind} }
	switch kind := typ.Kind(); {
	case typ == reflect.TypeFor[json.Number](), kind == reflect.Float64:
		return value("number")
	case reflect.Zero(typ).CanInt(), reflect.Zero(typ).CanUint():
		return value("integer")
	case kind == reflect.Pointer:
		return jsonLines(path, typ.Elem())
	case kind == reflect.Slice, kind == reflect.Array:
		return jsonLines(path+"[]", typ.Elem())
	case kind != reflect.Struct:
		return value(kind.String())
	}
	var lines []string
	for field := range typ.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.IsExported() || name == "-" {
			continue
		}
		if strings.Contains(options, "omit") {
			name += "?"
		}
		lines = append(lines, jsonLines(path+"."+name, field.Type)...)
	}
	return lines
}

func interfaceLines() []string {
	lines := slices.Concat(
		commandLines(),
		jsonLines("result", reflect.TypeFor[schemas.Result]()),
		jsonLines("convert", reflect.TypeFor[schemas.Input]()),
		jsonLines("diff", reflect.TypeFor[schemas.Diff]()),
		jsonLines("inspect", reflect.TypeFor[pipelines.Inspection]()),
		jsonLines("verify", reflect.TypeFor[pipelines.Verdict]()),
	)
	slices.Sort(lines)
	return lines
}

// Scripts depend on these. A release may add to them, but not remove or change one.
func TestCommandsFlagsAndJSONFieldsOfReleasesRemain(t *testing.T) {
	s := newShell(t)
	current := interfaceLines()
	if *writeInterface != "" {
		s.check(os.WriteFile(*writeInterface, []byte(strings.Join(current, "\n")+"\n"), 0o666))
	}
	for _, r := range releases {
		promised, err := os.ReadFile(r.path("interface.txt"))
		s.check(err)
		for _, line := range strings.Split(strings.TrimSpace(string(promised)), "\n") {
			if !slices.Contains(current, line) {
				t.Errorf("removed or changed since %s: %s", r.folder, line)
			}
		}
	}
}
