package provider

import (
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/shape"
)

// timeRow returns the row of a sheet from Eurostat's data browser that has the periods, or −1.
func timeRow(g *cells.Grid) int {
	for row := 0; row < min(g.Rows, shape.MaxTitleRows) && !g.IsText() && g.Names == nil; row++ {
		if strings.HasPrefix(g.Text(row, 0), "TIME") && slices.ContainsFunc(g.Row(row), eurostatPeriod.MatchString) {
			return row
		}
	}
	return -1
}

// BrowserFormat is that of Eurostat's workbooks, whose sheets are all parts of one table.
const BrowserFormat = "a workbook from Eurostat's data browser"

// readEurostatBrowser reads one sheet. A dimension is a column, or is fixed in a line above the table. A value's flags are in the column after it.
func readEurostatBrowser(g *cells.Grid, hints hint.Hints) (Content, error) {
	top := timeRow(g)
	periods, namesAt := newHeader(g.Row(top)), top+1
	for strings.HasPrefix(g.Text(namesAt, 0), "TIME") {
		namesAt++
	}
	if namesAt >= g.Rows {
		return Content{Table: &analysis.Table{}}, nil
	}
	names := newHeader(g.Row(namesAt))
	s := sheetUnder(g, hints, namesAt, names)
	if err := s.filter(); err != nil {
		return Content{}, err
	}
	s.header = newHeader(append(slices.Clone(names.written),
		periods.written[min(len(names.written), len(periods.written)):]...))
	reader := func(code string, labels ...string) func(*scanner) dimension {
		column, fixed := names.column(code+"codes", code+"labels", code), ""
		for row := range top {
			if slices.ContainsFunc(labels,
				func(label string) bool { return strings.HasPrefix(g.Text(row, 0), label) }) {
				fixed, _, _ = strings.Cut(cells.Trim(g.Text(row, 1)+g.Text(row, 2)), " [")
			}
		}
		return func(sc *scanner) dimension { return dimension{code, fixed + sc.text(column)} }
	}
	geo, sex, age, unit := reader("geo", "Geopolitical"),
		reader("sex", "Sex"), reader("age", "Age"), reader("unit", "Unit")
	month := reader("month", "Month")
	byMonth := names.column("monthcodes", "monthlabels") >= 0 || slices.ContainsFunc(s.titles, func(title string) bool {
		return strings.HasPrefix(title, "Month")
	})
	first := slices.IndexFunc(periods.written, eurostatPeriod.MatchString)
	e, err := newEurostat(s, periods.written[first], strings.Join(s.titles[:min(2, len(s.titles))], " "), byMonth)
	if err != nil {
		return Content{}, err
	}
	times := memo[analysis.Time]{parse: e.time}
	content, err := e.collect(s, func(sc *scanner, add emit) {
		if g.Filled(sc.row) <= max(first, 2) && g.Kind(sc.row, first) != cells.Number {
			return // the legend
		}
		stratum, ok := e.stratum(sc, geo(sc), sex(sc), age(sc), unit(sc))
		ok = ok && e.setMonth(month(sc))
		for column := first; ok && column < len(periods.written); column++ {
			if period := periods.written[column]; period != "" {
				var flags string
				if g.Text(top, column+1) == "" {
					flags = sc.text(column + 1)
				}
				e.add(sc, column, add, stratum, times.of(sc, column, period), sc.float(column), flags)
			}
		}
	})
	content.Format, content.Headers, content.Book = BrowserFormat, names.written, s.book
	return content, err
}
