package cmor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/depth"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/linear"
	"example.org/graunt/analysis/stats/varying"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/parallel"
)

// exposure is a weekly covariate over the years in which it is studied.
type exposure struct {
	name, label string
	of          func(Week) float64
	years       analysis.Years
}

func (s *Study) exposures() (stringency, vaccinated exposure) {
	period := s.config.Period
	late := analysis.Years{First: min(max(period.First, s.config.VaccinationFrom), period.Last), Last: period.Last}
	return exposure{"stringency", "Stringency index", stringencyOf, period}, exposure{"vaccinated", "Fully vaccinated (%)", vaccinatedOf, late}
}

// BagPlots draws z-scores against stringency (S1, S3) and vaccination (S2).
func (s *Study) BagPlots() ([]*exhibit.Figure, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	stringency, vaccinated := s.exposures()
	lateStringency := stringency
	lateStringency.years = vaccinated.years
	var figures []*exhibit.Figure
	for i, e := range []exposure{stringency, vaccinated, lateStringency} {
		used := weeks.where(func(w Week) bool { return e.years.Contains(w.Year) && !math.IsNaN(e.of(w)+w.Z) })
		points := make([]r2.Vec, len(used))
		for k, w := range used {
			points[k] = r2.Vec{X: e.of(w), Y: w.Z}
		}
		data, notes := exhibit.NewData("place year week", e.name+" z depth outlier"), analysis.Notes{}
		var layers []chart.Layer
		if bag, err := depth.NewBagPlot(points, 3); err != nil {
			notes.Add("", "There is no figure: %v.", err)
		} else {
			layers = bagLayers(bag, points)
			for k, w := range used {
				data.Add(exhibit.Keys(w.Place).Int(w.Year).Int(w.Period).Numbers(points[k].X, w.Z).Int(bag.Depths[k]).Texts(strconv.FormatBool(bag.Outside[k])))
			}
		}
		figures = append(figures, s.data.Figure(fmt.Sprint("S", i+1), fmt.Sprintf("Bag plot of z-scores against %s, %s", e.name, e.years),
			"Each point is a country's week. The dark bag holds the deepest half, and the cross is their median. Orange points lie outside the bag enlarged threefold.", data,
			chart.Facets{Panels: []chart.Panel{{Layers: layers}}, X: chart.Axis{Label: fmt.Sprintf("%s, %d weeks before", e.label, s.config.Lag)}, Y: chart.Axis{Label: "z-score"}, PanelHeight: 150}, notes))
	}
	return figures, nil
}

func bagLayers(bag *depth.BagPlot, points []r2.Vec) []chart.Layer {
	polygon := func(corners []r2.Vec) chart.Layer {
		g := chart.Polygon{Style: chart.Series(0)}
		for _, p := range corners {
			g.X, g.Y = append(g.X, p.X), append(g.Y, p.Y)
		}
		return g
	}
	inside, outside := chart.Points{Style: chart.Series(0), Radius: 0.6}, chart.Points{Style: chart.Series(1), Radius: 1.3}
	for k, p := range points {
		into := &inside
		if bag.Outside[k] {
			into = &outside
		}
		into.X, into.Y = append(into.X, p.X), append(into.Y, p.Y)
	}
	median := chart.Points{X: []float64{bag.Median.X}, Y: []float64{bag.Median.Y}, Style: chart.Style{Color: chart.Series(2).Color, Marker: chart.Series(4).Marker}, Radius: 5}
	return []chart.Layer{chart.Rule{}, polygon(bag.Loop), polygon(bag.Bag), inside, outside, median}
}

const varyingTitle = "Time-varying coefficients: "

