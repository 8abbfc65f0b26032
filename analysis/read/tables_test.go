package read_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/testenv"
)

// options reads flags as the command does, separated by semicolons.
func options(t *testing.T, flags string) read.Options {
	t.Helper()
	var o read.Options
	for flag := range strings.SplitSeq(flags, ";") {
		var err error
		switch name, value, _ := strings.Cut(flag, " "); name {
		case "column":
			o.Columns = append(o.Columns, read.Column{})
			err = o.Columns[len(o.Columns)-1].UnmarshalText([]byte(value))
		case "where":
			o.Where = append(o.Where, read.Filter{})
			err = o.Where[len(o.Where)-1].UnmarshalText([]byte(value))
		case "drop":
			o.Drop = append(o.Drop, read.Filter{})
			err = o.Drop[len(o.Drop)-1].UnmarshalText([]byte(value))
		case "set":
			o.Set = append(o.Set, read.Setting{})
			err = o.Set[len(o.Set)-1].UnmarshalText([]byte(value))
		case "label":
			o.Labels = append(o.Labels, read.Label{})
			err = o.Labels[len(o.Labels)-1].UnmarshalText([]byte(value))
		case "cells":
			o.Cells = value
		case "running":
			o.RunningTotals = true
		case "sheet":
			o.Sheets = append(o.Sheets, value)
		case "by":
			o.Strata = append(o.Strata, value)
		case "zeros":
			o.Zeros = true
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return o
}

// plain returns a table's rows on one line, without the header and with nothing for a total.
func plain(table *analysis.Table) string {
	var text strings.Builder
	_ = view.Plain(table).WriteCSV(&text) // into memory
	_, rows, _ := strings.Cut(text.String(), "\n")
	return strings.TrimSpace(strings.NewReplacer("total,", "", ",\n", " ", "\n", " ").Replace(rows))
}

type readCase struct {
	name, text, flags string
	// want is the plain table, or else part of the error. note is part of a note.
	want, note string
}

func checkCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		table, err := read.Parse(read.Input{Name: "t.csv", Content: []byte(c.text), Options: options(t, c.flags)})
		if refusal, isRefusal := strings.CutPrefix(c.want, "refused: "); isRefusal {
			if err == nil || !strings.Contains(err.Error(), refusal) {
				t.Errorf("%s: the error is %v, want %q", c.name, err, refusal)
			}
			continue
		}
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := plain(table); c.want != "" && got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
		if notes := strings.Join(table.Notes.Lines(), "\n"); !strings.Contains(notes, c.note) {
			t.Errorf("%s: the notes lack %q:\n%s", c.name, c.note, notes)
		}
	}
}

// weeks writes a header, and a row for each of the first weeks of 2019.
func weeks(header string, count int, row func(week int) string) string {
	text := "year,week," + header + "\n"
	for week := 1; week <= count; week++ {
		if own := row(week); own != "" {
			text += fmt.Sprintf("2019,%d,%s\n", week, own)
		}
	}
	return text
}

