package provider

import (
	"math"

	"example.org/graunt/analysis"
)

// isCompiledWeeks knows the weekly deaths that Bilinski and Emanuel compiled.
func isCompiledWeeks(h header) bool {
	return len(h.written) == 4 && h.has("week", "year", "deaths", "locationname")
}

// readCompiledWeeks sums the rows of a place that has one for each day. Elsewhere a week given twice is missing.
func readCompiledWeeks(s *sheet) (Content, error) {
	h := s.header
	place, year, week, deaths := h.column("locationname"), h.column("year"), h.column("week"), h.column("deaths")
	type key struct {
		place analysis.Place
		analysis.Time
	}
	var order []key
	var notes analysis.Notes
	values, rows, weeks := map[key][]float64{}, map[analysis.Place]int{}, map[analysis.Place]int{}
	sc := newScanner(s)
	for sc.scan() {
		if math.IsNaN(sc.float(year) + sc.float(week)) {
			notes.Add(sc.place(place), "rows without a year or a week are left out.")
			continue
		}
		k := key{sc.place(place), analysis.Time{Year: sc.year(year), Period: sc.integer(week, 1, 53)}}
		if rows[k.place]++; values[k] == nil {
			order = append(order, k)
			weeks[k.place]++
		}
		values[k] = append(values[k], sc.count(deaths))
		stratum := analysis.Stratum{Place: k.place, Sex: analysis.BothSexes, Age: analysis.AllAges}
		sc.claim(stratum, analysis.Point{Time: k.Time, Deaths: sc.float(deaths), Population: math.NaN()})
	}
	if sc.err != nil {
		return Content{}, sc.err
	}
	builder := analysis.NewBuilder(analysis.MMWRWeeks)
	for _, k := range order {
		p := analysis.Point{Time: k.Time, Population: math.NaN()}
		for _, x := range values[k] {
			p.Deaths += x
		}
		if isDaily := rows[k.place] > 4*weeks[k.place]; isDaily {
			notes.Add(k.place, "its rows are days, and are summed to weeks.")
		} else if len(values[k]) > 1 {
			notes.AddIn(k.place, analysis.Year(k.Year), "%s is given twice, and is taken as missing.", analysis.MMWRWeeks.Format(k.Time))
			continue
		}
		if k.Period <= analysis.MMWRWeeks.PeriodsIn(k.Year) {
			builder.Add(analysis.Stratum{Place: k.place, Sex: analysis.BothSexes, Age: analysis.AllAges}, p)
		} else if !math.IsNaN(p.Deaths) {
			notes.AddIn("", analysis.Year(k.Year), "Week 53 of a year with 52 Sunday-to-Saturday weeks is left out.")
		}
	}
	table, err := builder.Table()
	if err == nil {
		table.Notes = notes
	}
	return Content{Table: table}, err
}
