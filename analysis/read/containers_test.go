package read_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

// fourRows is what each file in testdata holds.
const fourRows = "date,sex,deaths\n2020-01-01,female,11\n2020-02-01,female,1.5\n2020-01-01,male,\n2020-02-01,male,70000\n"

func zipped(t *testing.T, members map[string]string) string {
	t.Helper()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for name, text := range members {
		testenv.Must(testenv.Must(archive.Create(name)).Write([]byte(text)))
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

// from1904 has dates that count from 1904, each a minute before midnight.
func from1904(t *testing.T) string {
	t.Helper()
	book, yes := excelize.NewFile(), true
	const january = 42369.9993
	err := book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &yes})
	for i, row := range [][]any{{"date", "sex", "deaths"}, {january, "f", 11},
		{january + 31, "f", 1.5}, {january, "m"}, {january + 31, "m", 70000}} {
		if err == nil {
			err = book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row)
		}
	}
	if err != nil ||
		book.SetCellStyle("Sheet1", "A2", "A5", testenv.Must(book.NewStyle(&excelize.Style{NumFmt: 22}))) != nil {
		t.Fatal(err)
	}
	return testenv.Must(book.WriteToBuffer()).String()
}

func fixtures() map[string]string {
	files := map[string]string{}
	for _, path := range testenv.Must(filepath.Glob("testdata/*.[rdx][dtl][sa]")) {
		files[path] = string(testenv.Must(os.ReadFile(path)))
	}
	return files
}

func TestEveryContainerGivesTheSameTable(t *testing.T) {
	files := fixtures()
	if len(files) != 11 {
		t.Fatalf("%d files", len(files))
	}
	files["a zip"] = zipped(t,
		map[string]string{"data/table.csv": fourRows, "readme.txt": "Invented.\n", "licence.pdf": "%PDF"})
	files["a workbook in a zip"] = zipped(t, map[string]string{"table.xls": files["testdata/legacy.xls"]})
	files["dates from 1904"] = from1904(t)
	want := plain(testenv.Must(parseText(fourRows)))
	for name, content := range files {
		table, err := parseText(content)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := plain(table.WithoutPopulation()); got != want {
			t.Errorf("%s gave %s", name, got)
		}
		if _, err := parseText(content[:len(content)*2/3]); err == nil {
			t.Errorf("%s was read, though cut short", name)
		}
	}
	wide := testenv.Must(read.Files("testdata/integer64.rds"))
	testenv.Near(t, "an integer64",
		point(wide, analysis.AllPlaces, analysis.Female, "total", 2020, 1).Population, 5e9, 0)
}

func TestAnArchiveIsWithinTheLimits(t *testing.T) {
	for want, members := range map[string]map[string]string{
		"over the limit":               {"a.csv": strings.Repeat("0", 40<<20), "b.csv": strings.Repeat("0", 40<<20)},
		"several sheets hold a table":  {"a.csv": fourRows, "b.csv": fourRows},
		"an archive in an archive":     {"inner": zipped(t, map[string]string{"a.csv": fourRows})},
		"[a.csv]:2: column deaths: -1": {"a.csv": "year,deaths\n2020,-1\n"},
	} {
		if _, err := parseText(zipped(t, members)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzContainers(f *testing.F) {
	for _, content := range fixtures() {
		f.Add([]byte(content))
	}
	f.Fuzz(sound)
}

func FuzzLayouts(f *testing.F) {
	for _, text := range []string{
		"Deaths\n,,Males,,Females,\nYear,Week,0-64,65+,0-64,65+\n2020,1,3,40,2,50\n,2,x,41,1,..\nTotal,,3,81,3,50\nSource: none\n",
		"Gestorbene\n;2019;2020 1)\nmännlich\nJanuar;1;2\nFebruar;3;4\nweiblich\nJanuar;5;6\n",
		"name,sex,born,date of death\nA B,F,1930-06-02,2020-06-01\nC D,M,19300600,20200600\n",
		"Perioden;cause;unit;value\n2019W153;a;Deaths;1\n2020X000;b;Population;200\n2019JJ00;a;Rate;3,5\n",
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(sound)
}
