package own_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/own"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/report"
	"example.org/graunt/templates"
)

// shape says what a random file has.
type shape struct {
	// size is the mean deaths a month in the smallest place.
	size                   float64
	hasTotal, hasBadCounts bool
}

// randomDeaths has five places by sex, age and month, of which Zone 10 ends before the period if counts are bad.
func randomDeaths(random *rand.Rand, s shape) string {
	var text strings.Builder
	text.WriteString("place,sex,age,year,month,deaths,population\n")
	rise := 0.85 + 0.5*random.Float64()
	for i := range 2 * 2 * 7 * 12 {
		sex, age, year, month := []string{"female", "male"}[i%2], []string{"0-64", "65+"}[i/2%2], 2015+i/48, 1+i/4%12
		total := 0.0
		for k, place := range []string{"Zone 1", "Zone 2", "Zone 3", "Zone 4", "Zone 10"} {
			mean := s.size * math.Pow(2.5, float64(k)) * (1 + 0.1*math.Cos(float64(month)/2))
			if year >= 2020 {
				mean *= rise
			}
			deaths := distuv.Poisson{Lambda: mean, Src: random}.Rand()
			cell := fmt.Sprint(deaths)
			if total += deaths; s.hasBadCounts && (k == 4 && year >= 2020 || k == 2 && random.IntN(30) == 0) {
				cell = ""
			} else if s.hasBadCounts && deaths < 3 {
				cell = "<3"
			}
			fmt.Fprintf(&text, "%s,%s,%s,%d,%d,%s,%d\n", place, sex, age, year, month, cell, 9000*(k+1))
		}
		if s.hasTotal {
			fmt.Fprintf(&text, "Norway,%s,%s,%d,%d,%g,%d\n", sex, age, year, month, total, 9000*15)
		}
	}
	return text.String()
}

func supplementOf(t *testing.T, file string, c own.Config) *exhibit.Set {
	t.Helper()
	parents := "stratum,value,parent\n"
	for _, zone := range []int{1, 2, 3, 4, 10} {
		parents += fmt.Sprintf("place,Zone %d,Norway\n", zone)
	}
	data, names := study.Files(testenv.WriteFile(t, "deaths.csv", file), testenv.WriteFile(t, "parents.csv", parents))
	if c.Deaths = names[:1]; strings.Contains(file, "Norway") {
		c.Hierarchy = names[1]
	}
	return testenv.Must(own.New(data, c).Supplement())
}

func TestEachNumberAndClaimOfTheSummaryIsThatOfACSV(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	number := regexp.MustCompile(`−?\d[\d,]*(\.\d+)?`)
	words := regexp.MustCompile(`Zone \d+|20\d\d|95%|100,000|Under \d+|(in|under) \d+ of( the \d+)?|of the \d+`)
	for i := range 12 {
		s := shape{size: 2 + 4*random.Float64(), hasTotal: i%2 == 0, hasBadCounts: i%4 < 2}
		set := supplementOf(t, randomDeaths(random, s),
			own.Config{Model: map[bool]excess.ModelName{true: "auto"}[i%3 == 0]})
		summary, rows := set.Values["summary"], tidy.FromData(set.Data("table:excess"))
		isInCSV := map[string]bool{}
		for _, row := range slices.Concat(set.Data("table:excess").Rows, set.Data("table:sensitivity").Rows) {
			for _, v := range row {
				isInCSV[exhibit.Fixed(0)(v.Number)], isInCSV[exhibit.Fixed(1)(v.Number)] = true, true
			}
		}
		for _, n := range number.FindAllString(words.ReplaceAllString(summary, ""), -1) {
			if !isInCSV[strings.TrimSuffix(n, ",")] {
				t.Errorf("%s is in no CSV: %s", n, summary)
			}
		}
		totals := rows.Where("sex", "total").Where("age", "total")
		whole := totals.First().Estimate("excess")
		zones := totals.Filter(func(r tidy.Row) bool { return strings.HasPrefix(r.Code("place"), "Zone") }).Known("p_score")
		above := zones.Filter(func(r tidy.Row) bool { return r.Estimate("excess").Lower > 0 }).Len()
		count := cmp.Or(map[int]string{0: "none", zones.Len(): "all"}[above], fmt.Sprint(above))
		for claim, holds := range map[string]bool{
			"an excess of " + exhibit.Fixed(0)(whole.Value) + " ":          true,
			"The interval holds zero":                                      whole.Covers(0),
			"fewer deaths than expected":                                   whole.Upper < 0,
			"leaves out Zone 10,":                                          s.hasBadCounts && !s.hasTotal,
			"deaths in Norway,":                                            s.hasTotal,
			"(" + zones.Sort("-p_score").First().Code("place") + "), and":  true,
			fmt.Sprintf("above zero in %s of the %d ", count, zones.Len()): true,
			"--": false, "no deaths": false, "(Norway)": false,
		} {
			if strings.Contains(summary, claim) != holds {
				t.Errorf("%+v: %q should be %v of: %s", s, claim, holds, summary)
			}
		}
	}
}

