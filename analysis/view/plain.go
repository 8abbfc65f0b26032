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
	"example.org/graunt/analysis/tally"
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
func Tally(plan tally.Plan, rows []tally.Row) *exhibit.Table {
	type part struct {
		name         string
		isKept       bool
		value, label func(tally.Row) exhibit.Value
	}
	text := func(of func(tally.Row) string) func(tally.Row) exhibit.Value {
		return func(r tally.Row) exhibit.Value { return exhibit.Value{Text: of(r)} }
	}
	parts := []part{
		{"place", plan.By.Place, text(func(r tally.Row) string { return string(r.Place.Base()) }),
			text(func(r tally.Row) string { return r.Place.Base().Name() })},
		{"sex", plan.By.Sex, text(func(r tally.Row) string { return string(r.Sex) }), nil},
		{"age", plan.By.Age, text(func(r tally.Row) string { return r.Age.String() }), text(func(r tally.Row) string {
			return r.Age.Label()
		})},
	}
	for _, name := range plan.By.Own {
		parts = append(parts, part{name, true, text(func(r tally.Row) string { return r.Place.Value(name) }), nil})
	}
	parts = append(parts,
		part{"year", plan.Unit != "", func(r tally.Row) exhibit.Value { return exhibit.Row{}.Int(r.Year)[0] }, nil},
		part{string(plan.Unit), plan.Unit != "" && plan.Unit != analysis.ByYear, func(r tally.Row) exhibit.Value {
			return periodValue(analysis.Monthly, r.Time, "month")
		}, nil})
	parts = slices.DeleteFunc(parts, func(p part) bool { return !p.isKept })

	t := &exhibit.Table{Info: exhibit.Info{ID: "totals",
		Title: "Deaths and population", Data: &exhibit.Data{Keys: len(parts)}}}
	for _, p := range parts {
		t.Data.Columns = append(t.Data.Columns, p.name)
		t.Grid.Columns = append(t.Grid.Columns, exhibit.TextColumns(analysis.Sex(p.name).Label())...)
	}
	t.Data.Columns = append(t.Data.Columns, "deaths", "population", "missing")
	t.Grid.AddNumeric("Deaths", "Population", "Cells missing")
	count := exhibit.Fixed(0)
	for _, r := range rows {
		var row exhibit.Row
		var line []string
		for _, p := range parts {
			shown := p.value(r)
			if row = append(row, shown); p.label != nil {
				shown = p.label(r)
			}
			line = append(line, shown.String())
		}
		t.Data.Add(row.Numbers(r.Deaths, r.Population).Int(r.Missing))
		t.Grid.AddLine(append(line, count(r.Deaths), count(r.Population), count(float64(r.Missing)))...)
	}
	return t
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
