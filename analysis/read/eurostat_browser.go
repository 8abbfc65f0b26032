package read

import (
	"slices"
	"strings"

	"example.org/graunt/analysis"
)

// timeRow returns the row of a sheet from Eurostat's data browser that has the periods, or −1.
func timeRow(g grid) int {
	return slices.IndexFunc(g.rows[:min(len(g.rows), maxTitleLines)], func(row []string) bool {
		return len(row) > 1 && strings.HasPrefix(row[0], "TIME") && slices.ContainsFunc(row, eurostatPeriod.MatchString)
	})
}

// readEurostatBrowser reads one sheet. A dimension is a column, or is fixed in a line above the table. A value's flags are in the column after it.
func readEurostatBrowser(file string, g grid) (content, error) {
	top := timeRow(g)
	periods, namesAt := g.headerAt(top), top+1
	for strings.HasPrefix(g.cell(namesAt, 0), "TIME") {
		namesAt++
	}
	if namesAt >= len(g.rows) {
		return content{table: &analysis.Table{}}, nil
	}
	s, names := g.sheetUnder(namesAt, periods), g.headerAt(namesAt)
	s.file = file
	dimension := func(code string, labels ...string) func(*scanner) string {
		column, fixed := names.column(code+"codes", code+"labels", code), ""
		for row := range top {
			if slices.ContainsFunc(labels, func(label string) bool { return strings.HasPrefix(g.cell(row, 0), label) }) {
				fixed, _, _ = strings.Cut(trim(g.cell(row, 1)+g.cell(row, 2)), " [")
			}
		}
		return func(sc *scanner) string { return fixed + sc.optional(column) }
	}
	geo, sex, age := dimension("geo", "Geopolitical"), dimension("sex", "Sex"), dimension("age", "Age")
	first := slices.IndexFunc(periods.written, eurostatPeriod.MatchString)
	e, err := newEurostat(s, periods.written[first], strings.Join(s.titles[:min(2, len(s.titles))], " "))
	if err != nil {
		return content{}, err
	}
	times := memo[analysis.Time]{parse: e.time}
	return e.collect(s, func(sc *scanner, add emit) {
		if len(trimEmptyEnd(g.rows[sc.position()-1])) <= max(first, 2) && !looksNumeric(sc.text(first)) {
			return // the legend
		}
		stratum, ok := e.stratum(sc, 0, geo(sc), sex(sc), age(sc))
		for column := first; ok && column < len(periods.written); column++ {
			if period := periods.written[column]; period != "" {
				var flags string
				if g.cell(top, column+1) == "" {
					flags = sc.text(column + 1)
				}
				e.add(sc, column, add, stratum, times.of(sc, column, period), sc.float(column), flags)
			}
		}
	})
}
