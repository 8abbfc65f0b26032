package cmor

import (
	"fmt"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/tidy"
)

// substantial is the z-score above which the paper calls a week's rise substantial.
const substantial = 4

// zFigure is what one figure of z-scores compares.
type zFigure struct {
	id, strata, colour string
	blocks             []block
}

func (s *Study) drawScores(baselines *Baselines, f zFigure) (*exhibit.Figure, error) {
	type row struct {
		analysis.Stratum
		Week tidy.Period
		Z    float64
	}
	var list []row
	notes := baselines.Absent
	for _, place := range baselines.Places {
		for _, b := range f.blocks {
			r, ok := baselines.rates[b.at(place)]
			if !ok {
				notes.Add(place, "its weekly deaths lack this sex or age boundary.")
				continue
			}
			scores := r.scores()
			for _, week := range r.Calendar.Periods(s.config.Period) {
				if z, isKnown := scores[week]; isKnown {
					list = append(list, row{r.Stratum, tidy.Period{Calendar: r.Calendar, Time: week}, z})
				}
			}
		}
	}
	rows := tidy.Of(list).Relabel("age", func(age tidy.Value) string { return "Age " + age.Label })
	lines := chart.Of(rows).
		X("week").
		Y("z", "z-score").
		Colour(f.colour).
		Facet("place").
		Stripe("−2 to 2", -2, 2).
		Rules(chart.Rule{At: substantial, Dashed: true}).
		Lines(chart.Mark{Size: 0.7}).ZeroLine()
	text := zScores.With("id", f.id).With("period", s.config.Period).With("strata", f.strata)
	return s.data.Draw(text, lines, notes)
}

func (r Rates) scores() map[analysis.Time]float64 {
	scores := make(map[analysis.Time]float64, len(r.Points))
	for i, p := range r.Points {
		scores[p.Time] = r.ZScore(i)
	}
	return scores
}

// Figures1To4 draw the weekly z-scores: in total, by sex, and at each cut of age.
func (s *Study) Figures1To4() ([]*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	figures := []zFigure{
		{"1", "age-standardised", "", []block{everyone}},
		{"2", "age-standardised, by sex", "sex", []block{women, men}},
	}
	for i, cut := range s.config.Cuts {
		id := strconv.Itoa(3 + i)
		if i > 1 {
			id = fmt.Sprint("4-", cut)
		}
		figures = append(figures, zFigure{id, fmt.Sprintf("below and from age %d", cut), "age", aroundCut(cut)})
	}
	return study.Each(figures, func(_ int, f zFigure) (*exhibit.Figure, error) { return s.drawScores(baselines, f) })
}

// byYear draws a column for each place and year, the places in order of their first year's.
func byYear(rows tidy.Frame, column, label string) chart.Chart {
	return chart.Of(rows).Sort("year", "-"+column).X(column, label).Y("place").Colour("year")
}

// ExcessFigures draw each year's age-standardised excess: Figure 5 in total, S4 for men and S5 for women.
func (s *Study) ExcessFigures() ([]*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	scales := s.scales()
	withScale := func(place tidy.Value) string {
		return place.Label + " (" + scales.letter(s.config.Country(analysis.Place(place.Code)).Ages) + ")"
	}
	type figure struct {
		id, name string
		block
	}
	type row struct {
		Place  analysis.Place
		Year   int
		Excess analysis.Estimate `tidy:"excess,lower,upper"`
	}
	figures := []figure{{"5", "both sexes", everyone}, {"S4", "men", men}, {"S5", "women", women}}
	return study.Each(figures, func(_ int, f figure) (*exhibit.Figure, error) {
		var list []row
		notes := baselines.Absent
		for _, place := range baselines.Places {
			for year := range s.config.Period.All() {
				a, _ := s.average(baselines, f.at(place), analysis.Year(year), &notes)
				list = append(list, row{place, year, a.Excess()})
			}
		}
		rows := tidy.Of(list).Relabel("place", withScale)
		forest := byYear(rows, "excess", "Age-standardised excess deaths per 100,000 a year").Forest().ZeroLine()
		return s.data.Draw(excessByYear.With("id", f.id).With("sex", f.name), forest, notes)
	})
}

// Figure6 draws the ratio of the men's excess to the women's.
func (s *Study) Figure6() (*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	rows, notes := s.sexRatios(baselines)
	points := byYear(rows.Export("place year", "ratio"), "ratio", "Men's excess over women's").
		Rules(chart.Rule{At: 1, Vertical: true}).
		Points()
	return s.data.Draw(figure6, points, notes)
}

// scaleList holds the paper's categories, and then any other age scales in use.
type scaleList []analysis.AgeScale

func (s *Study) scales() scaleList {
	list := scaleList(slices.Clone(categories))
	for _, c := range s.config.Countries {
		if list.letter(c.Ages) == "" {
			list = append(list, c.Ages)
		}
	}
	return list
}

func (l scaleList) letter(ages analysis.AgeScale) string {
	if i := slices.IndexFunc(l, func(scale analysis.AgeScale) bool { return slices.Equal(scale, ages) }); i >= 0 {
		return study.Letter(i)
	}
	return ""
}
