package islamlife

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
)

// lost prints years of life lost as the paper does, to three digits.
var lost = exhibit.Significant(3, 0)

// TableS1 says what data each place's results rest on.
func (s *Study) TableS1() (*exhibit.Table, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	weekly, _ := s.weekly()
	year := strconv.Itoa(s.config.Year)
	t := &exhibit.Table{Info: exhibit.Info{ID: "S1", Title: "The data behind each country's results",
		Caption: "The forecast ends its training where the configuration or the annual files end, whichever is first.",
		Data:    exhibit.NewData("place", "last_trained observed_from weeks_missing weekly_age_scale")}}
	t.Grid.Columns = exhibit.TextColumns("Country", "Trained on", year+" from", "Weeks missing", "Age scale of the weekly deaths in "+year)
	for _, c := range countries.List {
		coverage := weekly.Coverage(c.Place, weekly.Calendar.Periods(analysis.Year(s.config.Year)))
		var scales []string
		for _, scale := range coverage.Scales {
			scales = append(scales, scale.Label())
		}
		train, source, scale := c.Forecasts[analysis.Female].Train, "annual data", strings.Join(scales, "; then ")
		if c.FromWeeks {
			source = "weeks"
		}
		t.Data.Add(exhibit.Keys(c.Place).Int(train.Last).Texts(source).Int(len(coverage.Gaps)).Texts(scale))
		t.Grid.AddLine(c.Place.Name(), train.String(), source, strconv.Itoa(len(coverage.Gaps)), cmp.Or(scale, exhibit.Missing))
	}
	s.data.Finish(t, nil)
	return t, nil
}

// line starts the printed row of a result, with the country named once.
func (r Result) line(texts ...string) exhibit.Line {
	if r.Sex == analysis.BothSexes {
		return exhibit.Line{Cells: exhibit.Cells(append([]string{r.Place.Name(), r.Sex.Label()}, texts...)...)}
	}
	return exhibit.Line{Cells: exhibit.Cells(append([]string{"", r.Sex.Label()}, texts...)...), Continues: true}
}

func (s *Study) comparisonTable(info exhibit.Info, format exhibit.Format, of func(Result) Comparison) (*exhibit.Table, error) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: info}
	t.Caption += " The 95% intervals are the paper's, and too narrow."
	t.Data = exhibit.NewData("place sex", "observed expected expected_lower expected_upper difference lower upper")
	t.Grid.Spans = [][]exhibit.Span{{{Columns: 3}, {Text: "Expected", Columns: 2}, {Text: "Observed − expected", Columns: 2}}}
	t.Grid.Columns = exhibit.TextColumns("Country", "Sex")
	t.Grid.AddNumeric("Observed", "Estimate", "95% interval", "Estimate", "95% interval")
	for _, r := range results.List {
		c := of(r)
		e, d := c.Expected, c.Difference()
		t.Data.Add(exhibit.Keys(string(r.Place), string(r.Sex)).Numbers(c.Observed, e.Value, e.Lower, e.Upper, d.Value, d.Lower, d.Upper))
		t.Grid.Lines = append(t.Grid.Lines, r.line(format(c.Observed), format(e.Value), format.Range(e.Lower, e.Upper), format(d.Value), format.Range(d.Lower, d.Upper)))
	}
	s.data.Finish(t, results.Notes)
	return t, nil
}

// TableS2 gives observed and expected life expectancy.
func (s *Study) TableS2() (*exhibit.Table, error) {
	return s.comparisonTable(exhibit.Info{ID: "S2", Title: fmt.Sprintf("Observed and expected life expectancy in %d", s.config.Year),
		Caption: fmt.Sprintf("Years, at age %d.", s.firstAge())}, exhibit.Fixed(2), func(r Result) Comparison { return r.Expectancy })
}

func (s *Study) firstAge() int {
	if len(s.config.Ages) == 0 {
		return 0
	}
	return s.config.Ages[0].From
}