// VaryingFigures draws, for each country, how the coefficients of stringency and of vaccination change over time.
func (s *Study) VaryingFigures() ([]*exhibit.Figure, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	countries := slices.DeleteFunc(slices.Clone(s.config.Countries), func(c Country) bool { return c.Figure == "" })
	slices.SortFunc(countries, func(a, b Country) int { return cmp.Or(len(a.Figure)-len(b.Figure), cmp.Compare(a.Figure, b.Figure)) })
	stringency, vaccinated := s.exposures()
	return parallel.Map(countries, func(c Country) (*exhibit.Figure, error) {
		data, notes := exhibit.NewData("covariate year week", "coefficient lower upper static"), weeks.Notes.For(c.Place)
		if c.FigureRemark != "" {
			notes.Add(c.Place, "%s", c.FigureRemark)
		}
		var row []exhibit.Drawing
		for _, e := range []exposure{stringency, vaccinated} {
			used := weeks.where(func(w Week) bool { return w.Place == c.Place && e.years.Contains(w.Year) && w.Z <= s.config.HighestZ })
			facets := chart.Facets{X: chart.DateAxis(e.years), Y: chart.Axis{Label: "Change in z per point"}, Width: chart.PageWidth / 2, PanelHeight: 80}
			panel, err := varyingPanel(used, e, data)
			if err != nil {
				if facets.Y.Label, facets.PanelHeight = "", 24; len(used) > 0 {
					notes.Add("", "There is no curve for %s: %v.", e.name, err)
				}
			}
			facets.Panels = []chart.Panel{panel}
			row = append(row, facets)
		}
		return s.data.Figure(c.Figure, varyingTitle+c.Place.Name(),
			"Adjusted for the incidence of cases. Bands are pointwise 95% intervals; the dashed line is the constant coefficient. "+
				"A week is blank if its standard error is over five times the median.", data, chart.Rows{row}, notes), nil
	})
}

func varyingPanel(used rows, e exposure, data *exhibit.Data) (chart.Panel, error) {
	panel := chart.Panel{Title: e.label}
	frame, err := design.New(used.column(zOf), design.Variable(e.name, used.column(e.of)), design.Variable("incidence", used.column(incidenceOf)))
	if err != nil {
		return panel, err
	}
	static, errStatic := linear.New(frame)
	fit, err := varying.New(frame, 0)
	if err = cmp.Or(errStatic, err); err != nil {
		return panel, err
	}
	// Where the covariate hardly changes its coefficient is unknown, and would flatten the rest of the curve.
	blankAbove := 5 * stats.Median(mat.Col(nil, 1, fit.StandardErrors))
	var curve chart.Estimates
	for k, w := range design.Kept(frame, used) {
		estimate := analysis.NormalEstimate(fit.Coefficients.At(k, 1), fit.StandardErrors.At(k, 1))
		data.Add(exhibit.Keys(e.name).Int(w.Year).Int(w.Period).Numbers(estimate.Value, estimate.Lower, estimate.Upper, static.Terms[1].Estimate))
		if fit.StandardErrors.At(k, 1) > blankAbove {
			estimate = analysis.MissingEstimate()
		}
		curve.Add(w.At, estimate)
	}
	panel.Title += fmt.Sprintf(", bandwidth %.2f", fit.Bandwidth)
	panel.Layers = append([]chart.Layer{chart.Rule{}, chart.Rule{At: static.Terms[1].Estimate, Dashed: true}}, curve.Ribbon(chart.Series(0))...)
	return panel, nil
}

// FigureS27 draws the last year's excess against the share vaccinated.
func (s *Study) FigureS27() (*exhibit.Figure, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	baselines, _ := s.Baselines()
	year, data, notes := s.config.Period.Last, exhibit.NewData("place", "vaccinated excess"), weeks.Notes
	var x, y []float64
	var names []string
	for _, place := range baselines.Places {
		own := weeks.where(func(w Week) bool { return w.Place == place && w.Year == year })
		if a, ok := s.average(baselines, total(place), analysis.Year(year), &notes); ok && len(own) > 0 {
			x, y, names = append(x, own[len(own)-1].Vaccinated), append(y, a.Excess().Value), append(names, place.Name())
			data.Add(exhibit.Keys(place).Numbers(x[len(x)-1], y[len(y)-1]))
		}
	}
	return s.data.Figure("S27", fmt.Sprintf("Excess mortality and vaccination in %d", year), "Vaccination is that of the year's last week in the models, with its lag.", data,
		chart.Facets{Panels: []chart.Panel{{Layers: append(view.Scatter(x, y, names), chart.Rule{})}}, X: chart.Axis{Label: "Fully vaccinated (%)"},
			Y: chart.Axis{Label: "Age-standardised excess per 100,000"}}, notes), nil
}
