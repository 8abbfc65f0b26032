package words

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/raised"
)

// When is what one label says of the time. A part that it does not give is zero.
type When struct {
	Year, Quarter, Month, Day int
	// Week counts from 1, and is WeekZero for the days before a year's first week.
	Week int
	// IsPart marks a week that is cut at New Year.
	IsPart bool
	// IsTotal marks a label such as Total, IsUnknown one such as Unknown, and IsSpan one such as 2015-2019.
	IsTotal, IsUnknown, IsSpan bool
}

// WeekZero is the [When.Week] of an office's week 0.
const WeekZero = -1

// IsDate reports a whole date.
func (w When) IsDate() bool { return w.Year != 0 && w.Month != 0 && w.Day != 0 }

// With fills in what w lacks from another label.
func (w When) With(other When) When {
	return When{
		Year: cmp.Or(w.Year, other.Year), Quarter: cmp.Or(w.Quarter, other.Quarter),
		Month: cmp.Or(w.Month, other.Month),
		Day:   cmp.Or(w.Day, other.Day), Week: cmp.Or(w.Week, other.Week), IsPart: w.IsPart || other.IsPart,
		IsTotal: w.IsTotal || other.IsTotal, IsUnknown: w.IsUnknown ||
			other.IsUnknown, IsSpan: w.IsSpan || other.IsSpan,
	}
}

// TimeLabel is one label of a column of times.
type TimeLabel struct {
	When
	Err error
}

var (
	partWeek = lazy.Regexp(`(?i)\(\d (days?|dag(en)?)\)`)
	// remarks are an office's marks for provisional figures, and footnotes.
	remarks = lazy.Regexp(`(\s*[(\[][^()\[\]]*[)\]]|\s*[*†‡]+|\s+[pre]|\s+[\da-z][)/])+$`)
	// weekOf is a week by its first or its last day.
	weekOf = lazy.Regexp(`(?i)^(?:(w/?[cb]|week (?:commencing|beginning|starting|of))|w/?e|week end(?:ing|ed))[ .:]+(.*)$`)
	// coded is a year, letters and a number: 2020M01, 2020-W07, 2020U01, 2019JJ00.
	coded     = lazy.Regexp(`(?i)^(?:[a-z]+[-_])?(\d{4})[-/_. ]?([a-z]{0,2})[-_ ]?(\d{1,3})$`)
	footnoted = lazy.Regexp(`^(\d{4})( ?)(\d(?:, ?\d)*|[a-zA-Z]{1,2})([)/]?)$`)
	span      = lazy.Regexp(`^(\d{4}) ?(?:[-–]|to|bis|à|a) ?(\d{4})$`)
	dateRange = lazy.Regexp(`^.{5,}(?: [-–] | to | bis | au |/)(\d{4}-\d\d-\d\d|\d\d?[./ ]\pL*\d*\.?[./ ]\d{4})$`)
)

// column is what the labels of a column say together.
type column struct {
	// unit is what the header says that bare numbers are.
	unit  Meaning
	order Order
	// hasYearCodes marks Statistics Netherlands' codes, in which KW is a quarter.
	hasYearCodes bool
	// passesTwelve says that 2020-07 is a week, and hasDays that Jan 20 is a day.
	passesTwelve, hasDays bool
	// isOfYears says that 20001) is a year with a footnote, and isOfSeasons that 2020-21 is two years.
	isOfYears, isOfSeasons bool
	// isLong says that it has as many distinct labels as a year has days.
	isLong bool
	// hasPointMonths says that 2020.1 stands beside 2020.01, and so is October.
	hasPointMonths bool
}

