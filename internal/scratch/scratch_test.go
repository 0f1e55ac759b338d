package scratch

import (
	"os"
	"testing"
)

func TestAFileHoldsItsDataAndHasNoName(t *testing.T) {
	folder := Folder{Dir: t.TempDir()}
	file, err := folder.Create()
	if err != nil {
		t.Fatal(err)
	}
	read := make([]byte, 2)
	if _, err := file.WriteString("pith"); err != nil {
		t.Fatal(err)
	}
	if _, err := file.ReadAt(read, 2); err != nil || string(read) != "th" {
		t.Fatalf("read %q, %v", read, err)
	}
	if names, err := os.ReadDir(folder.Dir); err != nil || len(names) > 0 {
		t.Fatalf("the folder lists %v, %v", names, err)
	}
	folder.Close()
	if _, err := file.ReadAt(read, 0); err == nil {
		t.Fatal("the file is still open")
	}
}
