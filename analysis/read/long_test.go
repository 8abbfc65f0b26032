package read_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
)

// Reading the usual rows apart must give what reading all of them together gives, and stop at the same fault.
func bulkAgrees(t *testing.T, text string) {
	t.Helper()
	outcome := func(table *analysis.Table, err error) string {
		if err != nil {
			return err.Error()
		}
		return fmt.Sprintf("%#v %v", table.Series, table.Notes)
	}
	path := filepath.Join(t.TempDir(), "deaths.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	loaded := read.Input{Name: path, Content: []byte(text)}
	want := outcome(read.Parse(loaded))
	read.WithBulkFrom(1, func() {
		opened, err := read.Options{}.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, input := range append(opened, loaded) {
			if got := outcome(read.Parse(input)); got != want {
				t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
			}
		}
	})
}

func FuzzBulkRows(f *testing.F) {
	for _, text := range []string{
		"place,sex,age,year,week,deaths,population\nNOR,f,0-14,2020,1,3,100\nNOR,f,0-14,2020,2,4.5,1.200\nNOR,m,0-14,2020,53,4,100.25\n" +
			"#NOR,f,0-14,2020,4,4,100\nNOR,m,0-14,2020,3,,100\nNOR,unknown,0-14,2020,3,1,100\nNOR,m,0-14,2020,99,7,1\n",
		"\"\",\"deaths\",\"date\",\"place\"\r\n\"1\",3,2020-01-04,\"A\"\r\n\"2\",4,2020-01-11,\"B, " +
			"b\"\r\n\"3\",5,2020-01-04,\"C\"\r\n",
		"note;year;month;deaths;age\nx;2020;1;1;0\n# y;2020;2;1;0\nx;2020;3;1,5;0\nSource: z;2020;4;1;0\nx;2020;13;1;0\n",
		"year\tdeaths\n2019\t1\n2020\t12345678901234567890\n2021\t3\nTotal\t4\n",
		"\ufeffplace,year,deaths\nZ\u00fcrich,2019,1\nZ\u00fcrich,2020,2\nZ\u00fcrich,2021,3\x1a",
		"place,year,deaths\nA,2019,1\nA,2020,2\nZ\xfcrich,2021,3\rA,2021,\uff14\n",
	} {
		f.Add(text)
	}
	f.Fuzz(bulkAgrees)
}

// Random bytes seldom repeat a label, so these rows are drawn from a few spellings, the usual ones first.
func TestBulkRowsOfMixedSpellings(t *testing.T) {
	spellings := map[string][]string{
		"place":      {"NOR", "SWE", `"NOR"`, " Norway ", "Total", "#NOR", `"A, b"`, "NORTH"},
		"sex":        {"f", "m", "female", "unknown", "total"},
		"age":        {"0-14", "15+", "total", `"15+"`, "unknown"},
		"note":       {"x", `"y"`, "", " ", "# z", "Total", `"a""b"`},
		"deaths":     {"1", "20", "3.5", "", "NA", "1.200", "0.125", " 4", "007", "5."},
		"population": {"100000", "200000.25", "", "1e6"},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		labels := []string{"place", "sex", "age", "note", "population", "deaths"}[random.IntN(5):]
		columns := slices.Concat(labels,
			[][]string{{"year"}, {"year", "week"}, {"year", "month"}, {"date"}}[random.IntN(4)])
		random.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
		separator, end := []string{",", ";", "\t"}[random.IntN(3)], []string{"\n", "\r\n"}[random.IntN(2)]
		text := strings.Join(columns, separator) + end
		for row := range 24 {
			cellOf := map[string]string{
				"year": fmt.Sprint(1990 + row/2), "week": fmt.Sprint(1 + random.IntN(52)),
				"month": fmt.Sprint(1 + random.IntN(12)),
				"date":  fmt.Sprintf("2020-01-%02d", 1+row),
			}
			var cells []string
			for _, column := range columns {
				if own := spellings[column]; own != nil {
					cellOf[column] = own[random.IntN(1+random.IntN(len(own)))]
				}
				cells = append(cells, cellOf[column])
			}
			if text += strings.Join(cells, separator) + end; row%8 == 7 {
				bulkAgrees(t, text)
			}
		}
	}
}

func TestALongFileIsTheSameFromDiskWithAnyLateLine(t *testing.T) {
	var text strings.Builder
	text.WriteString("place,year,week,deaths\n")
	for row := range 200_000 {
		fmt.Fprintf(&text, "District %d,%d,%d,%d\n", row/520, 2010+row/52%10, 1+row%52, 50+row%7)
	}
	for _, late := range []string{"", "Z\xfcrich,2010,1,4\n", "A,2010,1,4\rA,2010,2,5", "\"A\nB\",2010,1,4\n"} {
		path := filepath.Join(t.TempDir(), "deaths.csv")
		if err := os.WriteFile(path, []byte(text.String()+late), 0o600); err != nil {
			t.Fatal(err)
		}
		opened, _ := read.Options{}.Open(path)
		got, err := read.Parse(opened...)
		if err != nil || opened[0].Content != nil {
			t.Fatalf("%q: %v, with %d bytes loaded", late, err, len(opened[0].Content))
		}
		read.WithBulkFrom(math.MaxInt, func() {
			want, _ := read.Parse(read.Input{Name: path, Content: []byte(text.String() + late)})
			if fmt.Sprintf("%#v", got.Series) != fmt.Sprintf("%#v", want.Series) {
				t.Errorf("%q: the tables differ", late)
			}
		})
	}
}
