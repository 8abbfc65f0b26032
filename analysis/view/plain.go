package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tally"
	"example.org/graunt/analysis/tidy"
)

// Plain returns a table as rows that package read takes back unchanged: place, sex, age, the strata of
// the user's own, year, week or month or date, deaths and population. MMWR weeks add a column calendar.
func Plain(table *analysis.Table) *exhibit.Data {
	own := analysis.OwnNames(table.Places()...)
	var periods []string
	var isMMWR bool
	for _, part := range table.ByCalendar() {
		if name := periodColumn(part.Calendar); name != "year" && !slices.Contains(periods, name) {
			periods = append(periods, name)
		}
		isMMWR = isMMWR || part.Calendar == analysis.MMWRWeeks
	}
	keys := slices.Concat([]string{"place", "sex", "age"}, own, []string{"year"}, periods)
	data := &exhibit.Data{Columns: append(keys, "deaths", "population"), Keys: len(keys)}
	if isMMWR {
		data.Columns = append(data.Columns, "calendar")
	}
	for _, s := range table.Series {
		stratum := StratumKeys(s.Stratum)
		for _, name := range own {
			stratum = stratum.Texts(s.Place.Value(name))
		}
		for _, p := range s.Points {
			row := stratum.Int(p.Year)
			for _, name := range periods {
				row = append(row, periodValue(s.Calendar, p.Time, name))
			}
			if row = row.Numbers(p.Deaths, p.Population); isMMWR {
				row = row.Texts(string(analysis.MMWRWeeks))
			}
			data.Add(row)
		}
	}
	return data
}

func periodColumn(calendar analysis.Calendar) string {
	if calendar == analysis.Daily {
		return "date"
	}
	return calendar.PeriodName()
}

func periodValue(calendar analysis.Calendar, t analysis.Time, column string) exhibit.Value {
	switch {
	case column != periodColumn(calendar):
		return exhibit.Value{Number: math.NaN(), IsNumber: true}
	case t.Period == analysis.UnknownPeriod:
		return exhibit.Value{Text: "unknown"}
	case calendar == analysis.Daily:
		return exhibit.Value{Text: calendar.Dates(t).First.Format(time.DateOnly)}
	}
	return exhibit.Value{Number: float64(t.Period), IsNumber: true}
}

// Tally returns the sums of a plan, with a column for each part that it keeps apart.
func Tally(plan tally.Plan, sums []tally.Row) *exhibit.Table {
	var parts []string
	keep := func(isKept bool, names ...string) {
		if isKept {
			parts = append(parts, names...)
		}
	}
	keep(plan.By.Place, "place")
	keep(plan.By.Sex, "sex")
	keep(plan.By.Age, "age")
	rows := tidy.Of(sums)
	own := rows.Own()
	if len(own) < len(plan.By.Own) {
		own = plan.By.Own
	}
	keep(true, own...)
	keep(plan.Unit != "", "year")
	if plan.Unit != "" && plan.Unit != analysis.ByYear {
		parts = append(parts, string(plan.Unit))
		rows = withPeriod(rows, string(plan.Unit))
	}
	for _, name := range own {
		if !rows.Has(name) {
			rows = rows.DeriveText(name, func(tidy.Row) string { return "" })
		}
	}
	return declared.Table("totals", table.Layout{
		Title:  "Deaths and population",
		Before: table.Columns(parts...),
		Cells: []table.Cell{
			{Column: "deaths", Format: whole},
			{Column: "population", Format: whole},
			{Column: "missing", Heading: "Cells missing", Format: whole},
		},
	}, rows.Export(strings.Join(parts, " "), "deaths population missing"))
}

// withPeriod adds the number of each row's quarter, month or week, as text if some are unknown.
func withPeriod(rows tidy.Frame, name string) tidy.Frame {
	if !slices.Contains(rows.Numbers("period"), analysis.UnknownPeriod) {
		return rows.Derive(name, func(r tidy.Row) float64 { return r.Number("period") })
	}
	return rows.DeriveText(name, func(r tidy.Row) string {
		if r.Number("period") == analysis.UnknownPeriod {
			return "unknown"
		}
		return r.Code("period")
	})
}

// Outline returns a line each on a table's places, sexes, ages, strata of the user's own, and span.
func Outline(table *analysis.Table) []string {
	line := func(name string, of func(analysis.Series) string) string {
		var values []string
		isSeen := map[string]bool{}
		for _, s := range table.Series {
			if value := of(s); !isSeen[value] {
				values, isSeen[value] = append(values, value), true
			}
		}
		return fmt.Sprintf("%s (%d): %s", name, len(values), analysis.FirstFew(values, 8))
	}
	lines := []string{
		line("Places", func(s analysis.Series) string { return s.Place.Base().Name() }),
		line("Sexes", func(s analysis.Series) string { return string(s.Sex) }),
		"Ages: " + cmp.Or(table.Ages().Label(), analysis.AllAges.Label()),
	}
	for _, name := range analysis.OwnNames(table.Places()...) {
		lines = append(lines, line("Stratum "+name, func(s analysis.Series) string { return s.Place.Value(name) }))
	}
	lines = append(lines, wholes(table)...)
	for _, part := range table.ByCalendar() {
		unit := part.Calendar.PeriodName()
		if part.Calendar.IsWeekly() {
			unit = strings.ToUpper(string(part.Calendar)) + " " + unit
		}
		span := part.Span()
		lines = append(lines, fmt.Sprintf("Span: %s to %s, by %s",
			part.Calendar.Format(span.First), part.Calendar.Format(span.Last), unit))
	}
	return lines
}

// wholes returns a line on each part that has values within others.
func wholes(table *analysis.Table) []string {
	var parts, lines []string
	parents, counts := map[string][]string{}, map[[2]string]int{}
	for _, link := range table.Links() {
		if parents[link.Part] == nil {
			parts = append(parts, link.Part)
		}
		key := [2]string{link.Part, link.Parent}
		if counts[key]++; counts[key] == 1 {
			parents[link.Part] = append(parents[link.Part], link.Parent)
		}
	}
	for _, part := range parts {
		names := make([]string, len(parents[part]))
		for i, parent := range parents[part] {
			name := parent
			if part == analysis.PlacePart {
				name = analysis.Place(parent).Name()
			}
			names[i] = fmt.Sprintf("%s (of %d)", name, counts[[2]string{part, parent}])
		}
		lines = append(lines, fmt.Sprintf("Totals under %s: %s", part, analysis.FirstFew(names, 8)))
	}
	return lines
}
