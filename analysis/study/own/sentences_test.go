package own_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/own"
	"example.org/graunt/internal/testenv"
)

// halfYear has annual deaths by age. Those of 2021 are of six months in two places, and Sweden has none.
func halfYear() string {
	text := "place,year,age,deaths,population\n"
	for place, years := range map[string]analysis.Years{
		"Netherlands": {First: 2008, Last: 2021}, "Spain": {First: 2011, Last: 2021}, "Sweden": {First: 2005, Last: 2020},
	} {
		for year := range years.All() {
			for age := 0; age <= 90; age += 10 {
				deaths := 40 * math.Exp(0.07*float64(age)-0.001*float64((year-2005)*len(place))) * (1 + 0.01*float64(year%3))
				label := fmt.Sprintf("%d-%d", age, age+9)
				if age == 90 {
					label = "90+"
				}
				if year == 2021 {
					deaths /= 2
				}
				text += fmt.Sprintf("%s,%d,%s,%.0f,100000\n", place, year, label, deaths)
			}
		}
	}
	return text
}

func checkText(t *testing.T, text string, claims map[string]bool) {
	t.Helper()
	for claim, isThere := range claims {
		if strings.Contains(text, claim) != isThere {
			t.Errorf("%q should be %v of: %s", claim, isThere, text)
		}
	}
}

func exhibitOf(set *exhibit.Set, reference string) exhibit.Exhibit {
	i := slices.IndexFunc(set.Exhibits, func(e exhibit.Exhibit) bool { return exhibit.Reference(e) == reference })
	if i < 0 {
		return nil
	}
	return set.Exhibits[i]
}

func TestAHalfReportedYearIsNoFallInDeaths(t *testing.T) {
	chosen := supplementOf(t, halfYear(), own.Config{})
	if want := "Excess deaths in the Netherlands, Spain and Sweden, 2020"; chosen.Values["title"] != want {
		t.Errorf("the title is %q", chosen.Values["title"])
	}
	asked := own.Config{Period: own.Range{Range: analysis.Years{First: 2020, Last: 2021}.Range()}}
	checkText(t, supplementOf(t, halfYear(), asked).Values["summary"], map[string]bool{
		"an excess of −":                    true,
		"fewer deaths than expected":        false,
		"Some years are missing for Sweden": true,
		"For Spain and the Netherlands, the deaths of 2021 look incomplete": true,
	})
	others := own.Config{About: []own.Subject{own.AboutTrend, own.AboutLife}}
	checkText(t, supplementOf(t, halfYear(), others).Values["summary"], map[string]bool{
		"For Spain and the Netherlands, the deaths of 2021 look incomplete": true,
		"in Sweden (2005–2020)":   true,
		"In 2020 life expectancy": true,
	})
}

// omittingZeros has three ages by month. The two young ones have a row only now and then, and never together.
func omittingZeros() string {
	text := "year,month,sex,age,deaths\n"
	for i := range 7 * 12 {
		for k, sex := range []string{"female", "male"} {
			row := fmt.Sprintf("%d,%d,%s,", 2015+i/12, 1+i%12, sex)
			text += fmt.Sprintf("%s65+,%d\n", row, 300+7*i%23)
			text += fmt.Sprintf("%s%s,%d\n", row, []string{"0-14", "15-64", "15-64", "0-14", "15-64"}[(i+k)%5], 1+i%3)
		}
	}
	return text
}

func TestAFileThatOmitsItsZerosGetsAWarningAndFewNotes(t *testing.T) {
	set := supplementOf(t, omittingZeros(), own.Config{})
	checkText(t, set.Values["summary"], map[string]bool{"may be months without deaths": true})
	checkText(t, set.Values["missing"], map[string]bool{"never taken as zero": true})
	notes := strings.Join(exhibitOf(set, "table:excess-by-stratum").About().Notes, "\n")
	if strings.Count(notes, "xcess leaves out") != 1 || strings.Contains(notes, "All places") {
		t.Errorf("the notes are:\n%s", notes)
	}
	if exhibitOf(set, "figure:series") != nil || !strings.Contains(set.Values["left-out"], "every stratum has its deaths") {
		t.Errorf("there is an empty figure, or no word on it: %s", set.Values["left-out"])
	}

	var c own.Config
	c.Zeros = true
	set = supplementOf(t, omittingZeros(), c)
	checkText(t, set.Values["missing"], map[string]bool{"never taken as zero": false, "is taken to have had none": true})
	checkText(t, set.Values["summary"], map[string]bool{"missing": false, "without deaths": false})
}

