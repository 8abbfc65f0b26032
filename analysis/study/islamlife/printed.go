package islamlife

import (
	"embed"
	"errors"
	"math"

	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/verify"
)

// What cannot be read in the published text is left out: in Table S4, Denmark and the last nine upper limits.
//
//go:embed printed/*.csv
var printedFiles embed.FS

//go:embed known.csv
var knownDifferences string

func printed(*study.Data) (*verify.Paper, error) {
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
	p := &verify.Paper{Tables: []*verify.Table{s2, s3, s4}, Record: knownDifferences, Reasons: []verify.Reason{
		{Verdict: verify.Differs, Pattern: `\S+ (USA|CAN|PRT) `, Text: "probably revised data: the pinned HMD files are later than the paper"},
		{Verdict: verify.Differs, Pattern: `\S+ ISR `, Text: "Israel's pinned HMD files end in 2016, so its population is projected and its forecast is longer"},
	}}
	for _, t := range p.Tables {
		t.Compare("difference lower upper", t.HalfWidth("difference", "lower", "upper", "the data are revised, and a smaller shift is within the paper's own uncertainty"))
		p.Checks.Intervals(t, "difference", "lower", "upper")
		p.Checks.Intervals(t, "expected", "expected_lower", "expected_upper")
		p.Checks.Differences(t, "difference", "observed", "expected")
		p.Checks.Totals(t, "observed")
		p.Checks.Repeats([]*verify.Table{t}, "observed", "expected", "difference", "lower", "upper")
	}
	return p, nil
}
