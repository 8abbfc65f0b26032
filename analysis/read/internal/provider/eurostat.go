package provider

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/lazy"
)

// eurostat turns observations of any of Eurostat's layouts into points.
type eurostat struct {
	calendar     analysis.Calendar
	isPopulation bool
	flags        map[eurostatFlag]analysis.Years
	aggregates   []string
	// scale is the unit of the current row, and otherUnits are those that are no counts.
	scale      float64
	otherUnits []string
	// byMonth says that the periods are years with a dimension month, and month is that of the current row.
	byMonth bool
	month   int
}

type eurostatFlag struct {
	place analysis.Place
	flag  rune
}

var (
	eurostatPeriod    = lazy.Regexp(`^(\d{4})(?:-?W(\d\d)|[-M](\d\d))?$`)
	eurostatAggregate = lazy.Regexp(`^(EU\d|EA\d|EEA|EFTA|EU$|EA$|DE_TOT|FX$|European |Euro area)`)
	eurostatFlags     = map[rune]string{
		'b': "a break in the series", 'c': "confidential", 'd': "of another definition", 'e': "estimated", 'f': "forecast",
		'i': "imputed", 'p': "provisional", 'r': "revised", 's': "estimated by Eurostat", 'u': "of low reliability",
	}
)

// newEurostat decides what a file counts from its first period and from the name of its data set or file.
func newEurostat(s *sheet, period, name string, byMonth bool) (*eurostat, error) {
	e := &eurostat{calendar: analysis.Annual, flags: map[eurostatFlag]analysis.Years{}}
	if m := eurostatPeriod.FindStringSubmatch(period); m != nil && m[2] != "" {
		e.calendar = analysis.ISOWeeks
	} else if m != nil && m[3] != "" {
		e.calendar = analysis.Monthly
	}
	if e.byMonth = byMonth && e.calendar == analysis.Annual; e.byMonth {
		e.calendar = analysis.Monthly
	}
	name = strings.ToLower(name + " " + filepath.Base(s.file))
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
	if phrase := words.Split(name); has("demo_f", "demo_n") ||
		phrase.Has(words.OtherCount) && !phrase.Has(words.Deaths|words.Population) {
		return nil, s.errorAt(0, fmt.Errorf("by its name, %s, this data set counts births or other events, "+
			"and not deaths", cells.Quote(strings.TrimSpace(name))))
	}
	if isDeaths := e.calendar != analysis.Annual || has("mag", "death"); !isDeaths {
		if e.isPopulation = has("pjan", "d2jan", "pop"); !e.isPopulation {
			return nil, s.errorAt(0, errors.New("nothing says whether this Eurostat file counts deaths or people; put deaths or population in its name"))
		}
	}
	return e, nil
}

// time reads 2020, 2020M03, 2020-W07 and 2020W99, which is the unknown week.
func (e *eurostat) time(period string) (analysis.Time, error) {
	m := eurostatPeriod.FindStringSubmatch(period)
	if m == nil || (m[2] != "") != e.calendar.IsWeekly() ||
		(m[3] != "") != (e.calendar == analysis.Monthly && !e.byMonth) {
		return analysis.Time{}, fmt.Errorf("%s is not a %s as Eurostat writes it; download one frequency at a time",
			cells.Quote(period), e.calendar.PeriodName())
	}
	t := analysis.Time{Period: 1}
	if t.Year, _ = strconv.Atoi(m[1]); e.calendar != analysis.Annual {
		t.Period, _ = strconv.Atoi(m[2] + m[3])
	}
	if t.Period == 99 {
		t.Period = analysis.UnknownPeriod
	}
	return t, nil
}

// dimension is one of a row's labels: a code, a label, or both with a colon between them.
type dimension struct {
	name, text string
}

func (d dimension) code() string { return cells.Trim(strings.SplitN(d.text, ":", 2)[0]) }

// parseIn names the dimension in an error, since it may share its column with others.
func parseIn[T any](sc *scanner, m *memo[T], d dimension) T {
	value, err := m.lookUp(d.code())
	if err != nil && sc.err == nil {
		sc.err = sc.sheet.errorAt(sc.position(), fmt.Errorf("column %s: %w", d.name, err))
	}
	return value
}

// setMonth reports false for the total of a year.
func (e *eurostat) setMonth(month dimension) bool {
	if !e.byMonth {
		return true
	}
	when := words.Times([]string{month.code()}, words.Month)[0]
	e.month = when.Month
	return when.Month != 0 || when.IsUnknown
}

