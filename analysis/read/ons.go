package read

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
)

var onsSheet = regexp.MustCompile(`(?i)^weekly figures (\d{4})\s*$`)

// readONS reads the weekly registrations of England and Wales: a column for each
// week, the total, and then a block of ages for persons, males and females.
func readONS(file string, g grid) (content, error) {
	year, _ := strconv.Atoi(onsSheet.FindStringSubmatch(g.name)[1])
	top := slices.IndexFunc(g.rows, func(row []string) bool { return len(row) > 2 && foldName(row[0]) == "weeknumber" })
	if top < 0 {
		return content{}, &Error{File: file, Cause: errors.New("the sheet " + g.name + " has no row Week number; give the workbook as the ONS publishes it")}
	}
	s := g.sheetUnder(top, g.headerAt(top))
	s.file = file
	// A row's sex is that of the last heading above it. The next heading of another kind ends the block.
	sexes, sex := make([]analysis.Sex, len(g.rows)), analysis.Sex("")
	for row := range g.rows {
		label := g.cell(row, 1)
		if heading, err := analysis.ParseSex(strings.TrimRight(label, " 0123456789,")); err == nil {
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
			if week, ok := smallNumber(name); ok && week >= 1 && week <= analysis.ISOWeeks.PeriodsIn(year) && sc.text(column) != "" {
				add(stratum, analysis.Point{Time: analysis.Time{Year: year, Period: week}, Deaths: sc.count(column), Population: math.NaN()})
			}
		}
	})
	if err == nil {
		table.Notes.Add("GB-EAW", "deaths are by week of registration, from Saturday to Friday, so weeks with a holiday are low.")
	}
	return content{table: table}, err
}
