package read

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis"
)

// plainColumns are the positions of a plain table's columns, or −1.
type plainColumns struct {
	place, sex, age, year, week, month, date, deaths, population int
	// bySex are the columns of a table that has one for each sex: female, male, total.
	bySex [3]int
}

func plainColumnsOf(h header) plainColumns {
	of := func(names string) int { return h.column(strings.Fields(names)...) }
	c := plainColumns{
		place: of("place countrycode iso3c iso3 isocode iso country countryname geo region location area areaname state jurisdiction nation entity land pays"),
		sex:   of("sex gender geschlecht sexe sesso sexo"),
		age:   of("age agegroup ageband agegrp agecategory ageclass agerange ages agegroups ageyears agegroupyears alter altersgruppe âge"),
		year:  of("year isoyear mmwryear epiyear yr jahr année annee anno año"),
		week:  of("week isoweek mmwrweek epiweek weeknumber weekno weeknum weekofyear calendarweek wk yearweek woche kalenderwoche kw semaine"),
		month: of("month monthnumber yearmonth monat mois"),
		date: of("date weekending weekended weekendingdate weekend weekenddate endweek enddate weekstart weekstarting weekstartdate weekbeginning " +
			"weekcommencing startweek startdate dateofdeath datum"),
		deaths: of("deaths death totaldeaths deathstotal numberofdeaths noofdeaths numdeaths ndeaths deathsn deathcount deathscount allcausedeaths allcause " +
			"alldeaths observeddeaths observed count sterbefälle todesfälle décès deces"),
		population: of("population pop exposure exposures personyears midyearpopulation populationn populationsize totalpopulation bevölkerung"),
		bySex:      [3]int{of("female females women f"), of("male males men m"), of("total both b t persons")},
	}
	if c.date < 0 && c.year < 0 {
		c.date = of("day time period")
	}
	if c.sex >= 0 || max(c.deaths, c.population) >= 0 || min(c.bySex[0], c.bySex[1]) < 0 {
		c.bySex = [3]int{-1, -1, -1}
	}
	return c
}

func isPlain(h header) bool {
	c := plainColumnsOf(h)
	return max(c.year, c.week, c.month, c.date) >= 0 && max(c.deaths, c.population, c.bySex[0]) >= 0
}

// plainReader reads the rows of a table that someone made or saved.
type plainReader struct {
	plainColumns
	clock *plainClock
	// holdsPeople is for a table with a column for each sex.
	holdsPeople bool
	notes       analysis.Notes
}

func newPlainReader(s *sheet) (*plainReader, error) {
	r := &plainReader{plainColumns: plainColumnsOf(s.header)}
	for _, column := range []int{r.place, r.sex, r.age, r.year, r.week, r.month, r.date, r.deaths, r.population} {
		if column >= 0 && slices.Contains(s.header.folded[column+1:], s.header.folded[column]) {
			return nil, s.errorAt(s.headerAt, fmt.Errorf("there are two columns %s; keep one of them", s.header.written[column]))
		}
	}
	if name := strings.ToLower(filepath.Base(s.file)); r.bySex[0] >= 0 {
		if r.holdsPeople = strings.Contains(name, "pop") || strings.Contains(name, "expos"); !r.holdsPeople {
			r.notes.Add("", "The columns for the sexes are taken as deaths, since the file's name has neither population nor exposure in it.")
		}
	}
	var err error
	r.clock, err = newPlainClock(s, r)
	return r, err
}

func readPlain(s *sheet) (content, error) {
	r, err := newPlainReader(s)
	if err != nil {
		return content{}, err
	}
	table := r.readShared(s)
	if table == nil {
		table, _, err = collect(s, r.clock.calendar, r.readRow)
	}
	if err == nil {
		r.openBareAges(s, table)
		err = r.refuseOverlaps(s, table)
	}
	if err != nil {
		return content{}, err
	}
	if places := table.Places(); len(places) > 1 && slices.Contains(places, analysis.AllPlaces) {
		table.Series = slices.DeleteFunc(table.Series, func(s analysis.Series) bool { return s.Place == analysis.AllPlaces })
		r.notes.Add("", "The rows for all places together are left out, so that nothing counts twice.")
	}
	table.Notes.Merge(r.notes)
	return content{table: table}, nil
}

var totalWords = []string{"total", "totals", "all", "sum", "grand total", "subtotal", "overall", "all weeks", "all years", "all places", "all countries", "gesamt", "summe", "insgesamt"}

func isTotal(s string) bool {
	if s == "" {
		return false
	}
	switch s[0] | 0x20 {
	case 't', 'a', 's', 'g', 'o', 'i':
		s = strings.TrimSuffix(s, ":")
		return slices.ContainsFunc(totalWords, func(word string) bool { return len(word) == len(s) && strings.EqualFold(word, s) })
	}
	return false
}

func isUnknown(s string) bool {
	return len(s) > 0 && (s[0]|0x20 == 'u' || s[0]|0x20 == 'n') && slices.Contains([]string{"unknown", "unk", "u", "notstated", "notknown", "unspecified"}, foldName(s))
}

// holdsNoData reports a total over time, and a row of units under the header.
func (r *plainReader) holdsNoData(sc *scanner) bool {
	// A spreadsheet's last row sums every column, years and weeks too, and has its label in the first.
	if isTotal(sc.text(0)) && slices.ContainsFunc([]int{r.place, r.sex, r.age, r.date}, func(column int) bool { return column > 0 && sc.text(column) == "" }) {
		return true
	}
	dated := true
	for _, column := range [...]int{r.year, r.week, r.month, r.date} {
		if column < 0 {
			continue
		}
		if text := sc.text(column); text == "" || text[0]-'0' > 9 {
			if dated = false; isTotal(text) {
				return true
			}
		}
	}
	if dated {
		return false
	}
	var cells []string
	for column := range sc.sheet.header.written {
		cells = append(cells, sc.text(column))
	}
	isUndated := sc.optional(r.week)+sc.optional(r.month)+sc.optional(r.date) == "" && (r.year < 0 || sc.text(r.year) == "" || max(r.week, r.month, r.date) >= 0)
	return isUndated && (isTotal(cells[0]) || isTotal(sc.optional(r.place))) || sc.position() == sc.sheet.headerAt+1 && !slices.ContainsFunc(cells, looksNumeric)
}