func TestNoSuppressedCountShowsOrFollowsFromItsRowAndColumn(t *testing.T) {
	random, hiddenCells := rand.New(rand.NewPCG(3, 4)), 0
	for i := range 8 {
		file := randomDeaths(random, shape{size: 0.1 + 0.3*random.Float64(), hasTotal: i%2 == 0})
		set := supplementOf(t, file, own.Config{Suppress: 5, Cumulative: true})
		for _, e := range set.Exhibits {
			if rows := tidy.FromData(e.About().Data); rows.Has("observed") && e.About().ID != "life" {
				if slices.ContainsFunc(rows.Numbers("observed"), func(x float64) bool { return x > 0 && x < 5 }) {
					t.Errorf("%s shows a small count", exhibit.Reference(e))
				}
			}
		}
		// A cell is its place, sex, age and period. The first row has the total of each.
		cells, hidden := map[[4]string]float64{}, map[[4]string]bool{}
		keyOf := func(r tidy.Row) [4]string {
			return [4]string{r.Code("place"), r.Code("sex"), r.Code("age"), r.Code("period")}
		}
		for _, name := range []string{"table:excess", "table:excess-by-year"} {
			for r := range tidy.FromData(set.Data(name)).Rows() {
				if cells[keyOf(r)] = r.Number("observed"); math.IsNaN(r.Number("observed")) {
					hidden[keyOf(r)] = true
					if r.Code("suppressed") != "yes" || !math.IsNaN(r.Number("excess")) ||
						!math.IsNaN(r.Number("p_score")) {
						t.Fatalf("%v lacks its mark, or has numbers", keyOf(r))
					}
				}
			}
		}
		totals := keyOf(tidy.FromData(set.Data("table:excess")).First())
		hiddenCells += len(hidden)
		for key := range hidden {
			checkSumsAround(t, key, totals, cells)
		}
	}
	if hiddenCells < 50 {
		t.Errorf("only %d cells were hidden", hiddenCells)
	}
}

// checkSumsAround tries to get a hidden count from each sum that it is in.
func checkSumsAround(t *testing.T, key, totals [4]string, cells map[[4]string]float64) {
	t.Helper()
	for d := range key {
		unknown, rest := 0, 0.0
		for other, count := range cells {
			sign := map[bool]float64{true: 1, false: -1}[other[d] == totals[d]]
			if other[d] = key[d]; other == key && math.IsNaN(count) {
				unknown++
			} else if other == key {
				rest += sign * count
			}
		}
		if unknown < 2 || rest > 0 && rest < 5 {
			t.Errorf("%v follows from its sum along %s: %d unknown, with %v between them", key, totals[d], unknown, rest)
		}
	}
}

func pageOf(t *testing.T, source string, set *exhibit.Set) (string, []string, error) {
	t.Helper()
	built, err := report.Build(report.Template{Name: "t.md", Source: source}, set,
		report.Options{Formats: []report.Format{report.HTML}})
	if err != nil {
		return "", nil, err
	}
	page, _ := built.File("supplement.html")
	return string(page), built.Warnings, nil
}

