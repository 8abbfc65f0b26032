package cmor

import (
	"embed"
	"errors"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/verify"
)

//go:embed printed/*.csv inputs/S12.csv
var printedFiles embed.FS

//go:embed known.csv
var knownDifferences string

var reasons = []verify.Reason{
	{Verdict: verify.NoData, Pattern: `table:S\d+ (BRA|CYP|GEO|KAZ|MUS|PER|UKR) `, Text: "seven of the paper's countries have no public weekly deaths by age"},
	{Verdict: verify.NoData, Pattern: `table:S1[01] `, Text: "the public age groups of this country do not divide at this age"},
	{Verdict: verify.Differs, Pattern: `table:[12] `, Text: "the model is fitted without the countries that have no public weekly deaths by age"},
	{Verdict: verify.Differs, Pattern: `table:S1[01] (ESP|GRC) 0-64`, Text: "the printed rates match a division by the population under 15"},
	{Verdict: verify.Differs, Pattern: `table:S10 BEL 0-64`, Text: "the printed rates match the ages 45–64"},
	{Verdict: verify.Differs, Pattern: `table:S11 POL 0-69`, Text: "the printed numbers match the computed ones in another order of columns"},
	{Verdict: verify.Differs, Pattern: `\S+ ITA `, Text: "the paper's source for Italy is not public"},
	{Verdict: verify.Differs, Pattern: `table:S[4-9] (AUS|ISR) `, Text: "cause not found; perhaps that the paper's age groups are finer than the public data allow"},
}

func printed(*study.Data) (*verify.Paper, error) {
	p, tables := &verify.Paper{Record: knownDifferences, Reasons: reasons}, map[string]*verify.Table{}
	var failures []error
	add := func(folder string, keys int, ids ...string) {
		for _, id := range ids {
			t, err := verify.Read(printedFiles, folder+"/"+id+".csv", "table:"+id, keys)
			p.Tables, tables[id], failures = append(p.Tables, t), t, append(failures, err)
		}
	}
	add("printed", 2, "1", "2")
	add("printed", 1, "S4", "S5", "S6")
	add("printed", 2, "S7", "S8", "S9", "S10", "S11")
	add("inputs", 1, "S12")
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	models := verify.None("the models rest on other countries, so no nearness would mean agreement")
	tables["1"].Compare("estimate p r_squared", models)
	tables["2"].Compare("estimate lower upper p", models)
	p.Checks.Intervals(tables["2"], "estimate", "lower", "upper")

	var rates []*verify.Table
	for _, id := range []string{"S4", "S5", "S6", "S7", "S8", "S10", "S11"} {
		rates = append(rates, tables[id])
		compareRates(tables[id], &p.Checks)
	}
	p.Checks.Repeats(rates, "observed", "expected")
	compareSexes(tables["S9"], map[string]*verify.Table{"2020": tables["S7"], "2021": tables["S8"]}, &p.Checks)
	for _, place := range tables["S4"].Rows {
		for _, column := range []string{"observed", "expected"} {
			for total, bySex := range map[string]string{"S4": "S7", "S5": "S8"} {
				p.Checks.Between(tables[total].At(place, column), tables[bySex].At(place+" female", column), tables[bySex].At(place+" male", column), "the rates of the sexes in Table "+bySex)
			}
			p.Checks.Follows(tables["S6"].At(place, column), "the mean of Tables S4 and S5", func(x []float64) float64 { return (x[0] + x[1]) / 2 }, tables["S4"].At(place, column), tables["S5"].At(place, column))
		}
		for _, in := range indicators {
			c := tables["S12"].At(place, in.key)
			c.Low, c.High = c.Low-0.005, c.High+0.005 // the ranges are rounded too
			p.Checks.Within(c, in.low, in.high, "the range that Table S3 states")
		}
	}
	return p, nil
}

const denominators = "the countries supplied their own populations, and the public ones differ from them by about this"

func pointOfExpected(expected func(verify.Cell) verify.Cell) verify.Tolerance {
	return verify.Tolerance{Rule: "1% of the expected rate", Ground: "it is one point of the P-score", Of: func(c verify.Cell) float64 { return expected(c).Value / 100 }}
}

func compareRates(t *verify.Table, checks *verify.Checks) {
	t.Compare("observed expected expected_lower expected_upper", verify.Relative(2, denominators))
	t.Compare("excess excess_lower excess_upper", pointOfExpected(func(c verify.Cell) verify.Cell { return t.At(c.Row, "expected") }))
	t.Compare("p_score", verify.Absolute(1, "point", "late registrations and the populations' trend move observed against expected by about this"))
	t.Computed = func(set *exhibit.Set, at verify.Address) float64 {
		of := func(column string) float64 {
			return verify.Address{Exhibit: at.Exhibit, Row: at.Row, Column: column}.In(set)
		}
		if opposite, ok := map[string]string{"excess_lower": "expected_upper", "excess_upper": "expected_lower"}[at.Column]; ok {
			return of("observed") - of(opposite)
		}
		return at.In(set)
	}
	checks.Intervals(t, "expected", "expected_lower", "expected_upper")
	checks.Intervals(t, "excess", "excess_lower", "excess_upper")
	checks.Differences(t, "excess", "observed", "expected")
	checks.Differences(t, "excess_lower", "observed", "expected_upper")
	checks.Differences(t, "excess_upper", "observed", "expected_lower")
	checks.PScores(t, "p_score", "observed", "expected")
	checks.EachRow(t, "arrow", "with 1 for an arrow up, −1 for one down and 0 for none, the printed interval", func(limits []float64) float64 {
		switch {
		case limits[0] > 0:
			return 1
		case limits[1] < 0:
			return -1
		}
		return 0
	}, "excess_lower", "excess_upper")
}

// compareSexes is for Table S9, whose rows are a place and a year.
func compareSexes(t *verify.Table, years map[string]*verify.Table, checks *verify.Checks) {
	source := func(c verify.Cell, column string) verify.Cell {
		place, year, _ := strings.Cut(c.Row, " ")
		return years[year].At(place+" "+c.Column, column)
	}
	t.Compare("male female", pointOfExpected(func(c verify.Cell) verify.Cell { return source(c, "expected") }))
	t.Compare("ratio", verify.Relative(10, "it divides two excesses, each of which may be off by a point of the P-score"))
	checks.EachRow(t, "ratio", "the printed male over the printed female", func(x []float64) float64 { return x[0] / x[1] }, "male", "female")
	for _, row := range t.Rows {
		for _, sex := range []string{"male", "female"} {
			checks.Follows(t.At(row, sex), "the table by sex", func(x []float64) float64 { return x[0] }, source(t.At(row, sex), "excess"))
		}
	}
}
