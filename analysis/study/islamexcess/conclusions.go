package islamexcess

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study/internal/weigh"
	"example.org/graunt/analysis/verify"
)

func (s *Study) conclusions(set *exhibit.Set, printed *verify.Table) ([]verify.Conclusion, error) {
	history, err := s.history()
	if err != nil {
		return nil, err
	}
	others, err := weigh.Sensitivity(history, s.config.Period.First, s.config.Train.Last)
	if err != nil {
		return nil, err
	}
	totals := set.Data("table:sound-intervals")
	var raised, lowered []weigh.Place
	for _, place := range s.config.Places {
		p := weigh.Place{
			Place:  place,
			Paper:  weigh.Estimate(totals, string(place), "excess", "paper_lower", "paper_upper"),
			Sound:  weigh.Estimate(totals, string(place), "excess", "lower", "upper"),
			Others: others[place],
		}
		if total := printedTotal(printed, place); total.Lower > 0 {
			raised = append(raised, p)
		} else if total.Upper < 0 {
			lowered = append(lowered, p)
		}
	}
	all := weigh.Estimate(totals, string(analysis.AllPlaces), "excess", "lower", "upper")
	stated := printedTotal(printed, "").Value
	coverage := set.Data("table:backtest").Lookup("harmonic poisson", "coverage")
	const leastCoverage = 0.9
	return slices.Concat(
		[]verify.Conclusion{{
			Claim:    "The countries together had an excess of " + rounded(stated) + " deaths",
			Standing: verify.HoldsIf(all.Covers(stated)),
			Evidence: fmt.Sprintf("Graunt has %s, and %s by the sounder interval.",
				rounded(all.Value), rounded.Range(all.Lower, all.Upper)),
		}},
		weigh.Signs("An excess", 1, weigh.Baselines, raised),
		weigh.Signs("A deficit", -1, weigh.Baselines, lowered),
		[]verify.Conclusion{{
			Claim:    "The intervals are 95% intervals",
			Standing: verify.HoldsIf(coverage >= leastCoverage),
			Evidence: fmt.Sprintf("In ordinary years they held zero in %.0f%% of the strata.", 100*coverage),
		}},
	), nil
}

// printedTotal sums the strata of a place, or with none of all, as the paper's independent Poisson counts.
func printedTotal(printed *verify.Table, place analysis.Place) analysis.Estimate {
	var sum, variance float64
	for _, row := range printed.Rows {
		if place == "" || strings.HasPrefix(row, string(place)+" ") {
			standardError := (printed.At(row, "upper").Value - printed.At(row, "lower").Value) / (2 * analysis.Z95)
			sum += printed.At(row, "excess").Value
			variance += standardError * standardError
		}
	}
	return analysis.NormalEstimate(sum, math.Sqrt(variance))
}
