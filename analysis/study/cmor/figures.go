package cmor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/view"
)

// substantial is the z-score above which the paper calls a week's rise substantial.
const substantial = 4

func (s *Study) zFigure(baselines *Baselines, id, title string, blocks ...block) *exhibit.Figure {
	data, period := exhibit.NewData("place sex age year week", "z"), s.config.Period
	facets := chart.Facets{X: chart.DateAxis(period), Y: chart.Axis{Label: "z-score"}}
	styles := make([]chart.Style, len(blocks))
	for i, b := range blocks {
		label := "Age " + b.age.Label()
		if styles[i] = chart.Series(len(blocks) - 1 - i); b.age == analysis.AllAges {
			label = b.sex.Label()
		}
		facets.Legend = append(facets.Legend, chart.Key{Label: label, Style: styles[i], Swatch: chart.LineSwatch})
	}
	facets.Legend = append(facets.Legend, chart.Key{Label: "−2 to 2", Style: chart.Neutral(), Swatch: chart.BandSwatch})
	notes := baselines.Absent
	for _, place := range baselines.Places {
		var lines []chart.Layer
		for i, b := range blocks {
			r, ok := baselines.rates[analysis.Stratum{Place: place, Sex: b.sex, Age: b.age}]
			if !ok {
				notes.Add(place, "its weekly deaths lack this sex or age boundary.")
				continue
			}
			line, scores := chart.Line{Style: styles[i], Width: 0.7}, r.scores()
			for _, week := range r.Calendar.Periods(period) {
				z, known := scores[week]
				if known {
					data.Add(view.StratumKeys(r.Stratum).Int(week.Year).Int(week.Period).Numbers(z))
				} else {
					z = math.NaN()
				}
				line.X, line.Y = append(line.X, r.Calendar.DecimalYear(week)), append(line.Y, z)
			}
			lines = append(lines, line)
		}
		if len(lines) > 0 {
			normal := chart.Band{X: []float64{facets.X.Min, facets.X.Max}, Lower: []float64{-2, -2}, Upper: []float64{2, 2}, Style: chart.Neutral()}
			facets.Panels = append(facets.Panels, chart.Panel{Title: place.Name(), Layers: append([]chart.Layer{normal, chart.Rule{}, chart.Rule{At: substantial, Dashed: true}}, lines...)})
		}
	}
	return s.data.Figure(id, fmt.Sprintf("Weekly z-scores in %s, %s", period, title),
		"The dashed line at 4 is the paper's threshold for a substantial rise. Gaps at New Year are the weeks that the paper leaves out.", data, facets, notes)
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
	figures := []*exhibit.Figure{
		s.zFigure(baselines, "1", "age-standardised", block{analysis.BothSexes, analysis.AllAges}),
		s.zFigure(baselines, "2", "age-standardised, by sex", block{analysis.Female, analysis.AllAges}, block{analysis.Male, analysis.AllAges}),
	}
	for i, cut := range s.config.Cuts {
		id, bands := strconv.Itoa(3+i), analysis.OpenScale(0, cut)
		if i > 1 {
			id = fmt.Sprint("4-", cut)
		}
		figures = append(figures, s.zFigure(baselines, id, fmt.Sprintf("below and from age %d", cut), block{analysis.BothSexes, bands[0]}, block{analysis.BothSexes, bands[1]}))
	}
	return figures, nil
}

// byYear draws an estimate for each place and year, the places in order of their first year's.
func (s *Study) byYear(places []analysis.Place, x chart.Axis, reference float64, name func(analysis.Place) string, of func(analysis.Place, int) analysis.Estimate) chart.Facets {
	period := s.config.Period
	places = slices.SortedStableFunc(slices.Values(places), func(a, b analysis.Place) int {
		return cmp.Compare(of(b, period.First).Value, of(a, period.First).Value)
	})
	var names []string
	for _, place := range places {
		names = append(names, name(place))
	}
	facets := chart.Facets{X: x, Y: chart.ListAxis("", names...), PanelHeight: max(40, 13*vg.Length(len(places)))}
	layers := []chart.Layer{chart.Rule{At: reference, Vertical: true}}
	for year := range period.All() {
		var dots chart.Estimates
		k := year - period.First
		for i, place := range places {
			dots.Add(-float64(i)-0.6*((float64(k)+0.5)/float64(period.Len())-0.5), of(place, year))
		}
		layers = append(layers, dots.Forest(chart.Series(k))...)
		facets.Legend = append(facets.Legend, chart.Key{Label: strconv.Itoa(year), Style: chart.Series(k), Swatch: chart.PointSwatch})
	}
	facets.Panels = []chart.Panel{{Layers: layers}}
	return facets
}

// ExcessFigures draw each year's age-standardised excess: Figure 5 in total, S4 for men and S5 for women.
func (s *Study) ExcessFigures() ([]*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	scales := s.scales()
	name := func(place analysis.Place) string {
		return place.Name() + " (" + scales.letter(s.config.Country(place).Ages) + ")"
	}
	var figures []*exhibit.Figure
	for i, sex := range []analysis.Sex{analysis.BothSexes, analysis.Male, analysis.Female} {
		data, notes := exhibit.NewData("place year", "excess lower upper"), baselines.Absent
		of := func(place analysis.Place, year int) analysis.Estimate {
			a, _ := s.average(baselines, analysis.Stratum{Place: place, Sex: sex, Age: analysis.AllAges}, analysis.Year(year), &notes)
			return a.Excess()
		}
		for _, place := range baselines.Places {
			for year := range s.config.Period.All() {
				e := of(place, year)
				data.Add(exhibit.Keys(place).Int(year).Numbers(e.Value, e.Lower, e.Upper))
			}
		}
		facets := s.byYear(baselines.Places, chart.Axis{Label: "Age-standardised excess deaths per 100,000 a year"}, 0, name, of)
		figures = append(figures, s.data.Figure([]string{"5", "S4", "S5"}[i], "Age-standardised excess mortality, "+[]string{"both sexes", "men", "women"}[i],
			"Whiskers are the paper's 95% intervals. Letters name the age groups of the standardisation, as in Table S2.", data, facets, notes))
	}
	return figures, nil
}

// Figure6 draws the ratio of the men's excess to the women's.
func (s *Study) Figure6() (*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	data, notes := exhibit.NewData("place year", "ratio"), baselines.Absent
	of := func(place analysis.Place, year int) analysis.Estimate {
		return analysis.NormalEstimate(s.sexRatio(baselines, place, year, &notes)[2], math.NaN())
	}
	for _, place := range baselines.Places {
		for year := range s.config.Period.All() {
			data.Add(exhibit.Keys(place).Int(year).Numbers(of(place, year).Value))
		}
	}
	facets := s.byYear(baselines.Places, chart.Axis{Label: "Men's excess over women's"}, 1, analysis.Place.Name, of)
	return s.data.Figure("6", "Ratio of men's to women's age-standardised excess", "Right of the line, men's excess is the greater.", data, facets, notes), nil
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
