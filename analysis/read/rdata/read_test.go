package rdata_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"example.org/graunt/analysis/read/rdata"
	"example.org/graunt/internal/testenv"
)

func fixture(name string) []byte { return testenv.Must(os.ReadFile("testdata/" + name)) }

func TestEveryEncodingGivesTheSameFrame(t *testing.T) {
	want := map[string]string{
		"sequence": "1|2|3|4", "integer": "7|<NA>|-2|0", "real": "1.5|<NA>|10000000000|<NA>",
		"text": "Türkiye|<NA>|NA|Österreich", "factor": "male|female|<NA>|male", "logical": "TRUE|FALSE|<NA>|TRUE",
		"date": "2020-12-31|<NA>|1969-12-31|2016-02-29", "instant": "2020-03-01|<NA>|1960-01-01|2021-01-01",
		"deferred": "10|2.5|3|4", "sorted": "1|2|3|4", "nested": "<NA>|<NA>|<NA>|<NA>",
	}
	for _, name := range []string{"gzip.rds", "bzip2.rds", "xz.rds", "plain.rds", "version2.rds", "workspace.RData"} {
		frames, err := rdata.Read(bytes.NewReader(fixture(name)))
		if err != nil || len(frames) != 1 || len(frames[0].Columns) != len(want) {
			t.Fatalf("%s: %v, %v", name, frames, err)
		}
		for _, column := range frames[0].Columns {
			cells := make([]string, frames[0].Rows)
			for row := range cells {
				if cells[row] = column.String(row); column.IsNA(row) {
					cells[row] = "<NA>"
				}
			}
			if got := strings.Join(cells, "|"); got != want[column.Name] {
				t.Errorf("%s, column %s = %s, want %s", name, column.Name, got, want[column.Name])
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	flipped := fixture("gzip.rds")
	flipped[len(flipped)-6] ^= 0xff
	for want, content := range map[string][]byte{
		"ascii = FALSE": fixture("ascii.rds"), "no data frame": fixture("vector.rds"),
		"not an R data file": []byte("year,deaths\n2020,1\n"), "checksum": flipped,
	} {
		if _, err := rdata.Read(bytes.NewReader(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, name := range []string{"plain.rds", "gzip.rds", "bzip2.rds"} {
		whole := fixture(name)
		for n := range whole {
			if _, err := rdata.Read(bytes.NewReader(whole[:n])); err == nil {
				t.Fatalf("%s cut to %d bytes was read", name, n)
			}
		}
	}
}

func TestRealXZFile(t *testing.T) {
	content := testenv.Must(os.ReadFile(testenv.Sample(t, "r/xz-compressed.rds")))
	frame := testenv.Must(rdata.Read(bytes.NewReader(content)))[0]
	column, _ := frame.Column("f")
	var sum float64
	for row := range frame.Rows {
		if !column.IsNA(row) {
			sum += column.Float(row)
		}
	}
	// R: x <- readRDS(file); nrow(x); sum(x$f, na.rm = TRUE)
	testenv.Near(t, "rows", float64(frame.Rows), 100344, 0)
	testenv.Near(t, "sum", sum, 133829133.37, 1e-12)
}

func ExampleRead() {
	content, _ := os.ReadFile("testdata/workspace.RData")
	frames, _ := rdata.Read(bytes.NewReader(content))
	dates, _ := frames[0].Column("date")
	fmt.Println(frames[0].Name, frames[0].Rows, dates.String(0))
	// Output: frame 4 2020-12-31
}
