package villani

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
)

const asPrinted = "These SMRs are as the paper prints them, and are not recomputed. That needs the files of `graunt data fetch villani`."

var two = exhibit.Fixed(2)

func notesOn(r *Ratios) analysis.Notes {
	if r.IsPrinted {
		return analysis.Notes{{Text: asPrinted}}
	}
	return slices.Clone(r.Notes)
}

// Table1 gives the SMRs of each wave.
func (s *Study) Table1() (*exhibit.Table, error) {
	r, err := s.SMRs()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "1", Title: "Standardised mortality ratios for COVID-19",
		Caption: fmt.Sprintf("The standard is %s, which is set to 1. The first wave ends on %s, and the later waves on %s.",
			s.config.Reference.Name(), r.FirstWaveEnd.Format(dateLayout), s.config.End.Format(dateLayout)),
		Data: exhibit.NewData("place", "first later overall variation first_lower first_upper later_lower later_upper overall_lower overall_upper basis")}}
	basis := "printed"
	if !r.IsPrinted {
		basis = "computed"
		t.Caption += " In brackets are exact Poisson 95% intervals; † marks one that holds 1."
	}
	t.Grid.Columns = exhibit.TextColumns("Country")
	t.Grid.AddNumeric(First.label(), Later.label(), "Change", Overall.label())
	for _, place := range r.Places {
		first, later, overall := r.Of(place, First), r.Of(place, Later), r.Of(place, Overall)
		t.Data.Add(exhibit.Keys(place).Numbers(first.Value, later.Value, overall.Value, later.Value-first.Value, first.Lower, first.Upper, later.Lower, later.Upper, overall.Lower, overall.Upper).Texts(basis))
		t.Grid.AddLine(place.Name(), withInterval(first.Estimate), withInterval(later.Estimate), two(later.Value-first.Value), withInterval(overall.Estimate))
	}
	s.data.Finish(t, notesOn(r))
	return t, nil
}

const dateLayout = "2 January 2006"

func withInterval(e analysis.Estimate) string {
	switch {
	case math.IsNaN(e.Lower):
		return two(e.Value)
	case e.Covers(1):
		return "† " + two(e.Value) + " " + two.Interval(e.Lower, e.Upper)
	}
	return two(e.Value) + " " + two.Interval(e.Lower, e.Upper)
}

// TableS1 describes the indicators.
func (s *Study) TableS1() (*exhibit.Table, error) {
	traits, err := s.Indicators()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "S1", Title: "The indicators", Data: exhibit.NewData("indicator", "meaning source missing")}}
	t.Grid.Columns = exhibit.TextColumns("Indicator", "Meaning", "Source", "Missing for")
	for _, in := range traits.list {
		var missing string
		for i, place := range traits.Places {
			if slices.ContainsFunc(waves, func(w Wave) bool { c := traits.Column(in.key, w); return c != nil && math.IsNaN(c[i]) }) {
				missing += ", " + place.Name()
			}
		}
		missing = missing[min(2, len(missing)):]
		t.Data.Add(exhibit.Keys(in.key, in.meaning, in.source, missing))
		t.Grid.AddLine(in.label, in.meaning, in.source, missing)
	}
	s.data.Finish(t, traits.Notes)
	return t, nil
}

// TableS2 gives the indicators that are the same in both waves.
func (s *Study) TableS2() (*exhibit.Table, error) {
	return s.indicatorTable("S2", "Traits of each country and its health system", false)
}

// TableS3 gives the indicators that change between the waves.
func (s *Study) TableS3() (*exhibit.Table, error) {
	return s.indicatorTable("S3", "The response to the pandemic in each wave", true)
}

func (s *Study) indicatorTable(id, title string, byWave bool) (*exhibit.Table, error) {
	traits, err := s.Indicators()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: id, Title: title, Data: exhibit.NewData("place", "")}}
	t.Grid.Columns = exhibit.TextColumns("Country")
	spans := []exhibit.Span{{Columns: 1}}
	var columns [][]float64
	for _, in := range traits.list {
		switch {
		case traits.changes(in.key) != byWave:
		case byWave:
			first := traits.Column(in.key, First)
			if first == nil {
				first = slices.Repeat([]float64{math.NaN()}, len(traits.Places))
			}
			spans, columns = append(spans, exhibit.Span{Text: in.label, Columns: 2}), append(columns, first, traits.Column(in.key, Later))
			t.Grid.Spans, t.Data.Columns = [][]exhibit.Span{spans}, append(t.Data.Columns, in.key+"_first", in.key+"_later")
			t.Grid.AddNumeric("First", "Later")
		default:
			columns, t.Data.Columns = append(columns, traits.Column(in.key, First)), append(t.Data.Columns, in.key)
			t.Grid.AddNumeric(in.label)
		}
	}
	for i, place := range traits.Places {
		row, line := exhibit.Keys(place), []string{place.Name()}
		for _, column := range columns {
			row, line = row.Numbers(column[i]), append(line, asGiven(column)(column[i]))
		}
		t.Data.Add(row)
		t.Grid.AddLine(line...)
	}
	s.data.Finish(t, traits.Notes)
	return t, nil
}

// asGiven returns the format with the fewest decimals, up to four, that show every value in full.
func asGiven(values []float64) exhibit.Format {
	decimals := 0
	for _, x := range stats.Known(values) {
		for scaled := x * math.Pow10(decimals); decimals < 4 && math.Abs(scaled-math.Round(scaled)) > 1e-6; scaled *= 10 {
			decimals++
		}
	}
	return exhibit.Fixed(decimals)
}

func (in *Indicators) youngPlaces() []analysis.Place {
	return analysis.SortedByName(slices.Collect(maps.Keys(in.young)))
}

// TableS4 sets the SMR of the younger ages beside that of all ages.
func (s *Study) TableS4() (*exhibit.Table, error) {
	r, err := s.SMRs()
	if err != nil {
		return nil, err
	}
	traits, _ := s.Indicators()
	ages := analysis.AgeGroup{To: s.config.YoungBelow}.Label()
	t := &exhibit.Table{Info: exhibit.Info{ID: "S4", Title: "Deaths and SMRs at ages " + ages + " and at all ages", Caption: "The counts of deaths are inputs.",
		Data: exhibit.NewData("place", "deaths_young deaths percent_young smr_young smr")}}
	t.Grid.Columns, t.Grid.Spans = exhibit.TextColumns("Country"), [][]exhibit.Span{{{Columns: 1}, {Text: "Deaths", Columns: 3}, {Text: "SMR", Columns: 2}}}
	t.Grid.AddNumeric(ages, "All ages", ages+" (%)", ages, "All ages")
	notes := notesOn(r).For(traits.youngPlaces()...)
	if len(traits.young) == 0 {
		notes.Add("", "No place has deaths at these ages; the key young names a file of them.")
	}
	for _, place := range traits.youngPlaces() {
		d, below, all := traits.young[place], r.Of(place, young).Value, r.Of(place, Overall).Value
		if math.IsNaN(below) {
			notes.Add(place, "no SMR, for want of its population at these ages.")
		}
		t.Data.Add(exhibit.Keys(place).Numbers(d.young, d.all, 100*d.young/d.all, below, all))
		t.Grid.AddLine(place.Name(), exhibit.Fixed(0)(d.young), exhibit.Fixed(0)(d.all), exhibit.Fixed(1)(100*d.young/d.all), two(below), two(all))
	}
	s.data.Finish(t, notes)
	return t, nil
}
