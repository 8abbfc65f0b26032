package provider

import (
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
)

const oldestAge = 130

func isSTMFInput(h header) bool {
	return h.has("popcode", "year", "week", "sex", "age", "ageinterval", "deaths")
}

// readSTMFInput reads the deaths that statistical offices sent to STMF, in
// their own age groups.
func readSTMFInput(s *sheet) (Content, error) {
	h := s.header
	place, year, week, sex := h.column("popcode"), h.column("year"), h.column("week"), h.column("sex")
	from, width, deaths := h.column("age"), h.column("ageinterval"), h.column("deaths")
	table, err := collectSTMF(s, func(sc *scanner, add emit) {
		p := analysis.Point{Time: analysis.Time{Year: sc.year(year)}, Deaths: sc.count(deaths), Population: math.NaN()}
		if sc.isNumber(week) || !strings.EqualFold(sc.text(week), "UNK") {
			p.Period = sc.integer(week, 1, 53)
		}
		age := sc.age(from)
		switch {
		case age.IsOpen():
		case !sc.isNumber(width) && sc.text(width) == "+":
			age.To = analysis.OpenEnd
		default:
			age.To = age.From + sc.integer(width, 1, oldestAge)
		}
		add(analysis.Stratum{Place: sc.place(place), Sex: sc.sex(sex), Age: age}, p)
	})
	if err != nil {
		return Content{}, err
	}
	if table, err = mendAgeIntervals(table); err != nil {
		return Content{}, s.errorAt(0, err)
	}
	return Content{Table: table}, nil
}

// mendAgeIntervals corrects the widths that a week's other rows contradict.
func mendAgeIntervals(table *analysis.Table) (*analysis.Table, error) {
	parts := []*analysis.Table{table}
	kept := slices.Clone(table.Series)
	for i, s := range table.Series {
		if s.Age.IsOpen() {
			continue
		}
		isAlike := func(other analysis.Series) bool { return other.Place == s.Place && other.Sex == s.Sex }
		from, to := i, i
		for from > 0 && isAlike(table.Series[from-1]) {
			from--
		}
		for to < len(table.Series) && isAlike(table.Series[to]) {
			to++
		}
		ages := table.Series[from:to]
		if !isSuspect(s, ages) {
			continue
		}
		moved := analysis.NewBuilder(table.Calendar)
		kept[i].Points = slices.DeleteFunc(slices.Clone(s.Points), func(p analysis.Point) bool {
			stratum := s.Stratum
			if stratum.Age.To = trueEnd(s.Age, p.Time, ages); stratum.Age == s.Age {
				return false
			}
			moved.Add(stratum, p)
			table.Notes.AddIn(s.Place, analysis.Year(p.Year), "the file's age group %s is read as %s, as the other ages of the same week require.", s.Age, stratum.Age)
			return true
		})
		part, err := moved.Table()
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	table.Series = slices.DeleteFunc(kept, func(s analysis.Series) bool { return len(s.Points) == 0 })
	return analysis.Merge(parts...)
}

// isSuspect spares most series a look at each week. It reports that another
// group starts inside this one, or that this one is not always followed by one.
func isSuspect(s analysis.Series, ages []analysis.Series) bool {
	unfollowed := 0
	for _, other := range ages {
		switch {
		case s.Age.From < other.Age.From && other.Age.From < s.Age.To:
			return true
		case other.Age.To == s.Age.To:
			unfollowed += len(other.Points)
		case other.Age.From == s.Age.To:
			unfollowed -= len(other.Points)
		}
	}
	return unfollowed > 0
}

// trueEnd ends a group where the week's next one starts, if that is sooner. The
// last group is open if the week's ages add up to its total; if they do not, rows are missing.
func trueEnd(group analysis.AgeGroup, at analysis.Time, ages []analysis.Series) int {
	total, sum := math.NaN(), 0.0
	for _, other := range ages {
		switch deaths := other.At(at).Deaths; {
		case math.IsNaN(deaths):
		case other.Age == analysis.AllAges:
			total = deaths
		case other.Age != analysis.UnknownAge && other.Age.From > group.From:
			return min(group.To, other.Age.From)
		default:
			sum += deaths
		}
	}
	if math.Abs(total-sum) < 0.5 && group.From > 0 {
		return analysis.OpenEnd
	}
	return group.To
}
