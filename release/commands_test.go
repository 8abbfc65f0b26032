package release_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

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
verify villani
excess stmf.csv --train 2015-2019 --period 2020 --model drift
excess weekly.csv --train 2015-2019 --period 2020-2021 --by place,year --model drift
excess annual.csv --train 2010-2019 --period 2020-2021 --by place,sex
excess annual.csv --train 2015-2019 --period 2021 --standard who2000
excess weekly.csv --train 2015-2019 --period 2021 --by place --standard esp2013
excess stmf.csv --train 2015-03..2020-02 --period 2020-03..2020-12 --by quarter
excess stmf.csv --train 2015-2019 --period 2020-W10..2020-W22 --by none --cumulative --exclude 2018-W01..2018-W12
excess weekly.csv --train 2015-2019 --period 2020-03-01..2020-05-31 --place XAB --sex female --age 65+ --by none
excess daily.csv --train 2015-2018 --period 2019-07-01..2019-08-31 --weekdays --by month
excess causes.csv --train 2015-2019 --period 2020 --by cause
excess causes.csv --train 2015-2019 --period 2020 --by none
excess causes.csv --population people.csv --same-population cause --train 2015-2019 --period 2020 --by place,cause
backtest stmf.csv --years 2018-2019 --model drift --ahead 2 --weeks 10-22
read stmf.csv
read causes.csv --by cause,year
read causes.csv --by place,sex,quarter
read causes.csv --where cause=cancer --by place,age
read weekly-deaths.csv --population people.csv --by place,year
read office.csv --by year
sensitivity stmf.csv --period 2020
sensitivity weekly.csv --place XAA --period 2021 --train-until 2019
nowcast releases.csv
lifetable annual.csv --by none --year 2019
lifetable causes.csv --population people.csv --same-population cause --by place --year 2019
standardise causes.csv --population people.csv --same-population cause --standard esp2013 --by place,cause
smr causes.csv --population people.csv --same-population cause --reference XAA --by place,cause
audit manuscript.csv`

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

// byCause divides the deaths of two places between two causes, of which one takes more of the old.
func byCause(table *analysis.Table) string {
	var text strings.Builder
	text.WriteString("place,cause,sex,age,year,week,deaths\n")
	selection := analysis.Selection{Places: demo.Places()[:2], Years: analysis.Years{First: 2015, Last: 2020}}
	for _, s := range table.Select(selection).Regroup(analysis.OpenScale(0, 45, 65, 75, 85)).Series {
		for _, p := range s.Points {
			cancer := math.Round(p.Deaths * (0.4 - float64(s.Age.From)/400))
			const row = "%s,%s,%s,%s,%d,%d,%.0f\n"
			fmt.Fprintf(&text, row, s.Place, "cancer", s.Sex, s.Age, p.Year, p.Period, cancer)
			fmt.Fprintf(&text, row, s.Place, "the rest", s.Sex, s.Age, p.Year, p.Period, p.Deaths-cancer)
		}
	}
	return text.String()
}

// releases has a release each Friday, in which the newest weeks are not yet complete.
func releases(table *analysis.Table) string {
	var text strings.Builder
	text.WriteString("release,year,week,deaths\n")
	total := testenv.Must(table.Total("XAA", analysis.BothSexes, analysis.AllAges))
	weeks := total.In(analysis.Year(2019)).Points
	for newest := 30; newest < len(weeks); newest++ {
		day := analysis.ISOWeeks.Dates(weeks[newest].Time).Last.AddDate(0, 0, 5).Format(time.DateOnly)
		for i, p := range weeks[:newest+1] {
			lacking := math.Pow(0.5+0.05*math.Sin(float64(i*i)), float64(newest-i+1))
			fmt.Fprintf(&text, "%s,%d,%d,%.0f\n", day, p.Year, p.Period, p.Deaths*(1-lacking))
		}
	}
	return text.String()
}

const manuscript = `Region,Observed,Expected,Excess,P-score (%)
North,1200,1000,200,20.0
South,880,800,80,10.0
Total,2080,1800,280,15.6
`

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
		"causes.csv":        byCause(weekly),
		"releases.csv":      releases(weekly),
		"daily.csv":         string(demo.HeatWave()),
		"office.csv":        string(demo.OfficeTable()),
		"manuscript.csv":    manuscript,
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