func TestManyValuesOfAStratumWithoutANameFillFewPages(t *testing.T) {
	text := "year,age,2,deaths\n"
	for district := range 90 {
		for i := range 7 * 4 {
			age := []string{"0-44", "45-64", "65-84", "85+"}[i%4]
			deaths := 100*(1+i%4) + 13*district + (i*district)%17
			text += fmt.Sprintf("%d,%s,District %c%c,%d\n", 2015+i/4, age, 'A'+district/10, 'a'+district%10, deaths)
		}
	}
	set := supplementOf(t, text, own.Config{By: []string{"age", "2"}})
	checkText(t, set.Values["summary"], map[string]bool{"By category": true, "By 2": false})
	for reference, want := range map[string]struct {
		lines, rows int
		caption     string
	}{
		"table:excess":            {60, 90 * 5, "Of 90 rows, 60 are printed"},
		"table:excess-by-stratum": {120, 90 * 5, "Only those with the most deaths are printed"},
	} {
		table := exhibitOf(set, reference).(*exhibit.Table)
		if len(table.Grid.Lines) != want.lines || len(table.Data.Rows) != want.rows ||
			!strings.Contains(table.Caption, want.caption) {
			t.Errorf("%s prints %d of %d rows: %s", reference, len(table.Grid.Lines), len(table.Data.Rows), table.Caption)
		}
	}
}

func TestASummarySaysWhenEveryRowHasOneCause(t *testing.T) {
	for cause, isNamed := range map[string]bool{"Influenza": true, "All causes": false, "Total": false} {
		text := "year,cause_id,cause,deaths\n"
		for year := 2015; year <= 2020; year++ {
			text += fmt.Sprintf("%d,294,%s,%d\n", year, cause, 9000+50*(year%3))
		}
		summary := supplementOf(t, text, own.Config{}).Values["summary"]
		checkText(t, summary, map[string]bool{"Every row has": isNamed, "“" + cause + "” under cause,": isNamed})
	}
}

func TestTheWholeThatHoldsAllOthersComesFirst(t *testing.T) {
	text := "year,area,age,deaths\n"
	for i := range 7 * 2 {
		a, b, c := 900+7*i%31, 1400+11*i%37, 2100+13*i%41
		for area, deaths := range map[string]int{"Aa": a, "Ab": b, "Ba": c, "Upland": a + b, "Whole land": a + b + c} {
			text += fmt.Sprintf("%d,%s,%s,%d\n", 2015+i/2, area, []string{"0-64", "65+"}[i%2], deaths)
		}
	}
	parents := "stratum,value,parent\nplace,Aa,Upland\nplace,Ab,Upland\nplace,Ba,Whole land\nplace,Upland,Whole land\n"
	data, names := study.Files(testenv.WriteFile(t, "deaths.csv", text), testenv.WriteFile(t, "parents.csv", parents))
	set := testenv.Must(own.New(data, own.Config{Deaths: names[:1], Hierarchy: names[1]}).Supplement())
	lines := fmt.Sprint(exhibitOf(set, "table:excess").(*exhibit.Table).Grid.Lines)
	at := func(name string) int { return strings.Index(lines, name) }
	if at("Whole land") < 0 || at("Whole land") > at("Upland") || at("Upland") > at("Aa") {
		t.Errorf("the lines are %s", lines)
	}
	checkText(t, set.Values["data"], map[string]bool{"by place and age (2 groups, ": true})
}

func TestSingleAgesKeepTheirNamesAndAreDrawnAsBands(t *testing.T) {
	text := "year,month,sex,age,deaths\n"
	for i := range 7 * 12 {
		for age := range 30 {
			// The age 8 has rows in too few months to train on.
			if age != 8 || i%12 == 0 {
				text += fmt.Sprintf("%d,%d,female,%d,%d\n", 2015+i/12, 1+i%12, age, 20+age+7*i%11)
			}
		}
	}
	set := supplementOf(t, text, own.Config{})
	notes := strings.Join(exhibitOf(set, "table:excess").About().Notes, "\n")
	checkText(t, notes, map[string]bool{"female, 8: 5 usable months": true})
	checkText(t, exhibitOf(set, "figure:p-score-by-age").About().Caption, map[string]bool{"Bands": true, "Whiskers": false})
}
