package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/internal/testenv"
)

// simulateDistricts returns a file of weekly deaths that are raised by 12% in 2020, and the mean number that this adds.
func simulateDistricts() (file string, trueExcess float64) {
	random := rand.NewPCG(1, 2)
	var text strings.Builder
	text.WriteString("district,sex,age,year,week,deaths,population\n")
	for i, district := range []string{"North Vale", "Eastmoor", "Southgate"} {
		for _, sex := range []string{"female", "male"} {
			for j, age := range []string{"0-64", "65-84", "85+"} {
				for _, t := range analysis.ISOWeeks.Periods(analysis.Years{First: 2012, Last: 2020}) {
					season := 0.15 * math.Cos(2*math.Pi*analysis.ISOWeeks.DecimalYear(t))
					mean := float64(15*(i+1)*(j+1)) * math.Exp(season)
					if t.Year == 2020 {
						trueExcess += 0.12 * mean
						mean *= 1.12
					}
					deaths, people := distuv.Poisson{Lambda: mean, Src: random}.Rand(),
						(i+1)*[]int{400000, 80000, 14000}[j]
					fmt.Fprintf(&text, "%s,%s,%s,%d,%d,%g,%d\n", district, sex, age, t.Year, t.Period, deaths, people)
				}
			}
		}
	}
	return text.String(), trueExcess
}

// excessByStratum returns the observed, expected and excess deaths of a CSV file, with the limits.
func excessByStratum(table string) map[string][]float64 {
	rows := map[string][]float64{}
	for _, row := range testenv.Must(csv.NewReader(strings.NewReader(table)).ReadAll())[1:] {
		stratum := strings.Join(row[:3], " ")
		for _, cell := range row[3:8] {
			rows[stratum] = append(rows[stratum], testenv.Must(strconv.ParseFloat(cell, 64)))
		}
	}
	return rows
}

func TestASupplementOnDistrictsIsNeutralAndHasTheNumbersOfExcess(t *testing.T) {
	file, trueExcess := simulateDistricts()
	path, out := testenv.WriteFile(t, "districts.csv", file), t.TempDir()
	expect(t, 0, "Graunt chose the training years (2015–2019) and the period (2020)", "report", path, "--out", out)
	reported := excessByStratum(string(testenv.Must(os.ReadFile(filepath.Join(out, "districts/tables/excess.csv")))))
	compared := 0
	for _, by := range []string{"none", "place", "sex,age", "place,sex,age"} {
		var table strings.Builder
		args := []string{"excess", path, "--train", "2015-2019", "--period", "2020", "--by", by, "--format", "csv"}
		run(t.Context(), args, &table, io.Discard)
		for stratum, want := range excessByStratum(table.String()) {
			for j := range want {
				testenv.Near(t, stratum, reported[stratum][j], want[j], 1e-9)
			}
			compared++
		}
	}
	if total := reported[string(analysis.AllPlaces)+" total total"]; compared != 28 ||
		trueExcess < total[3] || trueExcess > total[4] {
		t.Errorf("%d strata were compared; the true excess is %.0f, and the total %v", compared, trueExcess, total)
	}
	pdf := filepath.Join(out, "districts/supplement.pdf")
	text := testenv.Must(exec.CommandContext(t.Context(), testenv.Program(t, "pdftotext"), pdf, "-").Output())
	untrue := regexp.MustCompile(`(?i)the\s+paper|countr(y|ies)|covid|pandemic|Mortality\s+Database|\bHMD|STMF|Eurostat`)
	if found := untrue.Find(text); found != nil || !strings.Contains(string(text), "Eastmoor") {
		t.Errorf("the text has %q, or lacks a district", found)
	}
}

func TestEveryOfficesFileGivesASupplementOrAReason(t *testing.T) {
	_, answers, _ := strings.Cut(string(testenv.Must(os.ReadFile(testenv.Sample(t, "offices/ANSWERS.tsv")))), "\n")
	isTried, written := map[string]bool{}, 0
	for line := range strings.Lines(answers) {
		fields := strings.Split(line, "\t")
		file, flags, deaths := fields[0], fields[2], fields[5]
		if isTried[file] || deaths == "" {
			continue
		}
		isTried[file] = true
		var stderr strings.Builder
		args := append([]string{"report", testenv.Sample(t, "offices/"+file), "--out", t.TempDir()},
			strings.Fields(flags)...)
		if run(t.Context(), args, io.Discard, &stderr) == 0 {
			written++
		} else if !strings.Contains(stderr.String(), "--train") {
			t.Errorf("%s is refused without a remedy: %s", file, &stderr)
		}
	}
	if written < len(isTried)-4 {
		t.Errorf("only %d of %d files gave a supplement", written, len(isTried))
	}
}

func BenchmarkOneCountrysSupplement(b *testing.B) {
	path := filepath.Join(b.TempDir(), "XAAstmfout.csv")
	if err := os.WriteFile(path, demo.STMFOutput("XAA"), 0o600); err != nil {
		b.Fatal(err)
	}
	b.Setenv("GRAUNT_CACHE", "off")
	for b.Loop() {
		var notes strings.Builder
		if run(b.Context(), []string{"report", path, "--out", b.TempDir()}, io.Discard, &notes) != 0 {
			b.Fatal(notes.String())
		}
	}
}
