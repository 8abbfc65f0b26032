package islamlife

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/ungroup"
	"example.org/graunt/analysis/view"
)

// detailed is a country whose weekly deaths have five-year groups, with its year summed from them.
type detailed struct {
	*Country
	hasInfants bool
	counts     map[analysis.Sex]analysis.Counts
}

func (s *Study) detailedCountries() ([]detailed, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	weekly, _ := s.weekly()
	isWide := func(g analysis.AgeGroup) bool { return g.Width() > 5 && (!g.IsOpen() || g.From < 85) }
	var all []detailed
	for _, c := range countries.List {
		scales := weekly.Coverage(c.Place, weekly.Calendar.Periods(analysis.Year(s.config.Year))).Scales
		if len(scales) == 0 || slices.ContainsFunc(scales[0], isWide) {
			continue
		}
		female, errFemale := s.fromWeeks(weekly, c, analysis.Female)
		if male, errMale := s.fromWeeks(weekly, c, analysis.Male); errFemale == nil && errMale == nil {
			all = append(all, detailed{c, scales[0][0].Width() == 1, map[analysis.Sex]analysis.Counts{analysis.Female: female, analysis.Male: male}})
		}
	}
	return all, nil
}

// redistributed pools the deaths into a coarse scale, and splits them again.
func (d detailed) redistributed(sex analysis.Sex, scale analysis.AgeScale) (analysis.Counts, error) {
	pooled, err := d.counts[sex].Regroup(scale)
	if err != nil {
		return nil, err
	}
	return ungroup.Deaths(pooled, d.expected(sex))
}

// errorsBy returns, for each sex and their total, a function from an age to
// the life expectancy there from redistributed deaths less that from the original ones.
func (d detailed) errorsBy(scale analysis.AgeScale) map[analysis.Sex]func(age int) float64 {
	female, errFemale := d.redistributed(analysis.Female, scale)
	male, errMale := d.redistributed(analysis.Male, scale)
	both, _ := female.Plus(male)
	original := maps.Clone(d.counts)
	original[analysis.BothSexes], _ = d.counts[analysis.Female].Plus(d.counts[analysis.Male])
	errors := map[analysis.Sex]func(int) float64{}
	for sex, counts := range map[analysis.Sex]analysis.Counts{analysis.Female: female, analysis.Male: male, analysis.BothSexes: both} {
		after, errAfter := lifetable.New(counts, tableOptions(sex))
		before, errBefore := lifetable.New(original[sex], tableOptions(sex))
		errors[sex] = func(age int) float64 {
			if cmp.Or(errFemale, errMale, errAfter, errBefore) != nil {
				return math.NaN() // the scale has a bound that the study's ages lack
			}
			return after.Expectancy(age).Value - before.Expectancy(age).Value
		}
	}
	return errors
}

const errorLabel = "Redistributed − original (years)"

// FigureS1 shows what pooling the first five years of life and the ages from 90 does to life expectancy.
func (s *Study) FigureS1() (*exhibit.Figure, error) {
	countries, err := s.detailedCountries()
	if err != nil {
		return nil, err
	}
	var starts []int
	for _, g := range s.config.Ages {
		if (g.From == 0 || g.From >= 5) && g.From <= 90 {
			starts = append(starts, g.From)
		}
	}
	data := exhibit.NewData("place sex age", "difference")
	facets := chart.Facets{X: chart.Axis{Label: "Age"}, Y: chart.Axis{Label: errorLabel}, Legend: view.SexLegend(chart.LineSwatch, study.Sexes...)}
	for _, d := range countries {
		if !d.hasInfants {
			continue
		}
		errors, layers := d.errorsBy(analysis.OpenScale(starts...)), []chart.Layer{chart.Rule{}}
		for _, sex := range study.Sexes {
			line := chart.Line{Style: view.SexStyle(sex)}
			for _, g := range s.config.Ages {
				line.X, line.Y = append(line.X, float64(g.From)), append(line.Y, errors[sex](g.From))
				data.Add(exhibit.Keys(string(d.Place), string(sex)).Int(g.From).Numbers(errors[sex](g.From)))
			}
			layers = append(layers, line)
		}
		facets.Panels = append(facets.Panels, chart.Panel{Title: d.Place.Name(), Layers: layers})
	}
	return s.data.Figure("S1", fmt.Sprintf("Life expectancy in %d after pooling and redistributing the youngest and oldest ages", s.config.Year),
		"For the countries whose weekly deaths give infants apart, deaths were pooled at 0–4 and from 90, and split again by the forecast. Lines show the change in life expectancy at each age.",
		data, facets, noneNote(data)), nil
}

func noneNote(data *exhibit.Data) analysis.Notes {
	if len(data.Rows) > 0 {
		return nil
	}
	return analysis.Notes{{Text: "No place has weekly deaths in age groups narrow enough for this check."}}
}

// FigureS2 shows what coarse age scales do to life expectancy.
func (s *Study) FigureS2() (*exhibit.Figure, error) {
	countries, err := s.detailedCountries()
	if err != nil {
		return nil, err
	}
	ages := []int{0, 15, 45, 80}
	var labels []string
	for _, age := range ages {
		labels = append(labels, strconv.Itoa(age))
	}
	data := exhibit.NewData("scale place sex age", "difference")
	facets := chart.Facets{X: chart.CategoryAxis("Life expectancy at age", labels...), Y: chart.Axis{Label: errorLabel}}
	for _, name := range slices.Sorted(maps.Keys(s.config.CoarseScales)) {
		differences := make([][]float64, len(ages))
		for _, d := range countries {
			errors := d.errorsBy(s.config.CoarseScales[name])
			for _, sex := range study.SexesAndTotal {
				for i, age := range ages {
					differences[i] = append(differences[i], errors[sex](age))
					data.Add(exhibit.Keys(name, string(d.Place), string(sex)).Int(age).Numbers(errors[sex](age)))
				}
			}
		}
		layers := []chart.Layer{chart.Rule{}}
		for i := range ages {
			layers = append(layers, chart.Box(float64(i), differences[i], chart.Series(0))...)
		}
		facets.Panels = append(facets.Panels, chart.Panel{Title: "Age scale of " + name, Layers: layers})
	}
	return s.data.Figure("S2", fmt.Sprintf("Life expectancy in %d after pooling and redistributing deaths on coarse age scales", s.config.Year),
		fmt.Sprintf("The weekly deaths of the %d countries with five-year groups were pooled to each scale and split again. Each box holds those countries, by sex and in total; "+
			"whiskers reach to 1.5 times the interquartile range.", len(countries)), data, facets, noneNote(data)), nil
}
