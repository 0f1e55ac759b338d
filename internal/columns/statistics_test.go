package columns

import (
	"testing"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// oneChunk returns the footer of a file with one optional column and one row group.
func oneChunk(t *testing.T, leaf format.SchemaElement, stored format.Statistics, ordered bool) *File {
	leaf.Name = "x"
	leaf.RepetitionType = thrift.New(format.Optional)
	chunk := format.ColumnChunk{MetaData: format.ColumnMetaData{Statistics: stored}}
	meta := format.FileMetaData{
		Schema:    []format.SchemaElement{{Name: "root", NumChildren: thrift.New[int32](1)}, leaf},
		RowGroups: []format.RowGroup{{Columns: []format.ColumnChunk{chunk}}},
	}
	if ordered {
		meta.ColumnOrders = []format.ColumnOrder{{Value: new(format.TypeDefinedOrder)}}
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &meta)
	if err != nil {
		t.Fatal(err)
	}
	file, err := parseFooter(footer, 0)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestOnlyBoundsInAKnownOrderAreUsed(t *testing.T) {
	signed := format.SchemaElement{Type: thrift.New(format.Int32)}
	unsigned := format.SchemaElement{Type: signed.Type, ConvertedType: thrift.New(deprecated.Uint32)}
	text := format.SchemaElement{Type: thrift.New(format.ByteArray)}
	decimal := format.SchemaElement{Type: text.Type, ConvertedType: thrift.New(deprecated.Decimal)}
	low, high := []byte{1, 0, 0, 0}, []byte{2, 0, 0, 0}
	old := format.Statistics{Min: low, Max: high}
	current := format.Statistics{MinValue: low, MaxValue: high}
	for name, c := range map[string]struct {
		leaf          format.SchemaElement
		stored        format.Statistics
		ordered, used bool
	}{
		"old signed":         {signed, old, false, true},
		"old unsigned":       {unsigned, old, true, false},
		"old text":           {text, old, true, false},
		"unsigned":           {unsigned, current, true, true},
		"text":               {text, current, true, true},
		"text without order": {text, current, false, false},
		"decimal bytes":      {decimal, current, true, false},
		"none":               {signed, format.Statistics{}, true, false},
		"one bound":          {signed, format.Statistics{MinValue: low}, true, false},
		"wrong width":        {signed, format.Statistics{MinValue: low[:2], MaxValue: high}, true, false},
	} {
		got := oneChunk(t, c.leaf, c.stored, c.ordered).Statistics(0, 0)
		if used := got.Bounds != nil; used != c.used {
			t.Errorf("%s: used is %v", name, used)
		}
	}
}