// Times reads the labels of one column. unit is what its header
// names: a [Year], [Week], [Month], [Quarter], [Day] or nothing.
func Times(labels []string, unit Meaning) []TimeLabel {
	labels = withSeparators(InOneLanguage(labels))
	c := column{unit: unit, order: OrderOf(labels),
		isLong: len(slices.Compact(slices.Sorted(slices.Values(labels)))) >= 365}
	var years, codes, seasons int
	for _, label := range labels {
		c.hasPointMonths = c.hasPointMonths || len(label) == len("2020.01") && label[4:6] == ".0"
		if len(label) == 4 && isYear(atoi(label)) {
			years++
		}
		if m := coded.FindStringSubmatch(label); m != nil {
			if codes++; m[2] == "" && len(label) == len("2020-21") && atoi(m[3]) == (atoi(m[1])+1)%100 {
				seasons++
			}
			c.hasYearCodes = c.hasYearCodes || m[2] == "JJ"
			c.passesTwelve = c.passesTwelve || m[2] == "" && atoi(m[3]) > 12
		} else if len(label) < 8 {
			parts, named := dateParts(label)
			c.hasDays = c.hasDays || named == 0 && len(parts) == 2 && label[len(label)-2]-'0' > 9
		}
	}
	c.isOfYears = unit == Year || years > 1 && years > codes
	c.isOfSeasons = seasons == codes && (seasons > 1 || unit != Week && unit != Month && c.passesTwelve)
	times := make([]TimeLabel, len(labels))
	for i, label := range labels {
		times[i].When, times[i].Err = c.parse(label)
	}
	for i, label := range labels {
		if len(label) == 5 && times[i].When == (When{Year: atoi(label) / 10}) && !isInSequence(times, i) {
			times[i] = TimeLabel{Err: c.errUnread(label)}
		}
	}
	settleListopad(labels, times)
	return times
}

// isInSequence tells 19621, between 1961 and 1963 and so with a footnote, from a slip of the hand.
func isInSequence(times []TimeLabel, i int) bool {
	step := func(to int) int {
		if to < 0 || to >= len(times) || times[to].Year == 0 {
			return 0
		}
		return times[to].Year - times[i].Year
	}
	const widest = 10
	before, after := step(i-1), step(i+1)
	isNext := func(step int) bool { return step == 1 || step == -1 }
	return isNext(before) || isNext(after) || before*after < 0 && max(before-after, after-before) <= 2*widest
}

// settleListopad makes October of a name that is November's in other languages, where November has another.
func settleListopad(labels []string, times []TimeLabel) {
	isListopad := func(i int) bool { return strings.Contains(fold(labels[i]), "listopad") }
	hasOtherNovember := false
	for i, t := range times {
		hasOtherNovember = hasOtherNovember || t.Month == 11 && !isListopad(i)
	}
	for i := range times {
		if hasOtherNovember && times[i].Month == 11 && isListopad(i) {
			times[i].Month = 10
		}
	}
}

// withSeparators writes 31/12/2019 for 31122019 and 12/2019 for 122019, if the column's numbers end in their years.
func withSeparators(labels []string) []string {
	startsWithYears := true
	for _, label := range labels {
		n := atoi(label)
		switch {
		case n == 0:
		case len(label) < 5 || len(label) > 8 || !isYear(n%10000) || n%10000 < 1800:
			return labels
		case len(label)%2 == 1 || !isYear(atoi(label[:4])) || atoi(label[4:6]) > 12:
			startsWithYears = false
		}
	}
	if startsWithYears || len(labels) < 3 {
		return labels
	}
	labels = slices.Clone(labels)
	for i, label := range labels {
		if n := atoi(label); n >= 1e6 {
			labels[i] = fmt.Sprintf("%02d/%02d/%d", n/1e6, n/1e4%100, n%1e4)
		} else if n > 0 {
			labels[i] = fmt.Sprintf("%dM%02d", n%1e4, n/1e4)
		}
	}
	return labels
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // anything else is 0
	return n
}

func (c column) parse(label string) (When, error) {
	if label == "" {
		return When{}, nil
	}
	label, _ = raised.Cut(label)
	if m := footnoted.FindStringSubmatch(label); m != nil && (c.isOfYears || m[4] != "" || m[3][0] > '9') {
		label = m[1]
	}
	if m := weekOf.FindStringSubmatch(label); m != nil {
		day, err := ParseDate(m[2], c.order)
		if m[1] != "" {
			day = day.AddDate(0, 0, 6)
		}
		return When{Year: day.Year(), Month: int(day.Month()), Day: day.Day()}, err
	}
	if c.hasPointMonths && len(label) == len("2020.1") && label[4] == '.' {
		label += "0"
	}
	bare := remarks.ReplaceAllString(Label(label), "")
	if x, err := strconv.ParseFloat(bare, 64); err == nil && x == float64(int(x)) &&
		(x < 100 || strings.HasSuffix(bare, ".0") || strings.HasSuffix(bare, ".00")) {
		bare = strconv.Itoa(int(x)) // 7.00, 7E+00
	}
	if m := dateRange.FindStringSubmatch(bare); m != nil {
		bare = m[1]
	}
	when, ok := c.ofCode(bare)
	if !ok {
		when, ok = c.ofWords(bare)
	}
	if !ok {
		var err error
		if when, err = c.ofDate(bare); err != nil {
			return when, err
		}
	}
	when.IsPart = when.IsPart || when.Week != 0 && partWeek.MatchString(label)
	switch {
	case when.Week == 99 || when.Month == 99:
		when = When{Year: when.Year, IsUnknown: true}
	case when.Month > 12:
		return when, fmt.Errorf("%s is not a month; months run from 1 to 12", cells.Quote(label))
	case when.Week > 53 || when.Day > 31 || when.Quarter > 4 || when.Year != 0 && !isYear(when.Year):
		return when, c.errUnread(label)
	}
	return when, nil
}

