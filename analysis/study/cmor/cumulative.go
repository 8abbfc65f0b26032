package cmor

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/study"
)

var rate = exhibit.Fixed(1)

const (
	averageColumns = "observed expected expected_lower expected_upper excess p_score"
	averageCaption = "Rates are per 100,000 a year, averaged over the weeks used, with the paper's 95% intervals. " +
		"An arrow marks an observed rate outside the interval of the expected. The P-score is the excess in percent of the expected."
)

func averageNumbers(a excess.Average) []float64 {
	return []float64{a.Observed, a.Expected.Value, a.Expected.Lower, a.Expected.Upper, a.Excess().Value, a.PScore()}
}

func averageCells(a excess.Average) []exhibit.Cell {
	d, arrow := a.Excess(), ""
	if d.Lower > 0 {
		arrow = "↑ "
	} else if d.Upper < 0 {
		arrow = "↓ "
	}
	return []exhibit.Cell{
		{Text: rate(a.Observed)}, {Text: rate(a.Expected.Value), Below: rate.Interval(a.Expected.Lower, a.Expected.Upper)},
		{Text: arrow + rate(d.Value), Below: rate.Interval(d.Lower, d.Upper)}, {Text: rate(a.PScore())},
	}
}

// block is one set of four columns: a sex and a band of ages.
type block struct {
	sex analysis.Sex
	age analysis.AgeGroup
}

// averageTable has a line for each country and each list of blocks. keys names the columns that tell blocks apart.
func (s *Study) averageTable(baselines *Baselines, info exhibit.Info, years analysis.Years, keys string, spans []string, lines ...[]block) *exhibit.Table {
	t := &exhibit.Table{Info: info}
	t.Caption, t.Data = info.Caption+" "+averageCaption, exhibit.NewData("place "+keys, averageColumns)
	if t.Grid.Columns = exhibit.TextColumns("Country"); keys == "age" {
		t.Grid.Columns = exhibit.TextColumns("Country", "Cut at")
	}
	header := []exhibit.Span{{Columns: len(t.Grid.Columns)}}
	for _, span := range spans {
		header = append(header, exhibit.Span{Text: span, Columns: 4})
		t.Grid.AddNumeric("Observed", "Expected", "Excess", "P-score")
	}
	if len(spans) > 1 {
		t.Grid.Spans = [][]exhibit.Span{header}
	}
	notes := baselines.Absent
	for _, c := range s.config.Countries {
		present := slices.Contains(baselines.Places, c.Place)
		for i, blocks := range lines {
			line := exhibit.Line{Cells: exhibit.Cells(c.Place.Name())}
			if i > 0 {
				line = exhibit.Line{Cells: exhibit.Cells(""), Continues: true}
			}
			if keys == "age" {
				line.Cells = append(line.Cells, exhibit.Cell{Text: strconv.Itoa(blocks[0].age.To)})
			}
			for _, b := range blocks {
				a, ok := s.average(baselines, analysis.Stratum{Place: c.Place, Sex: b.sex, Age: b.age}, years, &notes)
				line.Cells = append(line.Cells, averageCells(a)...)
				if row := exhibit.Keys(string(c.Place), map[string]string{"sex": string(b.sex), "age": b.age.String()}[keys])[:t.Data.Keys]; ok {
					t.Data.Add(row.Numbers(averageNumbers(a)...))
				} else if present {
					notes.Add(c.Place, "a dash stands where its weekly deaths lack the sex or the age boundary.")
				}
			}
			if present || i == 0 {
				t.Grid.Lines = append(t.Grid.Lines, line)
			}
		}
	}
	s.data.Finish(t, notes)
	return t
}

func (s *Study) totalTable(baselines *Baselines, id string, years analysis.Years) *exhibit.Table {
	return s.averageTable(baselines, exhibit.Info{ID: id, Title: fmt.Sprintf("Observed and expected age-standardised mortality in %s", years),
		Caption: "Countries differ in their age groups, so compare their P-scores and not their rates."}, years, "", []string{""}, []block{{analysis.BothSexes, analysis.AllAges}})
}

// TablesS4S5 give each year's age-standardised excess.
func (s *Study) TablesS4S5() ([]*exhibit.Table, error) {
	return eachYear(s, func(b *Baselines, year int) *exhibit.Table {
		return s.totalTable(b, s.yearID(year, "S4", "S5"), analysis.Year(year))
	})
}

// TableS6 gives the excess of all the period's years together.
func (s *Study) TableS6() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	return s.totalTable(baselines, "S6", s.config.Period), nil
}

// TablesS7S8 give each year's excess by sex.
func (s *Study) TablesS7S8() ([]*exhibit.Table, error) {
	return eachYear(s, func(b *Baselines, year int) *exhibit.Table {
		return s.averageTable(b, exhibit.Info{ID: s.yearID(year, "S7", "S8"), Title: fmt.Sprintf("Age-standardised mortality in %d, by sex", year), Caption: "Each sex has its own baseline."},
			analysis.Year(year), "sex", []string{"Male", "Female"}, []block{{analysis.Male, analysis.AllAges}, {analysis.Female, analysis.AllAges}})
	})
}

// TablesS10S11 give each year's excess below and above each cut of age.
func (s *Study) TablesS10S11() ([]*exhibit.Table, error) {
	var lines [][]block
	for _, cut := range s.config.Cuts {
		bands := analysis.OpenScale(0, cut)
		lines = append(lines, []block{{analysis.BothSexes, bands[0]}, {analysis.BothSexes, bands[1]}})
	}
	return eachYear(s, func(b *Baselines, year int) *exhibit.Table {
		return s.averageTable(b, exhibit.Info{ID: s.yearID(year, "S10", "S11"), Title: fmt.Sprintf("Mortality in %d, by age", year), Caption: "These rates are crude, within each band."},
			analysis.Year(year), "age", []string{"Younger than the cut", "At the cut and older"}, lines...)
	})
}

