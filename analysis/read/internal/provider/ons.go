package provider

import (
	"math"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/raised"
)

var onsSheet = lazy.Regexp(`(?i)^weekly figures (\d{4})\s*$`)

// readONS reads the weekly registrations of England and Wales: a column for each
// week, the total, and then a block of ages for persons, males and females.
func readONS(g *cells.Grid, hints hint.Hints) (Content, error) {
	year, _ := strconv.Atoi(onsSheet.FindStringSubmatch(hints.Sheet)[1])
	top := 0
	for top < g.Rows && (g.Filled(top) <= 2 || foldName(g.Text(top, 0)) != "weeknumber") {
		top++
	}
	if top == g.Rows {
		return Content{}, ErrOther
	}
	s := sheetUnder(g, hints, top, newHeader(g.Row(top)))
	// A row's sex is that of the last heading above it. The next heading of another kind ends the block.
	sexes, sex := make([]analysis.Sex, g.Rows), analysis.Sex("")
	for row := range g.Rows {
		label := g.Text(row, 1)
		if heading, err := analysis.ParseSex(strings.TrimRight(raised.Lowered(label), " 0123456789,")); err == nil {
			sex = heading
		} else if _, err := analysis.ParseAge(label); err == nil {
			sexes[row] = sex
		} else if !strings.Contains(label, "by age") {
			sex = ""
		}
	}
	table, _, err := collect(s, analysis.ISOWeeks, func(sc *scanner, add emit) {
		stratum := analysis.Stratum{Place: "GB-EAW", Sex: sexes[sc.position()-1], Age: analysis.AllAges}
		switch {
		case strings.HasPrefix(foldName(sc.text(0)), "totaldeathsallages"):
			stratum.Sex = analysis.BothSexes
		case stratum.Sex == "":
			return
		default:
			stratum.Age = sc.age(1)
		}
		for column, name := range s.header.written {
			if week, err := strconv.Atoi(name); err == nil && week >= 1 &&
				week <= analysis.ISOWeeks.PeriodsIn(year) && sc.text(column) != "" {
				add(stratum, analysis.Point{Time: analysis.Time{Year: year, Period: week}, Deaths: sc.count(column), Population: math.NaN()})
			}
		}
	})
	if err == nil {
		table.Notes.Add("GB-EAW", "deaths are by week of registration, from Saturday to Friday, so weeks with a holiday are low.")
	}
	return Content{Table: table, Format: "the ONS's weekly workbook", Book: s.book}, err
}
