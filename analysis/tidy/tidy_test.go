package tidy_test

import (
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/testenv"
)

type result struct {
	analysis.Stratum
	Year   int
	Deaths float64
}

func results() tidy.Frame {
	young, old := analysis.AgeGroup{From: 5, To: 10}, analysis.AgeGroup{From: 10, To: analysis.OpenEnd}
	at := func(place analysis.Place, age analysis.AgeGroup) analysis.Stratum {
		return analysis.Stratum{Place: place, Sex: analysis.Male, Age: age}
	}
	return tidy.Of([]result{
		{at("CHE", old), 2020, 30},
		{at("CHE", young), 2020, 1},
		{at("DEU", old), 2020, math.NaN()},
		{at("DEU", young), 2020, 4},
	})
}

// csv returns the file on one line, or else the error.
func csv(f tidy.Frame) string {
	data, err := f.Data()
	if err != nil {
		return "error: " + err.Error()
	}
	var text strings.Builder
	_ = data.WriteCSV(&text) // into memory
	return strings.Join(strings.Fields(text.String()), " ")
}

func expect(t *testing.T, name string, f tidy.Frame, want string) {
	t.Helper()
	got := csv(f)
	if cause, isError := strings.CutPrefix(want, "error: "); isError && strings.Contains(got, cause) {
		return
	}
	if got != want {
		t.Errorf("%s:\ngot  %s\nwant %s", name, got, want)
	}
}

func TestVerbs(t *testing.T) {
	rows := results()
	brief := func(f tidy.Frame) tidy.Frame { return f.Export("place age", "deaths") }
	people := tidy.Of([]struct {
		Place  analysis.Place
		People int
	}{{"DEU", 80}})
	twice := func(r tidy.Row) float64 { return 2 * r.Number("deaths") }
	withTotal := tidy.Of([]result{
		{Stratum: analysis.Stratum{Sex: analysis.Male}}, {Stratum: analysis.Stratum{Sex: analysis.BothSexes}},
	})
	wide := rows.Wider("age", "deaths", "place")
	for name, c := range map[string]struct {
		tidy.Frame
		want string
	}{
		"by label": {rows.Where("place", "Germany").Known("deaths"),
			"place,sex,age,year,deaths DEU,male,5-9,2020,4"},
		"names and ages": {brief(rows.Sort("place", "age")),
			"place,age,deaths DEU,5-9,4 DEU,10+, CHE,5-9,1 CHE,10+,30"},
		"missing is last": {brief(rows.Sort("-deaths")), "place,age,deaths CHE,10+,30 DEU,5-9,4 CHE,5-9,1 DEU,10+,"},
		"derived": {brief(rows.Where("age", "5-9").Derive("deaths", twice)),
			"place,age,deaths CHE,5-9,2 DEU,5-9,8"},
		"a sum with a gap": {
			rows.GroupBy("place").Summarise(tidy.Sum("deaths"), tidy.Count()), "place,deaths,count CHE,31,2 DEU,,2"},
		"ages in order": {
			rows.GroupBy("age").Summarise(tidy.Mean("deaths").As("mean"), tidy.List("place", "+")),
			"age,mean,place 5-9,2.5,Switzerland+Germany 10+,,Switzerland+Germany"},
		"joined": {rows.Join(people, "place").Export("place", "people"), "place,people CHE, CHE, DEU,80 DEU,80"},
		"wider":  {wide, "place,5-9,10+ CHE,1,30 DEU,4,"},
		"longer": {wide.Longer("age", "n", "5-9", "10+"), "place,age,n CHE,5-9,1 CHE,10+,30 DEU,5-9,4 DEU,10+,"},

		"a wrong name": {rows.Sort("daeths").Where("sex", "male"), `error: did you mean "deaths"`},
		"one in a closure": {rows.Filter(func(r tidy.Row) bool { return r.Number("yeer") > 0 }),
			`error: did you mean "year"`},
		"an absent value":     {rows.Where("year", "1918"), "error: 2020"},
		"a sum of text":       {rows.GroupBy().Summarise(tidy.Sum("place")), "error: holds text"},
		"a doubtful join":     {people.Join(rows, "place"), "error: differ in age"},
		"a crowded cell":      {rows.Wider("sex", "deaths", "place"), "error: differ in age"},
		"a total among parts": {withTotal.GroupBy().Summarise(tidy.Sum("deaths")), "error: total under sex"},
		"no structs":          {tidy.Of([]int{1}), "error: slice of structs"},
	} {
		expect(t, name, c.Frame, c.want)
	}
	if notes := rows.Join(people, "place").Notes().Lines(); len(notes) != 1 ||
		!strings.Contains(notes[0], "Switzerland") {
		t.Errorf("the notes of the join are %q", notes)
	}
	expect(t, "the rows themselves", brief(rows), "place,age,deaths CHE,10+,30 CHE,5-9,1 DEU,10+, DEU,5-9,4")
}

