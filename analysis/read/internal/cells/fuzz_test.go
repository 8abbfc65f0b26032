package cells

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/richardlehane/mscfb"

	"example.org/graunt/internal/testenv"
)

func visit(t *testing.T, grid *Grid) {
	t.Helper()
	for _, column := range grid.Columns {
		if len(column.Cells) != grid.Rows {
			t.Fatalf("a column has %d of %d rows", len(column.Cells), grid.Rows)
		}
		for _, cell := range column.Cells {
			if (column.Kind(cell) == Empty) != (column.Text(cell) == "") {
				t.Fatalf("the cell %q has the kind %d", column.Text(cell), column.Kind(cell))
			}
		}
	}
}

func FuzzStata(f *testing.F) {
	for _, path := range testenv.Must(filepath.Glob("../../testdata/*.dta")) {
		f.Add(testenv.Must(os.ReadFile(path)))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if grid, err := stataGrid(content); err == nil {
			visit(t, grid)
		}
	})
}

// FuzzLegacyWorkbook starts inside the container, whose checks few random changes would pass.
func FuzzLegacyWorkbook(f *testing.F) {
	for _, entry := range testenv.Must(mscfb.New(bytes.NewReader(testenv.Must(os.ReadFile("../../testdata/legacy.xls"))))).File {
		if entry.Name == "Workbook" {
			f.Add(testenv.Must(io.ReadAll(entry)))
		}
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		sheets, _ := legacySheets(stream)
		for _, sheet := range sheets {
			if grid, err := sheet.Grid(); err == nil {
				visit(t, grid)
			}
		}
	})
}

func FuzzText(f *testing.F) {
	f.Add("a;\"b\nc\";1,5\r\n\"d\"\"\";;2.000\n#\n")
	f.Add("Year  Age\n 2020 \"0 to 4\"\n")
	f.Fuzz(func(t *testing.T, text string) {
		if grid, err := TextGrid(text); err == nil {
			visit(t, grid)
		}
	})
}
