package pipelines

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pithgraph/pith/internal/columns"
	"github.com/pithgraph/pith/internal/results"
	"github.com/pithgraph/pith/internal/storage"
	"github.com/pithgraph/pith/schemas"
)

// clusteredRows returns three clusters of different densities, with links between them, a tail and rows that are no edges.
func clusteredRows() string {
	random := rand.New(rand.NewPCG(1, 2))
	var rows strings.Builder
	add := func(u, v int) { fmt.Fprintf(&rows, "v%d,v%d,%d.5\n", u, v, 1+random.IntN(2)) }
	for cluster, size := range []int{8, 6, 4} {
		for u := range size {
			for v := range size {
				if u != v && random.IntN(10) < 6 {
					add(10*cluster+u, 10*cluster+v)
				}
			}
		}
	}
	for _, link := range [][2]int{{1, 11}, {12, 2}, {13, 21}, {22, 30}, {30, 31}, {5, 5}, {3, 99}} {
		add(link[0], link[1])
	}
	return rows.String()
}

type solve func(context.Context, Params) (*schemas.Result, error)

func solveWith[Own any](entry func(context.Context, Params, Own) (*schemas.Result, error), own Own) solve {
	return func(ctx context.Context, p Params) (*schemas.Result, error) { return entry(ctx, p, own) }
}

// everyKindOfResult goes by names, in which the words "weighted", "bipartite" and "excluding" say how to read.
func everyKindOfResult() map[string]solve {
	return map[string]solve{
		"top weighted excluding":   solveWith(Densest, DensestParams{Top: 3}),
		"top bipartite":            solveWith(Densest, DensestParams{MinDensity: 1}),
		"around discounted":        solveWith(Densest, DensestParams{Around: &Around{IDs: []string{"v11", "nobody"}}}),
		"directed":                 solveWith(Densest, DensestParams{Directed: true, Top: 2}),
		"balanced":                 solveWith(Densest, DensestParams{Directed: true, MaxSkew: 1, Top: 2}),
		"skew":                     solveWith(Densest, DensestParams{Directed: true, MaxSkew: 2}),
		"sized":                    solveWith(Densest, DensestParams{Exactly: 5}),
		"greedy":                   solveWith(Densest, DensestParams{Algorithm: "greedy"}),
		"core-approx":              solveWith(Densest, DensestParams{Directed: true, Algorithm: "core-approx"}),
		"layers weighted":          solveWith(Layers, LayersParams{}),
		"layers bipartite":         solveWith(Layers, LayersParams{MinDensity: 1}),
		"plex":                     solveWith(Plex, PlexParams{K: 3, L: 4, Containing: "v11"}),
		"undirected plex":          solveWith(Plex, PlexParams{K: 3, Undirected: true}),
		"all cores weighted":       solveWith(Cores, CoresParams{}),
		"all cores bipartite":      solveWith(Cores, CoresParams{}),
		"k-core":                   solveWith(Cores, CoresParams{K: 3}),
		"xy-core":                  solveWith(Cores, CoresParams{Directed: true, X: 2, Y: 3}),
		"largest xy-core weighted": solveWith(Cores, CoresParams{Directed: true}),
	}
}

// alteredFolder is a true result, which a test alters and restores.
type alteredFolder struct {
	*testing.T
	dir    string
	result *schemas.Result
	verify Params
}

func newAlteredFolder(t *testing.T, kind string) *alteredFolder {
	root := t.TempDir()
	p := Params{Inputs: []string{write(t, root, "links.csv", clusteredRows())}, Output: filepath.Join(root, "out")}
	p.Reading = schemas.Reading{Header: "no", Bipartite: new(strings.Contains(kind, "bipartite")), Discount: strings.Contains(kind, "discounted")}
	if strings.Contains(kind, "weighted") {
		p.Reading.Weight = "3"
	}
	if strings.Contains(kind, "excluding") {
		p.Exclude = write(t, root, "excluded.txt", "v99\n")
	}
	result, err := everyKindOfResult()[kind](t.Context(), p)
	succeed(t, err)
	return &alteredFolder{T: t, dir: p.Output, result: result, verify: Params{Inputs: p.Inputs}}
}