func TestShapes(t *testing.T) {
	checkCases(t, []readCase{
		{name: "labels without headers", text: "Gestorbene\n;;2019;2020\nmännlich;0-64;1;2\n;65+;3;4\n",
			want: "male,0-64,2019,1 male,0-64,2020,2 male,65+,2019,3 male,65+,2020,4"},
		{name: "headings between the rows", text: "Deaths\nAge,2019\nFemales,\n0-64,1\n65+,2\nMales,\n0-64,3\n65+,4\n",
			want: "female,0-64,2019,1 female,65+,2019,2 male,0-64,2019,3 male,65+,2019,4"},
		{name: "centred spanners",
			text: "Deaths\n,,Males,,,Females,\nYear,0-14,15-64,65+,0-14,15-64,65+\n2020,1,20,35,4,15,60\n",
			want: "female,0-14,2020,4 female,15-64,2020,15 female,65+,2020,60 male,0-14,2020,1 male,15-64,2020,20 " +
				"male,65+,2020,35"},
		{name: "ages like days", text: "Deaths\nYear,1-4,5-9,10-14\n2020,3,1,2\n",
			want: "1-4,2020,3 5-9,2020,1 10-14,2020,2"},
		{name: "a measure named once", text: ",Semaine CDC,,\nAnnée,1,2,3\n,Nombre de décès,,\n2020,7,8,9\n",
			want: "2020,1,7,,mmwr 2020,2,8,,mmwr 2020,3,9,,mmwr"},
		{name: "lines wrapped in quotes",
			text: "\"Deaths\"\n\"sex;\"\"2019\"\";\"\"2020\"\"\"\n\"Males;1;2\"\n\"Females;3;4\"\n",
			want: "female,2019,3 female,2020,4 male,2019,1 male,2020,2"},
		{name: "a total that does not hold", text: "Year,Jan,Feb,Total\n2020,11,22,40\n",
			want: "2020,1,11 2020,2,22", note: "do not add up to the year's stated total"},
		{name: "code and label",
			text: "Notes\tYear\tYear Code\tAge\tAge Code\tDeaths\n\t2020\t2020\t< 1 year\t1\t5\n\t2020\t2020\t1+ " +
				"years\t1+\tSuppressed\nTotal\t2020\t2020\t\t\t9\n---\n",
			want: "0,2020,5 2020,9 1+,2020,", note: "Suppressed counts of deaths are missing, and not zero (cells: 1)"},
		{name: "a word in the first row", text: "year,deaths\n2019,about 12\n2020,14\n2021,15\n",
			want: "refused: t.csv:2: column deaths"},
		{name: "an error in the first row",
			text: "sex,year,deaths\nmale,2019,#DIV/0!\nmale,2020,4\nmale,2021,5\n",
			want: "male,2019, male,2020,4 male,2021,5", note: `marked "#DIV/0!"`},
		{name: "dashes for units", text: "sex,year,deaths\n,-,-\nmale,2019,3\nmale,2020,4\n",
			want: "male,2019,3 male,2020,4"},
		{name: "full-width digits", text: "year,deaths\n２０１９,１２\n2020,14\n", want: "2019,12 2020,14"},
		{name: "a line that names the separator",
			text: "sep=;\nyear;Jan;Feb\n2020;11;22\n", want: "2020,1,11 2020,2,22"},
		{name: "two columns of one name",
			text: "Deaths\nyear,aantal,aantal\n2019,5,1\n2020,6,2\n", want: "refused: deaths=#3"},
		{name: "an unknown place among places", text: "Deaths\nYear,Texas,Ohio,Unknown\n2020,1,2,3\n",
			want: "Ohio,2020,2 Texas,2020,1 Unknown,2020,3"},
		{name: "an average beside years", text: "Deaths\nDay,2019,2015-2019\n1 March,5,4.2\n2 March,6,4.4\n",
			want: "2019,2019-03-01,5 2019,2019-03-02,6"},
	})
}

func TestTimes(t *testing.T) {
	checkCases(t, []readCase{
		{name: "weeks cut at New Year",
			text: "Periods,Deaths\n2018 week 53 (1 day),1\n2019 week 1 (6 days),6\n2019 week 2,7\n",
			want: "2019,1,7 2019,2,7", note: "cut at New Year"},
		{name: "footnoted years", text: "Year,Deaths\n1999,1\n20001),2\n2001*,3\n2002 (provisional),4\n",
			want: "1999,1 2000,2 2001,3 2002,4"},
		{name: "years among months", text: "Tid,Døde\n2020M01,1\n2020M02,2\n2020,3\n", want: "2020,1,1 2020,2,2"},
		{name: "quarters", text: "Period,Deaths\n2019Q1,1\n2019Q2,2\n2019Q3,3\n2019Q4,4\n2020Q1,5\n",
			want: "2019,10 2020,", note: "summed to years"},
		{name: "a day of its own", text: "year,month,day,deaths\n2019,2,28,1\n2019,2,29,0\n2019,3,1,2\n",
			want: "2019,2019-02-28,1 2019,2019-03-01,2"},
		{name: "seasons are no weeks", text: "period,deaths\n2019-20,5\n2020-21,6\n",
			want: "refused: periods of several years"},
		{name: "a week against its date",
			text: "year,week,week_ending,deaths\n2020,1,2020-01-05,1\n2020,2,2020-03-15,1\n",
			want: "refused: t.csv:3: column week: week 2 disagrees"},
		{name: "zeros still to come", text: "year,week,deaths\n2020,1,90\n2020,2,80\n2020,3,85\n2020,4,0\n",
			want: "2020,1,90 2020,2,80 2020,3,85 2020,4,", note: "not yet known"},
		{name: "weeks without a row", text: "year,week,deaths\n2020,1,1\n2020,4,2\n",
			want: "2020,1,1 2020,4,2", note: "no row for 2020-W02 to 2020-W03. The counts are small"},
		{name: "which had no deaths", text: "year,week,deaths\n2020,1,1\n2020,3,2\n",
			flags: "zeros", want: "2020,1,1 2020,2,0 2020,3,2"},
	})
}

