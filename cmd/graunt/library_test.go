package main

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/internal/testenv"
)

// releasesFile has 40 weekly releases, in each of which the last weeks are still short.
func releasesFile() string {
	text := "release,year,week,deaths\n"
	for release := 30; release < 70; release++ {
		day := analysis.Date(2018, 1, 7*release+12)
		for week := 1; week <= release; week++ {
			at := analysis.ISOWeeks.TimeOf(analysis.Date(2018, 1, 7*week))
			deaths := (1000 + 37*week%90) * (10 - max(0, 4-release+week)) / 10
			text += fmt.Sprintf("%s,%d,%d,%d\n", day.Format("2006-01-02"), at.Year, at.Period, deaths+release%3)
		}
	}
	return text
}

func columnsOf(text string) map[string][]string {
	columns := map[string][]string{}
	rows := testenv.Must(csv.NewReader(strings.NewReader(text)).ReadAll())
	for _, row := range rows[1:] {
		for j, name := range rows[0] {
			columns[name] = append(columns[name], row[j])
		}
	}
	return columns
}

func TestTheLibraryGivesTheRowsOfEachCommand(t *testing.T) {
	file := testenv.WriteFile(t, "causes.csv", string(demo.CauseTable()))
	releases := testenv.WriteFile(t, "releases.csv", releasesFile())
	d := mortality.Open(file).SamePopulation("cause")
	const years = " --train 2015-2019 --period 2020 --model harmonic"
	year := mortality.Excess{Train: "2015-2019", Period: "2020", Model: "harmonic"}
	byAge, rates := year, year
	byAge.By = "age,quarter"
	rates.By, rates.Standard = "cause", "esp2013"
	asked := map[string]bool{}
	for line, result := range map[string]mortality.Result{
		"read --place Coast":                                   d.Where("place", "Coast").Plain(),
		"read --by age,year --ages 65":                         d.Ages(65).Sum("age,year"),
		"excess --age 65+" + years:                             d.Where("age", "65+").Excess(year).Result,
		"excess --by age,quarter --ages 0,65" + years:          d.Ages(0, 65).Excess(byAge).Result,
		"excess --by age,quarter --fit-ages 0,65" + years:      d.FitAges(0, 65).Excess(byAge).Result,
		"excess --by age,quarter --fit-ages --ages 65" + years: d.FitAges(65).Excess(byAge).Result,
		"excess --by cause --standard esp2013" + years:         d.Excess(rates).Result,
		"excess --series --place Lakes" + years:                d.Where("place", "Lakes").Excess(year).Series(),
		"excess --coefficients" + years:                        d.Excess(year).Coefficients(),
		"excess --diagnostics" + years:                         d.Excess(year).Diagnostics(),
		"backtest --years 2019 --by place":                     d.Backtest(mortality.Backtest{Years: "2019", By: "place"}),
		"sensitivity --period 2020 --by none": d.Sensitivity(mortality.Sensitivity{Period: "2020",
			By: "none"}),
		"lifetable --by place --year 2020": d.LifeTable(mortality.LifeTable{By: "place", Year: 2020}),
		"standardise --standard who2000":   d.Standardise(mortality.Standardise{Standard: "who2000"}),
		"smr --reference Coast":            d.SMR(mortality.SMR{Reference: "Coast"}),
		"trend --by place":                 d.Trend(mortality.Trend{By: "place"}),
		"decompose --from year=2019 --to year=2020 --by age,cause": d.Decompose(mortality.Decompose{From: "year=2019",
			To: "year=2020", By: "age,cause"}),
		"inequality --groups place --standard us2000 --by none": d.Inequality(mortality.Inequality{Groups: "place",
			Standard: "us2000", By: "none"}),
		"nowcast": mortality.Open(releases).Nowcast(mortality.Nowcast{}),
	} {
		args := append(strings.Fields(line), "--format", "csv", "--same-population", "cause", file)
		if asked[args[0]] = true; args[0] == "nowcast" {
			args[len(args)-1] = releases
		}
		var command, stderr, library strings.Builder
		status := run(t.Context(), args, &command, &stderr)
		data, err := result.Rows().Data()
		if status != 0 || err != nil || data.WriteCSV(&library) != nil {
			t.Fatalf("%s: %v\n%s", line, err, &stderr)
		}
		want, got := columnsOf(command.String()), columnsOf(library.String())
		for name, values := range want {
			if !slices.Equal(got[name], values) || len(got) != len(want) {
				t.Errorf("%s: the column %s differs, or the library has others", line, name)
			}
		}
		if _, err := result.Chart().Figure(); len(want) == 0 || err != nil && !strings.Contains(err.Error(), "too many") {
			t.Errorf("%s: no rows, or no chart: %v", line, err)
		}
	}
	for _, cmd := range rootCommand().Commands() {
		if cmd.Flags().Lookup("plot") != nil && !asked[cmd.Name()] {
			t.Errorf("%s is not compared", cmd.Name())
		}
	}
}
