package passes

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pithgraph/pith/internal/table"
)

// unnamedFields lists the fields, reachable from a type, whose names in JSON follow their names in Go.
func unnamedFields(typ reflect.Type, seen map[reflect.Type]bool) []string {
	encodesItself := typ.Implements(reflect.TypeFor[json.Marshaler]())
	if seen[typ] || encodesItself {
		return nil
	}
	seen[typ] = true
	switch typ.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return unnamedFields(typ.Elem(), seen)
	case reflect.Struct:
	default:
		return nil
	}
	var unnamed []string
	for field := range typ.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		// An embedded struct has no name in JSON: its fields stand in its place.
		stored := field.IsExported() || field.Anonymous
		if !stored || name == "-" {
			continue
		}
		if name == "" && !field.Anonymous {
			unnamed = append(unnamed, typ.String()+"."+field.Name)
		}
		unnamed = append(unnamed, unnamedFields(field.Type, seen)...)
	}
	return unnamed
}

// Plans enter the digests of a checkpoint, and reports are stored. If their names followed Go's, a rename would
// strand every work folder.
func TestStoredFieldsHaveExplicitNames(t *testing.T) {
	seen := map[reflect.Type]bool{}
	for _, root := range []any{Plan{}, Report{}, Ref{}, table.Part{}} {
		for _, field := range unnamedFields(reflect.TypeOf(root), seen) {
			t.Errorf("%s needs a name in its json tag", field)
		}
	}
}

func TestANestedFieldWithoutANameIsFound(t *testing.T) {
	type inner struct {
		Named   int `json:"Named"`
		Unnamed int `json:",omitempty"`
	}
	type outer struct {
		List []*inner `json:"List"`
	}
	got := unnamedFields(reflect.TypeFor[outer](), map[reflect.Type]bool{})
	if !slices.Equal(got, []string{"passes.inner.Unnamed"}) {
		t.Fatalf("found %v", got)
	}
}