// TableS3 gives observed and expected years of life lost.
func (s *Study) TableS3() (*exhibit.Table, error) {
	return s.comparisonTable(exhibit.Info{ID: "S3", Title: fmt.Sprintf("Observed and expected years of life lost in %d", s.config.Year),
		Caption: "Per 100,000 people, to three digits."}, lost, func(r Result) Comparison { return r.Lost })
}

// TableS4 gives the excess years of life lost in each band of ages.
func (s *Study) TableS4() (*exhibit.Table, error) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "S4", Title: fmt.Sprintf("Excess years of life lost in %d, by age", s.config.Year),
		Caption: "Observed less expected, per 100,000 people of the same age, with the paper's 95% interval below. Countries are in order of the first column.",
		Data:    exhibit.NewData("place sex age", "difference lower upper")}}
	t.Grid.Spans, t.Grid.Columns = [][]exhibit.Span{{{Columns: 1}}}, exhibit.TextColumns("Country")
	for _, sex := range study.SexesAndTotal {
		t.Grid.Spans[0] = append(t.Grid.Spans[0], exhibit.Span{Text: sex.Label(), Columns: len(s.config.Bands)})
		for _, band := range s.config.Bands {
			t.Grid.AddNumeric(band.Label())
		}
	}
	countries := slices.Collect(slices.Chunk(results.List, len(study.SexesAndTotal)))
	if len(s.config.Bands) > 0 {
		slices.SortStableFunc(countries, func(a, b []Result) int {
			return cmp.Compare(b[0].LostByBand[0].Difference().Value, a[0].LostByBand[0].Difference().Value)
		})
	}
	for _, sexes := range countries {
		line := exhibit.Line{Cells: exhibit.Cells(sexes[0].Place.Name())}
		for _, r := range sexes {
			for i, band := range s.config.Bands {
				d := r.LostByBand[i].Difference()
				t.Data.Add(exhibit.Keys(string(r.Place), string(r.Sex), band.String()).Numbers(d.Value, d.Lower, d.Upper))
				line.Cells = append(line.Cells, exhibit.Cell{Text: lost(d.Value), Below: lost.Interval(d.Lower, d.Upper)})
			}
		}
		t.Grid.Lines = append(t.Grid.Lines, line)
	}
	s.data.Finish(t, results.Notes)
	return t, nil
}

// SoundIntervals puts the model's own intervals beside the paper's.
func (s *Study) SoundIntervals() (*exhibit.Table, error) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "sound-intervals", Title: fmt.Sprintf("Changes in %d, with the paper's intervals and the model's own", s.config.Year),
		Caption: "Observed less expected, with 95% intervals. A dagger marks a change that only the paper's interval sets apart from zero.",
		Data:    exhibit.NewData("place sex measure", "difference paper_lower paper_upper lower upper")}}
	t.Grid.Spans = [][]exhibit.Span{{{Columns: 2}, {Text: "Life expectancy (years)", Columns: 3}, {Text: "Years of life lost per 100,000", Columns: 3}}}
	t.Grid.Columns = exhibit.TextColumns("Country", "Sex")
	t.Grid.AddNumeric("Change", "Paper's method", "Shared k(t)", "Change", "Paper's method", "Shared k(t)")
	for _, r := range results.List {
		cells := func(measure string, c Comparison, format exhibit.Format) []string {
			paper, sound := c.Difference(), c.SoundDifference()
			t.Data.Add(exhibit.Keys(string(r.Place), string(r.Sex), measure).Numbers(paper.Value, paper.Lower, paper.Upper, sound.Lower, sound.Upper))
			return []string{study.Dagger(paper, sound) + format(paper.Value), format.Range(paper.Lower, paper.Upper), format.Range(sound.Lower, sound.Upper)}
		}
		t.Grid.Lines = append(t.Grid.Lines, r.line(append(cells("life_expectancy", r.Expectancy, exhibit.Fixed(2)), cells("years_lost", r.Lost, lost)...)...))
	}
	s.data.Finish(t, results.Notes)
	return t, nil
}
