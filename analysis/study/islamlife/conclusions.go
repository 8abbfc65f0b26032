package islamlife

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study/internal/weigh"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
)

// The statements of the text on Figures S1 and S2.
const (
	largestOfS1  = "Figure S1: largest error below age 80"
	largestOfS2  = "Figure S2: largest error"
	quartileOfS2 = "Figure S2: largest quartile"
)

func largestErrors(set *exhibit.Set) map[string]float64 {
	largest := func(values []float64) (size float64) {
		for _, x := range stats.Known(values) {
			size = max(size, math.Abs(x))
		}
		return size
	}
	young := weigh.Rows(set, "figure:S1").Filter(func(r tidy.Row) bool {
		age, _ := strconv.Atoi(r.Code("age")) // it was printed from a number
		return age < 80
	})
	coarse := weigh.Rows(set, "figure:S2")
	var quartiles []float64
	for _, box := range coarse.Groups("scale", "age") {
		quartiles = append(quartiles, stats.Quantiles(stats.Known(box.Numbers("difference")), 0.25, 0.75)...)
	}
	return map[string]float64{
		largestOfS1:  largest(young.Numbers("difference")),
		largestOfS2:  largest(coarse.Numbers("difference")),
		quartileOfS2: largest(quartiles),
	}
}

// otherChanges returns each place's change in life expectancy under other choices of forecast.
func (s *Study) otherChanges() (map[analysis.Place][]float64, error) {
	changes := map[analysis.Place][]float64{}
	for _, choose := range []func(*Config){
		func(c *Config) { c.JumpOff = leecarter.ObservedRates },
		func(c *Config) { c.Adjustment = leecarter.DeathsByAge },
		func(c *Config) { c.Adjustment = leecarter.TotalDeaths },
	} {
		other := *s
		choose(&other.config)
		countries, err := other.prepare()
		if err != nil {
			return nil, err
		}
		for _, c := range countries.List {
			expectancy := func(counts analysis.Counts) float64 {
				return lifetable.Expectancy(s.config.Ages, counts.Rates(), tableOptions(analysis.BothSexes))
			}
			change := expectancy(c.Observed[analysis.BothSexes]) - expectancy(c.expected(analysis.BothSexes))
			changes[c.Place] = append(changes[c.Place], change)
		}
	}
	return changes, nil
}

func (s *Study) conclusions(set *exhibit.Set, printed *verify.Table) ([]verify.Conclusion, error) {
	others, err := s.otherChanges()
	if err != nil {
		return nil, err
	}
	changes := set.Data("table:sound-intervals")
	var fell, rose []weigh.Place
	for _, place := range s.config.Places {
		total := string(place) + " total"
		p := weigh.Place{
			Place:  place,
			Paper:  weigh.Estimate(changes, total+" life_expectancy", "difference", "paper_lower", "paper_upper"),
			Sound:  weigh.Estimate(changes, total+" life_expectancy", "difference", "lower", "upper"),
			Others: others[place],
		}
		if printed.At(total, "upper").Value < 0 {
			fell = append(fell, p)
		} else if printed.At(total, "lower").Value > 0 {
			rose = append(rose, p)
		}
	}
	const choices = "three other ways to fit and start the forecast"
	errors := largestErrors(set)
	return slices.Concat(
		weigh.Signs("Life expectancy fell below its forecast", -1, choices, fell),
		weigh.Signs("It rose above its forecast", 1, choices, rose),
		[]verify.Conclusion{{
			Claim:    "Pooling the youngest and oldest ages moves life expectancy by under 0.01 years, below age 80",
			Standing: verify.HoldsIf(errors[largestOfS1] < 0.01),
			Evidence: fmt.Sprintf("The largest change is %.3f years.", errors[largestOfS1]),
		}, {
			Claim:    "Coarse age scales move it by under 0.2 years",
			Standing: verify.HoldsIf(errors[largestOfS2] < 0.2),
			Evidence: fmt.Sprintf("The largest change is %.2f years, and the largest quartile %.2f.",
				errors[largestOfS2], errors[quartileOfS2]),
		}, {
			Claim:    "Iceland's expected values",
			Standing: verify.NotChecked,
			Evidence: "The fit is unstable there, and Graunt's forecast is the doubtful one.",
		}},
	), nil
}
