package cmor

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/tidy"
)

// Week is one row of the models: a country's z-score, with what went before it by the lag.
type Week struct {
	Place analysis.Place
	analysis.Time
	// At is the week as a decimal year.
	At, Z float64
	// Incidence is new cases per 1,000 people. Vaccinated is the percentage at the week's end.
	Incidence, Stringency, Vaccinated float64
}

// Weeks are in order of place and time.
type Weeks struct {
	List  []Week
	Notes analysis.Notes
}

// Weeks is step 2: the z-scores of the period with their weekly covariates.
func (s *Study) Weeks() (*Weeks, error) { return s.weeks() }

// View returns the weeks as a table, of which the first few are printed.
func (w *Weeks) View() exhibit.Exhibit {
	first := tidy.Of(w.List).
		Derive("week", func(r tidy.Row) float64 { return r.Number("period") }).
		Export("place year week", "z incidence stringency vaccinated").
		View()
	study.Text{ID: "weeks", Title: "Weekly z-scores and lagged covariates"}.Label(first)
	first.About().Notes = append(first.About().Notes, w.Notes.Lines()...)
	return first
}

func (s *Study) readDaily(name, what string, of func(*daily.Data) daily.Set) (daily.Set, error) {
	if name == "" {
		return daily.Set{}, nil
	}
	data, err := s.data.Daily(name)
	if err != nil {
		return nil, err
	}
	if len(of(data)) == 0 {
		return nil, s.data.Unfit([]string{name}, "holds no "+what)
	}
	return of(data), nil
}

func (s *Study) gatherWeeks() (*Weeks, error) {
	baselines, errBaselines := s.Baselines()
	traits, errTraits := s.indicators()
	cases, errCases := s.readDaily(s.config.Cases, "cases", func(d *daily.Data) daily.Set { return d.Cases })
	stringency, errStringency := s.readDaily(s.config.Stringency, "stringency index", func(d *daily.Data) daily.Set { return d.Stringency })
	vaccinated, errVaccinated := s.readDaily(s.config.Vaccinated, "vaccinations", func(d *daily.Data) daily.Set { return d.Vaccinated })
	if err := cmp.Or(errBaselines, errTraits, errCases, errStringency, errVaccinated); err != nil {
		return nil, err
	}
	weeks := &Weeks{Notes: baselines.Absent}
	for _, place := range baselines.Places {
		if traits.Of(place, "completeness") < s.config.LeastCompleteness {
			weeks.Notes.Add(place, "left out of the models, as it registers under %v%% of its deaths.", s.config.LeastCompleteness)
			continue
		}
		c, r := s.config.Country(place), baselines.rates[total(place)]
		nation := cmp.Or(c.Nation, place)
		people, err := s.totalPopulation(nation)
		if err != nil {
			return nil, err
		}
		if nation != place {
			weeks.Notes.Add(place, "cases and measures are those of %s.", nation.Name())
		}
		for i, p := range r.Points {
			if !s.config.Period.Contains(p.Year) {
				continue
			}
			before := daily.Lagged(r.Calendar, p.Time, s.config.Lag)
			w := Week{place, p.Time, r.Calendar.DecimalYear(p.Time), r.ZScore(i),
				1000 * cases[nation].Gain(before) / people(before.Middle()), stringency[nation].Mean(before), c.vaccinated(vaccinated, before.Last)}
			if w.Incidence < 0 {
				w.Incidence = math.NaN()
				weeks.Notes.Add(place, "a week in which a correction makes the new cases negative has no incidence.")
			}
			weeks.List = append(weeks.List, w)
		}
	}
	return weeks, nil
}

func (s *Study) totalPopulation(place analysis.Place) (func(time.Time) float64, error) {
	names := s.config.TotalPopulation
	if c := s.config.Country(place); len(names) == 0 && c != nil {
		if names = c.Population; len(names) == 0 {
			names = c.Deaths
		}
	}
	var series analysis.Series
	if len(names) > 0 {
		table, err := s.data.AnnualPopulation(names...)
		if err != nil {
			return nil, err
		}
		series, _ = table.Total(place, analysis.BothSexes, analysis.AllAges) // without it, the incidence is missing
	}
	return population.Interpolate(series, population.MidYear), nil
}

func (c Country) vaccinated(shares daily.Set, day time.Time) float64 {
	if len(c.VaccinatedIn) == 0 {
		return shares[c.Place].SoFar(day)
	}
	var sum, weights float64
	for _, part := range slices.Sorted(maps.Keys(c.VaccinatedIn)) {
		sum, weights = sum+c.VaccinatedIn[part]*shares[part].SoFar(day), weights+c.VaccinatedIn[part]
	}
	return sum / weights
}

// where returns the weeks for which keep holds.
func (w *Weeks) where(keep func(Week) bool) rows {
	return slices.DeleteFunc(slices.Clone(w.List), func(week Week) bool { return !keep(week) })
}

type rows []Week

func (r rows) column(of func(Week) float64) []float64 {
	values := make([]float64, len(r))
	for i, week := range r {
		values[i] = of(week)
	}
	return values
}

func (r rows) places() []analysis.Place {
	places := make([]analysis.Place, len(r))
	for i, week := range r {
		places[i] = week.Place
	}
	return places
}

func zOf(w Week) float64          { return w.Z }
func incidenceOf(w Week) float64  { return w.Incidence }
func stringencyOf(w Week) float64 { return w.Stringency }
func vaccinatedOf(w Week) float64 { return w.Vaccinated }
