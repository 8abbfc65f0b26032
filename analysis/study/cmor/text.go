package cmor

import (
	"errors"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study/internal/weigh"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
)

// addText adds the numbers of the main text and of Table S3, and the checks of the text against the tables.
func addText(p *verify.Paper, tables map[string]*verify.Table) error {
	weeks, errWeeks := verify.Read(printedFiles, "printed/weeks.csv", "text", 2)
	text, errText := verify.Read(printedFiles, "printed/text.csv", "text", 1)
	ranges, errRanges := verify.Read(printedFiles, "printed/S3.csv", "table:S3", 1)
	if err := errors.Join(errWeeks, errText, errRanges); err != nil {
		return err
	}
	p.Tables = append(p.Tables, ranges, weeks, text)
	weeks.Compare("weeks_above_4",
		verify.Absolute(2, "weeks", "the revised data move a week near the threshold across it"))
	weeks.Compare("men women", verify.None("each is 1 if the text lists the country with a week above 4, and else 0"))
	weeks.Computed = weeksAbove()
	ranges.Compare("lowest highest", verify.None("the ranges are of the paper's own inputs"))
	ranges.Computed = rangeOf
	text.Compare("value", verify.None("each is a bound that the text states"))
	text.Computed = leastCorrelation

	k := &p.Checks
	stated := func(row string) verify.Cell { return text.At(row, "stated") }
	for _, year := range []string{"2020", "2021"} {
		var listed float64
		for _, row := range weeks.Rows {
			if strings.HasSuffix(row, year) && weeks.At(row, "weeks_above_4").Value > 0 {
				listed++
			}
		}
		k.Within(stated("results: countries with a week above 4 in "+year),
			listed, listed, "the length of the list that follows")
	}
	k.Same(stated("abstract: Mauritius had an excess (1) in both years"), tables["S4"].At("MUS", "arrow"),
		"for a decrease, which the abstract states too, Table S4")
	isMore := func(x []float64) float64 { return verify.Arrow([]float64{x[0] - x[1], x[0] - x[1]}) }
	k.Follows(stated("discussion: Slovenia's women had more excess (1) in 2021 than in 2020"),
		"it is the men who had: for the women, Table S8 against Table S7", isMore,
		tables["S8"].At("SVN female", "excess"), tables["S7"].At("SVN female", "excess"))
	k.Same(stated("Figure S2: lag of vaccination in weeks"),
		stated("methods: lag of vaccination in weeks"), "the text of the methods")
	return nil
}

// weeksAbove counts the weeks of Figures 1 and 2 with a z-score above 4, once for each set.
func weeksAbove() func(*exhibit.Set, verify.Address) float64 {
	var counted *exhibit.Set
	var counts map[string]float64
	return func(set *exhibit.Set, at verify.Address) float64 {
		if set != counted {
			counted, counts = set, map[string]float64{}
			for _, figure := range []string{"figure:1", "figure:2"} {
				for r := range weigh.Rows(set, figure).Known("z").Rows() {
					key := r.Code("place") + " " + r.Code("year") + " " + r.Code("sex")
					count := counts[key]
					if r.Number("z") > 4 {
						count++
					}
					counts[key] = count
				}
			}
		}
		sex := map[string]string{"weeks_above_4": "total", "men": "male", "women": "female"}[at.Column]
		count, ok := counts[at.Row+" "+sex]
		switch {
		case !ok:
			return math.NaN()
		case at.Column == "weeks_above_4":
			return count
		}
		return min(count, 1)
	}
}

// rangeOf takes an indicator's range over all the countries, and a weekly covariate's over those in the models.
func rangeOf(set *exhibit.Set, at verify.Address) float64 {
	traits := weigh.Rows(set, "table:S12")
	if !traits.Has(at.Row) {
		return at.In(set)
	}
	limits := stats.Quantiles(stats.Known(traits.Numbers(at.Row)), 0, 1)
	return map[string]float64{"lowest": limits[0], "highest": limits[1]}[at.Column]
}

// leastCorrelation takes, for each indicator that a statement names, its strongest correlation
// with another of them over the paper's modelled countries, and returns the least of those.
func leastCorrelation(set *exhibit.Set, at verify.Address) float64 {
	names, ok := strings.CutPrefix(at.Row, "Table 1: correlation of ")
	if !ok {
		return math.NaN()
	}
	keys := strings.Fields(names)
	traits := weigh.Rows(set, "table:S12").
		Filter(func(r tidy.Row) bool { return r.Number("completeness") >= Paper().LeastCompleteness }).
		Known(keys...)
	least := math.Inf(1)
	for _, a := range keys {
		var strongest float64
		for _, b := range keys {
			if a != b {
				strongest = max(strongest, math.Abs(stat.Correlation(traits.Numbers(a), traits.Numbers(b), nil)))
			}
		}
		least = min(least, strongest)
	}
	return least
}
