package islamlife

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/study"
)

// Exception gives one place inputs that are nearer to those of 2021, when the paper was written.
type Exception struct {
	// Annual and Weekly stand in for the study's files.
	Annual []string `toml:"annual,omitempty"`
	Weekly []string `toml:"weekly,omitempty"`
	// YearDeaths has the year's deaths, and FromWeeks says that they are summed from weeks
	// although the annual files have them. Either way the exposures are projected.
	YearDeaths []string `toml:"year_deaths,omitempty"`
	FromWeeks  bool     `toml:"from_weeks,omitempty"`
	// Remark is shown with the place's results.
	Remark string `toml:"remark,omitempty"`
}

const paperYear = 2020

func paperExceptions() map[analysis.Place]Exception {
	of2021 := func(code string) Exception {
		return Exception{Annual: []string{"more/" + code + ".Mx_1x1.txt", "more/" + code + ".Exposures_1x1.txt"}}
	}
	return map[analysis.Place]Exception{
		"AUT": {YearDeaths: []string{"more/AUT.Deaths_1x1.txt"}},
		"CAN": of2021("CAN"),
		"CZE": of2021("CZE"),
		"PRT": of2021("PRT"),
		"EST": {Weekly: []string{"more/stmf-input-2021-05.rds"}},
		"LUX": {FromWeeks: true},
		"NZL": {FromWeeks: true},
		"ISL": {Remark: "the fit is unstable, with so many ages without deaths, so this forecast is doubtful. " +
			"That for women is below the life expectancy of every year since 2016."},
	}
}

func (e Exception) files() []string { return slices.Concat(e.Annual, e.Weekly, e.YearDeaths) }

func (c Config) readsPinnedFilesOf(place analysis.Place) bool {
	isPinned := func(name string) bool { return strings.HasPrefix(name, "hmd/"+place.HMDCode()+".") }
	isStudied := len(c.Places) == 0 || slices.Contains(c.Places, place)
	return c.Year == paperYear && isStudied && slices.ContainsFunc(c.Annual, isPinned)
}

// exceptionsFor returns those that apply, and whose files are there. None ever overrides a user's own files.
func (c Config) exceptionsFor(data *study.Data) map[analysis.Place]Exception {
	exceptions := maps.Clone(c.Exceptions)
	maps.DeleteFunc(exceptions, func(place analysis.Place, e Exception) bool {
		needsWeeks := e.FromWeeks && len(c.Weekly) == 0
		return !c.readsPinnedFilesOf(place) || needsWeeks || !data.HasAll(e.files()...)
	})
	return exceptions
}

// exceptionFiles returns some of each exception's files, in order.
func (c Config) exceptionFiles(of func(Exception) []string) []string {
	var names []string
	for _, e := range c.Exceptions {
		names = append(names, of(e)...)
	}
	return slices.Sorted(slices.Values(names))
}

func annualOf(e Exception) []string { return e.Annual }
func weeklyOf(e Exception) []string { return e.Weekly }

// laterVintage returns the places that are computed from later files than the paper had, though nearer ones are pinned.
func (c Config) laterVintage() []analysis.Place {
	var places []analysis.Place
	for place, e := range paperExceptions() {
		if len(e.files()) > 0 && c.readsPinnedFilesOf(place) && len(c.Exceptions[place].files()) == 0 {
			places = append(places, place)
		}
	}
	return analysis.SortedByName(places)
}

type placesReader func(names []string, places []analysis.Place) (*analysis.Table, error)

// readWithExceptions reads each place from the study's files, or from those of its exception.
func (s *Study) readWithExceptions(names []string,
	of func(Exception) []string, read placesReader) (*analysis.Table, error) {
	table, err := read(names, s.config.Places)
	if err != nil {
		return nil, err
	}
	for _, place := range slices.Sorted(maps.Keys(s.config.Exceptions)) {
		files := of(s.config.Exceptions[place])
		if len(files) == 0 {
			continue
		}
		own, err := read(files, []analysis.Place{place})
		if err != nil {
			return nil, err
		}
		table.Series = slices.DeleteFunc(table.Series, func(series analysis.Series) bool {
			return series.Place == place
		})
		table.Notes = slices.DeleteFunc(slices.Clone(table.Notes), func(n analysis.Note) bool {
			return n.Place == place
		})
		table.Series = append(table.Series, own.Series...)
		table.Notes.Merge(own.Notes.For(place))
	}
	slices.SortFunc(table.Series, func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
	return table, nil
}

// withYearDeaths puts the deaths of the exception's file with the projected exposures.
func (s *Study) withYearDeaths(c *Country, sex analysis.Sex) (analysis.Counts, error) {
	names := s.config.Exceptions[c.Place].YearDeaths
	table, err := s.data.Table(names...)
	if err != nil {
		return nil, err
	}
	deaths, err := table.Counts(c.Place, sex, analysis.Time{Year: s.config.Year, Period: 1}).Regroup(s.config.Ages)
	if err != nil || len(deaths) != len(c.Observed[sex]) {
		return nil, s.data.Unfit(names,
			fmt.Sprintf("holds no deaths of %s by sex and age in %d", c.Place.Name(), s.config.Year))
	}
	for i := range deaths {
		deaths[i].Exposure = c.Observed[sex][i].Exposure
	}
	return deaths, nil
}

// noteOn says where a country's year comes from, if that is not the study's annual files.
func (s *Study) noteOn(c *Country, notes *analysis.Notes) {
	e := s.config.Exceptions[c.Place]
	switch {
	case len(e.YearDeaths) > 0:
		notes.Add(c.Place,
			"the deaths of %d are annual ones, as the weekly file omits those abroad; its exposures are projected.",
			s.config.Year)
	case e.FromWeeks:
		notes.Add(c.Place,
			"the deaths of %d are summed from weeks and its exposures projected, by choice.", s.config.Year)
	case c.FromWeeks:
		notes.Add(c.Place,
			"the annual files end before %d, so its deaths are summed from weeks and its exposures projected.",
			s.config.Year)
	}
	if len(e.Annual)+len(e.Weekly) > 0 {
		notes.Add(c.Place, "the files are the vintage of 2021.")
	}
	if slices.Contains(s.config.laterVintage(), c.Place) {
		notes.Add(c.Place,
			"the files are of a later vintage than 2021. `graunt data fetch islam-life` gets those of that year, "+
				"which a new configuration names.")
	}
	if e.Remark != "" {
		notes.Add(c.Place, "%s", e.Remark)
	}
}
