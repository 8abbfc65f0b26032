// Package weigh says what becomes of a conclusion that a paper draws for each of several places.
package weigh

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/analysis/view"
)

// Place is what the computation says of one place's effect, whose sign the paper claims.
type Place struct {
	Place analysis.Place
	// Paper has the interval of the paper's method, and Sound a sounder one. Both are missing if there are no data.
	Paper, Sound analysis.Estimate
	// Others are the estimates under other choices.
	Others []float64
}

// Signs returns a conclusion for each standing that some places have. sign is 1
// for a rise and −1 for a fall, and choices says what the other choices are.
func Signs(claim string, sign float64, choices string, places []Place) []verify.Conclusion {
	has := func(e analysis.Estimate) bool { return sign*e.Lower > 0 && sign*e.Upper > 0 }
	var holding, wide, turning, failing, absent []analysis.Place
	for _, p := range places {
		turns := slices.ContainsFunc(p.Others, func(other float64) bool { return sign*other <= 0 })
		switch {
		case math.IsNaN(p.Paper.Value):
			absent = append(absent, p.Place)
		case !has(p.Paper):
			failing = append(failing, p.Place)
		case turns:
			turning = append(turning, p.Place)
		case !has(p.Sound):
			wide = append(wide, p.Place)
		default:
			holding = append(holding, p.Place)
		}
	}
	var conclusions []verify.Conclusion
	add := func(some []analysis.Place, standing verify.Standing, evidence string) {
		where := strings.Join(view.Names(analysis.SortedByName(some)), ", ")
		const mostNamed = 3
		if standing == verify.Holds && len(some) > mostNamed {
			where = fmt.Sprintf("%d of the %d places for which it is claimed", len(some), len(places))
		}
		if len(some) > 0 {
			conclusions = append(conclusions,
				verify.Conclusion{Claim: claim + ": " + where, Standing: standing, Evidence: evidence})
		}
	}
	add(holding, verify.Holds, "Also by the sounder interval, and the sign holds under "+choices+".")
	add(wide, verify.Hangs, "The sign holds throughout, but the sounder interval includes zero.")
	add(turning, verify.Hangs, "The sign turns under one of "+choices+".")
	add(failing, verify.Fails, "Even the paper's own method gives an interval that does not show it.")
	add(absent, verify.NotChecked, "The data are not at hand.")
	return conclusions
}

// Baselines is what [Sensitivity] tries.
const Baselines = "the baselines of graunt sensitivity"

// Sensitivity returns each place's excess in a year under every baseline that is trained up to lastTrained.
func Sensitivity(strata *analysis.Table, year, lastTrained int) (map[analysis.Place][]float64, error) {
	run := excess.Sensitivity{Period: analysis.Year(year).Range(), LastTrained: lastTrained, WithoutBacktest: true}
	specifications, err := run.Run(excess.Groups(strata, excess.By{Place: true}))
	byPlace := map[analysis.Place][]float64{}
	for _, s := range specifications {
		byPlace[s.Place] = append(byPlace[s.Place], s.Excess.Value)
	}
	return byPlace, err
}

// Estimate returns three columns of a computed row.
func Estimate(data *exhibit.Data, row, value, lower, upper string) analysis.Estimate {
	return analysis.Estimate{Value: data.Lookup(row, value),
		Lower: data.Lookup(row, lower), Upper: data.Lookup(row, upper)}
}

// Rows is [exhibit.Set.Data] as tidy rows.
func Rows(set *exhibit.Set, reference string) tidy.Frame { return tidy.FromData(set.Data(reference)) }