func (c column) errUnread(label string) error {
	switch c.unit {
	case Year:
		return fmt.Errorf("%s is not a year from %d to %d", cells.Quote(label), FirstYear, LastYear)
	case Week:
		return fmt.Errorf("%s is not a week; give its number, from 1, or write unknown", cells.Quote(label))
	case Month:
		return fmt.Errorf("%s is not a month; give its number, from 1, or write unknown", cells.Quote(label))
	}
	return fmt.Errorf("%s is not a date or a period; write 2020-12-31, 2020-W07, 2020-12 or 2020", cells.Quote(label))
}

// ofCode reads numbers, and an office's codes.
func (c column) ofCode(s string) (When, bool) {
	if n, err := strconv.Atoi(s); err == nil && len(s) <= 4 {
		if isYear(n) {
			return When{Year: n}, true
		}
		return numbered(c.unit, n)
	}
	if m := span.FindStringSubmatch(s); m != nil && isYear(atoi(m[1])) && m[1] < m[2] {
		return When{Year: atoi(m[1]), IsSpan: true}, true
	}
	m := coded.FindStringSubmatch(s)
	if m == nil || !isYear(atoi(m[1])) || len(s) == 5 {
		return When{}, false
	}
	unit, n := c.unit, atoi(m[3])
	switch letters := strings.ToUpper(m[2]); {
	case letters == "JJ":
		return When{Year: atoi(m[1])}, true
	case letters == "X" && n == 0:
		return When{Year: atoi(m[1]), Week: WeekZero, IsPart: true}, true
	case letters == "KW" && c.hasYearCodes, letters == "Q", letters == "K",
		letters == "T" && unit != Week && n <= 4 && len(m[3]) == 1:
		unit = Quarter
	case slices.Contains([]string{"W", "U", "V", "S", "T", "KW", "SM", "WK"}, letters):
		unit, n = Week, n%100
	case letters == "M" || letters == "MM":
		unit = Month
	case letters != "" || len(m[3]) > 2:
		return When{}, false
	case c.isOfSeasons:
		return When{Year: atoi(m[1]), IsSpan: true}, true
	case unit != Week && unit != Quarter && (unit == Month || !c.passesTwelve):
		unit = Month
	case unit != Quarter:
		unit = Week
	}
	when, ok := numbered(unit, n)
	when.Year = atoi(m[1])
	return when, ok
}

func numbered(unit Meaning, n int) (When, bool) {
	switch {
	case unit == Week && n >= 0:
		return When{Week: cmp.Or(n, WeekZero)}, true
	case n <= 0:
	case unit == Month:
		return When{Month: n}, true
	case unit == Quarter:
		return When{Quarter: n}, true
	case unit == Day:
		return When{Day: n}, true
	}
	return When{}, false
}

// ofWords reads labels such as "Week 7", "2019 week 1", "W07", "Januar" and "Total".
func (c column) ofWords(s string) (When, bool) {
	phrase := Split(s)
	if phrase.Names(Total, Year|Week|Month|Day) {
		return When{IsTotal: true}, true
	}
	if phrase.Has(Unknown) || strings.EqualFold(s, "u") {
		when, rest := TakeTime(phrase.Without(Unknown))
		return When{Year: when.Year, IsUnknown: true},
			len(rest.Without(Week|Month|Day|Date|DeathDate|Filler)) == 0 || len(phrase) == 1
	}
	if len(phrase) == 1 && phrase[0].Is(MonthName) {
		return When{Month: phrase[0].Number}, true
	}
	when, rest := TakeTime(phrase)
	rest = rest.Without(Filler | Provisional | Year | Month | MMWR | ISO)
	if len(rest) == 1 && rest[0].Is(Digits) && (c.unit == Week || c.unit == Month) && when == (When{Year: when.Year}) {
		if own, ok := numbered(c.unit, rest[0].Number); ok && when.Year != 0 { // 07/2020
			return own.With(when), true
		}
	}
	return when, when != When{} && len(rest) == 0
}

