package cmor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/linear"
	"example.org/graunt/analysis/stats/varying"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/parallel"
)

// VaryingFigures draws, for each country, how the coefficients of stringency and of vaccination change over time.
func (s *Study) VaryingFigures() ([]*exhibit.Figure, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	countries := slices.DeleteFunc(slices.Clone(s.config.Countries), func(c Country) bool { return c.Figure == "" })
	slices.SortFunc(countries, func(a, b Country) int {
		return cmp.Or(len(a.Figure)-len(b.Figure), cmp.Compare(a.Figure, b.Figure))
	})
	figures, err := parallel.Map(countries, func(c Country) (*exhibit.Figure, error) {
		return s.varyingFigure(weeks, c)
	})
	if err != nil {
		return nil, err
	}
	leaveOutEmpty(figures, countries)
	return figures, nil
}

// leaveOutEmpty keeps the figures without data off the page, and names them under the first that is printed.
func leaveOutEmpty(figures []*exhibit.Figure, countries []Country) {
	printed := max(0, slices.IndexFunc(figures, func(f *exhibit.Figure) bool { return len(f.Data.Rows) > 0 }))
	var absent []string
	for i, f := range figures {
		if len(f.Data.Rows) == 0 {
			f.Unprinted = i != printed
			absent = append(absent, fmt.Sprintf("%s (%s)", countries[i].Place.Name(), f.ID))
		}
	}
	if len(absent) > 0 {
		note := "For want of data there is no such figure of " + strings.Join(absent, ", ") + "."
		figures[printed].Notes = append(figures[printed].Notes, note)
	}
}

type varyingRow struct {
	Covariate   string
	Week        tidy.Period
	Coefficient analysis.Estimate `tidy:"coefficient,lower,upper"`
	Static      float64
	// IsFirm is false where the covariate hardly changes, so that
	// its coefficient is unknown and would flatten the rest.
	IsFirm bool
}

func (s *Study) varyingFigure(weeks *Weeks, c Country) (*exhibit.Figure, error) {
	baselines, _ := s.Baselines()
	notes := weeks.Notes.For(c.Place)
	if c.FigureRemark != "" {
		notes.Add(c.Place, "%s", c.FigureRemark)
	}
	stringency, vaccinated := s.exposures()
	var list []varyingRow
	var drawn []exposure
	for _, e := range []exposure{stringency, vaccinated} {
		used := weeks.where(func(w Week) bool {
			return w.Place == c.Place && e.years.Contains(w.Year) && w.Z <= s.config.HighestZ
		})
		if len(used) == 0 {
			continue
		}
		own, bandwidth, err := varyingCurve(used, e, baselines.tables[c.Place].Calendar)
		if err != nil {
			notes.Add("", "There is no curve for %s: %v.", e.name, err)
			continue
		}
		e.label += fmt.Sprintf(", bandwidth %.2f", bandwidth)
		list = append(list, own...)
		drawn = append(drawn, e)
	}
	firm := chart.Mark{Where: func(r tidy.Row) bool { return r.Code("is_firm") == "true" }}
	curve := chart.Of(tidy.Of(list).Export("covariate year week", "coefficient lower upper static")).
		X("week").
		Y("coefficient", "Change in z per point").
		PanelHeight(80).
		Bands(firm).Lines(firm).
		RuleAt("static").ZeroLine()
	var panels []chart.Chart
	for _, e := range drawn {
		panels = append(panels, curve.Where("covariate", e.name).PanelTitle(e.label).XAxis(chart.DateAxis(e.years)))
	}
	text := varyingCoefficients.With("id", c.Figure).With("country", c.Place.Name())
	if len(panels) == 0 {
		return s.data.Draw(text, curve, notes)
	}
	return s.data.Draw(text, chart.Stack{panels}, notes)
}

func varyingCurve(used rows, e exposure,
	calendar analysis.Calendar) (curve []varyingRow, bandwidth float64, err error) {
	covariate := design.Variable(e.name, used.column(e.of))
	frame, err := design.New(used.column(zOf), covariate, design.Variable("incidence", used.column(incidenceOf)))
	if err != nil {
		return nil, 0, err
	}
	static, errStatic := linear.New(frame)
	fit, err := varying.New(frame, 0)
	if err = cmp.Or(errStatic, err); err != nil {
		return nil, 0, err
	}
	blankAbove := 5 * stats.Median(mat.Col(nil, 1, fit.StandardErrors))
	for k, w := range design.Kept(frame, used) {
		standardError := fit.StandardErrors.At(k, 1)
		curve = append(curve, varyingRow{
			Covariate:   e.name,
			Week:        tidy.Period{Calendar: calendar, Time: w.Time},
			Coefficient: analysis.NormalEstimate(fit.Coefficients.At(k, 1), standardError),
			Static:      static.Terms[1].Estimate,
			IsFirm:      standardError <= blankAbove,
		})
	}
	return curve, fit.Bandwidth, nil
}