func TestFieldsBecomeColumns(t *testing.T) {
	type row struct {
		Place   analysis.Place
		Week    tidy.Period
		Rate    standard.Rate
		PScore  analysis.Estimate `tidy:"p_score,lower,upper"`
		Skipped int               `tidy:"-"`
		Notes   analysis.Notes
	}
	week := tidy.Period{Calendar: analysis.ISOWeeks, Time: analysis.Time{Year: 2020, Period: 53}}
	rate := standard.Rate{Estimate: analysis.Estimate{Value: 2, Lower: 1, Upper: 3}}
	place := analysis.Place("NOR").With("cause", "flu")
	rows := tidy.Of([]*row{{place, week, rate, rate.Times(10), 7, analysis.Notes{{Text: "Beware."}}}})
	expect(t, "columns", rows.Export("place year week", "rate rate_lower p_score upper"),
		"place,year,week,rate,rate_lower,p_score,upper,cause NOR,2020,53,2,1,20,30,flu")
	// The week's middle day is 31 December.
	expect(t, "its month", rows.DerivePeriod(analysis.Monthly, "week").GroupBy("month").Summarise(), "month 2020-12")
	if rows.Has("skipped") || len(rows.Notes()) != 1 {
		t.Errorf("the columns are %v, and the notes %v", rows.Columns(), rows.Notes())
	}
}

func TestAFileGivesKinds(t *testing.T) {
	const text = "place;sex;age;year;month;day;rate;lower;upper;error;remark\n" +
		"NOR;f;85+;2020;3;2020-03-01;1,5;1;2;NA;late\nNOR;m;0-84;2020;4;2020-04-01;;;;0,1;7\n"
	rows := tidy.ReadCSV(testenv.WriteFile(t, "rows.csv", text))
	if err := rows.Err(); err != nil {
		t.Fatal(err)
	}
	for name, kind := range map[string]tidy.Kind{
		"place": tidy.Place, "sex": tidy.Sex, "age": tidy.Age, "year": tidy.Year, "month": tidy.Time, "day": tidy.Time,
		"rate": tidy.Estimate, "error": tidy.Number, "remark": tidy.Text,
	} {
		if rows.Kind(name) != kind {
			t.Errorf("%s is of kind %d, want %d", name, rows.Kind(name), kind)
		}
	}
	expect(t, "written back", rows, "place,sex,age,year,month,day,rate,lower,upper,error,remark "+
		"NOR,female,85+,2020,3,2020-03-01,1.5,1,2,,late NOR,male,0-84,2020,4,2020-04-01,,,,0.1,7")
	expect(t, "a short line", tidy.ReadCSV(testenv.WriteFile(t, "short.csv", "a,b,c\n1,2,3\n1,2\n4,5,6\n")),
		"error: short.csv:3")
	expect(t, "names that differ in case", tidy.ReadCSV(testenv.WriteFile(t, "life.csv", "lx,Lx\n1,2\n")), "lx,Lx 1,2")
	expect(t, "a name twice", tidy.ReadCSV(testenv.WriteFile(t, "twice.csv", "n,n\n1,2\n")), "error: two columns")
	others := tidy.ReadCSV(testenv.WriteFile(t, "terms.csv", "estimate,standard_error,lower,upper\n10,1,8,12\n"))
	if others.Kind("standard_error") != tidy.Number {
		t.Error("the standard error took the estimate's limits")
	}
}