// with verifies the result while one of its files is altered.
func (f *alteredFolder) with(file string, alter func(path string)) (*Verdict, error) {
	path := filepath.Join(f.dir, file)
	original, err := os.ReadFile(path)
	succeed(f.T, err)
	defer func() { succeed(f.T, os.WriteFile(path, original, 0o666)) }()
	alter(path)
	return Verify(f.Context(), f.dir, f.verify)
}

func (f *alteredFolder) withResult(alter func(*schemas.Result)) (*Verdict, error) {
	return f.with(schemas.ResultFile, func(path string) {
		data, err := os.ReadFile(path)
		succeed(f.T, err)
		result, err := schemas.ParseResult(data)
		succeed(f.T, err)
		alter(result)
		data, err = json.Marshal(result)
		succeed(f.T, err)
		succeed(f.T, os.WriteFile(path, data, 0o666))
	})
}

// mustNotice fails unless the verification has failed, or its verdict names the altered part or one that holds it.
func (f *alteredFolder) mustNotice(part, how string, verdict *Verdict, err error) {
	f.Helper()
	if err != nil {
		return
	}
	holdsPart := func(name string) bool {
		return part == name || strings.HasPrefix(part, name+".") || strings.HasPrefix(part, name+":")
	}
	if !slices.ContainsFunc(slices.Concat(verdict.Given, verdict.Unchecked), holdsPart) {
		f.Errorf("%s has passed in silence: %s", part, how)
	}
}

// alteration changes one part of a value.
type alteration struct {
	part, how string
	apply     func(reflect.Value)
}

// alterationsOf returns changes to every part of a type, named by their tags. A part that is absent gets added.
func alterationsOf(typ reflect.Type, tag string) (all []alteration) {
	within := func(inner reflect.Type, name, how string, reach func(reflect.Value) reflect.Value) {
		for _, a := range alterationsOf(inner, tag) {
			all = append(all, alteration{strings.Trim(name+"."+a.part, "."), how + a.how, func(v reflect.Value) { a.apply(reach(v)) }})
		}
	}
	if typ == reflect.TypeFor[time.Time]() {
		return []alteration{{"", "later", func(v reflect.Value) { v.Set(reflect.ValueOf(v.Interface().(time.Time).Add(time.Hour))) }}}
	}
	switch typ.Kind() {
	case reflect.Struct:
		for field := range typ.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get(tag), ",")
			if name != "-" {
				within(field.Type, name, "", func(v reflect.Value) reflect.Value { return v.FieldByIndex(field.Index) })
			}
		}
	case reflect.Pointer:
		within(typ.Elem(), "", "", pointee)
	case reflect.Array:
		for i := range typ.Len() {
			within(typ.Elem(), "", fmt.Sprintf("at %d, ", i), func(v reflect.Value) reflect.Value { return v.Index(i) })
		}
	case reflect.Slice:
		within(typ.Elem(), "", "in the last, ", lastElement)
		all = append(all, alteration{"", "one more", func(v reflect.Value) { v.Set(reflect.Append(v, lastElement(v))) }})
		all = append(all, alteration{"", "one fewer", dropLast})
	default:
		all = append(all, alteration{"", "raised", func(v reflect.Value) { shiftValue(v, 1) }})
		if isNumber(typ) {
			all = append(all, alteration{"", "lowered", func(v reflect.Value) { shiftValue(v, -1) }})
		}
	}
	return all
}

func pointee(v reflect.Value) reflect.Value {
	if v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return v.Elem()
}

func lastElement(v reflect.Value) reflect.Value {
	if v.Len() == 0 {
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
	}
	return v.Index(v.Len() - 1)
}

// dropLast gives an empty list an element instead, so that it always changes something.
func dropLast(v reflect.Value) {
	if v.Len() == 0 {
		lastElement(v)
		return
	}
	v.SetLen(v.Len() - 1)
}

func isNumber(typ reflect.Type) bool {
	zero := reflect.Zero(typ)
	return zero.CanInt() || zero.CanFloat() || typ == reflect.TypeFor[json.Number]()
}

// shiftValue panics for a kind that it doesn't know, so that no field goes unaltered.
func shiftValue(v reflect.Value, by int64) {
	switch value := v.Interface().(type) {
	case json.Number:
		number, _ := value.Float64()
		v.SetString(fmt.Sprint(number + float64(by)))
	case string:
		v.SetString(value + "x")
	case bool:
		v.SetBool(!value)
	case float64:
		v.SetFloat(value + float64(by))
	default:
		v.SetInt(v.Int() + by)
	}
}

