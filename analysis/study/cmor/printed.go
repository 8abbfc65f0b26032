package cmor

import (
	"embed"
	"errors"
	"math"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/verify"
)

//go:embed printed/*.csv inputs/S12.csv
var printedFiles embed.FS

//go:embed known.csv
var knownDifferences string

func printed(data *study.Data) (*verify.Paper, error) {
	p, tables := &verify.Paper{Record: knownDifferences, Reasons: reasons}, map[string]*verify.Table{}
	p.Scope = "The paper's main text and its supplement are checked. " +
		"These are the conclusions of its abstract and results."
	p.Inferred = []string{
		"Estonia's age groups; England and Wales's population in 2021; epidemiological weeks for Denmark and the USA " +
			"only, of the four that the paper lists; the z-score on the scale of the ⅔ power",
	}
	p.Conclusions = func(set *exhibit.Set) ([]verify.Conclusion, error) {
		return New(data, Default(data)).conclusions(set, tables)
	}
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
	err := addText(p, tables)
	p.Checks.Repeats(rates, "observed", "expected")
	return p, err
}

const denominators = "the countries supplied their own populations, and the public ones differ from them by about this"

func pointOfExpected(expected func(verify.Cell) verify.Cell) verify.Tolerance {
	return verify.Tolerance{Rule: "1% of the expected rate", Ground: "it is one point of the P-score", Of: func(c verify.Cell) float64 { return expected(c).Value / 100 }}
}

func compareRates(t *verify.Table, checks *verify.Checks) {
	t.Compare("observed expected expected_lower expected_upper", verify.Relative(2, denominators))
	t.Compare("excess excess_lower excess_upper", pointOfExpected(func(c verify.Cell) verify.Cell { return t.At(c.Row, "expected") }))
	t.Compare("p_score", verify.Absolute(1, "point", "late registrations and the populations' trend move observed against expected by about this"))
	t.Compare("arrow", verify.None("an arrow is 1 for up, −1 for down and 0 for none"))
	t.Computed = func(set *exhibit.Set, at verify.Address) float64 {
		of := func(column string) float64 {
			return verify.Address{Exhibit: at.Exhibit, Row: at.Row, Column: column}.In(set)
		}
		if opposite, ok := map[string]string{"excess_lower": "expected_upper", "excess_upper": "expected_lower"}[at.Column]; ok {
			return of("observed") - of(opposite)
		}
		if at.Column == "arrow" && !math.IsNaN(of("observed")) {
			return verify.Arrow([]float64{of("observed") - of("expected_upper"), of("observed") - of("expected_lower")})
		}
		return at.In(set)
	}
	checks.Intervals(t, "expected", "expected_lower", "expected_upper")
	checks.Intervals(t, "excess", "excess_lower", "excess_upper")
	checks.Differences(t, "excess", "observed", "expected")
	checks.Differences(t, "excess_lower", "observed", "expected_upper")
	checks.Differences(t, "excess_upper", "observed", "expected_lower")
	checks.PScores(t, "p_score", "observed", "expected")
	const arrows = "with 1 for an arrow up, −1 for one down and 0 for none, the printed interval"
	checks.EachRow(t, "arrow", arrows, verify.Arrow, "excess_lower", "excess_upper")
}

// compareSexes is for Table S9, whose rows are a place and a year.
func compareSexes(t *verify.Table, years map[string]*verify.Table, checks *verify.Checks) {
	source := func(c verify.Cell, column string) verify.Cell {
		place, year, _ := strings.Cut(c.Row, " ")
		return years[year].At(place+" "+c.Column, column)
	}
	t.Compare("male female", pointOfExpected(func(c verify.Cell) verify.Cell { return source(c, "expected") }))
	t.Compare("ratio", verify.Relative(10, "it divides two excesses, each of which may be off by a point of the P-score"))
	checks.EachRow(t, "ratio", "the printed male over the printed female", verify.Quotient, "male", "female")
	for _, row := range t.Rows {
		for _, sex := range []string{"male", "female"} {
			checks.Follows(t.At(row, sex), "the table by sex", func(x []float64) float64 { return x[0] }, source(t.At(row, sex), "excess"))
		}
	}
}
