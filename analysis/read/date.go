package read

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/analysis"
)

// dateReader reads the dates of one column. Whether 01/02/2020 has the day or
// the month first is decided by the column's other dates, and refused if they do not say.
type dateReader struct {
	sheet    *sheet
	column   int
	examined bool
	dayFirst int // 1, −1 for the month first, or 0 if unknown
}

var (
	clock       = regexp.MustCompile(`(?i)[T ]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$`)
	weekday     = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +`)
	ordinal     = regexp.MustCompile(`(?i)(\d)(st|nd|rd|th)\b`)
	dateParts   = regexp.MustCompile(`\d+|\pL+`)
	monthStarts = [][]string{
		{"jan", "jän", "ene", "gen"}, {"feb", "fév", "fev"}, {"mar", "mär", "mrz", "mrt"}, {"apr", "avr", "abr"}, {"may", "mai", "mag", "mei"}, {"jun", "juin", "giu"},
		{"jul", "juil", "lug"}, {"aug", "aoû", "ago"}, {"sep", "set"}, {"oct", "okt", "ott", "out"}, {"nov"}, {"dec", "dez", "déc", "dic"},
	}
)

func monthNamed(name string) int {
	for i, starts := range monthStarts {
		for _, start := range starts {
			if strings.HasPrefix(strings.ToLower(name), start) {
				return i + 1
			}
		}
	}
	return 0
}

// splitDate returns a date's parts as numbers, and the position of a month given by name or −1.
func splitDate(s string) (parts []int, named int, yearFirst bool) {
	texts := dateParts.FindAllString(ordinal.ReplaceAllString(weekday.ReplaceAllString(clock.ReplaceAllString(s, ""), ""), "$1"), -1)
	if len(texts) == 1 && len(texts[0]) == 8 {
		texts = []string{texts[0][:4], texts[0][4:6], texts[0][6:]}
	}
	named = -1
	for _, text := range texts {
		if n, err := strconv.Atoi(text); err == nil {
			parts = append(parts, n)
		} else if month := monthNamed(text); month > 0 {
			parts, named = append(parts, month), len(parts)
		} else if !slices.Contains([]string{"年", "月", "日", "de", "of", "m", "M"}, text) {
			return nil, -1, false
		}
	}
	return parts, named, len(parts) > 0 && parts[0] > 99
}

func (r *dateReader) parse(s string) (time.Time, error) {
	if day, err := time.Parse(time.DateOnly, s); err == nil && day.Year() >= firstYear && day.Year() <= lastYear {
		return day, nil
	}
	parts, named, yearFirst := splitDate(s)
	var year, month, day int
	switch {
	case len(parts) == 1 && named < 0 && parts[0] >= 20000 && parts[0] < 80000: // a spreadsheet's serial number
		return analysis.Date(1899, time.December, 30+parts[0]), nil
	case len(parts) == 2 && yearFirst:
		year, month, day = parts[0], parts[1], 1
	case len(parts) == 2 && (parts[1] > 99 || named == 0):
		year, month, day = parts[1], parts[0], 1
	case len(parts) != 3:
	case yearFirst:
		year, month, day = parts[0], parts[1], parts[2]
	case named == 1 || named < 0 && (parts[0] == parts[1] || r.order() > 0):
		year, month, day = parts[2], parts[1], parts[0]
	case named == 0 || r.order() < 0:
		year, month, day = parts[2], parts[0], parts[1]
	default:
		return time.Time{}, fmt.Errorf("%s could have the day or the month first; write dates as 2020-12-31", quote(s))
	}
	if year < 100 {
		year = 1950 + (year+50)%100
	}
	date := analysis.Date(year, time.Month(month), day)
	if date.Day() != day || int(date.Month()) != month || year < firstYear || year > lastYear {
		return time.Time{}, fmt.Errorf("%s is not a date, or not in the order of the column's others; write dates as 2020-12-31", quote(s))
	}
	return date, nil
}

func (r *dateReader) order() int {
	if r.examined {
		return r.dayFirst
	}
	r.examined = true
	rows := r.sheet.rows()
	for more, _ := rows.next(); more && r.dayFirst == 0; more, _ = rows.next() {
		switch parts, named, yearFirst := splitDate(rows.text(r.column)); {
		case len(parts) != 3 || named >= 0 || yearFirst:
		case parts[0] > 12 || strings.Count(rows.text(r.column), ".") >= 2: // nobody writes the month first with dots
			r.dayFirst = 1
		case parts[1] > 12:
			r.dayFirst = -1
		}
	}
	return r.dayFirst
}

func (sc *scanner) date(column int) time.Time {
	if sc.dates == nil {
		sc.dates = map[int]*memo[time.Time]{}
	}
	if sc.dates[column] == nil {
		sc.dates[column] = &memo[time.Time]{parse: (&dateReader{sheet: sc.sheet, column: column}).parse}
	}
	return sc.dates[column].at(sc, column)
}
