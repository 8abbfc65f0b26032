package cmor

import (
	"cmp"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

var rate = exhibit.Fixed(1)

// block is a sex and a band of ages.
type block struct {
	sex analysis.Sex
	age analysis.AgeGroup
}

func (b block) at(place analysis.Place) analysis.Stratum {
	return analysis.Stratum{Place: place, Sex: b.sex, Age: b.age}
}

var (
	everyone = block{analysis.BothSexes, analysis.AllAges}
	men      = block{analysis.Male, analysis.AllAges}
	women    = block{analysis.Female, analysis.AllAges}
)

// aroundCut returns those younger than an age, and the others.
func aroundCut(cut int) []block {
	bands := analysis.OpenScale(0, cut)
	return []block{{analysis.BothSexes, bands[0]}, {analysis.BothSexes, bands[1]}}
}

// averages returns the rows of each country's blocks, with the file's keys.
func (s *Study) averages(b *Baselines, years analysis.Years,
	keys string, blocks ...block) (tidy.Frame, analysis.Notes) {
	type row struct {
		analysis.Stratum
		Observed         float64
		Expected, Excess analysis.Estimate
		PScore           float64
	}
	var rows []row
	notes := b.Absent
	for _, c := range s.config.Countries {
		for _, block := range blocks {
			if a, ok := s.average(b, block.at(c.Place), years, &notes); ok {
				rows = append(rows, row{block.at(c.Place), a.Observed, a.Expected, a.Excess(), a.PScore()})
			} else if slices.Contains(b.Places, c.Place) {
				notes.Add(c.Place, "some rates are not given, as its weekly deaths lack the sex or the age boundary.")
			}
		}
	}
	return tidy.Of(rows).Export(keys, "observed expected expected_lower expected_upper excess p_score"), notes
}

func averageLayout(across ...string) table.Layout {
	arrows := []table.Mark{
		{Sign: "↑", If: func(r tidy.Row) bool { return r.Estimate("excess").Lower > 0 }},
		{Sign: "↓", If: func(r tidy.Row) bool { return r.Estimate("excess").Upper < 0 }},
	}
	layout := byCountry(
		table.Cell{Column: "observed", Format: rate},
		table.Cell{Column: "expected", Format: rate, Interval: table.Below},
		table.Cell{Column: "excess", Format: rate, Interval: table.Below, Marks: arrows},
		table.Cell{Column: "p_score", Format: rate},
	)
	layout.Caption = averageCaption
	layout.Across = across
	return layout
}

func (s *Study) totalTable(baselines *Baselines, id string, years analysis.Years) (*exhibit.Table, error) {
	rows, notes := s.averages(baselines, years, "place", everyone)
	return s.data.Tabulate(inTotal.With("id", id).With("years", years), averageLayout(), rows, notes)
}

// TablesS4S5 give each year's age-standardised excess.
func (s *Study) TablesS4S5() ([]*exhibit.Table, error) {
	return s.eachYear(func(b *Baselines, year int) (*exhibit.Table, error) {
		return s.totalTable(b, s.yearID(year, "S4", "S5"), analysis.Year(year))
	})
}

// TableS6 gives the excess of all the period's years together.
func (s *Study) TableS6() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	return s.totalTable(baselines, "S6", s.config.Period)
}

// TablesS7S8 give each year's excess by sex.
func (s *Study) TablesS7S8() ([]*exhibit.Table, error) {
	return s.eachYear(func(b *Baselines, year int) (*exhibit.Table, error) {
		rows, notes := s.averages(b, analysis.Year(year), "place sex", men, women)
		text := bySex.With("id", s.yearID(year, "S7", "S8")).With("years", year)
		return s.data.Tabulate(text, averageLayout("sex"), rows, notes)
	})
}

// TablesS10S11 give each year's excess below and above each cut of age.
func (s *Study) TablesS10S11() ([]*exhibit.Table, error) {
	var blocks []block
	for _, cut := range s.config.Cuts {
		blocks = append(blocks, aroundCut(cut)...)
	}
	cutOf := func(r tidy.Row) float64 {
		age := r.Value("age").Age
		return float64(cmp.Or(age.From, age.To))
	}
	sideOf := func(r tidy.Row) string {
		if r.Value("age").Age.IsOpen() {
			return "At the cut and older"
		}
		return "Younger than the cut"
	}
	layout := averageLayout("side")
	layout.Down = []string{"place", "cut_at"}
	return s.eachYear(func(b *Baselines, year int) (*exhibit.Table, error) {
		rows, notes := s.averages(b, analysis.Year(year), "place age", blocks...)
		text := byAge.With("id", s.yearID(year, "S10", "S11")).With("years", year)
		return s.data.Tabulate(text, layout, rows.Derive("cut_at", cutOf).DeriveText("side", sideOf), notes)
	})
}

// sexRatios returns each year's excess of men, that of women, and their ratio.
func (s *Study) sexRatios(baselines *Baselines) (tidy.Frame, analysis.Notes) {
	type row struct {
		Place               analysis.Place
		Year                int
		Male, Female, Ratio float64
	}
	var rows []row
	notes := baselines.Absent
	for _, place := range baselines.Places {
		for year := range s.config.Period.All() {
			male, _ := s.average(baselines, men.at(place), analysis.Year(year), &notes)
			female, _ := s.average(baselines, women.at(place), analysis.Year(year), &notes)
			if female.Excess().Covers(0) {
				notes.Add(place,
					"the interval of the women's excess in %d holds zero, so that ratio means little.", year)
			}
			r := row{Place: place, Year: year, Male: male.Excess().Value, Female: female.Excess().Value}
			r.Ratio = r.Male / r.Female
			rows = append(rows, r)
		}
	}
	return tidy.Of(rows), notes
}

