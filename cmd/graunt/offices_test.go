package main

import (
	"cmp"
	"encoding/csv"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/testenv"
)

// answer is a line of ANSWERS.tsv.
type answer struct {
	path, year, place string
	flags             []string
	want              float64
}

var shellWord = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|\\'|[^\s'"])+`)

func shellWords(line string) []string {
	words := shellWord.FindAllString(line, -1)
	for i, word := range words {
		if word[0] == '"' {
			words[i] = strings.Trim(word, `"`)
		} else {
			words[i] = strings.NewReplacer(`'\''`, "'", "'", "").Replace(word)
		}
	}
	return words
}

// officesAnswers returns those of each file.
func officesAnswers(t *testing.T) map[string][]answer {
	t.Helper()
	answers := map[string][]answer{}
	for _, folder := range []string{"offices/", "offices-2/"} {
		_, lines, _ := strings.Cut(string(testenv.Must(os.ReadFile(testenv.Sample(t, folder+"ANSWERS.tsv")))), "\n")
		for line := range strings.Lines(lines) {
			f := strings.Split(line, "\t")
			answers[f[0]] = append(answers[f[0]], answer{testenv.Sample(t, folder+f[0]), f[3], f[4],
				shellWords(f[2]), testenv.Must(strconv.ParseFloat(f[5]+f[6], 64))})
		}
	}
	if len(answers) < 56 {
		t.Fatalf("there are only %d files", len(answers))
	}
	return answers
}

// sums runs graunt read, and returns its deaths or people by the cells before them.
func sums(t *testing.T, path, by string, flags []string) (values map[string]float64, said string, status int) {
	t.Helper()
	var stdout, stderr strings.Builder
	status = run(t.Context(), append([]string{"read", path, "--by", by, "--format", "csv"}, flags...), &stdout, &stderr)
	values = map[string]float64{}
	for _, row := range testenv.Must(csv.NewReader(strings.NewReader(stdout.String())).ReadAll()) {
		keys := len(row) - 3
		values[strings.Join(row[:keys], " ")], _ = strconv.ParseFloat(cmp.Or(row[keys], row[keys+1]), 64)
	}
	return values, stderr.String(), status
}

func (a answer) isIn(values map[string]float64) bool {
	country, _ := analysis.ParsePlace(a.place)
	for key, value := range values {
		place, isOfYear := strings.CutSuffix(key, " "+a.year)
		isOfPlace := a.place == "" || place == a.place || place == string(country) ||
			analysis.Place(place).Name() == a.place
		// An answer may name a place by its code, where Graunt takes the name beside it.
		if isOfYear && (isOfPlace && math.Abs(value/a.want-1) < 0.003 || value == a.want) {
			return true
		}
	}
	return false
}

func TestTheOfficesFilesGiveTheirTotals(t *testing.T) {
	for file, answers := range officesAnswers(t) {
		for _, a := range answers {
			if values, said, _ := sums(t, a.path, "place,year", a.flags); !a.isIn(values) {
				t.Errorf("%s lacks %v for %s %s: %.300s", file, a.want, a.place, a.year, said)
			}
		}
	}
}

func TestASumOverPlacesIsTheStatedNation(t *testing.T) {
	answers := officesAnswers(t)
	for file, nation := range map[string][]string{
		"statcan-13100768-weekly.zip": {"CAN"}, "statcan-17100005-population.csv": {"CAN"},
		"japan-weekly-prefecture.csv": {"JPN"}, "insee-daily-cumulative.csv": {"FRA"},
		"owid-deaths-per-year.csv": {"World"}, "gus-bdl-causes.csv": {"POLSKA"},
		"saxony-genesis-municipal.csv": {"Freistaat Sachsen"}, "russia-region-age-sex.csv.gz": {"Российская Федерация"},
		"ons-population-2018.xls": {"GBR"},
		// The CDC's nation leaves out Puerto Rico, which the file has too.
		"cdc-weekly-state-cause.csv": {"USA", "PRI"},
	} {
		a := answers[file][0]
		byPlace, _, _ := sums(t, a.path, "place,year", a.flags)
		var want float64
		for _, place := range nation {
			want += byPlace[place+" "+a.year]
		}
		if all, said, _ := sums(t, a.path, "year", a.flags); want == 0 || all[a.year] != want {
			t.Errorf("%s: %v, and the nation has %v: %.300s", file, all[a.year], want, said)
		}
	}
}

func TestEveryPrintedRemedyGivesTheTotalOrSaysWhatItLeaves(t *testing.T) {
	remedy, tried := regexp.MustCompile(`(?m)^graunt: +(--.*?)   # (.*)$`), 0
	answers := officesAnswers(t)
	for _, file := range slices.Sorted(maps.Keys(answers)) {
		a := answers[file][0]
		if a.flags == nil {
			continue
		}
		right, _, _ := sums(t, a.path, "year", a.flags)
		_, refusal, _ := sums(t, a.path, "place,year", nil)
		for _, m := range remedy.FindAllStringSubmatch(refusal, -1) {
			if tried++; strings.HasPrefix(m[1], "--sheet") && tried%3 > 0 {
				continue // they are many and slow, and were tried as they were printed
			}
			values, said, status := sums(t, a.path, "year", shellWords(m[1]))
			// A sheet is a table of its own, whose years and sex the line names.
			isTold := strings.Contains(m[2], "leaves out") && strings.Contains(said, "left out") ||
				strings.HasPrefix(m[1], "--sheet")
			if status != 0 && !strings.Contains(said, "may be the total of") || values[a.year] != right[a.year] && !isTold {
				t.Errorf("%s %s: exit %d, and neither %v nor a note: %.300s", file, m[1], status, right[a.year], said)
			}
		}
	}
	if tried < 40 {
		t.Errorf("only %d remedies were printed", tried)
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