// stratum reports false for a sum over countries, and for a row in another unit than a count.
func (e *eurostat) stratum(sc *scanner, geo, sex, age, unit dimension) (analysis.Stratum, bool) {
	remember := func(list *[]string, text string) (analysis.Stratum, bool) {
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
		return analysis.Stratum{}, false
	}
	switch strings.ToLower(unit.code()) {
	case "", "nr", "number", "per", "person", "persons":
		e.scale = 1
	case "ths", "thousand", "ths_per", "thousand persons":
		e.scale = 1000
	default:
		return remember(&e.otherUnits, unit.text)
	}
	if eurostatAggregate.MatchString(geo.code()) {
		return remember(&e.aggregates, geo.code())
	}
	stratum := analysis.Stratum{Place: parseIn(sc, &sc.places, geo), Sex: analysis.BothSexes, Age: analysis.AllAges}
	if sex.text != "" {
		stratum.Sex = parseIn(sc, &sc.sexes, sex)
	}
	if age.code() == "Y_OPEN" || strings.HasPrefix(age.text, "Open") {
		stratum.Age = analysis.AgeGroup{From: openAgeUnstated, To: analysis.OpenEnd}
	} else if age.text != "" {
		stratum.Age = parseIn(sc, &sc.ages, age)
	}
	return stratum, true
}

// openAgeUnstated stands for Y_OPEN, the ages above a country's last single year, until that year is known.
const openAgeUnstated = 500

func (e *eurostat) add(sc *scanner, column int, add emit, stratum analysis.Stratum, t analysis.Time, value float64, flags string) {
	if math.IsNaN(value) {
		return
	}
	if e.byMonth {
		t.Period = e.month
	}
	if value < 0 || t.Period > e.calendar.PeriodsIn(t.Year) {
		sc.check(column, fmt.Errorf("%v in %s is not possible; download the file again", value, e.calendar.Format(t)))
	}
	for _, flag := range flags {
		key, years := eurostatFlag{stratum.Place, flag}, analysis.Year(t.Year)
		if earlier, ok := e.flags[key]; ok {
			years = years.Union(earlier)
		}
		e.flags[key] = years
	}
	sc.willClaim(column)
	p := analysis.MissingPoint(t)
	if e.isPopulation {
		p.Population = value * e.scale
	} else {
		p.Deaths = value * e.scale
	}
	add(stratum, p)
}

// collect is the package's collect, with the flags as notes.
func (e *eurostat) collect(s *sheet, readRow func(*scanner, emit)) (Content, error) {
	table, _, err := collect(s, e.calendar, readRow)
	if err != nil {
		return Content{}, err
	}
	if units := strings.Join(e.otherUnits, ", "); units != "" && len(table.Series) == 0 {
		return Content{}, s.errorAt(0,
			fmt.Errorf("the unit is %s, which is not a count; download the data with the unit NR, a number", units))
	} else if units != "" {
		table.Notes.Add("", "Eurostat's rows in the unit %s are no counts, and are left out.", units)
	}
	if table, err = withOpenAges(table); err != nil {
		return Content{}, s.errorAt(0, err)
	}
	for _, place := range table.Places() {
		for flag := 'a'; flag <= 'z'; flag++ {
			if years, ok := e.flags[eurostatFlag{place, flag}]; ok {
				meaning, known := eurostatFlags[flag]
				if !known {
					meaning = string(flag)
				}
				table.Notes.AddIn(place, years, "Eurostat flags some values of %s as %s.", years, meaning)
			}
		}
	}
	if len(e.aggregates) > 0 {
		table.Notes.Add("", "Eurostat's sums over countries (%s) are left out.", strings.Join(slices.Sorted(slices.Values(e.aggregates)), ", "))
	}
	if e.isPopulation && s.hints.AsCounted {
		table.Notes.Add("", "Eurostat's populations are those of 1 January.")
	} else if e.isPopulation {
		table = check.MeanPopulation(table, check.FirstOfJanuary)
	}
	return Content{Table: table}, nil
}

func withOpenAges(table *analysis.Table) (*analysis.Table, error) {
	if !slices.ContainsFunc(table.Series, func(s analysis.Series) bool { return s.Age.From == openAgeUnstated }) {
		return table, nil
	}
	builder := analysis.NewBuilder(table.Calendar)
	for i, s := range table.Series {
		for _, p := range s.Points {
			stratum := s.Stratum
			for j := i - 1; stratum.Age.From == openAgeUnstated && j >= 0 && table.Series[j].Place == s.Place && table.Series[j].Sex == s.Sex; j-- {
				if below := table.Series[j]; !below.Age.IsOpen() && slices.ContainsFunc(below.Points, func(q analysis.Point) bool { return q.Time == p.Time }) {
					stratum.Age.From = below.Age.To
				}
			}
			if stratum.Age.From != openAgeUnstated {
				builder.Add(stratum, p)
			}
		}
	}
	opened, err := builder.Table()
	if err == nil {
		opened.Notes = table.Notes
	}
	return opened, err
}

