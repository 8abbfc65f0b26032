package release_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/internal/testenv"
)

// commandLines are those that a new release records. Each earlier one has its own, in its commands.txtar.
const commandLines = `excess stmf.csv --train 2015-2019 --period 2020
excess stmf.csv --train 2015-2019 --period 2020-2021 --by place --model all
excess weekly.csv --train 2015-2019 --period 2020
excess weekly.csv --train 2015-2019 --period 2020 --by none
excess weekly.csv --train 2016-2019 --period 2021 --by place,sex --interval student
excess weekly.csv --train 2015-2019 --period 2020 --by age --interval long-run --model spline
excess weekly.csv --train 2015-2019 --period 2020 --by sex --interval delta --model trend
excess weekly.csv --train 2015-2019 --period 2020 --by place --interval overdispersed --model mean
excess weekly.csv --train 2015-2019 --period 2020 --by place --interval poisson --model serfling
excess weekly-deaths.csv --train 2015-2019 --period 2020 --by place
excess weekly-deaths.csv --population people.csv --train 2015-2019 --period 2020 --by place
excess stmf.csv --train 2016-2019 --period 2020 --by none --series --calendar mmwr
excess stmf.csv --train 2015-2019 --period 2020 --coefficients
excess stmf.csv --train 2015-2019 --period 2020 --diagnostics
backtest stmf.csv --years 2017-2019
backtest weekly.csv --years 2019 --window 4 --model harmonic --interval calibrated --by place,age
lifetable annual.csv
lifetable annual.csv --year 2019 --infant coale-demeny
lifetable stmf.csv --year 2018
lifetable annual-deaths.csv --population people.csv --year 2019
standardise annual.csv --standard esp2013
standardise annual.csv --standard who2000 --interval fay-feuer
standardize weekly.csv --standard esp2013 --interval dobson
smr annual.csv --reference Aldermark
smr annual-deaths.csv --population people.csv --reference XAB --interval byar
verify villani`

// plainTable writes the given measures, deaths or population, of three of the demonstration's places.
func plainTable(table *analysis.Table, measures ...string) string {
	var text strings.Builder
	text.WriteString("place,sex,age,year,")
	if table.Calendar.IsWeekly() {
		text.WriteString("week,")
	}
	text.WriteString(strings.Join(measures, ",") + "\n")
	selection := analysis.Selection{Places: demo.Places()[:3], Years: analysis.Years{First: 2010, Last: 2021}}
	for _, s := range table.Select(selection).Series {
		for _, p := range s.Points {
			fmt.Fprintf(&text, "%s,%s,%s,%d", s.Place, s.Sex, s.Age, p.Year)
			if table.Calendar.IsWeekly() {
				fmt.Fprintf(&text, ",%d", p.Period)
			}
			for _, measure := range measures {
				text.WriteString(",")
				if x := map[string]float64{"deaths": p.Deaths, "population": p.Population}[measure]; !math.IsNaN(x) {
					fmt.Fprintf(&text, "%.2f", x)
				}
			}
			text.WriteString("\n")
		}
	}
	return text.String()
}

func demonstrationFiles(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	weekly, annual := demo.Weekly(), demo.Annual()
	for name, content := range map[string]string{
		"stmf.csv":          string(demo.STMFOutput("XAA")),
		"weekly.csv":        plainTable(weekly, "deaths", "population"),
		"weekly-deaths.csv": plainTable(weekly, "deaths"),
		"annual.csv":        plainTable(annual, "deaths", "population"),
		"annual-deaths.csv": plainTable(annual, "deaths"),
		"people.csv":        plainTable(annual, "population"),
	} {
		writeFile(t, filepath.Join(dir, name), content)
	}
	return dir
}

func TestCommandLinesGiveTheReleasedColumnsAndValues(t *testing.T) {
	inputs := demonstrationFiles(t)
	output := func(t *testing.T, line string) string {
		t.Helper()
		return graunt(t, inputs, append(strings.Fields(line), "--format", "csv")...)
	}
	record := func(t *testing.T, dir string) {
		t.Helper()
		var archive txtar.Archive
		for line := range strings.SplitSeq(commandLines, "\n") {
			archive.Files = append(archive.Files, txtar.File{Name: line, Data: sampleText(output(t, line))})
		}
		writeFile(t, filepath.Join(dir, "commands.txtar"), string(txtar.Format(&archive)))
	}
	check := func(t *testing.T, dir string) {
		t.Helper()
		for _, file := range testenv.Must(txtar.ParseFile(filepath.Join(dir, "commands.txtar"))).Files {
			for _, difference := range differences(string(file.Data), output(t, file.Name)) {
				t.Errorf("graunt %s: %s", file.Name, difference)
			}
		}
	}
	eachRelease(t, record, check)
}
