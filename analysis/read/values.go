package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
)

// Values reads a column of measurements, such as temperatures, by place and time. They are the deaths of a series
// for each place. The input's options hold, but for what they say of deaths and people.
func Values(input Input, header string) (*analysis.Table, error) {
	input.Options.Columns = append(where(input.Options.Columns, func(c Column) bool {
		return !hint.Role(c.Role).IsMeasure() && !hint.Matches(c.Header, header)
	}), Column{Deaths, header})
	f := &file{Input: input, hints: input.hints(false)}
	f.hints.AsValues, f.hints.Used = true, map[string]bool{}
	attempts, err := f.readSheets()
	if !f.hints.Used[header] && len(f.headers) > 0 {
		err = errUnfound([]*file{{Input: Input{Name: f.Name}, headers: f.headers, sheets: f.sheets,
			hints: hint.Hints{Columns: []hint.Assignment{{Header: header}}}}}, nil, false)
	}
	if err != nil {
		return nil, err
	}
	builder, known := analysis.NewBuilder(attempts[0].table.Calendar), map[analysis.Inexact]float64{}
	for _, a := range attempts {
		for _, s := range a.table.Series {
			stratum := analysis.Stratum{Place: s.Place.Base(), Sex: analysis.BothSexes, Age: analysis.AllAges}
			for _, p := range where(s.Points, func(p analysis.Point) bool { return !math.IsNaN(p.Deaths) }) {
				key := analysis.Inexact{Stratum: stratum, Time: p.Time}
				if other, isKnown := known[key]; !isKnown {
					known[key] = p.Deaths
					builder.Add(stratum, p)
				} else if other != p.Deaths {
					return nil, inFile(f.Name,
						fmt.Errorf("%s has two values for %s in %s; a covariate has one for each place and time",
							header, stratum.Place.Name(), s.Calendar.Format(p.Time)))
				}
			}
		}
	}
	return builder.Table()
}

// withNowcast puts corrected weeks in place of those that a table has for the same places.
func withNowcast(table, nowcast *analysis.Table) (*analysis.Table, error) {
	if table == nil {
		return nowcast, nil
	}
	if !table.Calendar.IsWeekly() {
		return nil, errors.New("a nowcast is of weeks, and the other files are not")
	}
	nowcast = nowcast.Map(func(s analysis.Series) analysis.Series {
		s.Calendar = table.Calendar
		return s
	})
	nowcast.Calendar = table.Calendar
	var failure error
	for _, n := range nowcast.Series {
		if _, ok := table.Find(n.Stratum); !ok {
			failure = cmp.Or(failure, fmt.Errorf("the other files have no deaths for %s; make the nowcast --by the "+
				"parts that they have", n.Stratum))
		}
	}
	rest := table.Map(func(s analysis.Series) analysis.Series {
		s.Points = slices.Clone(s.Points)
		for _, n := range where(nowcast.Series, func(n analysis.Series) bool { return n.Place == s.Place }) {
			_, isCorrected := nowcast.Find(s.Stratum)
			if !isCorrected && n.Age.Contains(s.Age) && (n.Sex == s.Sex || n.Sex == analysis.BothSexes) {
				failure = cmp.Or(failure, fmt.Errorf("the nowcast does not correct %s; make it --by place,sex,age",
					s.Stratum))
			}
			for i, p := range s.Points {
				if p.Compare(n.Points[0].Time) >= 0 {
					s.Points[i].Deaths = math.NaN()
				}
			}
		}
		return s
	})
	if failure != nil {
		return nil, failure
	}
	return analysis.Merge(rest, nowcast)
}