func TestUnits(t *testing.T) {
	constant := func(cells string) func(int) string { return func(int) string { return cells } }
	checkCases(t, []readCase{
		{name: "person-years", text: "year,week,deaths,person_years\n2020,1,4,700\n",
			want: "2020,1,4,36525", note: "person-time"},
		{name: "person-days", text: "year,month,deaths,person_days\n2020,2,4,290000\n", want: "2020,2,4,10000"},
		{name: "an exposure in years", text: "year,week,deaths,exposure\n2020,1,7,700\n", want: "2020,1,7,36525"},
		{name: "an exposure in weeks", text: "year,week,deaths,exposure\n2020,1,7,36525\n",
			want: "2020,1,7,36525", note: "as people"},
		{name: "person-years called people", text: weeks("deaths,population", 52, constant("200,19000")),
			want: "refused: may be person-years"},
		{name: "thousands in a header", text: "year,deaths,population ('000)\n2020,900,90.5\n", want: "2020,900,90500"},
		{name: "thousands in a column", text: "year,unit,population\n2020,Thousands,90.5\n", want: "2020,,90500"},
		{name: "thousands unsaid", text: "year,deaths,population\n2020,900,90.5\n",
			want: "refused: may be in thousands"},
		{name: "rates too low", text: "year,deaths,population\n2020,90,9000000\n", note: "far below"},
		{name: "percentages by their unit", text: "year,unit,value\n2020,Percent,12.5\n", want: "refused: not counts"},
		{name: "percentages by their sum",
			text: "year,age,deaths\n2020,0-64,20.5\n2020,65+,79.5\n", want: "refused: percentages"},
		{name: "rates", text: "year,deaths per 100000\n2020,812\n", want: "refused: rates"},
		{name: "births", text: "Live births by month\nYear,Jan,Feb\n2020,1,2\n", want: "refused: not counts of deaths"},
		{name: "deaths and people in rows",
			text: "year,indicator,value\n2020,Births,7\n2020,Deaths,5\n2020,Population,900\n", want: "2020,5,900"},
		{name: "nothing says", text: "year,value\n2020,5\n", want: "refused: --column deaths=value"},
		{name: "a title that does not say", text: "Taulukko 7\nsex,2019,2020\nmale,1,2\n",
			want: "refused: --column deaths=columns"},
		{name: "people by their ages", text: "age,2020\n0-4,50\n5-44,400\n45-59,150\n60+,200\n",
			want: "refused: they are people"},
		{name: "1 January", text: "year,Population on 1 January\n2019,100\n2020,110\n",
			want: "2019,,105 2020,,115", note: "mean of its start and its end"},
		{name: "31 December", text: "date,population\n2019-12-31,100\n2020-12-31,110\n", want: "2019,,95 2020,,105"},
		{name: "running totals that fall",
			text: weeks("deaths", 52, func(week int) string { return fmt.Sprint(10*week - 15*min(week/30, 1)) }),
			want: "refused: running totals"},
		{name: "Eurostat's percentages", text: "geo,unit,TIME_PERIOD,OBS_VALUE\nAT,PC,2020-01,8.1\n",
			want: "refused: the unit is PC"},
		{name: "Eurostat's births",
			text: "DATAFLOW,geo,TIME_PERIOD,OBS_VALUE\nDEMO_FMONTH,AT,2020-01,8\n", want: "refused: births"},
		{name: "Eurostat's months", text: "month,unit,geo\\time\t2020\nM01,NR,AT\t5\nM02,NR,AT\t6\nTOTAL,NR,AT\t11\n",
			want: "AUT,2020,1,5 AUT,2020,2,6"},
		{name: "Eurostat's bad age", text: "age,geo,TIME_PERIOD,OBS_VALUE\nY_ODD,AT,2020-W01,8\n",
			want: "refused: t.csv:2: column age:"},
	})
	running := testenv.Must(parseText(weeks("deaths", 52, func(week int) string { return fmt.Sprint(10 * week) })))
	for _, p := range running.Series[0].Points {
		testenv.Near(t, "a week of a running total", p.Deaths, 10, 0)
	}
}