// wholeStratum is that of a table without columns for place, sex and age.
var wholeStratum = analysis.Stratum{Place: analysis.AllPlaces, Sex: analysis.BothSexes, Age: analysis.AllAges}

func (r *plainReader) readRow(sc *scanner, add emit) {
	if r.holdsNoData(sc) {
		return
	}
	stratum, p := wholeStratum, analysis.MissingPoint(r.clock.time(sc))
	if r.place >= 0 {
		stratum.Place = sc.place(r.place)
	}
	if r.age >= 0 {
		stratum.Age = sc.age(r.age)
	}
	if r.deaths >= 0 {
		p.Deaths = sc.count(r.deaths)
	}
	if r.population >= 0 {
		p.Population = sc.count(r.population)
	}
	if r.sex >= 0 && isUnknown(sc.text(r.sex)) {
		if p.Deaths > 0 {
			r.notes = append(r.notes, analysis.Note{Place: stratum.Place, Years: analysis.Year(p.Year), Text: "deaths of unknown sex are left out."})
		}
		return
	} else if r.sex >= 0 {
		stratum.Sex = sc.sex(r.sex)
	}
	if r.bySex[0] < 0 {
		add(stratum, p)
		return
	}
	for i, sex := range []analysis.Sex{analysis.Female, analysis.Male, analysis.BothSexes} {
		if stratum.Sex = sex; r.bySex[i] >= 0 {
			if p.Deaths = sc.count(r.bySex[i]); r.holdsPeople {
				p.Deaths, p.Population = math.NaN(), p.Deaths
			}
			add(stratum, p)
		}
	}
}

// openBareAges reads ages that are all bare numbers from 0 into old age, such as 0, 1, 5, …, 85, as the starts of groups.
func (r *plainReader) openBareAges(s *sheet, table *analysis.Table) {
	if r.age < 0 {
		return
	}
	ages := table.Ages()
	if len(ages) < 3 || ages[0].From != 0 || ages[len(ages)-1].From < 65 || slices.ContainsFunc(ages, func(g analysis.AgeGroup) bool { return g.Width() != 1 }) {
		return
	}
	if isSingleYears := len(ages) == ages[len(ages)-1].To; isSingleYears && ages[len(ages)-1].From < 85 {
		return
	}
	for i := range table.Series {
		own := &table.Series[i]
		if own.Age.Width() != 1 {
			continue
		}
		own.Age.To = analysis.OpenEnd
		for _, next := range table.Series[i+1:] {
			if next.Place != own.Place || next.Sex != own.Sex {
				break
			} else if next.Age.Width() == 1 {
				own.Age.To = ages[slices.IndexFunc(ages, func(g analysis.AgeGroup) bool { return g.From == own.Age.From })+1].From
				break
			}
		}
	}
	r.notes.Add("", "The ages in %s are bare numbers, so each is taken as the start of a group, and the last as open.", filepath.Base(s.file))
}

// refuseOverlaps lets a group stand beside others only if they add up to it.
func (r *plainReader) refuseOverlaps(s *sheet, table *analysis.Table) error {
	for i, a := range table.Series {
		for _, b := range table.Series[i+1:] {
			if a.Place != b.Place || a.Sex != b.Sex {
				break
			}
			if a.Age == analysis.AllAges || b.Age == analysis.AllAges || b.Age.From >= a.Age.To || isSubtotal(table, a.Stratum, b.Age) || isSubtotal(table, b.Stratum, a.Age) {
				continue
			}
			if at := slices.IndexFunc(b.Points, func(p analysis.Point) bool {
				q := a.At(p.Time)
				return !math.IsNaN(p.Deaths+q.Deaths) || !math.IsNaN(p.Population+q.Population) && r.deaths >= 0
			}); at >= 0 {
				return s.errorAt(positionsOf(s, b.Stratum, b.Points[at].Time, r.readRow)[0],
					fmt.Errorf("the ages %s and %s overlap; give each age in one group, as in 0-14 and 15-64", a.Age, b.Age))
			}
		}
	}
	return nil
}

func isSubtotal(table *analysis.Table, whole analysis.Stratum, part analysis.AgeGroup) bool {
	var others analysis.AgeScale
	for _, s := range table.Series {
		if s.Place == whole.Place && s.Sex == whole.Sex && s.Age != whole.Age {
			others = append(others, s.Age)
		}
	}
	_, ok := others.Tile(whole.Age)
	return ok && whole.Age.Contains(part)
}

// parseAge names the commonest cause of an age that cannot be read.
func parseAge(s string) (analysis.AgeGroup, error) {
	group, err := analysis.ParseAge(s)
	if err == nil {
		return group, nil
	}
	if parts, named, _ := splitDate(s); len(parts) == 3 || len(parts) == 2 && named >= 0 || len(parts) == 1 && parts[0] > 20000 {
		return group, fmt.Errorf("%s is a date: a spreadsheet has turned an age group such as 1-4 into it; format the column as text, and type or import the ages again", quote(s))
	}
	if s == "" {
		return group, errors.New("the age is missing; give it in every row, or write unknown or total")
	}
	return group, err
}