// TableS9 gives the ratio of the men's excess to the women's.
func (s *Study) TableS9() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	rows, notes := s.sexRatios(baselines)
	for r := range rows.Rows() {
		if math.IsNaN(r.Number("ratio")) {
			notes.Add(analysis.Place(r.Code("place")), "there is no ratio, as the weekly deaths lack a sex.")
		}
	}
	layout := byCountry(
		table.Cell{Column: "male", Format: rate},
		table.Cell{Column: "female", Format: rate},
		table.Cell{Column: "ratio", Format: rate},
	)
	layout.Across = []string{"year"}
	return s.data.Tabulate(tableS9, layout, rows.Known("ratio"), notes)
}

// CrudeScores gives all-age P-scores for the countries that have no deaths by age.
func (s *Study) CrudeScores() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	type row struct {
		Place              analysis.Place
		Year               int
		DataBy             string
		Observed, Expected float64
		PScore             analysis.Estimate `tidy:"p_score,lower,upper"`
	}
	var list []row
	var notes analysis.Notes
	for _, c := range s.config.Countries {
		if slices.Contains(baselines.Places, c.Place) || len(s.config.CrudeDeaths) == 0 {
			continue
		}
		deaths, err := s.crudeDeaths(c.Place)
		if err != nil {
			return nil, err
		}
		series, _ := deaths.Find(total(c.Place))
		b, err := excess.Harmonic{Train: s.config.Train}.Fit(series)
		if err != nil {
			notes.Add(c.Place, "there are too few all-age deaths for a baseline.")
			continue
		}
		for year := range s.config.Period.All() {
			r, err := excess.Sum(analysis.Year(year).Span(), excess.LongRun, b)
			if err != nil {
				return nil, err
			}
			notes.Merge(slices.Concat(deaths.Notes, r.Notes))
			score := r.Excess.Times(100 / r.Expected)
			list = append(list, row{c.Place, year, series.Calendar.PeriodName(), r.Observed, r.Expected, score})
		}
	}
	if len(list) == 0 && len(notes) == 0 {
		notes.Add("", "No place needs this table, or the configuration names no all-age deaths.")
	}
	score := table.Cell{Column: "p_score", Format: rate}
	layout := byCountry(
		table.Cell{Column: "observed", Heading: "Deaths", Format: exhibit.Fixed(0)},
		table.Cell{Column: "expected", Format: exhibit.Fixed(0)},
		score,
		score.Limits("95% interval"),
	)
	layout.Down = []string{"place", "data_by", "year"}
	rows := tidy.Of(list).Export("place year", "observed expected p_score lower upper")
	return s.data.Tabulate(crudeScores, layout, rows, notes)
}

func (s *Study) crudeDeaths(place analysis.Place) (*analysis.Table, error) {
	all, err := s.data.Table(s.config.CrudeDeaths...)
	if err != nil {
		return nil, err
	}
	own := analysis.Selection{Places: []analysis.Place{place}, Years: s.config.Train.Union(s.config.Period)}
	deaths := all.Select(own).SpreadUnknown().WithBothSexes().Regroup(analysis.OpenScale(0))
	if len(s.config.TotalPopulation) == 0 {
		return deaths, nil
	}
	people, err := s.data.AnnualPopulation(s.config.TotalPopulation...)
	if err != nil {
		return nil, err
	}
	return population.Attach(deaths, people.Select(own), population.MidYear)
}

// SoundIntervals puts an interval that has no unit in it, and allows for correlated weeks, beside the paper's.
func (s *Study) SoundIntervals() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	type row struct {
		Place  analysis.Place
		Year   int
		Excess analysis.Estimate `tidy:"excess,paper_lower,paper_upper"`
		Sound  analysis.Estimate `tidy:"sound,lower,upper"`
	}
	var list []row
	for _, place := range baselines.Places {
		rates := baselines.rates[total(place)]
		counts, factor := rates.weekly.AsCounts()
		b, err := excess.Harmonic{Train: s.config.Train}.Fit(counts)
		if err != nil {
			return nil, err
		}
		for year := range s.config.Period.All() {
			r, err := excess.Sum(analysis.Year(year).Span(), excess.LongRun, b)
			if err != nil {
				return nil, err
			}
			a := rates.Average(analysis.Year(year).Span())
			list = append(list, row{place, year, a.Excess(), r.Excess.Times(1 / factor / float64(a.Periods))})
		}
	}
	paper := table.Cell{Column: "excess", Format: rate, Marks: study.Daggers("excess", "sound", 0)}
	sound := table.Cell{Column: "sound", Format: rate}
	layout := byCountry(paper, paper.Limits("Independent weeks"), sound.Limits("Sounder interval"))
	layout.Across = []string{"year"}
	rows := tidy.Of(list).Export("place year", "excess paper_lower paper_upper lower upper")
	return s.data.Tabulate(soundIntervals, layout, rows, nil)
}