func (f *alteredFolder) alterEachField() {
	for _, a := range alterationsOf(reflect.TypeFor[schemas.Result](), "json") {
		verdict, err := f.withResult(func(r *schemas.Result) { a.apply(reflect.ValueOf(r).Elem()) })
		wasRestored := a.part == "approximate" && f.result.Approximate // ParseResult goes by the algorithm
		provesLess := a.part == "later_certificate.groups" && err == nil && verdict.ProvedGroups < verdict.Recounted
		if !wasRestored && !provesLess {
			f.mustNotice(a.part, a.how, verdict, err)
		}
	}
}

func withRows[Row any](f *alteredFolder, file string, alter func(rows *[]Row)) (*Verdict, error) {
	return f.with(file, func(path string) {
		store := new(storage.Store)
		var rows []Row
		succeed(f.T, columns.EachRow(f.Context(), store, path, func(row Row) error {
			rows = append(rows, row)
			return nil
		}))
		alter(&rows)
		succeed(f.T, store.Put(f.Context(), path, columns.FillEach(len(rows), func(i int) Row { return rows[i] })))
	})
}

func alterEachColumn[Row any](f *alteredFolder, file string) {
	for _, a := range alterationsOf(reflect.TypeFor[[]Row](), "parquet") {
		verdict, err := withRows(f, file, func(rows *[]Row) { a.apply(reflect.ValueOf(rows).Elem()) })
		f.mustNotice(strings.TrimSuffix(file+":"+a.part, ":"), a.how, verdict, err)
	}
}

// alterEachWholeColumn is for a certificate, which may prove its claim without some of its rows.
func alterEachWholeColumn[Row any](f *alteredFolder, file string) {
	for _, a := range alterationsOf(reflect.TypeFor[Row](), "parquet") {
		verdict, err := withRows(f, file, func(rows *[]Row) {
			for i := range *rows {
				a.apply(reflect.ValueOf(&(*rows)[i]).Elem())
			}
		})
		f.mustNotice(file+":"+a.part, a.how, verdict, err)
	}
}

func (f *alteredFolder) alterEachFile() {
	tables := map[string]func(*alteredFolder, string){
		schemas.MembersFile:          alterEachColumn[schemas.MemberRow],
		schemas.EdgesFile:            alterEachColumn[schemas.EdgeRow],
		schemas.CoresFile:            alterEachColumn[schemas.BipartiteCoreRow],
		schemas.LayersFile:           alterEachColumn[schemas.BipartiteLayerRow],
		schemas.ExcludedFile:         alterEachColumn[schemas.ExcludedRow],
		schemas.NeighbourhoodFile:    alterEachColumn[schemas.NeighbourhoodRow],
		schemas.CertificateFile:      alterEachWholeColumn[schemas.CertificateRow],
		schemas.LaterCertificateFile: alterEachWholeColumn[schemas.LaterCertificateRow],
		schemas.RatiosFile:           alterEachWholeColumn[schemas.RatioRow],
		schemas.RatioSharesFile:      alterEachWholeColumn[schemas.RatioShareRow],
	}
	for _, file := range results.Files()[1:] {
		if _, err := os.Stat(filepath.Join(f.dir, file)); err != nil {
			stray := write(f, f.dir, file, "stray")
			verdict, err := Verify(f.Context(), f.dir, f.verify)
			f.mustNotice(file, "added", verdict, err)
			succeed(f.T, os.Remove(stray))
			continue
		}
		verdict, err := f.with(file, func(string) { write(f, f.dir, file, "damaged") })
		f.mustNotice(file, "damaged", verdict, err)
		if file == schemas.ReportFile || file == schemas.GroupsFile {
			continue
		}
		verdict, err = f.with(file, func(path string) { succeed(f.T, os.Remove(path)) })
		f.mustNotice(file, "removed", verdict, err)
		alter, known := tables[file]
		if !known {
			f.Fatalf("this test lacks the schema of %s", file)
		}
		alter(f, file)
	}
}

