package cmor

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study/internal/weigh"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
)

func (s *Study) conclusions(set *exhibit.Set, printed map[string]*verify.Table) ([]verify.Conclusion, error) {
	history, err := s.history()
	if err != nil {
		return nil, err
	}
	var all []verify.Conclusion
	excesses := set.Data("table:sound-intervals")
	for year := range s.config.Period.All() {
		others, err := weigh.Sensitivity(history, year, s.config.Train.Last)
		if err != nil {
			return nil, err
		}
		var raised []weigh.Place
		for _, c := range s.config.Countries {
			row := fmt.Sprint(c.Place, " ", year)
			if len(c.Deaths) > 0 && printed[s.yearID(year, "S4", "S5")].At(string(c.Place), "arrow").Value > 0 {
				paper := weigh.Estimate(excesses, row, "excess", "paper_lower", "paper_upper")
				sound := weigh.Estimate(excesses, row, "excess", "lower", "upper")
				raised = append(raised,
					weigh.Place{Place: c.Place, Paper: paper, Sound: sound, Others: others[c.Place]})
			}
		}
		all = append(all, weigh.Signs(fmt.Sprint("An excess in ", year), 1, weigh.Baselines, raised)...)
	}
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	skewness := stat.Skew(weeks.where(func(w Week) bool { return w.Z <= s.config.HighestZ }).column(zOf), nil)
	return slices.Concat(all, onAbsentCountries(set), onSexes(set), onModels(set), []verify.Conclusion{{
		Claim:    "The z-scores were examined for normality",
		Standing: verify.NotChecked,
		Evidence: fmt.Sprintf("No result is printed. Here their skewness is %.1f, where normal ones have 0.", skewness),
	}}), nil
}

func onAbsentCountries(set *exhibit.Set) []verify.Conclusion {
	crude := set.Data("table:crude-p-scores")
	later := weigh.Estimate(crude, "MUS 2021", "p_score", "lower", "upper")
	deaths := exhibit.Fixed(0)
	return []verify.Conclusion{{
		Claim:    "An excess in Brazil, Cyprus, Georgia, Kazakhstan, Peru and Ukraine",
		Standing: verify.NotChecked,
		Evidence: "No weekly deaths by age are at hand. Two tables cross-check them by other methods.",
	}, {
		Claim:    "Mortality in Mauritius fell in 2021",
		Standing: verify.HoldsIf(later.Lower < 0),
		Evidence: fmt.Sprintf("Its deaths went from %s to %s, a crude P-score of %s.",
			deaths(crude.Lookup("MUS 2020", "observed")),
			deaths(crude.Lookup("MUS 2021", "observed")), rate(later.Value)),
	}}
}

func onSexes(set *exhibit.Set) []verify.Conclusion {
	years := weigh.Rows(set, "table:S9")
	higher := years.Filter(func(r tidy.Row) bool { return r.Number("male") > r.Number("female") })
	return []verify.Conclusion{{
		Claim:    "Men mostly had the greater excess",
		Standing: verify.HoldsIf(2*higher.Len() > years.Len()),
		Evidence: fmt.Sprintf("In %d of %d country-years.", higher.Len(), years.Len()),
	}}
}

// term is one of a model, with the sign that the paper finds.
type term struct {
	row  string
	sign float64
}

func onModels(set *exhibit.Set) []verify.Conclusion {
	mixed := func(claim string, terms ...term) verify.Conclusion {
		holds := true
		var found []string
		for _, t := range terms {
			e := weigh.Estimate(set.Data("table:2"), t.row, "estimate", "lower", "upper").Times(t.sign)
			holds = holds && min(e.Lower, e.Upper) > 0
			found = append(found, coefficient(t.sign*e.Value)+" in "+t.row[:len("2020")])
		}
		evidence := strings.Join(found, ", ") + ", without the absent countries."
		return verify.Conclusion{Claim: claim, Standing: verify.HoldsIf(holds), Evidence: evidence}
	}
	traits := []term{{"gini", 1}, {"diabetes", 1}, {"hypertension", 1}, {"haq", -1}, {"hdi", -1}}
	clustered := set.Data("table:clustered-errors")
	count := func(p string) int {
		return len(slices.DeleteFunc(slices.Clone(traits), func(t term) bool {
			row := t.row + " adjusted"
			return !(t.sign*clustered.Lookup(row, "estimate") > 0 && clustered.Lookup(row, p) < 0.05)
		}))
	}
	onTraits := verify.Conclusion{
		Claim:    "Mortality went with the Gini index, diabetes and hypertension, and against the HAQ and the HDI",
		Standing: verify.Hangs,
		Evidence: fmt.Sprintf("Of the five, %d by the paper's test, and %d with errors clustered by country.",
			count("paper_p"), count("p")),
	}
	if count("p") == len(traits) {
		onTraits.Standing = verify.Holds
	}
	return []verify.Conclusion{
		mixed("It went with the incidence of cases", term{"2020 incidence", 1}, term{"2021 incidence", 1}),
		mixed("Vaccination weakened that", term{"2021 incidence × vaccinated", -1}),
		mixed("It went with stringency in 2020, and against it in 2021",
			term{"2020 stringency", 1}, term{"2021 stringency", -1}),
		onTraits,
	}
}
