package read

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
)

func FuzzQuickRows(f *testing.F) {
	for _, text := range []string{
		"place,sex,age,year,week,deaths,population\nNOR,f,0-14,2020,1,3,100\nNOR,f,0-14,2020,2,4.5,1.200\nNOR,m,0-14,2020,53,4,100.25\nNOR,f,0-14,2020,3,4,100\n" +
			"#NOR,f,0-14,2020,4,4,100\nNOR,m,0-14,2020,3,,100\nNOR,unknown,0-14,2020,3,1,100\nNOR,m,0-14,2020,99,7,1\nNOR,m,0-14,2019,53,7,1\n",
		"\"\",\"deaths\",\"date\",\"place\"\r\n\"1\",3,2020-01-04,\"A\"\r\n\"2\",4,2020-01-11,\"B, b\"\r\n\"3\",5,2020-01-04,\"C\"\r\n\"4\",6,2020-01-11,\"A\"\r\n\"5\",7,2020-01-11,\"C\"\r\n",
		"note;year;month;deaths;age\nx;2020;1;1;0\n# y;2020;2;1;0\nx;2020;3;1,5;0\nSource: z;2020;4;1;0\nx;2020;13;1;0\n",
		"year\tdeaths\n2019\t1\n2020\t12345678901234567890\n2021\t3\nTotal\t4\n20220\t3\n",
	} {
		f.Add(text)
	}
	f.Fuzz(quickAgrees)
}

// The quick reader must give what the general one gives, and stop at the same fault.
func quickAgrees(t *testing.T, text string) {
	t.Helper()
	s, err := open(Input{Content: []byte(text)}, layout{matches: isPlain})
	if err != nil {
		return
	}
	outcome := func(readAll func(*plainReader, *scanner, *analysis.Builder)) string {
		r, err := newPlainReader(s)
		if err != nil {
			return err.Error()
		}
		sc, builder := newScanner(s), analysis.NewBuilder(r.clock.calendar)
		readAll(r, sc, builder)
		table, err := builder.Table()
		if table != nil {
			return fmt.Sprintf("%#v %v %v", table.Series, sc.err, r.notes)
		}
		return fmt.Sprint(err, sc.err)
	}
	want := outcome(func(r *plainReader, sc *scanner, builder *analysis.Builder) {
		for sc.scan() {
			r.readRow(sc, builder.Add)
		}
	})
	if got := outcome((*plainReader).readAll); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// Random bytes seldom repeat a label, so these rows are drawn from a few spellings, the usual ones first.
func TestQuickRowsOfMixedSpellings(t *testing.T) {
	spellings := map[string][]string{
		"place": {"NOR", "SWE", `"NOR"`, " Norway ", "Total", "#NOR", `"A, b"`, "NORTH"}, "sex": {"f", "m", "female", "unknown", "total", ""},
		"age": {"0-14", "15+", "total", `"15+"`, "unknown"}, "note": {"x", `"y"`, "", " ", "# z", "Source: z", "Total", `"a""b"`},
		"deaths": {"1", "20", "3.5", "", "NA", "1.200", "0.125", " 4", "007", "5."}, "population": {"100", "2000.25", "", "1e3"},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		columns := slices.Concat([]string{"place", "sex", "age", "note", "population", "deaths"}[random.IntN(5):],
			[][]string{{"year"}, {"year", "week"}, {"year", "month"}, {"date"}}[random.IntN(4)])
		random.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
		separator, end := []string{",", ";", "\t"}[random.IntN(3)], []string{"\n", "\r\n"}[random.IntN(2)]
		text := strings.Join(columns, separator) + end
		for row := range 30 {
			times := map[string]string{"year": fmt.Sprint(1990 + row), "week": fmt.Sprint(1 + random.IntN(52)), "month": fmt.Sprint(1 + random.IntN(12)), "date": fmt.Sprintf("2020-01-%02d", 1+random.IntN(31))}
			var cells []string
			for _, column := range columns {
				cell := times[column]
				if own := spellings[column]; own != nil {
					cell = own[random.IntN(1+random.IntN(len(own)))]
				}
				cells = append(cells, cell)
			}
			text += strings.Join(cells, separator) + end
			if row%3 == 0 {
				quickAgrees(t, text)
			}
		}
	}
}