// sexRatio returns the excess of men, that of women, and their ratio.
func (s *Study) sexRatio(baselines *Baselines, place analysis.Place, year int, notes *analysis.Notes) []float64 {
	male, _ := s.average(baselines, analysis.Stratum{Place: place, Sex: analysis.Male, Age: analysis.AllAges}, analysis.Year(year), notes)
	female, _ := s.average(baselines, analysis.Stratum{Place: place, Sex: analysis.Female, Age: analysis.AllAges}, analysis.Year(year), notes)
	if female.Excess().Covers(0) {
		notes.Add(place, "the interval of the women's excess in %d holds zero, so that ratio means little.", year)
	}
	return []float64{male.Excess().Value, female.Excess().Value, male.Excess().Value / female.Excess().Value}
}

// TableS9 gives the ratio of the men's excess to the women's.
func (s *Study) TableS9() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "S9", Title: "Excess mortality of men against that of women",
		Caption: "Age-standardised excess per 100,000 a year.", Data: exhibit.NewData("place year", "male female ratio")}}
	t.Grid.Spans, t.Grid.Columns = [][]exhibit.Span{{{Columns: 1}}}, exhibit.TextColumns("Country")
	for year := range s.config.Period.All() {
		t.Grid.Spans[0] = append(t.Grid.Spans[0], exhibit.Span{Text: strconv.Itoa(year), Columns: 3})
		t.Grid.AddNumeric("Male", "Female", "Ratio")
	}
	notes := baselines.Absent
	for _, c := range s.config.Countries {
		line := []string{c.Place.Name()}
		for year := range s.config.Period.All() {
			numbers := s.sexRatio(baselines, c.Place, year, &notes)
			if line = append(line, rate(numbers[0]), rate(numbers[1]), rate(numbers[2])); !math.IsNaN(numbers[2]) {
				t.Data.Add(exhibit.Keys(c.Place).Int(year).Numbers(numbers...))
			}
		}
		t.Grid.AddLine(line...)
	}
	s.data.Finish(t, notes)
	return t, nil
}

// CrudeScores gives all-age P-scores for the countries that have no deaths by age.
func (s *Study) CrudeScores() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "crude-p-scores", Title: "Crude P-scores of the countries without deaths by age",
		Caption: "From deaths at all ages, by the same kind of baseline. They are not age-standardised, and must not be ranked with the other tables. Intervals use the long-run variance.",
		Data:    exhibit.NewData("place year", "observed expected p_score lower upper")}}
	t.Grid.Columns = exhibit.TextColumns("Country", "Data by", "Year")
	t.Grid.AddNumeric("Deaths", "Expected", "P-score", "95% interval")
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
			t.Data.Add(exhibit.Keys(c.Place).Int(year).Numbers(r.Observed, r.Expected, score.Value, score.Lower, score.Upper))
			t.Grid.AddLine(c.Place.Name(), series.Calendar.PeriodName(), strconv.Itoa(year), exhibit.Fixed(0)(r.Observed), exhibit.Fixed(0)(r.Expected),
				rate(score.Value), rate.Range(score.Lower, score.Upper))
		}
	}
	if len(t.Data.Rows) == 0 && len(notes) == 0 {
		notes.Add("", "No country needs this table, or the configuration names no all-age deaths.")
	}
	s.data.Finish(t, notes)
	return t, nil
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
	t := &exhibit.Table{Info: exhibit.Info{ID: "sound-intervals", Title: "Age-standardised excess, with the paper's interval and a sounder one",
		Caption: "Per 100,000 a year. A dagger marks an excess that only the paper's interval sets apart from zero.",
		Data:    exhibit.NewData("place year", "excess paper_lower paper_upper lower upper")}}
	t.Grid.Spans, t.Grid.Columns = [][]exhibit.Span{{{Columns: 1}}}, exhibit.TextColumns("Country")
	for year := range s.config.Period.All() {
		t.Grid.Spans[0] = append(t.Grid.Spans[0], exhibit.Span{Text: strconv.Itoa(year), Columns: 3})
		t.Grid.AddNumeric("Excess", "Paper's interval", "Sounder interval")
	}
	for _, place := range baselines.Places {
		rates := baselines.rates[total(place)]
		counts, factor := rates.weekly.AsCounts()
		b, err := excess.Harmonic{Train: s.config.Train}.Fit(counts)
		if err != nil {
			return nil, err
		}
		line := []string{place.Name()}
		for year := range s.config.Period.All() {
			r, err := excess.Sum(analysis.Year(year).Span(), excess.LongRun, b)
			if err != nil {
				return nil, err
			}
			a := rates.Average(analysis.Year(year).Span())
			paper, sound := a.Excess(), r.Excess.Times(1/factor/float64(a.Periods))
			t.Data.Add(exhibit.Keys(place).Int(year).Numbers(paper.Value, paper.Lower, paper.Upper, sound.Lower, sound.Upper))
			line = append(line, study.Dagger(paper, sound)+rate(paper.Value), rate.Range(paper.Lower, paper.Upper), rate.Range(sound.Lower, sound.Upper))
		}
		t.Grid.AddLine(line...)
	}
	s.data.Finish(t, nil)
	return t, nil
}
