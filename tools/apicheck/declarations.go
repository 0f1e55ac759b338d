package main

import (
	"fmt"
	"go/format"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// declarations returns what a package exports, as Go source without bodies.
func (m *module) declarations(name string) ([]byte, error) {
	pkg, err := m.importer.Import(m.path + "/" + name)
	if err != nil {
		return nil, err
	}
	p := &printer{pkg: pkg, imports: map[string]string{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			p.declare(object)
		}
	}
	lines := []string{"package " + pkg.Name()}
	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		lines = append(lines, fmt.Sprintf("import %s %q", p.imports[path], path))
	}
	return format.Source([]byte(strings.Join(append(lines, p.lines...), "\n")))
}

type printer struct {
	pkg *types.Package
	// imports gives the name of each package that the lines mention.
	imports map[string]string
	lines   []string
}

func (p *printer) add(format string, args ...any) {
	p.lines = append(p.lines, fmt.Sprintf(format, args...))
}

func (p *printer) qualify(other *types.Package) string {
	if other == p.pkg {
		return ""
	}
	p.imports[other.Path()] = other.Name()
	return other.Name()
}

func (p *printer) text(t types.Type) string { return types.TypeString(t, p.qualify) }

func (p *printer) signature(f types.Object) string {
	return f.Name() + strings.TrimPrefix(p.text(f.Type()), "func")
}

func (p *printer) declare(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		typeName := p.text(object.Type())
		if strings.HasPrefix(typeName, "untyped ") {
			typeName = ""
		}
		p.add("const %s %s = %s", object.Name(), typeName, object.Val().ExactString())
	case *types.Var:
		p.add("var %s %s", object.Name(), p.text(object.Type()))
	case *types.Func:
		p.add("func %s", p.signature(object))
	case *types.TypeName:
		p.declareType(object)
	}
}

// declareType prints an alias of an internal type as a type of its own, since callers can't tell them apart.
func (p *printer) declareType(object *types.TypeName) {
	t := types.Unalias(object.Type())
	if object.IsAlias() && !isInternalType(t) {
		p.add("type %s = %s", object.Name(), p.text(t))
		return
	}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		p.declareStruct(object.Name(), fields)
	} else {
		p.add("type %s %s", object.Name(), p.text(t.Underlying()))
	}
	onValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if !method.Obj().Exported() {
			continue
		}
		receiver := object.Name()
		if onValue.Lookup(nil, method.Obj().Name()) == nil {
			receiver = "*" + receiver
		}
		p.add("func (%s) %s", receiver, p.signature(method.Obj()))
	}
}

func isInternalType(t types.Type) bool {
	named, ok := t.(*types.Named)
	return ok && named.Obj().Pkg() != nil && isInternal(named.Obj().Pkg().Path())
}

// declareStruct leaves the private fields out, but keeps what they decide: whether values can be compared.
func (p *printer) declareStruct(name string, fields *types.Struct) {
	p.add("type %s struct {", name)
	comparable := true
	for field := range fields.Fields() {
		switch {
		case !field.Exported():
			comparable = comparable && types.Comparable(field.Type())
		case field.Embedded():
			p.add("%s", p.text(field.Type()))
		default:
			p.add("%s %s", field.Name(), p.text(field.Type()))
		}
	}
	if !comparable {
		p.add("_ func()")
	}
	p.add("}")
}
