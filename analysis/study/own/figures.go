package own

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// The most panels that a page holds, and the most places that are drawn at all.
const (
	fewPanels, pageOfPanels = 6, 18
	mostDrawn               = 60
)

// faceted gives a chart a panel for each place and stratum of the user's own, if it has several.
func faceted(c chart.Chart, rows tidy.Frame) chart.Chart {
	columns := stub(rows)
	if len(columns) == 0 {
		return c
	}
	return c.Facet(columns...).Columns(min(len(rows.Groups(columns...))/4+1, 3))
}

func (s *Study) drawSeries(d *Design, text study.Text,
	estimates []excess.Estimate, notes analysis.Notes) (*exhibit.Figure, error) {
	rows := view.CourseRows(estimates...).
		Export("place sex age year period", "date observed expected expected_lower expected_upper z")
	shaded := []analysis.DateRange{d.Plan.During.Dates()}
	legend := "The period"
	for _, event := range d.events {
		shaded, legend = append(shaded, event.Dates()), "The period, and events"
	}
	expected := chart.Mark{Key: "Expected", Style: chart.Series(0)}
	observed := chart.Mark{Column: "observed", Key: "Observed", Style: chart.Neutral(), Size: 0.6}
	if d.Strata.Calendar == analysis.Daily {
		observed.Size = 0.3
	}
	series := chart.Of(rows).
		X("period").
		Y("expected", "Deaths a "+d.Strata.Calendar.PeriodName()).FreeY().
		Shade(legend, func(tidy.Row) []analysis.DateRange { return shaded }).
		Bands(expected).
		Lines(observed, expected)
	if d.Strata.Calendar == analysis.Annual {
		observed.Size = 2
		series = series.Points(observed)
	}
	return s.data.Draw(s.text(text), faceted(series, rows), notes)
}

// Series draws the deaths of all places together against their baseline.
func (s *Study) Series() (*exhibit.Figure, error) {
	totals, err := s.Totals()
	if err != nil {
		return nil, err
	}
	d, _ := s.Design()
	if err := s.mayFollow(Question{}); err != nil {
		return nil, err
	}
	drawn, notes := largest(totals, pageOfPanels)
	text := seriesFigure
	if d.By.Place {
		text.Caption += " The deaths are those of " + d.whereOf(totals[0].Place) + "."
	}
	if slices.ContainsFunc(drawn, func(e excess.Estimate) bool { return s.hasGaps(e) && len(e.Baselines) > 1 }) {
		text.Caption += " A {unit} that any stratum lacks is not drawn."
	}
	f, err := s.drawSeries(d, text, forPage(s, drawn, placeOfEstimate), notes)
	if err == nil && len(f.Data.Rows) == 0 {
		return nil, lack{"A figure of the observed and expected deaths", "times at which every stratum has its deaths"}
	}
	return f, err
}

// Window draws a short period, or each short event, in a window of its own.
func (s *Study) Window() (*exhibit.Figure, error) {
	overall, err := s.overall()
	if err != nil || overall == nil {
		return nil, cmp.Or(err, errNothingMore)
	}
	d, _ := s.Design()
	estimates := []excess.Estimate{*overall}
	if d.events != nil {
		if estimates, err = mortality.EstimateWithEvents(d.Plan, d.Groups(Question{Together: true}), d.events); err != nil {
			return nil, err
		}
	}
	estimates = slices.DeleteFunc(estimates, func(e excess.Estimate) bool {
		return !isKnown(e) || view.Window(e).Days() > d.Plan.TrainOn.Dates().Days()
	})
	if len(estimates) == 0 || len(estimates) > pageOfPanels || s.mayFollow(Question{}) != nil {
		return nil, errNothingMore
	}
	f := view.CoursePlot(estimates...)
	windowFigure.Label(f)
	s.data.Finish(f, nil)
	return f, nil
}

// SeriesByPlace is [Study.Series] for each place, in as many figures as there are pages of them.
func (s *Study) SeriesByPlace() ([]*exhibit.Figure, error) {
	d, err := s.Design()
	if err != nil || !d.By.Place {
		return nil, err
	}
	places, err := s.Excess(Question{Place: true})
	if err = cmp.Or(err, s.mayFollow(Question{Place: true})); err != nil {
		return nil, err
	}
	drawn, notes := s.drawnOf(places)
	count := (len(drawn) + pageOfPanels - 1) / pageOfPanels
	pages := slices.Collect(slices.Chunk(drawn, max(1, (len(drawn)+count-1)/max(count, 1))))
	return study.Each(pages, func(i int, page []excess.Estimate) (*exhibit.Figure, error) {
		text := seriesByPlace.With("letter", "").With("range", "")
		if len(pages) > 1 {
			text = seriesByPlace.With("letter", study.Letter(i)).With("range",
				fmt.Sprintf(" (%d of %d)", i+1, len(pages)))
		}
		return s.drawSeries(d, text, page, notes)
	})
}

