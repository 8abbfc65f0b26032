package own

import (
	"cmp"
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// text fills in the words that any exhibit of the excess may have.
func (s *Study) text(t study.Text) study.Text {
	d, _ := s.Design()
	var strata string
	if d.By.Sex || d.By.Age {
		strata = " The attached data have every stratum too."
	}
	return t.With("strata", strata+s.onShown()).
		With("during", s.period().during).
		With("train", d.training()).
		With("unit", d.Strata.Calendar.PeriodName())
}

// placesText is [Study.text] for a table with a line for each place.
func (s *Study) placesText(t study.Text) study.Text {
	t.Caption += s.onShown()
	return s.text(t)
}

// onShown says which rows a table prints, if that is not all.
func (s *Study) onShown() string {
	all, _ := s.each(Question{}, Question{Place: true})
	if len(s.shown()) == len(all) {
		return ""
	}
	return fmt.Sprintf(" Of %s rows, %d are printed; the attached data have all.",
		whole(float64(len(all))), len(s.shown()))
}

// chooseShown returns the totals and the places that a page has room for: all; or else each place at the total of
// the user's own strata; and of those the ones with the most deaths.
func (s *Study) chooseShown() map[analysis.Place]bool {
	totals, _ := s.Excess(Question{})
	places, _ := s.Excess(Question{Place: true})
	if overall, _ := s.overall(); len(places) > mostDrawn && overall != nil {
		if own := likeOverall(places, *overall); len(own) > 1 {
			places = own
		}
	}
	shown := map[analysis.Place]bool{}
	for _, rows := range [][]excess.Estimate{totals, places} {
		if len(rows) > mostDrawn {
			rows, _ = largest(rows, mostDrawn)
		}
		for _, e := range rows {
			shown[e.Place] = true
		}
	}
	return shown
}

// likeOverall returns the estimates that have the overall one's values of the user's own strata.
func likeOverall(estimates []excess.Estimate, overall excess.Estimate) []excess.Estimate {
	return slices.DeleteFunc(slices.Clone(estimates), func(e excess.Estimate) bool {
		return e.Place.At(analysis.AllPlaces) != overall.Place.At(analysis.AllPlaces)
	})
}

func placeOfEstimate(e excess.Estimate) analysis.Place { return e.Place }

// forPage returns the rows of the totals and of the places that are shown, in the order that a reader expects.
func forPage[T any](s *Study, rows []T, placeOf func(T) analysis.Place) (kept []T) {
	d, _ := s.Design()
	for _, row := range rows {
		if s.shown()[placeOf(row)] {
			kept = append(kept, row)
		}
	}
	slices.SortStableFunc(kept, func(a, b T) int { return d.comparePlaces(placeOf(a), placeOf(b)) })
	return kept
}

// isSum reports all places together, or a place that holds others.
func (d *Design) isSum(place analysis.Place) bool {
	return d.By.Place && (place.Base() == analysis.AllPlaces || d.isWhole(place, analysis.PlacePart))
}

// comparePlaces puts wholes before their parts, and 2 before 10.
func (d *Design) comparePlaces(a, b analysis.Place) int {
	if a == b {
		return 0
	}
	order := cmp.Or(trueFirst(a.Base() == analysis.AllPlaces, b.Base() == analysis.AllPlaces),
		d.compareValues(a, b, analysis.PlacePart), analysis.CompareLabels(a.Base().Name(), b.Base().Name()))
	for _, name := range analysis.OwnNames(a, b) {
		order = cmp.Or(order, d.compareValues(a, b, name), analysis.CompareLabels(a.Value(name), b.Value(name)))
	}
	return order
}

// compareValues puts the values of a part that hold others first, and of those the ones that nothing holds.
func (d *Design) compareValues(a, b analysis.Place, part string) int {
	isTop := func(place analysis.Place) bool {
		return d.isWhole(place, part) && d.parentOf(part, place.ValueOf(part)) == ""
	}
	return cmp.Or(trueFirst(isTop(a), isTop(b)), trueFirst(d.isWhole(a, part), d.isWhole(b, part)))
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// stub returns those of the columns place, the user's own and the others that tell the rows apart.
func stub(rows tidy.Frame, others ...string) []string {
	columns := slices.Concat([]string{"place"}, rows.Own(), others)
	varying := rows.Varying()
	return slices.DeleteFunc(columns, func(name string) bool { return !slices.Contains(varying, name) })
}

// rowsOf returns estimates with the columns of graunt excess, and without their notes.
func rowsOf(estimates []excess.Estimate) tidy.Frame {
	return view.PerPersonRows(estimates...).WithoutNotes()
}

// tabulate prints some of the estimates, with their notes, and gives the CSV file all.
func (s *Study) tabulate(text study.Text, printed, all []excess.Estimate, layout table.Layout) (*exhibit.Table, error) {
	return s.tabulateRows(text, printed, all, rowsOf(all), layout)
}

func (s *Study) tabulateRows(text study.Text, printed, all []excess.Estimate, rows tidy.Frame,
	layout table.Layout,
) (*exhibit.Table, error) {
	layout.Print = func(tidy.Frame) tidy.Frame { return rowsOf(printed) }
	if s.config.Suppress > 0 {
		layout.Withheld = func(r tidy.Row) bool { return r.Code("suppressed") != "" }
	}
	notes := notesOf(printed)
	isCalibrated := func(e excess.Estimate) bool { return isKnown(e) && e.Interval == excess.Calibrated }
	if slices.ContainsFunc(printed, isCalibrated) {
		notes = slices.DeleteFunc(notes, func(n analysis.Note) bool { return n.Kind == analysis.Uncalibrated })
		layout.Cells = slices.Clone(layout.Cells)
		i := slices.IndexFunc(layout.Cells, func(c table.Cell) bool { return c.Interval != 0 })
		layout.Cells[i].Marks = []table.Mark{uncalibrated}
	}
	t, err := s.data.Tabulate(text, layout, rows, notes)
	if err == nil {
		t.NotesOn = s.config.notesOnRows(all)
	}
	return t, err
}

var uncalibrated = table.Mark{
	Sign: "†",
	Note: "There were too few earlier forecasts to calibrate this interval, so it uses Student's t.",
	If:   func(r tidy.Row) bool { return r.Code("interval") == string(excess.Student) },
}