// isEurostatSDMX leaves a table of several indicators to the general reader.
func isEurostatSDMX(h header) bool {
	return h.has("geo", "timeperiod", "obsvalue") && !h.has("indicde")
}

func readEurostatSDMX(s *sheet) (Content, error) {
	h := s.header
	geo, sex, age, period, value, flag := h.column("geo"), h.column("sex"), h.column("age"), h.column("timeperiod"), h.column("obsvalue"), h.column("obsflag")
	first := newScanner(s)
	if !first.scan() {
		return Content{Table: &analysis.Table{}}, first.err
	}
	e, err := newEurostat(s, first.text(period), first.text(h.column("dataflow", "structureid")), h.has("month"))
	if err != nil {
		return Content{}, err
	}
	times := memo[analysis.Time]{parse: e.time}
	unit, month := h.column("unit"), h.column("month")
	content, err := e.collect(s, func(sc *scanner, add emit) {
		in := func(name string, column int) dimension { return dimension{name, sc.text(column)} }
		if stratum, ok := e.stratum(sc, in("geo", geo), in("sex", sex),
			in("age", age), in("unit", unit)); ok && e.setMonth(in("month", month)) {
			flags, _, _ := strings.Cut(sc.text(flag), ":")
			e.add(sc, value, add, stratum, times.at(sc, period), sc.float(value), flags)
		}
	})
	if errors.As(err, new(*analysis.DuplicateError)) {
		return Content{}, ErrOther // a further dimension, such as the cause, is a stratum of the user's own
	}
	return content, err
}

// isEurostatBulk knows the first column, which packs the dimensions: sex,unit,geo\time or freq,sex,geo\TIME_PERIOD.
func isEurostatBulk(h header) bool {
	return len(h.written) > 1 && strings.Contains(h.written[0], ",") && strings.Contains(strings.ToLower(h.written[0]), `geo\time`) && eurostatPeriod.MatchString(h.written[1])
}

func readEurostatBulk(s *sheet) (Content, error) {
	names, _, _ := strings.Cut(s.header.written[0], `\`)
	dimensions := newHeader(strings.Split(names, ","))
	e, err := newEurostat(s, s.header.written[1], "", dimensions.has("month"))
	if err != nil {
		return Content{}, err
	}
	times := make([]analysis.Time, len(s.header.written))
	for column := 1; column < len(times); column++ {
		if times[column], err = e.time(s.header.written[column]); err != nil {
			return Content{}, s.errorAt(1, err)
		}
	}
	return e.collect(s, func(sc *scanner, add emit) {
		codes := strings.Split(sc.text(0), ",")
		if len(codes) != len(dimensions.written) {
			sc.check(0, fmt.Errorf("%s has %d codes for %d dimensions; download the file again",
				cells.Quote(sc.text(0)), len(codes), len(dimensions.written)))
			return
		}
		if !isWanted(s.hints, dimensions, codes) {
			s.claimRow(dropped, sc.row)
			return
		}
		in := func(name string) dimension {
			if i := dimensions.column(name); i >= 0 {
				return dimension{name, codes[i]}
			}
			return dimension{name: name}
		}
		stratum, ok := e.stratum(sc, in("geo"), in("sex"), in("age"), in("unit"))
		ok = ok && e.setMonth(in("month"))
		for column := 1; ok && column < len(times); column++ {
			number, flags, _ := strings.Cut(sc.text(column), " ")
			value, err := strconv.ParseFloat(number, 64)
			if err != nil || math.IsInf(value, 0) {
				value = math.NaN()
				if number != ":" && number != "" {
					sc.check(column, fmt.Errorf("%s is not a number; download the file again", cells.Quote(number)))
				}
			}
			e.add(sc, column, add, stratum, times[column], value, flags)
		}
	})
}

// isWanted follows the user's filters on dimensions that share one column.
func isWanted(hints hint.Hints, dimensions header, codes []string) bool {
	for _, filters := range hints.FiltersByHeader() {
		if i := dimensions.named(filters[0].Header); i >= 0 {
			if isKept, _ := hints.Keeps(filters, codes[i:i+1]); !isKept[0] {
				return false
			}
		}
	}
	return true
}