// Cumulative draws the running total of the excess, for all places together.
func (s *Study) Cumulative() (*exhibit.Figure, error) {
	totals, err := s.Totals()
	if err != nil {
		return nil, err
	}
	running, err := s.Excess(Question{Cumulative: true})
	if err != nil {
		return nil, err
	}
	type row struct {
		analysis.Stratum
		Period             string
		Date, Middle       time.Time
		Observed, Expected float64
		Excess             analysis.Estimate `tidy:"excess,lower,upper"`
	}
	drawn, notes := largest(totals, fewPanels)
	var list []row
	for _, e := range running {
		if slices.ContainsFunc(drawn, func(total excess.Estimate) bool { return total.Place == e.Place }) {
			// The middle of a last week lies in that week's own year.
			list = append(list, row{e.Stratum, e.Period, e.Dates.Last, e.Dates.Last.AddDate(0, 0, -3),
				e.Observed, e.Expected, e.Excess})
		}
	}
	rows := tidy.Of(list).Export("place sex age period", "date observed expected excess lower upper")
	curve := chart.Of(rows).Y("excess", "Excess deaths so far").FreeY().PanelHeight(150).ZeroLine()
	const fewestForALine = 5
	if len(rows.Groups("period")) < fewestForALine {
		curve = curve.X("period", "Up to the end of").Forest()
	} else {
		curve = curve.X("middle", "Up to").Bands().Lines()
	}
	f, err := s.data.Draw(cumulativeFigure, faceted(curve, rows), notes)
	if err == nil {
		f.Unprinted = len(rows.Groups("period")) == 1 // it would repeat the table
	}
	return f, err
}

func pScoreRows(estimates []excess.Estimate) tidy.Frame {
	type row struct {
		analysis.Stratum
		PScore analysis.Estimate `tidy:"p_score,lower,upper"`
	}
	var list []row
	for _, e := range estimates {
		if e.Expected > 0 && !math.IsNaN(e.PScore) {
			list = append(list, row{e.Stratum, e.Excess.Times(100 / e.Expected)})
		}
	}
	return tidy.Of(list).Export("place sex age", "p_score lower upper")
}

// ByPlace draws each place's P-score, in order of size.
func (s *Study) ByPlace() (*exhibit.Figure, error) {
	d, err := s.Design()
	if err != nil || !d.By.Place {
		return nil, cmp.Or(err, errNothingMore)
	}
	places, err := s.Excess(Question{Place: true})
	if err != nil {
		return nil, err
	}
	drawn, notes := s.drawnOf(places)
	rows := pScoreRows(drawn)
	columns := slices.Compact(append([]string{"place"}, stub(rows)...))
	return s.drawScores(s.text(byPlaceFigure), rows, columns, notes, "-p_score")
}

// drawnOf returns the known estimates that figures have room for, with a note if that is not all.
func (s *Study) drawnOf(places []excess.Estimate) (drawn []excess.Estimate, notes analysis.Notes) {
	drawn = slices.DeleteFunc(slices.Clone(places), func(e excess.Estimate) bool {
		return !isKnown(e) || !s.shown()[e.Place]
	})
	if slices.ContainsFunc(places, func(e excess.Estimate) bool { return !s.shown()[e.Place] }) {
		notes = analysis.Notes{onlyLargest}
	}
	return drawn, notes
}

func (s *Study) drawScores(text study.Text, rows tidy.Frame, columns []string, notes analysis.Notes,
	order ...string,
) (*exhibit.Figure, error) {
	if rows.Len() < 2 {
		return nil, errNothingMore
	}
	rows = rows.DeriveText("name", func(r tidy.Row) string { return r.Labels(columns...) })
	forest := chart.Of(rows).Sort(order...).X("p_score", "P-score (%)").Y("name").Forest().ZeroLine()
	return s.data.Draw(text, forest, notes)
}

// ByOwn draws the P-score of each cause, or of each other stratum of the user's own, for all places together.
func (s *Study) ByOwn() (*exhibit.Figure, error) {
	totals, err := s.Totals()
	if err != nil {
		return nil, err
	}
	d, _ := s.Design()
	drawn, notes := largest(totals, mostDrawn)
	rows := pScoreRows(forPage(s, drawn, placeOfEstimate))
	return s.drawScores(s.text(byOwnFigure).With("parts", d.ownNames()), rows, rows.Own(), notes)
}

// ByAge draws the P-score of each age and sex, for all places together.
func (s *Study) ByAge() (*exhibit.Figure, error) {
	d, err := s.Design()
	if err != nil || !d.summable.Age {
		return nil, cmp.Or(err, errNothingMore)
	}
	strata, err := s.Excess(Question{Sex: true, Age: true})
	if err != nil {
		return nil, err
	}
	// Below this a P-score is mostly chance, and its whiskers would set the scale.
	const leastExpected = 50
	drawn := slices.DeleteFunc(slices.Clone(strata), func(e excess.Estimate) bool {
		return !(e.Expected >= leastExpected)
	})
	text := s.text(byAgeFigure)
	if len(drawn) < len(strata) {
		text.Caption += fmt.Sprintf(" Strata with under %d expected deaths, or with no result, are not drawn.",
			leastExpected)
	}
	rows := pScoreRows(drawn).Sort("age", "sex")
	if len(drawn) < 2 || len(rows.Groups(append(stub(rows), "place")...)) > fewPanels {
		return nil, errNothingMore
	}
	const mostAges = 25
	forest := chart.Of(rows).Colour("sex").X("p_score", "P-score (%)").Y("age").Forest()
	if len(rows.Groups("age")) > mostAges {
		rows = rows.Derive("from", func(r tidy.Row) float64 {
			age, _ := analysis.ParseAge(r.Code("age")) // it was printed from one
			return float64(age.From)
		})
		text.Caption = strings.Replace(text.Caption, "Whiskers", "Bands", 1)
		forest = chart.Of(rows).Colour("sex").X("from", "Age").Y("p_score", "P-score (%)").Bands().Lines()
	}
	return s.data.Draw(text, faceted(forest.ZeroLine(), rows), nil)
}