func TestPlacesAndStrata(t *testing.T) {
	const causes = "year,cause,deaths\n2020,cancer,1\n2020,heart,2\n"
	checkCases(t, []readCase{
		{name: "states", text: "area,year,deaths\nCA,2020,1\nDE,2020,2\nTX,2020,3\n",
			want: "CA,2020,1 DE,2020,2 TX,2020,3"},
		{name: "states by their header",
			text: "state,year,deaths\nCA,2020,1\nDE,2020,2\n", want: "CA,2020,1 DE,2020,2"},
		{name: "countries", text: "area,year,deaths\nCA,2020,1\nDE,2020,2\nJP,2020,3\n",
			want: "CAN,2020,1 DEU,2020,2 JPN,2020,3"},
		{name: "a province and a country", text: "area,year,deaths\nLuxembourg,2020,1\nNamur,2020,2\nBelgium,2020,9\n",
			want: "BEL,2020,9 Luxembourg,2020,1 Namur,2020,2"},
		{name: "a town like a code", text: "kommun,year,deaths\nÅre,2020,1\nUmeå,2020,2\nKiruna,2020,3\n",
			want: "Kiruna,2020,3 Umeå,2020,2 Åre,2020,1"},
		{name: "namesakes",
			text: "state,county,year,deaths\nOhio,Adams,2020,1\nIowa,Adams,2020,2\nIowa,Clay,2020,3\nIowa,Lee,2020,4\n",
			want: `"Adams, Iowa",2020,2 "Adams, Ohio",2020,1 "Clay, Iowa",2020,3 "Lee, Iowa",2020,4`},
		{name: "a stratum of one's own", text: causes, want: "cancer,2020,1 heart,2020,2"},
		{name: "one of its values", text: causes, flags: "where Cause=HEART", want: "2020,2"},
		{name: "a value that it lacks", text: causes,
			flags: "where cause=haert", want: `refused: did you mean "heart"`},
		{name: "a column that it lacks", text: causes,
			flags: "column deaths=daeths", want: `refused: did you mean "deaths"`},
		{name: "a region kept apart", text: "country,region,year,deaths\nItaly,North,2020,1\n",
			flags: "by region", want: "ITA,North,2020,1"},
		{name: "unexplained codes", text: "sex,year,deaths\n1,2020,1\n2,2020,2\n",
			want: "1,2020,1 2,2020,2", note: "stratum sex_code"},
		{name: "versions", text: "year,basis,deaths\n2020,occurred,1\n2020,registered,2\n",
			want: "refused: --where basis=occurred"},
		{name: "two measures", text: "year,covid deaths,flu deaths\n2020,1,2\n",
			want: "refused: --column 'deaths=covid deaths'"},
		{name: "places across", text: "year,North,South\n2020,1,2\n",
			flags: "column place=columns;column deaths=columns", want: "North,2020,1 South,2020,2"},
		{name: "a pattern", text: "week,n_2019,n_2020,other\n1,1,2,3\n",
			flags: "column deaths=n_*", want: "2019,1,1 2020,1,2"},
		{name: "ages that share their ends", text: "year,age,deaths\n2020,0-30,1\n2020,30-50,2\n2020,50 u. mehr,3\n",
			want: "0-29,2020,1 30-49,2020,2 50+,2020,3"},
	})
}

func TestSheets(t *testing.T) {
	table := func(deaths string) [][]string { return [][]string{{"Year", "Deaths"}, {"2020", deaths}} }
	book := func(sheets map[string][][]string) string { return string(asWorkbook(t, sheets)) }
	days := [][]string{{"Year", "Day", "Deaths"}, {"2020", "1", "5"}, {"2020", "2", "6"}}
	rivals := book(map[string][][]string{"First": table("1"), "Revised": table("2")})
	checkCases(t, []readCase{
		{name: "one for each sex", text: book(map[string][][]string{"Males": table("1"),
			"Females": table("2"), "Notes": {{"Some words"}}}), want: "female,2020,2 male,2020,1"},
		{name: "one for each month", text: book(map[string][][]string{"Jan": days, "Feb": days}),
			want: "2020,2020-01-01,5 2020,2020-01-02,6 2020,2020-02-01,5 2020,2020-02-02,6"},
		{name: "rivals", text: rivals, want: "refused: --sheet"},
		{name: "one of them", text: rivals, flags: "sheet revised", want: "2020,2"},
		{name: "a misspelt one", text: rivals, flags: "sheet Revsied", want: `refused: did you mean "Revised"`},
	})
}

