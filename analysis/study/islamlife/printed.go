package islamlife

import (
	"embed"
	"errors"
	"math"
	"slices"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/verify"
)

// What cannot be read in the published text is left out: in Table S4, Denmark and the last nine upper limits.
//
//go:embed printed/*.csv
var printedFiles embed.FS

//go:embed known.csv
var knownDifferences string

// knownOfLaterVintage adds to them for a data folder that lacks the files of 2021.
//
//go:embed known-later.csv
var knownOfLaterVintage string

func differs(pattern, text string) verify.Reason {
	return verify.Reason{Verdict: verify.Differs, Pattern: pattern, Text: text}
}

var reasons = []verify.Reason{
	differs(`\S+ USA `,
		"the vintage: the HMD has since lowered life expectancy in 2018, by 0.18 years for women and 0.12 for men"),
	differs(`\S+ CHL `,
		"the paper's population is about 6% above the HMD's: its years of life lost imply 18.95 million "+
			"people, against 17.86"),
	differs(`\S+ ISL `,
		"the fit is unstable, and the paper's remedy unknown. Graunt's forecast is the doubtful one: for women it "+
			"is below every year since 2016, while the paper's is near its authors' later one"),
	differs(`\S+ ISR `,
		"probably that Israel's pinned HMD files end in 2016, so its population is projected and its forecast longer"),
	differs(`text Figure S2`,
		"the bound does not hold on the pinned weekly deaths; perhaps it did on the paper's, which were provisional"),
}

var reasonsOfLaterVintage = []verify.Reason{
	differs(`\S+ (CAN|CZE|PRT|EST) `,
		"the vintage: the data folder lacks the files of 2021, which `graunt data fetch` gets"),
	differs(`\S+ AUT `, "the weekly file omits deaths abroad, and the data folder lacks the annual one, "+
		"which `graunt data fetch` gets"),
}

func printed(data *study.Data) (*verify.Paper, error) {
	s2, err2 := verify.Read(printedFiles, "printed/S2.csv", "table:S2", 2)
	s3, err3 := verify.Read(printedFiles, "printed/S3.csv", "table:S3", 2)
	s4, err4 := verify.Read(printedFiles, "printed/S4.csv", "table:S4", 3)
	// Croatia's total cannot be read either, and was derived from the rest of its row.
	if err := errors.Join(err2, err3, err4); err != nil {
		return nil, err
	} else if err := s2.Set("HRV total", "observed", ""); err != nil {
		return nil, err
	}
	threeDigits := func(x float64) float64 { return math.Pow10(int(math.Floor(math.Log10(max(math.Abs(x), 1)))) - 2) }
	s2.Unit, s3.Unit, s4.Unit = func(float64) float64 { return 0.01 }, threeDigits, threeDigits

	const levels, revised = "observed expected expected_lower expected_upper", "the paper had provisional deaths, and the HMD has since revised them and its exposures"
	s2.Compare(levels, verify.Absolute(0.15, "years", revised+"; this is about half a year's usual gain"))
	s3.Compare(levels, verify.Relative(1, revised+"; this goes with about 0.1 years of life expectancy"))
	p := &verify.Paper{Tables: []*verify.Table{s2, s3, s4}, Record: knownDifferences, Reasons: reasons}
	if !data.HasAll(Paper().exceptionFiles(Exception.files)...) {
		p.Record += knownOfLaterVintage
		p.Reasons = slices.Concat(reasons, reasonsOfLaterVintage)
	}
	p.Scope = "Only the paper's supplement is at hand, so its abstract and main text are not checked. " +
		"These are the conclusions that its Table S2 implies, and those of its text."
	p.Inferred = []string{
		"k(t) is refitted to life expectancy, and the WHO's standard is read at the middle of each age group",
		"Luxembourg's and New Zealand's 2020 is summed from weeks, and Austria's is from its annual deaths",
		"Canada, Czechia, Estonia and Portugal take files of 2021, where those are at hand",
	}
	p.Conclusions = func(set *exhibit.Set) ([]verify.Conclusion, error) {
		return New(data, Default(data)).conclusions(set, s2)
	}
	for _, t := range p.Tables {
		t.Compare("difference lower upper", t.HalfWidth("difference", "lower", "upper", "the data are revised, and a smaller shift is within the paper's own uncertainty"))
		p.Checks.Intervals(t, "difference", "lower", "upper")
		p.Checks.Intervals(t, "expected", "expected_lower", "expected_upper")
		p.Checks.Differences(t, "difference", "observed", "expected")
		p.Checks.Totals(t, "observed")
		p.Checks.Repeats([]*verify.Table{t}, "observed", "expected", "difference", "lower", "upper")
	}
	text, err := verify.Read(printedFiles, "printed/text.csv", "text", 1)
	if err != nil {
		return nil, err
	}
	text.Compare("value", verify.None("each is a bound that the text states"))
	text.Computed = func(set *exhibit.Set, at verify.Address) float64 { return largestErrors(set)[at.Row] }
	p.Tables = append(p.Tables, text)
	return p, nil
}
