package villani

import (
	"maps"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

const asPrinted = "These SMRs are as Villani et al. print them, and are not recomputed. " +
	"That needs the files of `graunt data fetch villani`."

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
	text := table1.
		With("reference", s.config.Reference.Name()).
		With("first", r.FirstWaveEnd.Format(dateLayout)).
		With("end", s.config.End.Format(dateLayout))
	basis := "printed"
	if !r.IsPrinted {
		basis = "computed"
		text.Caption += withIntervals
	}
	type row struct {
		Place                 analysis.Place
		First, Later, Overall analysis.Estimate
		Variation             float64
		Basis                 string
	}
	var list []row
	for _, place := range r.Places {
		first, later := r.Of(place, First).Estimate, r.Of(place, Later).Estimate
		list = append(list, row{place, first, later, r.Of(place, Overall).Estimate, later.Value - first.Value, basis})
	}
	rows := tidy.Of(list).Export("place", "first later overall variation "+
		"first_lower first_upper later_lower later_upper overall_lower overall_upper basis")
	change := table.Cell{Column: "variation", Heading: "Change", Format: two}
	layout := byCountry(smrCell(First), smrCell(Later), change, smrCell(Overall))
	return s.data.Tabulate(text, layout, rows, notesOn(r))
}

const dateLayout = "2 January 2006"

func byCountry(cells ...table.Cell) table.Layout {
	return table.Layout{Down: []string{"place"}, Stub: []string{"Place"}, Cells: cells}
}

func smrCell(wave Wave) table.Cell {
	holdsOne := func(r tidy.Row) bool {
		e := r.Estimate(string(wave))
		return !math.IsNaN(e.Lower) && e.Covers(1)
	}
	return table.Cell{
		Column:   string(wave),
		Heading:  wave.label(),
		Format:   two,
		Interval: table.Beside,
		Marks:    []table.Mark{{Sign: "†", If: holdsOne}},
	}
}

func (w Wave) name() tidy.Name { return tidy.Name{Code: string(w), Label: w.label()} }

func (in indicator) name() tidy.Name { return tidy.Name{Code: in.key, Label: in.label} }

// TableS1 describes the indicators.
func (s *Study) TableS1() (*exhibit.Table, error) {
	traits, err := s.Indicators()
	if err != nil {
		return nil, err
	}
	type row struct {
		Indicator                tidy.Name
		Meaning, Source, Missing string
	}
	var rows []row
	for _, in := range traits.list {
		rows = append(rows, row{in.name(), in.meaning, in.source, strings.Join(traits.lacking(in.key), ", ")})
	}
	layout := table.Layout{Cells: []table.Cell{
		{Column: "indicator"},
		{Column: "meaning", Blank: true},
		{Column: "source", Blank: true},
		{Column: "missing", Heading: "Missing for", Blank: true},
	}}
	return s.data.Tabulate(tableS1, layout, tidy.Of(rows).Export("indicator", "meaning source missing"), traits.Notes)
}

// lacking names the places without an indicator in some wave that has it.
func (in *Indicators) lacking(key string) []string {
	var names []string
	for i, place := range in.Places {
		lacks := func(w Wave) bool {
			column := in.Column(key, w)
			return column != nil && math.IsNaN(column[i])
		}
		if slices.ContainsFunc(waves, lacks) {
			names = append(names, place.Name())
		}
	}
	return names
}

// TableS2 gives the indicators that are the same in both waves.
func (s *Study) TableS2() (*exhibit.Table, error) { return s.indicatorTable(tableS2, false) }

// TableS3 gives the indicators that change between the waves.
func (s *Study) TableS3() (*exhibit.Table, error) { return s.indicatorTable(tableS3, true) }

func (s *Study) indicatorTable(text study.Text, byWave bool) (*exhibit.Table, error) {
	traits, err := s.Indicators()
	if err != nil {
		return nil, err
	}
	rows := study.PlaceRows(traits.Places)
	layout := table.Layout{Before: []table.Cell{{Column: "place", Heading: "Place"}}}
	add := func(cell table.Cell, values []float64) {
		rows = rows.Derive(cell.Column, func(r tidy.Row) float64 {
			if values == nil {
				return math.NaN()
			}
			return values[slices.Index(traits.Places, analysis.Place(r.Code("place")))]
		})
		cell.Format = asGiven(values)
		layout.Cells = append(layout.Cells, cell)
	}
	for _, in := range traits.list {
		switch {
		case traits.changes(in.key) != byWave:
		case byWave:
			add(table.Cell{Column: in.key + "_first", Span: in.label, Heading: "First"}, traits.Column(in.key, First))
			add(table.Cell{Column: in.key + "_later", Span: in.label, Heading: "Later"}, traits.Column(in.key, Later))
		default:
			add(table.Cell{Column: in.key, Heading: in.label}, traits.Column(in.key, First))
		}
	}
	return s.data.Tabulate(text, layout, rows, traits.Notes)
}

// asGiven returns the format with the fewest decimals, up to four, that show every value in full.
func asGiven(values []float64) exhibit.Format {
	decimals := 0
	for _, x := range stats.Known(values) {
		scaled := x * math.Pow10(decimals)
		for ; decimals < 4 && math.Abs(scaled-math.Round(scaled)) > 1e-6; decimals++ {
			scaled *= 10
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
	notes := notesOn(r).For(traits.youngPlaces()...)
	if len(traits.young) == 0 {
		notes.Add("", "No place has deaths at these ages; the key young names a file of them.")
	}
	type row struct {
		Place                             analysis.Place
		DeathsYoung, Deaths, PercentYoung float64
		SMRYoung, SMR                     float64
	}
	var rows []row
	for _, place := range traits.youngPlaces() {
		d := traits.young[place]
		below := r.Of(place, young).Value
		if math.IsNaN(below) {
			notes.Add(place, "no SMR, for want of its population at these ages.")
		}
		rows = append(rows, row{place, d.young, d.all, 100 * d.young / d.all, below, r.Of(place, Overall).Value})
	}
	layout := byCountry(
		table.Cell{Column: "deaths_young", Span: "Deaths", Heading: ages, Format: exhibit.Fixed(0)},
		table.Cell{Column: "deaths", Span: "Deaths", Heading: "All ages", Format: exhibit.Fixed(0)},
		table.Cell{Column: "percent_young", Span: "Deaths", Heading: ages + " (%)", Format: exhibit.Fixed(1)},
		table.Cell{Column: "smr_young", Span: "SMR", Heading: ages, Format: two},
		table.Cell{Column: "smr", Span: "SMR", Heading: "All ages", Format: two},
	)
	return s.data.Tabulate(tableS4.With("ages", ages), layout, tidy.Of(rows), notes)
}
