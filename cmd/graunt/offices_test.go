package main

import (
	"cmp"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/testenv"
)

func TestTheOfficesFilesGiveTheirTotals(t *testing.T) {
	outputs := map[string][][]string{}
	_, answers, _ := strings.Cut(string(testenv.Must(os.ReadFile(testenv.Sample(t, "offices/ANSWERS.tsv")))), "\n")
	for line := range strings.Lines(answers) {
		fields := strings.Split(line, "\t")
		file, flags, year, place, deaths, people := fields[0], fields[2], fields[3], fields[4], fields[5], fields[6]
		if outputs[file+flags] == nil {
			var stdout, stderr strings.Builder
			args := append([]string{"read", testenv.Sample(t, "offices/"+file),
				"--by", "place,year", "--format", "csv"}, strings.Fields(flags)...)
			if run(t.Context(), args, &stdout, &stderr) != 0 {
				t.Errorf("%s: %s", file, &stderr)
			}
			outputs[file+flags] = testenv.Must(csv.NewReader(strings.NewReader(stdout.String())).ReadAll())
		}
		var got []float64
		for _, row := range outputs[file+flags] {
			if row[1] == year && (place == "" || analysis.Place(row[0]).Name() == place) {
				got = append(got, testenv.Must(strconv.ParseFloat(cmp.Or(row[2], row[3]), 64)))
			}
		}
		if want := testenv.Must(strconv.ParseFloat(deaths+people, 64)); len(got) != 1 ||
			math.Abs(got[0]/want-1) > 0.003 {
			t.Errorf("%s, %s %s: %v, want %v", file, place, year, got, want)
		}
	}
	if len(outputs) < 28 {
		t.Errorf("only %d files were tried", len(outputs))
	}
}

func TestFromAnOfficesFilesToAResultInOneCommand(t *testing.T) {
	sample := func(name string) string { return testenv.Sample(t, "offices/"+name) }
	expect(t, 0, "Canada Total all ages 312,305", "excess", sample("statcan-13100768-weekly.zip"),
		"--population", sample("statcan-17100005-population.csv"),
		"--train", "2015-2019", "--period", "2020", "--by", "place")
	expect(t, 0, "84.89", "lifetable", sample("scb-deaths-age-sex-year.csv"),
		sample("scb-population-age-sex-year.csv"), "--year", "2019")
}

func TestANationAmongItsProvincesHasOneAnswer(t *testing.T) {
	out := t.TempDir()
	expect(t, 0, "supplement.html", "report", testenv.Sample(t, "offices/statcan-13100768-weekly.zip"),
		"--out", out, "--format", "html")
	for _, name := range []string{"excess", "excess-by-year", "sensitivity"} {
		rows := string(testenv.Must(os.ReadFile(filepath.Join(out, "statcan-13100768-weekly", "tables", name+".csv"))))
		if strings.Contains(rows, "\ntotal,") || !strings.Contains(rows, "\nCAN,") {
			t.Errorf("%s has a sum of places beside Canada, or lacks Canada", name)
		}
	}
}
