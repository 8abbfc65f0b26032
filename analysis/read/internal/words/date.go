package words

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/internal/lazy"
)

// The years that a table may have.
const (
	FirstYear = 1600
	LastYear  = 2200
)

func isYear(n int) bool { return n >= FirstYear && n <= LastYear }

var (
	clock    = lazy.Regexp(`(?i)[T ]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d(:?\d\d)?)?$`)
	weekday  = lazy.Regexp(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +`)
	ordinal  = lazy.Regexp(`(?i)(\d)(st|nd|rd|th|er)\b`)
	runs     = lazy.Regexp(`\d+|\pL+`)
	ofSerial = lazy.Regexp(`^(\d{5})([.,]\d+)?$`)
)

var dateFillers = strings.Fields("年 月 日 년 월 일 de del of m d r г года")

// dateParts returns a date's parts as numbers, and the position of a month given by name or −1.
func dateParts(s string) (parts []int, named int) {
	if m := ofSerial.FindStringSubmatch(s); m != nil {
		s = m[1]
	}
	s = clock.ReplaceAllString(s, "")
	texts := runs.FindAllString(ordinal.ReplaceAllString(weekday.ReplaceAllString(s, ""), "$1"), -1)
	if len(texts) == 1 && len(texts[0]) == 8 && texts[0][0]-'0' <= 9 {
		texts = []string{texts[0][:4], texts[0][4:6], texts[0][6:]}
	}
	named = -1
	for _, text := range texts {
		word := dictionary()[fold(text)]
		n, err := strconv.Atoi(text)
		switch {
		case err == nil:
			parts = append(parts, n)
		case word.Is(MonthName) && named < 0:
			named = len(parts)
			parts = append(parts, word.Number)
		case !slices.Contains(dateFillers, strings.ToLower(text)):
			return nil, -1
		}
	}
	return parts, named
}

// Order says whether a column's dates have the day first. It is zero if they do not show it.
type Order int8

const dayFirst, monthFirst Order = 1, -1

// OrderOf returns the order that the first date to show one has.
func OrderOf(labels []string) Order {
	for _, label := range labels {
		if m := weekOf.FindStringSubmatch(label); m != nil {
			label = m[2]
		}
		if len(label) < 4 || !strings.ContainsAny(label[:3], "./- ") {
			continue
		}
		switch parts, named := dateParts(label); {
		case len(parts) < 2 || len(parts) > 3 || named >= 0 || parts[0] > 31 || parts[1] > 31:
		case parts[0] > 12 || strings.Count(label, ".") >= 2: // nobody writes the month first with dots
			return dayFirst
		case parts[1] > 12:
			return monthFirst
		}
	}
	return 0
}

// ParseDate reads a day, or a month as its first day.
func ParseDate(s string, order Order) (time.Time, error) {
	if day, err := time.Parse(time.DateOnly, s); err == nil && isYear(day.Year()) {
		return day, nil
	}
	parts, named := dateParts(s)
	var year, month, day int
	switch {
	case len(parts) == 1 && named < 0 && parts[0] >= 20000 && parts[0] < 80000: // a spreadsheet's serial number
		return analysis.Date(1899, time.December, 30+parts[0]), nil
	case len(parts) == 2 && parts[0] > 99:
		year, month, day = parts[0], parts[1], 1
	case len(parts) == 2 && (parts[1] > 99 || named == 0):
		year, month, day = parts[1], parts[0], 1
	case len(parts) != 3:
	case parts[0] > 99:
		year, month, day = parts[0], parts[1], parts[2]
	case named == 1 || named < 0 && (parts[0] == parts[1] || order == dayFirst):
		year, month, day = parts[2], parts[1], parts[0]
	case named == 0 || order == monthFirst:
		year, month, day = parts[2], parts[0], parts[1]
	default:
		return time.Time{},
			fmt.Errorf("%s could have the day or the month first; write dates as 2020-12-31", cells.Quote(s))
	}
	if year < 100 {
		year = 1950 + (year+50)%100
	}
	date := analysis.Date(year, time.Month(month), day)
	if date.Day() != day || int(date.Month()) != month || !isYear(year) {
		return time.Time{}, fmt.Errorf("%s is not a date, or not in the order of the column's others; "+
			"write dates as 2020-12-31", cells.Quote(s))
	}
	return date, nil
}