// TakeTime returns the year, month, quarter and week that a phrase names, and its other words.
func TakeTime(phrase Phrase) (when When, rest Phrase) {
	numberAt := func(i int) (int, bool) {
		if i < 0 || i >= len(phrase) || !phrase[i].Is(Digits) || phrase[i].Number > 99 {
			return 0, false
		}
		return phrase[i].Number, true
	}
	for i := 0; i < len(phrase); i++ {
		w := phrase[i]
		unit := w.Means & (Week | Month | Quarter)
		if short := strings.Index("WUVTMQ", strings.ToUpper(w.Text)); short >= 0 && len(w.Text) == 1 {
			unit = []Meaning{Week, Week, Week, Week, Month, Quarter}[short]
		}
		next, hasNext := numberAt(i + 1)
		_, hasRange := numberAt(i + 2)
		previous, hasPrevious := numberAt(i - 1)
		switch {
		case w.Is(Digits) && isYear(w.Number) && when.Year == 0:
			if when.Year = w.Number; i+1 < len(phrase) && strings.EqualFold(phrase[i+1].Text, "p") { // provisional
				i++
			}
		case w.Is(MonthName) && !w.Is(Filler) && (when.Month == 0 || when.Month == w.Number):
			when.Month = w.Number
		case unit != 0 && hasPrevious && len(rest) > 0 && isUnspaced([]rune(w.Text)[0]): // 7月
			own, _ := numbered(unit, previous)
			when, rest = when.With(own), rest[:len(rest)-1]
		case unit != 0 && hasNext && !hasRange:
			own, _ := numbered(unit, next)
			when = when.With(own)
			i++
		case w.Is(Week|Quarter) && hasPrevious && len(rest) > 0: // 7. KW
			own, _ := numbered(unit, previous)
			when, rest = when.With(own), rest[:len(rest)-1]
		default:
			rest = append(rest, w)
		}
	}
	return when, rest
}

// ofDate reads a date, or a day and a month without their year.
func (c column) ofDate(s string) (When, error) {
	parts, named := dateParts(s)
	switch {
	case len(parts) == 0 || len(parts) > 3 || len(parts) == 1 && (parts[0] < 20000 || c.isOfYears):
		return When{}, c.errUnread(s)
	case len(parts) == 2 && max(parts[0], parts[1]) <= 31 && (named != 0 || c.hasDays):
		// Among a few labels, 10-14 is a range and not a day.
		if min(parts[0], parts[1]) == 0 || named < 0 && !strings.ContainsAny(s, "./") && !c.isLong {
			return When{}, c.errUnread(s)
		}
		if named == 0 || named < 0 && c.order == monthFirst {
			return When{Month: parts[0], Day: parts[1]}, nil
		}
		if named < 0 && c.order == 0 {
			return When{}, errors.New(cells.Quote(s) +
				" could have the day or the month first; write dates as 2020-12-31")
		}
		return When{Month: parts[1], Day: parts[0]}, nil
	}
	// Registers write 00 for a day or a month that they do not know.
	if len(parts) == 3 && isYear(parts[0]) && parts[1] <= 12 && parts[2] == 0 {
		return When{Year: parts[0], IsUnknown: true}, nil
	}
	date, err := ParseDate(s, c.order)
	when := When{Year: date.Year(), Month: int(date.Month()), Day: date.Day()}
	if len(parts) == 2 {
		when.Day = 0
	}
	return when, err
}

// Code writes the year, quarter, month and week as a label that [Times] reads back.
func (w When) Code() string {
	var parts []string
	for i, n := range []int{w.Year, w.Quarter, w.Month, w.Week} {
		if n > 0 {
			parts = append(parts, []string{"", "Q", "M", "W"}[i]+strconv.Itoa(n))
		}
	}
	return strings.Join(parts, " ")
}