func TestALineListIsCountedAndShowsNoNames(t *testing.T) {
	const list = "name,sex,date_of_birth,date_of_death\nAda Quill,F,1930-06-02,2020-06-01\nBo " +
		"Quill,M,1930-06-01,2020-06-01\nCy Quill,M,1930-01-01,2020-06-03\nDi Quill,F,1950-01-01,\n"
	reading := testenv.Must(read.Explain(input("t.csv", list)))
	day := analysis.Date(2020, 6, 1).YearDay()
	for _, c := range []struct {
		sex  analysis.Sex
		age  string
		day  int
		want float64
	}{{analysis.Female, "89", day, 1}, {analysis.Male, "90", day, 1},
		{analysis.Male, "90", day + 1, 0}, {analysis.Female, "100+", day, 0}} {
		testenv.Near(t, fmt.Sprint(c),
			point(reading.Table, analysis.AllPlaces, c.sex, c.age, 2020, c.day).Deaths, c.want, 0)
	}
	_, errRefusal := parseText(strings.Replace(list, "date_of_death", "when", 1))
	_, errFilter := read.Parse(read.Input{Content: []byte(list), Options: options(t, "where name=Ada")})
	if shown := fmt.Sprint(reading.Accounts, reading.Table.Notes, errRefusal, errFilter); errRefusal == nil ||
		strings.Contains(shown, "Quill") || strings.Contains(shown, "1930") {
		t.Error(shown)
	}
}

func TestProvidersFlagsAndPopulations(t *testing.T) {
	if notes := fmt.Sprint(testenv.Must(read.Parse(input("x", stmfOutput))).Notes); !strings.Contains(notes,
		"2020 are forecasts") || strings.Contains(notes, "split") {
		t.Error(notes)
	}
	// Each row is given for the age 0, and for all the others.
	hmd := func(title, rows string) read.Input {
		return input("x.txt", title+"\n\nYear Age Female Male Total\n"+
			strings.ReplaceAll(rows, "0+", "0")+strings.ReplaceAll(rows, "0+", "1+"))
	}
	changed := testenv.Must(read.Parse(hmd("Italy, Population size (abridged)",
		"1923 0+ 10 10 20\n1924- 0+ 12 12 24\n1924+ 0+ 20 20 40\n1925 0+ 22 22 44\n")))
	for year, want := range map[int]float64{1923: 11, 1924: 21} {
		testenv.Near(t, "mean population", point(changed, "ITA", analysis.Male, "1+", year, 1).Population, want, 0)
	}
	for title, want := range map[string]analysis.Place{"East Germany": "DEUTE",
		"France, Civilian Population": "FRACNP", "New Zealand -- Maori": "NZL_MA", "France, Total Population": "FRA"} {
		if got := testenv.Must(read.Parse(hmd(title+", Deaths (period 1x1)",
			"2000 0+ 1 1 2\n"))).Places()[0]; got != want {
			t.Errorf("%s is %s", title, got)
		}
	}
	if _, err := read.Parse(hmd("Italy, Deaths (period 5x5)", "1950-1954 0+ 1 1 2\n")); err == nil ||
		!strings.Contains(err.Error(), "five-year") {
		t.Error(err)
	}
}

func TestThePlainTableReadsBackTheSame(t *testing.T) {
	for _, path := range []string{
		testenv.Sample(t, "offices/statistik-austria-ogd-weekly.csv"),
		testenv.Sample(t, "offices/cdc-weekly-state-cause.csv"),
		testenv.Sample(t, "offices/cbs-statline-2019.csv"), testenv.Sample(t, "offices/dst-daily.csv"),
		testenv.Sample(t, "offices/scb-population-age-sex-year.csv"), testenv.Data(t, "world-mortality/2022-10.csv"),
	} {
		var o read.Options
		if strings.Contains(path, "austria") {
			o = options(t, "column place=C-B00-0;column deaths=F-ANZ-1")
		}
		table := testenv.Must(o.Files(path))
		var text strings.Builder
		if err := view.Plain(table).WriteCSV(&text); err != nil {
			t.Fatal(err)
		}
		if again, err := parseText(text.String()); err != nil || fmt.Sprint(again.Series) != fmt.Sprint(table.Series) {
			t.Errorf("%s does not read back: %v", path, err)
		}
	}
}

func TestALineListWithSerialDates(t *testing.T) {
	// The serial numbers are those of 2 June 1930 and 1 June 2020.
	table := testenv.Must(parseText("name,date_of_birth,date_of_death\n,11111,43983\n,11110,43983\n,unknown,43983\n"))
	var ages []string
	for _, s := range table.Series {
		if s.Points[0].Deaths > 0 {
			ages = append(ages, s.Age.String())
		}
	}
	slices.Sort(ages)
	if got := strings.Join(ages, " "); got != "89 90 unknown" {
		t.Errorf("the ages are %s", got)
	}
	if notes := strings.Join(table.Notes.Lines(), " "); !strings.Contains(notes, "In 1 of the rows") {
		t.Errorf("the notes lack the unreadable date: %s", notes)
	}
}
