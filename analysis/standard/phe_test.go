package standard_test

import (
	"cmp"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/internal/testenv"
)

// The workbook is the test data of the UK Health Security Agency's PHEindicatormethods.
func TestAgainstPHE(t *testing.T) {
	book := testenv.Must(excelize.OpenFile(testenv.Sample(t, "answers/phe-standardised-rates.xlsx")))
	sheet := func(name string) [][]string {
		return testenv.Must(book.GetRows(name, excelize.Options{RawCellValue: true}))[1:]
	}
	// The workbook leaves some zeros blank.
	number := func(s string) float64 { return testenv.Must(strconv.ParseFloat(cmp.Or(s, "0"), 64)) }
	count := func(row []string) analysis.Count {
		return analysis.Count{Age: testenv.Must(analysis.ParseAge(strings.Replace(row[0], "55-69", "55-59", 1))), Deaths: number(row[1]), Exposure: number(row[2])}
	}
	areas, standards := map[string]analysis.Counts{}, map[string]standard.Population{}
	for _, row := range sheet("testdata_multiarea") {
		areas[row[0]], standards[row[0]] = append(areas[row[0]], count(row[1:])), standard.ESP2013()
	}
	var old standard.Population
	for _, row := range sheet("testdata_1976") {
		old.Ages, old.Weights = append(old.Ages, count(row).Age), append(old.Weights, number(row[3]))
		areas["testdata_1976"], standards["testdata_1976"] = append(areas["testdata_1976"], count(row)), old
	}
	var reference analysis.Counts
	for _, row := range sheet("refdata") {
		reference = append(reference, count(row))
	}
	for i, row := range sheet("testdata_err2") {
		row = append(row, "", "")
		areas[row[0]] = append(areas[row[0]], count([]string{reference[i%len(reference)].Age.String(), row[1], row[2]}))
	}
	checked := 0
	check := func(what string, got analysis.Estimate, want []string) {
		for i, x := range []float64{got.Value, got.Lower, got.Upper} {
			testenv.Near(t, what, x/number(want[i]), 1, 1e-9)
		}
		checked++
	}
	for _, row := range sheet("testresults_DSR") {
		if per, ok := strings.CutPrefix(row[8], "dsr per "); ok && !strings.Contains(row[9], "non-independent") {
			rate := testenv.Must(standard.Direct(areas[row[0]], standards[row[0]], standard.Dobson))
			check(row[0]+" "+row[8], rate.Times(number(per)/standard.Per), row[3:6])
		}
	}
	for _, row := range sheet("testresults_ISR") {
		var observed float64
		for _, c := range areas[row[0]] {
			observed += c.Deaths
		}
		var deaths, people float64
		for _, c := range reference {
			deaths, people = deaths+c.Deaths, people+c.Exposure
		}
		words := strings.Fields(row[9])
		scale := number(words[len(words)-1])
		if strings.Contains(row[9], "rate per") {
			scale *= deaths / people
		}
		check(row[0]+" "+row[9], standard.NewSMR(observed, testenv.Must(standard.Expected(areas[row[0]], reference)), standard.Byar).Times(scale), row[4:7])
	}
	testenv.Near(t, "rows checked", float64(checked), 6+16, 0)
}
