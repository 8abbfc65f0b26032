package islamexcess

import (
	"embed"
	"errors"
	"math"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/verify"
)

//go:embed printed/*.csv
var printedFiles embed.FS

//go:embed known.csv
var knownDifferences string

func printed(data *study.Data) (*verify.Paper, error) {
	s3, err3 := verify.Read(printedFiles, "printed/S3.csv", "table:S3", 3)
	s4, err4 := verify.Read(printedFiles, "printed/S4.csv", "table:S4", 2)
	if err := errors.Join(err3, err4); err != nil {
		return nil, err
	}
	s3.Unit = func(deaths float64) float64 {
		if math.Abs(deaths) >= 1000 {
			return 100
		}
		return 10
	}
	const vintage = "the pinned deaths and exposures are of other dates than the authors'"
	s3.Compare("excess lower upper", s3.HalfWidth("excess", "lower", "upper", vintage+", and a smaller shift is within the paper's own uncertainty"))
	s4.Compare("mad", verify.Absolute(0.001, "", vintage+", which moves a median of 208 weeks in its last digit"))
	p := &verify.Paper{Tables: []*verify.Table{s3, s4}, Record: knownDifferences, Reasons: []verify.Reason{
		{
			Verdict: verify.Differs, Pattern: `table:S3 AUT \w+ 75-84`,
			Text: "the exposures' vintage: with those of the file of deaths, " +
				"both estimates lie inside the printed intervals",
		},
	}}
	p.Scope = "Only the paper's supplement is at hand, so its abstract and main text are not checked. " +
		"These are the conclusions that its Table S3 implies."
	p.Inferred = []string{"week 53 is dropped",
		"the interval is ±1.96 √expected, and not that of the paper's equation 6"}
	p.Conclusions = func(set *exhibit.Set) ([]verify.Conclusion, error) {
		return New(data, Default(data)).conclusions(set, s3)
	}
	p.Checks.Intervals(s3, "excess", "lower", "upper")
	return p, nil
}
