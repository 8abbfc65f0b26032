package villani

import (
	_ "embed"
	"errors"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/rank"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/verify"
)

//go:embed known.csv
var knownDifferences string

var reasons = []verify.Reason{
	{Verdict: verify.NoData, Pattern: `table:S4 GB-EAW`, Text: "it needs the population of England and Wales by age, which Eurostat lacks"},
	{Verdict: verify.Differs, Pattern: `figure:3 2 `, Text: "Italy also falls in this leaf, which makes eight countries"},
	{Verdict: verify.Differs, Pattern: `figure:3 [67] `, Text: "on the printed inputs the second split is on tourism, and not on health expenditure"},
	{
		Verdict: verify.Differs, Pattern: `table:2 new_tests `,
		Text: "new tests are printed to 0.1; within that rounding the first wave's rho runs from 0.14 to 0.27, " +
			"which holds the printed one",
	},
	{Verdict: verify.Differs, Pattern: `table:2 `, Text: "perhaps the rounding of the printed inputs; this is a guess"},
	{
		Verdict: verify.Differs, Pattern: `text methods: day`,
		Text: "perhaps where the seven days' mean is dated, which the paper does not say; this is a guess",
	},
}

func printed(*study.Data) (*verify.Paper, error) {
	p := &verify.Paper{Record: knownDifferences, Reasons: reasons, Conclusions: conclusions}
	p.Scope = "The paper's main text and its supplement are checked. " +
		"These are the conclusions of its abstract and results."
	p.Inferred = []string{
		"the interval of rho is ±1.96 bootstrap standard errors",
		"the trees have the defaults of R's rpart, and counts that the ISS hides are zero",
	}
	var failures []error
	add := func(file, reference string, keys int) *verify.Table {
		t, err := verify.Read(embedded, file+".csv", reference, keys)
		p.Tables, failures = append(p.Tables, t), append(failures, err)
		return t
	}
	smrs, rhos, ages := add("printed/1", "table:1", 1), add("printed/2", "table:2", 2), add("printed/S4", "table:S4", 1)
	scatters := []*verify.Table{add("printed/figure1", "figure:1", 1), add("printed/figure2", "figure:2", 1)}
	trees := []*verify.Table{add("printed/figure3", "figure:3", 1), add("printed/figure4", "figure:4", 1)}
	response, text := add("inputs/S3", "table:S3", 1), add("printed/text", "text", 1)
	counts, leaves := add("printed/counts", "text", 1), add("printed/leaves", "text", 1)
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	// Italy is 1 by definition, so it is no result.
	smrs.Rows, ages.Rows = without(smrs.Rows, "ITA"), without(ages.Rows, "ITA")
	smr := verify.Absolute(0.01, "", "the ISS hides counts under five, and the paper takes its differences from rounded ratios")
	smrs.Compare("first later variation overall", smr)
	ages.Compare("smr_young smr", smr)
	ages.Compare("percent_young", verify.None("it is a ratio of two printed counts"))

	const ties = "the printed inputs are rounded, which makes ties that the authors' data lack"
	for _, t := range append(scatters, rhos) {
		t.NeedsNoFiles = true
		t.Compare("rho", verify.Absolute(0.015, "", ties))
		t.Compare("p p_difference", verify.Relative(30, "a shift of 0.015 in rho moves a small p by about this"))
	}
	rhos.Compare("lower upper", verify.Absolute(0.03, "", "the authors' bootstrap had other draws"))
	for _, t := range scatters {
		t.Computed = func(set *exhibit.Set, at verify.Address) float64 {
			at.Row = "ITA" // every row has the figure's correlation
			return at.In(set)
		}
	}
	for _, t := range trees {
		t.NeedsNoFiles = true
		t.Compare("threshold rows mean", verify.None("a tree's leaves are means of printed SMRs"))
	}

	counts.Compare("value", verify.None("each is a count, a mark or a date"))
	counts.Computed = func(set *exhibit.Set, at verify.Address) float64 { return counted(set)[at.Row] }
	leaves.Compare("value", verify.None("each is a count, a mark or a date"))
	leaves.NeedsNoFiles, leaves.Computed = true, namedInLeaf

	k := &p.Checks
	k.Differences(smrs, "variation", "later", "first")
	for _, place := range smrs.Rows {
		k.Between(smrs.At(place, "overall"), smrs.At(place, "first"), smrs.At(place, "later"), "the SMRs of the two waves")
		k.Same(ages.At(place, "smr"), smrs.At(place, "overall"), "Table 1")
	}
	k.Intervals(rhos, "rho", "lower", "upper")
	checkTests(k, response)
	highest := slices.MaxFunc(smrs.Rows, func(a, b string) int { return int(100 * (smrs.At(a, "first").Value - smrs.At(b, "first").Value)) })
	k.Same(text.At(text.Rows[0], "value"), smrs.At(highest, "first"), "Table 1")
	k.Same(text.At(text.Rows[1], "value"), text.At(text.Rows[2], "value"), "the text of the results")
	k.Same(text.At(text.Rows[3], "value"), trees[1].At("3", "threshold"), "the same split's other branch")
	return p, checkPValues(k, rhos, scatters)
}

func without(rows []string, row string) []string {
	return slices.DeleteFunc(rows, func(r string) bool { return r == row })
}

// checkTests allows a factor of two, since countries report tests on only some days.
func checkTests(k *verify.Checks, response *verify.Table) {
	days := Paper().End.Sub(Paper().FirstWaveEnd).Hours() / 24
	for _, place := range response.Rows {
		total := days * response.At(place, "new_tests_later").Value
		k.Within(response.At(place, "total_tests_later"), total/2, total*2,
			"what a rule of thumb allows, which is half to twice the printed daily mean over the wave's days")
	}
}

// checkPValues holds each p value to its printed rho. It allows 0.015 in rho, since the paper does not print each n.
func checkPValues(k *verify.Checks, rhos *verify.Table, scatters []*verify.Table) error {
	s := New(study.NoFiles(), Paper())
	all, err := s.Correlations()
	if err != nil {
		return err
	}
	pOf := func(n int) func([]float64) float64 {
		return func(rho []float64) float64 {
			df := float64(n - 2)
			return 2 * distuv.StudentsT{Sigma: 1, Nu: df}.Survival(math.Abs(rho[0])*math.Sqrt(df/(1-rho[0]*rho[0])))
		}
	}
	loosely := func(c verify.Cell) verify.Cell {
		c.Low, c.High = c.Value-0.015, c.Value+0.015
		return c
	}
	for _, row := range rhos.Rows {
		key, wave, _ := strings.Cut(row, " ")
		k.Follows(rhos.At(row, "p"), "the printed rho", pOf(all.Of[Wave(wave)][key].N), loosely(rhos.At(row, "rho")))
		k.Follows(rhos.At(row, "p_difference"), "Fisher's test of the printed rhos", func(rho []float64) float64 {
			return rank.FisherZ(rank.Correlation{Rho: rho[0], N: all.Of[First][key].N}, rank.Correlation{Rho: rho[1], N: all.Of[Later][key].N})
		}, loosely(rhos.At(key+" first", "rho")), loosely(rhos.At(key+" later", "rho")))
	}
	for i, n := range []int{len(all.ratios.Places), len(all.traits.young)} {
		k.Follows(scatters[i].At("all", "p"), "the printed rho", pOf(n), loosely(scatters[i].At("all", "rho")))
	}
	return nil
}