func TestAFlatTemplateGivesTheSameDocumentAndQuotesItsTables(t *testing.T) {
	file := randomDeaths(rand.New(rand.NewPCG(5, 6)), shape{size: 9, hasBadCounts: true})
	set := supplementOf(t, file, own.Config{Model: "auto", About: []own.Subject{own.AboutExcess}})
	nested := testenv.Must(templates.Of(own.Name)).Source
	flat := templates.Flat(nested, set)
	want, _, _ := pageOf(t, nested, set)
	got, warnings, err := pageOf(t, flat, set)
	if err != nil || got != want || warnings != nil || strings.Contains(flat, "{{if") ||
		strings.Contains(flat, "Serfling") {
		t.Errorf("the flat template differs: %v, %v", err, warnings)
	}
	if strings.Index(got, ">Zone 2<") > strings.Index(got, ">Zone 10<") || regexp.MustCompile(` --[a-z]`).MatchString(got) {
		t.Error("the places are out of order, or the document names a flag")
	}
	if _, warnings, _ = pageOf(t, flat, supplementOf(t, file, own.Config{})); !strings.Contains(fmt.Sprint(warnings),
		`"auto"`) {
		t.Errorf("another model gives the warnings %v", warnings)
	}

	const front = "+++\nformat = 1\ntitle = 'T'\n[tables.few]\nfrom = 'table:excess'\ncells = ['excess']\n" +
		"where = { place = 'Zone 4' }\n+++\n"
	row := tidy.FromData(set.Data("table:excess")).Where("place", "Zone 4").Where("sex", "male").Where("age",
		"total").First()
	whole, e := exhibit.Fixed(0), row.Estimate("excess")
	for action, want := range map[string]string{
		`estimate "table:excess" "excess" "zone 4" "sex=male"`: whole(e.Value) + " (95% interval " + whole(e.Lower) + " to",
		`cell "table:excess" "p_score" "Zone 4" "male"`:        "[" + exhibit.Fixed(1)(row.Number("p_score")) + "]",
		`cell "table:excess" "excess" "Zone 5"`:                `t.md:9: table:excess: no row has the label "Zone 5"`,
		`cell "table:excess-by-year" "excess" "Zone 4"`:        "t.md:9: table:excess-by-year: 2 rows have these labels",
		`cell "table:excess" "excess" "Zone 10"`:               "is missing",
		`estimate "table:excess" "observed"`:                   "has no interval",
	} {
		if got, _, err := pageOf(t, front+"[{{"+action+"}}]", set); !strings.Contains(got+fmt.Sprint(err), want) {
			t.Errorf("%s lacks %q: %v", action, want, err)
		}
	}
	if got, _, err := pageOf(t, front+`{{exhibit "table:few"}}`, set); err != nil || strings.Contains(got, "Zone 10") {
		t.Errorf("a table of one place has the notes of another: %v", err)
	}
}

func TestASupplementNeedNotHaveAnExcess(t *testing.T) {
	data, names := study.Files(testenv.Sample(t, "inequality/mort.csv"), testenv.Sample(t, "inequality/pop.csv"))
	c := own.Config{Deaths: names[:1], Population: names[1], Groups: "imd10", Sexes: []string{"male"},
		About:  []own.Subject{own.AboutTrend, own.AboutInequality},
		Period: own.Range{Range: analysis.Years{First: 2005, Last: 2016}.Range()}}
	set := testenv.Must(own.New(data, c).Supplement())
	page, _, err := pageOf(t, testenv.Must(templates.Of(own.Name)).Source, set)
	for _, want := range []string{"Trends in mortality and inequality in mortality, 2005–2016",
		"Kim HJ", "rate among males aged 0–74 ran", "Mackenbach", "The slope index of inequality, which"} {
		if !strings.Contains(page, want) || strings.Contains(page, "Expected deaths") {
			t.Errorf("the page lacks %q, or speaks of an excess: %v", want, err)
		}
	}
	difference := tidy.FromData(set.Data("table:inequality")).Where("year", "2016").Where("measure", "difference")
	testenv.Near(t, "the tenth decile", difference.Where("group", "10").First().Number("estimate"), -497.33015, 1e-6)
}

func TestSentencesOnRealFilesAreTrue(t *testing.T) {
	for file, want := range map[string]map[string]string{
		"offices/cdc-wonder-age-sex-year.txt": {"people": "Of 202 strata, 32 have no population"},
		"offices/statcan-13100768-weekly.zip": {
			"title": "Excess deaths in Canada, 29 December 2019 to 25 September 2021",
			"range": "of the 12 with an estimate"},
	} {
		data, names := study.Files(testenv.Sample(t, file))
		set := testenv.Must(own.New(data, own.Config{Deaths: names}).Supplement())
		for name, text := range want {
			if !strings.Contains(set.Values[name], text) {
				t.Errorf("%s: %s is %q", file, name, set.Values[name])
			}
		}
		if rows := len(set.Data("table:excess-by-stratum").Rows); rows < 15 {
			t.Errorf("%s has %d rows by sex and age", file, rows)
		}
	}
}

func TestLifeExpectancyComesWithItsDecomposition(t *testing.T) {
	data, names := study.Files(testenv.Sample(t, "offices/scb-deaths-age-sex-year.csv"),
		testenv.Sample(t, "offices/scb-population-age-sex-year.csv"))
	c := own.Config{Deaths: names[:1], Population: names[1], About: []own.Subject{own.AboutLife},
		From: "year=2019", To: "year=2020"}
	set := testenv.Must(own.New(data, c).Supplement())
	years := tidy.FromData(set.Data("table:expectancy")).Where("sex", "male").Where("year", "2019",
		"2020").Numbers("expectancy")
	for _, name := range []string{"table:decomposition", "table:decomposition-by-age-group"} {
		parts := tidy.FromData(set.Data(name)).Where("sex", "male").Numbers("contribution")
		testenv.Near(t, name, floats.Sum(parts), years[1]-years[0], 1e-6)
	}
	if !strings.Contains(set.Values["summary"], "The difference for 2020 against 2019 was −0.") {
		t.Error(set.Values["summary"])
	}
}
