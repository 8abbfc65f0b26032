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

// Values reads a column of measurements, such as temperatures or ready rates, as the deaths of a table.
// The input's options hold, but for what they say of deaths and people.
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
	tables := make([]*analysis.Table, len(attempts))
	for i, a := range attempts {
		tables[i] = a.table.WithSeries(a.table.Series)
		tables[i].Notes = nil // they speak of deaths
	}
	table, err := analysis.Merge(tables...)
	return table, inFile(f.Name, err)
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
