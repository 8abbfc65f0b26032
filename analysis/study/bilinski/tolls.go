package bilinski

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/compare"
	"example.org/graunt/analysis/daily"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/study"
)

// Study runs the steps for one configuration. Each step is computed when it
// is first needed, and once. Do not change what a step returns.
type Study struct {
	config Config
	data   *study.Data

	reports          func() (*daily.Data, error)
	reported, excess func() (*Tolls, error)
}

// New returns the study. It reads nothing yet.
func New(data *study.Data, config Config) *Study {
	// A date from a configuration file is in local time.
	config.End, config.Periods = analysis.Date(config.End.Date()), slices.Clone(config.Periods)
	for i, p := range config.Periods {
		config.Periods[i].From = analysis.Date(p.From.Date())
	}
	s := &Study{config: config, data: data}
	s.reports = sync.OnceValues(func() (*daily.Data, error) { return data.Daily(config.Daily) })
	s.reported, s.excess = sync.OnceValues(s.countReported), sync.OnceValues(s.countExcess)
	return s
}

// Tolls holds each place's deaths in each period.
type Tolls struct {
	// Places rise in their rate over the first period. The reference comes last.
	Places []analysis.Place
	// Of has a toll for each period.
	Of    map[analysis.Place][]compare.Toll
	Notes analysis.Notes

	// weeks holds, for each period, the weeks that the excess rests on.
	weeks [][]compare.Week
}

func (t *Tolls) reference() []compare.Toll { return t.Of[t.Places[len(t.Places)-1]] }

func (t *Tolls) order(reference analysis.Place, what string) error {
	if t.Of[reference] == nil {
		return fmt.Errorf("the reference, %s, has no %s for these dates", reference.Name(), what)
	}
	t.Places = slices.DeleteFunc(slices.Sorted(maps.Keys(t.Of)), func(p analysis.Place) bool { return p == reference })
	slices.SortStableFunc(t.Places, func(a, b analysis.Place) int { return cmp.Compare(t.Of[a][0].Rate(), t.Of[b][0].Rate()) })
	t.Places = append(t.Places, reference)
	return nil
}

// Places returns the places that are compared, with the reference.
func (s *Study) Places() ([]analysis.Place, error) {
	c := s.config
	reports, err := s.reports()
	if err != nil || len(c.Places) > 0 {
		return analysis.SortedByName(append(slices.Clone(c.Places), c.Reference)), err
	}
	places := slices.Collect(maps.Keys(reports.Deaths))
	if c.Members != "" {
		places = nil
		err = s.data.Records(c.Members, []string{"Country"}, func(r read.Record) { places = append(places, r.Place("Country")) })
	}
	if c.GDP != "" && err == nil {
		rich, year := map[analysis.Place]bool{}, strconv.Itoa(c.GDPYear)
		err = s.data.Records(c.GDP, []string{"Country Code", year}, func(r read.Record) { rich[r.Place("Country Code")] = r.Number(year) > c.LeastGDP })
		places = slices.DeleteFunc(places, func(p analysis.Place) bool { return !rich[p] })
	}
	places = slices.DeleteFunc(places, func(p analysis.Place) bool { return !(reports.Population[p] > c.LeastSize) })
	return analysis.SortedByName(append(places, c.Reference)), err
}

// Reported returns the COVID-19 deaths that each place reported.
func (s *Study) Reported() (*Tolls, error) { return s.reported() }

func (s *Study) countReported() (*Tolls, error) {
	c := s.config
	if err := c.validate(); err != nil {
		return nil, err
	}
	places, err := s.Places()
	if err != nil {
		return nil, err
	}
	reports, _ := s.reports()
	t := &Tolls{Of: map[analysis.Place][]compare.Toll{}}
	for _, place := range places {
		deaths := reports.Deaths[place]
		for _, b := range c.Backdating {
			if b.Place == place {
				deaths = deaths.Backdated(b.Dates)
				t.Notes.Add(place, "the cumulative deaths of %s are set to those of the next day, when a backlog was reported.", b.Dates)
			}
		}
		if len(deaths.Values) == 0 || math.IsNaN(deaths.SoFar(c.End)) || !(reports.Population[place] > 0) {
			t.Notes.Add(place, "absent, since the daily file lacks its population or its deaths on the last day.")
			continue
		}
		for _, p := range c.Periods {
			toll := compare.Toll{Place: place, Deaths: deaths.SoFar(c.End), Population: reports.Population[place]}
			if !p.From.IsZero() {
				toll.Deaths = deaths.Gain(analysis.DateRange{First: p.From, Last: c.End})
			}
			t.Of[place] = append(t.Of[place], toll)
		}
	}
	return t, t.order(c.Reference, "COVID-19 deaths and population")
}