func TestNoAlterationPassesInSilence(t *testing.T) {
	if testing.Short() {
		t.Skip("long: it verifies every alteration of every kind of result")
	}
	// Through passes, these take the same steps as some other kind.
	sameSteps := []string{"balanced", "skew", "greedy", "core-approx", "layers bipartite", "undirected plex", "largest xy-core weighted"}
	for kind := range everyKindOfResult() {
		for mode, maxEdges := range map[string]int64{"in memory": 0, "through passes": 1} {
			if maxEdges > 0 && slices.Contains(sameSteps, kind) {
				continue
			}
			t.Run(kind+" "+mode, func(t *testing.T) {
				t.Parallel()
				f := newAlteredFolder(t, kind)
				f.verify.MaxEdges = maxEdges
				f.verify.Partitions = 3
				verdict, err := Verify(t.Context(), f.dir, f.verify)
				succeed(t, err)
				provesAll := verdict.ProvedGroups == verdict.Recounted || kind == "directed"
				if verdict.Recounted == 0 || verdict.Proved && !provesAll {
					t.Fatalf("the true result: %+v", verdict)
				}
				f.alterEachField()
				f.alterEachFile()
			})
		}
	}
}

// The verdict takes the parameters as given, so the test above would pass if no answer were held to them.
func TestAnAnswerIsHeldToItsQuestion(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		kind, want string
		alter      func(*schemas.Parameters)
	}{
		{"plex", "lacks its --containing", func(p *schemas.Parameters) { p.Containing = "v31" }},
		{"plex", "too few links", func(p *schemas.Parameters) { p.K = 1 }},
		{"plex", "don't apply", func(p *schemas.Parameters) { p.Top = 2 }},
		{"sized", "size bound", func(p *schemas.Parameters) { p.Exactly = 6 }},
		{"sized", "--epsilon", func(p *schemas.Parameters) { p.Epsilon = 0.5 }},
		{"directed", "more than were asked", func(p *schemas.Parameters) { p.Top = 1 }},
		{"top bipartite", "below the least", func(p *schemas.Parameters) { p.MinDensity = 2 }},
		{"k-core", "isn't whole", func(p *schemas.Parameters) { p.K = 1 }},
		{"xy-core", "isn't whole", func(p *schemas.Parameters) { p.Y = 1 }},
	} {
		f := newAlteredFolder(t, c.kind)
		for _, maxEdges := range []int64{0, 1} {
			f.verify.MaxEdges = maxEdges
			_, err := f.withResult(func(r *schemas.Result) { c.alter(&r.Parameters) })
			if !strings.Contains(fmt.Sprint(err), c.want) {
				t.Errorf("%s with %d edges in memory: got %v, want %q", c.kind, maxEdges, err, c.want)
			}
		}
	}
}

func TestOnlyAnotherFormOfTheInputMayHaveOtherCounts(t *testing.T) {
	t.Parallel()
	f := newAlteredFolder(t, "k-core")
	repeated := clusteredRows() + "v30,v31,1\n"
	for name, passes := range map[string]bool{"links.csv": false, "other.csv": false, "links.txt": true} {
		verdict, err := Verify(t.Context(), f.dir, Params{Inputs: []string{write(t, t.TempDir(), name, repeated)}})
		isNamed := err == nil && slices.Contains(verdict.Unchecked, "input.rows")
		isRefused := strings.Contains(fmt.Sprint(err), "input.rows")
		if isNamed != passes || isRefused == passes {
			t.Errorf("%s: %+v, %v", name, verdict, err)
		}
	}
}

func TestUnknownFieldsAndColumnsAreNamed(t *testing.T) {
	t.Parallel()
	f := newAlteredFolder(t, "k-core")
	type rankedMember struct {
		schemas.MemberRow
		Rank int64 `parquet:"rank"`
	}
	verdict, err := withRows(f, schemas.MembersFile, func(*[]rankedMember) {})
	if err != nil || !slices.Contains(verdict.Unchecked, "members.parquet:rank") {
		t.Errorf("with another column: %+v, %v", verdict, err)
	}
	verdict, err = f.with(schemas.ResultFile, func(path string) {
		data, err := os.ReadFile(path)
		succeed(t, err)
		write(t, f.dir, schemas.ResultFile, `{"approved": true,`+string(data[1:]))
	})
	if err != nil || !strings.Contains(fmt.Sprint(verdict.Unproved), "approved") {
		t.Errorf("with another field: %+v, %v", verdict, err)
	}
}
