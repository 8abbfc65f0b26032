package read

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
)

// eurostat turns observations of any of Eurostat's layouts into points.
type eurostat struct {
	calendar     analysis.Calendar
	isPopulation bool
	flags        map[eurostatFlag]analysis.Years
	aggregates   []string
}

type eurostatFlag struct {
	place analysis.Place
	flag  rune
}

var (
	eurostatPeriod    = regexp.MustCompile(`^(\d{4})(?:-?W(\d\d)|[-M](\d\d))?$`)
	eurostatAggregate = regexp.MustCompile(`^(EU\d|EA\d|EEA|EFTA|EU$|EA$|DE_TOT|FX$|European |Euro area)`)
	eurostatFlags     = map[rune]string{
		'b': "a break in the series", 'c': "confidential", 'd': "of another definition", 'e': "estimated", 'f': "forecast",
		'i': "imputed", 'p': "provisional", 'r': "revised", 's': "estimated by Eurostat", 'u': "of low reliability",
	}
)

// newEurostat decides what a file counts from its first period and from the name of its data set or file.
func newEurostat(s *sheet, period, name string) (*eurostat, error) {
	e := &eurostat{calendar: analysis.Annual, flags: map[eurostatFlag]analysis.Years{}}
	if m := eurostatPeriod.FindStringSubmatch(period); m != nil && m[2] != "" {
		e.calendar = analysis.ISOWeeks
	} else if m != nil && m[3] != "" {
		e.calendar = analysis.Monthly
	}
	name = strings.ToLower(name + " " + filepath.Base(s.file))
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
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
	if m == nil || (m[2] != "") != e.calendar.IsWeekly() || (m[3] != "") != (e.calendar == analysis.Monthly) {
		return analysis.Time{}, fmt.Errorf("%s is not a %s as Eurostat writes it; download one frequency at a time", quote(period), e.calendar.PeriodName())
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

// stratum reads codes, or codes followed by a colon and a label. It reports false for a sum over countries.
func (e *eurostat) stratum(sc *scanner, column int, geo, sex, age string) (analysis.Stratum, bool) {
	code := func(s string) string { return trim(strings.SplitN(s, ":", 2)[0]) }
	if eurostatAggregate.MatchString(code(geo)) {
		if !slices.Contains(e.aggregates, code(geo)) {
			e.aggregates = append(e.aggregates, code(geo))
		}
		return analysis.Stratum{}, false
	}
	stratum := analysis.Stratum{Place: sc.places.of(sc, column, code(geo)), Sex: analysis.BothSexes, Age: analysis.AllAges}
	if sex != "" {
		stratum.Sex = sc.sexes.of(sc, column, code(sex))
	}
	if code(age) == "Y_OPEN" {
		stratum.Age = analysis.AgeGroup{From: openAgeUnstated, To: analysis.OpenEnd}
	} else if age != "" {
		stratum.Age = sc.ages.of(sc, column, code(age))
	}
	return stratum, true
}

// openAgeUnstated stands for Y_OPEN, the ages above a country's last single year, until that year is known.
const openAgeUnstated = 500

func (e *eurostat) add(sc *scanner, column int, add emit, stratum analysis.Stratum, t analysis.Time, value float64, flags string) {
	if math.IsNaN(value) {
		return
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
	p := analysis.MissingPoint(t)
	if e.isPopulation {
		p.Population = value
	} else {
		p.Deaths = value
	}
	add(stratum, p)
}

// collect is the package's collect, with the flags as notes.
func (e *eurostat) collect(s *sheet, readRow func(*scanner, emit)) (content, error) {
	table, _, err := collect(s, e.calendar, readRow)
	if err != nil {
		return content{}, err
	}
	if table, err = withOpenAges(table); err != nil {
		return content{}, s.errorAt(0, err)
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
	if e.isPopulation {
		table.Notes.Add("", "Eurostat's populations are those of 1 January.")
	}
	return content{table: table}, nil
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
	return builder.Table()
}

func isEurostatSDMX(h header) bool { return h.has("geo", "timeperiod", "obsvalue") }

func readEurostatSDMX(s *sheet) (content, error) {
	h := s.header
	geo, sex, age, period, value, flag := h.column("geo"), h.column("sex"), h.column("age"), h.column("timeperiod"), h.column("obsvalue"), h.column("obsflag")
	first := newScanner(s)
	if !first.scan() {
		return content{table: &analysis.Table{}}, first.err
	}
	e, err := newEurostat(s, first.text(period), first.optional(h.column("dataflow", "structureid")))
	if err != nil {
		return content{}, err
	}
	times := memo[analysis.Time]{parse: e.time}
	return e.collect(s, func(sc *scanner, add emit) {
		if stratum, ok := e.stratum(sc, geo, sc.text(geo), sc.optional(sex), sc.optional(age)); ok {
			flags, _, _ := strings.Cut(sc.optional(flag), ":")
			e.add(sc, value, add, stratum, times.at(sc, period), sc.float(value), flags)
		}
	})
}

// isEurostatBulk knows the first column, which packs the dimensions: sex,unit,geo\time or freq,sex,geo\TIME_PERIOD.
func isEurostatBulk(h header) bool {
	return len(h.written) > 1 && strings.Contains(h.written[0], ",") && strings.Contains(strings.ToLower(h.written[0]), `geo\time`) && eurostatPeriod.MatchString(h.written[1])
}

func readEurostatBulk(s *sheet) (content, error) {
	names, _, _ := strings.Cut(s.header.written[0], `\`)
	dimensions := newHeader(strings.Split(names, ","))
	e, err := newEurostat(s, s.header.written[1], "")
	if err != nil {
		return content{}, err
	}
	times := make([]analysis.Time, len(s.header.written))
	for column := 1; column < len(times); column++ {
		if times[column], err = e.time(s.header.written[column]); err != nil {
			return content{}, s.errorAt(1, err)
		}
	}
	return e.collect(s, func(sc *scanner, add emit) {
		codes := strings.Split(sc.text(0), ",")
		if len(codes) != len(dimensions.written) {
			sc.check(0, fmt.Errorf("%s has %d codes for %d dimensions; download the file again", quote(sc.text(0)), len(codes), len(dimensions.written)))
			return
		}
		code := func(name string) string {
			if i := dimensions.column(name); i >= 0 {
				return codes[i]
			}
			return ""
		}
		stratum, ok := e.stratum(sc, 0, code("geo"), code("sex"), code("age"))
		for column := 1; ok && column < len(times); column++ {
			number, flags, _ := strings.Cut(sc.text(column), " ")
			value, err := sc.numbers.parse(number)
			sc.check(column, err)
			e.add(sc, column, add, stratum, times[column], value, flags)
		}
	})
}