// Excess returns each place's deaths of all causes, less the mean of the same weeks in the baseline years.
func (s *Study) Excess() (*Tolls, error) { return s.excess() }

func (s *Study) countExcess() (*Tolls, error) {
	reported, err := s.Reported()
	if err != nil {
		return nil, err
	}
	table, err := s.data.WeeklyDeaths(s.config.Weekly...)
	if err != nil {
		return nil, err
	}
	t := &Tolls{Of: map[analysis.Place][]compare.Toll{}, weeks: make([][]compare.Week, len(s.config.Periods))}
	years := s.config.Baseline.Union(analysis.Year(s.config.Year))
	t.Notes = check.WithoutGaps(table.Notes).For(reported.Places...).In(years)
	for _, place := range reported.Places {
		if series, err := table.Total(place, analysis.BothSexes, analysis.AllAges); err != nil {
			t.Notes.Add(place, "absent, for want of weekly deaths.")
		} else {
			s.addExcess(t, series, reported.Of[place][0].Population)
		}
	}
	return t, t.order(s.config.Reference, "weekly deaths")
}

// onsetWeek returns the week of the study's year in which a place's cases reached the onset.
func (s *Study) onsetWeek(series analysis.Series, population float64) (int, bool) {
	reports, _ := s.reports()
	day, ok := reports.Cases[series.Place].Reaches(s.config.Onset * population / 1e6)
	week := series.Calendar.TimeOf(day)
	if week.Year < s.config.Year {
		return 1, ok
	}
	return week.Period, ok && week.Year == s.config.Year && week.Period <= s.config.LastWeek
}

func (s *Study) addExcess(t *Tolls, series analysis.Series, population float64) {
	c, place := s.config, series.Place
	onset, begun := s.onsetWeek(series, population)
	tolls, weeks := make([]compare.Toll, len(c.Periods)), make([][]compare.Week, len(c.Periods))
	for i, p := range c.Periods {
		if p.FromWeek == 0 && !begun {
			t.Notes.Add(place, "absent, since the daily file does not show its cases reaching the onset in time.")
			return
		}
		tolls[i] = compare.Toll{Place: place, Population: population}
		for week := cmp.Or(p.FromWeek, onset); week <= c.LastWeek; week++ {
			observed, expected, used := s.week(series, week, population)
			if math.IsNaN(observed - expected) {
				t.Notes.Add(place, "absent, since week %d is missing in %d or in all baseline years.", week, c.Year)
				return
			}
			if len(used) <= c.Baseline.Len() {
				t.Notes.Add(place, "some weeks have %d of the %d baseline years.", len(used)-1, c.Baseline.Len())
			}
			if week == c.LastWeek && observed < min(0.9*expected, expected-4*math.Sqrt(expected)) {
				t.Notes.Add(place, "the last week is %s%% below its baseline, so the last weeks may be incomplete.", exhibit.Fixed(0)(100*(1-observed/expected)))
			}
			tolls[i].Deaths, weeks[i] = tolls[i].Deaths+observed-expected, append(weeks[i], used...)
		}
	}
	t.Of[place] = tolls
	for i := range weeks {
		t.weeks[i] = append(t.weeks[i], weeks[i]...)
	}
}

// week returns a week's deaths, their mean in the baseline years that have it, and all of those.
func (s *Study) week(series analysis.Series, week int, population float64) (observed, expected float64, used []compare.Week) {
	in := func(year int) compare.Week {
		at := analysis.Time{Year: year, Period: week}
		return compare.Week{Toll: compare.Toll{Place: series.Place, Deaths: series.At(at).Deaths, Population: population}, Time: at}
	}
	for year := range s.config.Baseline.All() {
		if w := in(year); !math.IsNaN(w.Deaths) {
			used, expected = append(used, w), expected+w.Deaths
		}
	}
	now := in(s.config.Year)
	return now.Deaths, expected / float64(len(used)), append(used, now)
}
