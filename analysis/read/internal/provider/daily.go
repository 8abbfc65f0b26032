package provider

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
)

// dailyFormat is a layout of daily series.
type dailyFormat struct {
	columns []string
	read    func(*scanner, *daily.Data)
}

var dailyFormats = []dailyFormat{
	{[]string{"daterep", "day", "month", "year", "cases", "deaths", "countriesandterritories"}, readECDC},
	{[]string{"date", "country", "confirmed", "deaths"}, readJHUByCountry},
	{[]string{"provincestate", "countryregion", "lat", "long"}, readJHUByProvince},
	{[]string{"countrycode", "jurisdiction"}, readStringency},
	{[]string{"entity", "day", "peoplefullyvaccinatedperhundred"}, readVaccinated},
	{[]string{"issdate", "sesso", "agegroup", "deceduti"}, readISS},
	{[]string{"place", "date", "cumulativedeaths"}, readPlainDaily},
}

// Daily reads a file of daily series.
func Daily(file string, content []byte) (*daily.Data, error) {
	formatOf := func(h header) int {
		return slices.IndexFunc(dailyFormats, func(f dailyFormat) bool { return h.has(f.columns...) })
	}
	const name = "daily series (ECDC, Johns Hopkins, ISS, OxCGRT, Our World in Data, or the columns place, " +
		"date and cumulative_deaths)"
	s, err := open(file, content, name, func(h header) bool { return formatOf(h) >= 0 })
	if err != nil {
		return nil, err
	}
	data, sc := &daily.Data{}, newScanner(s)
	dailyFormats[formatOf(s.header)].read(sc, data)
	return data, sc.err
}

func isOfThePandemic(day time.Time) bool { return day.Year() >= 2019 && day.Year() <= 2100 }

// days collects one measure of a file that has a row for each place and day.
type days map[analysis.Place]map[time.Time]float64

func (d days) add(sc *scanner, place analysis.Place, day time.Time, column int) {
	if d[place] == nil {
		d[place] = map[time.Time]float64{}
	}
	if _, twice := d[place][day]; twice {
		sc.check(column, fmt.Errorf("%s, %s is given twice; keep one of the rows", place.Name(), day.Format(time.DateOnly)))
	}
	if d[place][day] = sc.float(column); !isOfThePandemic(day) {
		sc.check(column, fmt.Errorf("the date %s is not of the pandemic", day.Format(time.DateOnly)))
		delete(d[place], day)
	}
}

func (d days) set(cumulate bool) daily.Set {
	set := daily.Set{}
	for place, values := range d {
		if set[place] = daily.FromDays(values); cumulate {
			set[place] = set[place].Cumulative()
		}
	}
	return set
}

// readECDC takes the date from its three columns, since dateRep has the day
// first, and the place from its three-letter code, since Namibia's other one is NA.
func readECDC(sc *scanner, data *daily.Data) {
	h := sc.sheet.header
	cases, deaths := days{}, days{}
	data.Population = map[analysis.Place]float64{}
	code, name, people := h.column("countryterritorycode"), h.column("countriesandterritories"), h.column("popdata2019", "popdata2018")
	for sc.scan() {
		place := sc.place(name)
		if _, unknown := sc.strangers[place]; unknown && code >= 0 && len(sc.text(code)) == 3 {
			place = sc.place(code)
		}
		year, month := sc.year(h.column("year")), time.Month(sc.integer(h.column("month"), 1, 12))
		day := analysis.Date(year, month, sc.integer(h.column("day"), 1, analysis.Date(year, month+1, 0).Day()))
		cases.add(sc, place, day, h.column("cases"))
		deaths.add(sc, place, day, h.column("deaths"))
		if people >= 0 {
			data.Population[place] = sc.count(people)
		}
	}
	data.Cases, data.Deaths = cases.set(true), deaths.set(true)
}

func readJHUByCountry(sc *scanner, data *daily.Data) {
	h := sc.sheet.header
	cases, deaths := days{}, days{}
	for sc.scan() {
		place, day := sc.place(h.column("country")), sc.date(h.column("date"))
		cases.add(sc, place, day, h.column("confirmed"))
		deaths.add(sc, place, day, h.column("deaths"))
	}
	data.Cases, data.Deaths = cases.set(false), deaths.set(false)
}

func readVaccinated(sc *scanner, data *daily.Data) {
	h, shares := sc.sheet.header, days{}
	for sc.scan() {
		shares.add(sc, sc.place(h.column("entity")), sc.date(h.column("day")), h.column("peoplefullyvaccinatedperhundred"))
	}
	data.Vaccinated = shares.set(false)
}

// wideRows returns a reader of the series that a row holds, where each day has a column.
func wideRows(sc *scanner, layouts ...string) func() daily.Series {
	columns := map[time.Time]int{}
	for column, name := range sc.sheet.header.written {
		for _, layout := range layouts {
			if day, err := time.Parse(layout, name); err == nil && isOfThePandemic(day) {
				columns[day] = column
			}
		}
	}
	positions := map[time.Time]float64{}
	for day, column := range columns {
		positions[day] = float64(column)
	}
	outline := daily.FromDays(positions)
	if len(columns) == 0 {
		sc.err = sc.sheet.errorAt(0, errors.New("no column is headed by a date"))
	}
	return func() daily.Series {
		s := daily.Series{First: outline.First, Values: slices.Clone(outline.Values)}
		for i, column := range outline.Values {
			if !math.IsNaN(column) {
				s.Values[i] = sc.float(int(column))
			}
		}
		return s
	}
}

// readJHUByProvince takes a country's own row where it has one, which leaves
// out its overseas territories, and otherwise sums its provinces. Only the file's name says what it counts.
func readJHUByProvince(sc *scanner, data *daily.Data) {
	h, row := sc.sheet.header, wideRows(sc, "1/2/06", "1/2/2006", time.DateOnly)
	own, summed := daily.Set{}, daily.Set{}
	for sc.scan() {
		place, series := sc.place(h.column("countryregion")), row()
		if sc.text(h.column("provincestate")) == "" {
			own[place] = series
			continue
		}
		for i, earlier := range summed[place].Values {
			series.Values[i] += earlier
		}
		summed[place] = series
	}
	maps.Copy(summed, own)
	if strings.Contains(strings.ToLower(filepath.Base(sc.sheet.file)), "deaths") {
		data.Deaths = summed
	} else {
		data.Cases = summed
	}
}

func readStringency(sc *scanner, data *daily.Data) {
	h, row := sc.sheet.header, wideRows(sc, "02Jan2006", time.DateOnly)
	data.Stringency = daily.Set{}
	for sc.scan() {
		if strings.EqualFold(sc.text(h.column("jurisdiction")), "NAT_TOTAL") {
			data.Stringency[sc.place(h.column("countrycode"))] = row()
		}
	}
}
