package islamlife

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/ungroup"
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
			all = append(all, detailed{c, scales[0][0].Width() == 1,
				map[analysis.Sex]analysis.Counts{analysis.Female: female, analysis.Male: male}})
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
	moved := map[analysis.Sex]analysis.Counts{analysis.Female: female, analysis.Male: male, analysis.BothSexes: both}
	for sex, counts := range moved {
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
	var rows []errorRow
	for _, d := range countries {
		if !d.hasInfants {
			continue
		}
		errors := d.errorsBy(analysis.OpenScale(starts...))
		for _, sex := range study.Sexes {
			for _, g := range s.config.Ages {
				rows = append(rows, errorRow{Place: d.Place, Sex: sex, Age: g.From, Difference: errors[sex](g.From)})
			}
		}
	}
	lines := chart.Of(tidy.Of(rows).Export("place sex age", "difference")).
		X("age").
		Y("difference", errorLabel).
		Colour("sex").
		Facet("place").
		Lines().ZeroLine()
	return s.data.Draw(s.text(figureS1), lines, noneNote(rows))
}

// errorRow is the change in life expectancy at an age.
type errorRow struct {
	Scale      tidy.Name
	Place      analysis.Place
	Sex        analysis.Sex
	Age        int
	Difference float64
}

func noneNote(rows []errorRow) analysis.Notes {
	if len(rows) > 0 {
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
	var list []errorRow
	for _, name := range slices.Sorted(maps.Keys(s.config.CoarseScales)) {
		scale := tidy.Name{Code: name, Label: "Age scale of " + name}
		for _, d := range countries {
			errors := d.errorsBy(s.config.CoarseScales[name])
			for _, sex := range study.SexesAndTotal {
				for _, age := range []int{0, 15, 45, 80} {
					list = append(list, errorRow{scale, d.Place, sex, age, errors[sex](age)})
				}
			}
		}
	}
	rows := tidy.Of(list).
		DeriveText("at", func(r tidy.Row) string { return r.Code("age") }).
		Export("scale place sex age", "difference")
	boxes := chart.Of(rows).
		X("at", "Life expectancy at age").
		Y("difference", errorLabel).
		Facet("scale").
		Boxes().ZeroLine()
	return s.data.Draw(s.text(figureS2).With("countries", len(countries)), boxes, noneNote(list))
}
