package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/testenv"
)

var (
	oneYear   = analysis.Year(2019)
	fiveYears = analysis.Years{First: 2015, Last: 2019}
)

// world has places that are each the sum of some districts, which die by chance alone.
// Its text is "DE1=ab DE11=a DE12=b", in the order of a file. NOR/cancer is a cause in a place.
func world(text string, calendar analysis.Calendar, years analysis.Years, rounding float64) *analysis.Table {
	random := rand.New(rand.NewPCG(4, 5))
	builder := analysis.NewBuilder(calendar)
	var listed []analysis.Place
	for _, at := range calendar.Periods(years) {
		deaths := map[rune]float64{}
		for _, district := range "abcdefghijkl" {
			deaths[district] = distuv.Poisson{Lambda: 200 + 100*float64((district-'a')%4), Src: random}.Rand()
		}
		deaths['z'] = distuv.Poisson{Lambda: 500, Src: random}.Rand() // as many as a and b
		for entry := range strings.FieldsSeq(text) {
			name, districts, _ := strings.Cut(entry, "=")
			var sum float64
			for _, district := range districts {
				sum += deaths[district]
			}
			base, cause, hasCause := strings.Cut(strings.ReplaceAll(name, "_", " "), "/")
			place := analysis.Place(base)
			if hasCause {
				place = place.With("cause", cause)
			}
			listed = append(listed, place)
			point := analysis.Point{Time: at, Deaths: rounding * math.Round(sum/rounding), Population: math.NaN()}
			builder.Add(analysis.Stratum{Place: place, Sex: analysis.BothSexes, Age: analysis.AllAges}, point)
		}
	}
	return testenv.Must(builder.Table()).Declare(analysis.Hierarchy{Listed: listed})
}

// summed names the places that the one sum over all of them counts, or is "asks".
func summed(table *analysis.Table) string {
	set := table.Partition(analysis.Parts{})[0]
	if set.Doubt != nil {
		return "asks"
	}
	var names []string
	for _, place := range set.Places() {
		names = append(names, strings.TrimSuffix(fmt.Sprint(string(place.Base()), "/", place.Value("cause")), "/total"))
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func TestAWholeStandsForItsParts(t *testing.T) {
	const nested = "Realm=abcd North=ab South=cd Hill=a Dale=b Moor=c Fen=d"
	for _, c := range []struct {
		places   string
		calendar analysis.Calendar
		years    analysis.Years
		rounding float64
		want     string
	}{
		{"DEU=abcd DE1=ab DE11=a DE12=b DE2=cd", analysis.Annual, oneYear, 1, "DEU"},
		{"USA=abcdef Texas=a Ohio=b CAN=g", analysis.Annual, oneYear, 1, "CAN USA"},
		{"GBR=abc GB-SCT=a GB-EAW=b GB-NIR=c", analysis.Annual, oneYear, 1, "GBR"},
		{"World=abcdef Europe=abc NOR=a SWE=b", analysis.Annual, oneYear, 1, "World"},
		{"Europe=abc NOR=a SWE=b", analysis.Annual, oneYear, 1, "NOR SWE"},
		{"SWE=ab NOR=a DNK=b", analysis.Monthly, fiveYears, 1, "DNK NOR SWE"},
		{"Realm=abc Hill=a Dale=b Moor=c", analysis.Annual, fiveYears, 1, "Realm"},
		{"Realm=abc Hill=a Dale=b Moor=c", analysis.Annual, oneYear, 1, "asks"},
		{"Big=efghijkl Hill=a Both=ab Dale=b", analysis.Annual, oneYear, 1, "Big Both Dale Hill"},
		{nested, analysis.Annual, fiveYears, 1, "Realm"},
		{"North=ab South=cd Hill=a Dale=b Moor=c Fen=d", analysis.Annual, fiveYears, 1, "North South"},
		{"North=ab South=cd Hill=a Moor=c Dale=b Fen=d", analysis.Annual, fiveYears, 1, "asks"},
		{nested + " Abroad=h", analysis.ISOWeeks, oneYear, 5, "Abroad Realm"},
		{"All=abcdef N=ab a=a b=b S=cd c=c d=d W=ef e=e f=f", analysis.Annual, oneYear, 1, "All"},
		{"N=ab S=cd Across=bc a=a b=b c=c d=d", analysis.ISOWeeks, oneYear, 1, "N S"},
		{"Hill=a Dale=b Coast=z", analysis.ISOWeeks, fiveYears, 1, "Coast Dale Hill"},
		{"NOR/All_causes=abc NOR/cancer=a", analysis.Annual, oneYear, 1, "NOR/All causes"},
		{"NOR/both=ab NOR/cancer=a NOR/heart=b", analysis.Monthly, oneYear, 1, "NOR/both"},
		{"X/All_cancers=d X/heart=a X/stroke=b X/falls=c", analysis.Annual, oneYear, 1,
			"X/All cancers X/falls X/heart X/stroke"},
		{"X/heart=dh X/All_cancers=ab X/lung=a X/skin=b", analysis.Annual, oneYear, 1, "X/All cancers X/heart"},
		{"X/All_cancers=ab X/Lung_cancer=a X/heart=dhl", analysis.Annual, fiveYears, 1, "asks"},
		{"X/ALL=a X/AML=d", analysis.Annual, fiveYears, 1, "asks"},
		{"X/total=a Y/heart=b Y/falls=c", analysis.Annual, oneYear, 1, "X Y/falls Y/heart"},
		{"USA/heart=a Ohio/total=bc Texas/total=de", analysis.Annual, oneYear, 1, "asks"},
	} {
		if got := summed(world(c.places, c.calendar, c.years, c.rounding)); got != c.want {
			t.Errorf("%s in %s gives %s, want %s", c.places, c.years, got, c.want)
		}
	}
}

func TestAHierarchyOutlastsNarrowing(t *testing.T) {
	table := world("Realm=abc Hill=a Dale=b Moor=c", analysis.Annual, fiveYears, 1)
	year := table.Select(analysis.Selection{Years: oneYear})
	merged := testenv.Must(analysis.Merge(year, world("Far=h", analysis.Annual, oneYear, 1)))
	regrouped := year.SpreadUnknown().WithBothSexes().Regroup(analysis.AgeScale{analysis.AllAges})
	for want, narrowed := range map[string]*analysis.Table{
		"Realm":     regrouped.Only("Realm", "Hill"),
		"Dale Hill": year.Only("Dale", "Hill"),
		"Far Realm": merged,
	} {
		if got := summed(narrowed); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAWholeGivesWayToPartsThatLastLonger(t *testing.T) {
	table := world("GBR=abc GB-SCT=a GB-EAW=b GB-NIR=c", analysis.Annual, fiveYears, 1)
	table = table.Map(func(s analysis.Series) analysis.Series {
		if s.Place == "GBR" {
			return s.In(oneYear)
		}
		return s
	})
	if got := summed(table); got != "GB-EAW GB-NIR GB-SCT" {
		t.Error(got)
	}
	set := table.Only("GBR", "GB-SCT").Partition(analysis.Parts{})[0]
	if notes := fmt.Sprint(set.Notes); !strings.Contains(notes, "no count for 2015 to 2018") {
		t.Error(notes)
	}
}

func TestACountryBesideUnknownPlacesGetsANote(t *testing.T) {
	set := world("JPN=abcdef Tokyo=a", analysis.Annual, oneYear, 1).Partition(analysis.Parts{})[0]
	if !strings.Contains(fmt.Sprint(set.Notes), "counts twice") {
		t.Error(set.Notes)
	}
}

func TestOnlyAWholeLabelNamesATotal(t *testing.T) {
	for own, want := range map[analysis.Own]bool{
		{Name: "cause", Value: "All causes"}:                         true,
		{Name: "icd", Value: "Total, all causes of death [A00-Y89]"}: true,
		{Name: "ethnicity", Value: "All ethnic groups"}:              true,
		{Name: "cause", Value: "All-cause mortality"}:                true,
		{Name: "cause", Value: "All cancers"}:                        false,
		{Name: "cause", Value: "All other causes"}:                   false,
		{Name: "cause", Value: "All natural causes"}:                 false,
		{Name: "procedure", Value: "Total hip replacement"}:          false,
		{Name: "cause", Value: "Allergy"}:                            false,
	} {
		if own.IsTotal() != want {
			t.Errorf("%v: want %v", own, want)
		}
	}
}

func TestAStratumIsAKey(t *testing.T) {
	one := func(place analysis.Place, year int, deaths float64) *analysis.Table {
		stratum := analysis.Stratum{Place: place, Sex: analysis.BothSexes, Age: analysis.AllAges}
		point := analysis.Point{Time: analysis.Time{Year: year, Period: 1}, Deaths: deaths, Population: math.NaN()}
		series := analysis.Series{Stratum: stratum, Calendar: analysis.Annual, Points: []analysis.Point{point}}
		return &analysis.Table{Calendar: analysis.Annual, Series: []analysis.Series{series}}
	}
	first := analysis.Place("Upper Vale").With("tenure", "owner").With("cause", "Heart")
	respelt := analysis.Place("UPPER\u00a0VALE\u200b").With("cause", "heart").With("tenure", "owner")
	merged := testenv.Must(analysis.Merge(one(first, 2019, 5), one(respelt, 2020, 7)))
	reordered := analysis.Place("Upper Vale").With("cause", "Heart").With("tenure", "owner")
	s, _ := merged.Find(analysis.Stratum{Place: reordered, Sex: analysis.BothSexes, Age: analysis.AllAges})
	if len(merged.Series) != 1 || s.Place != first || len(s.Points) != 2 || len(merged.Only(reordered).Series) != 1 {
		t.Errorf("got %q", merged.Places())
	}
	for other, want := range map[analysis.Place]string{"WEST": "kept apart", "West.": "final point"} {
		apart := testenv.Must(analysis.Merge(one("West", 2019, 5), one(other, 2019, 5)))
		if len(apart.Series) != 2 || !strings.Contains(fmt.Sprint(apart.Notes), want) {
			t.Errorf("%s: got %v", other, apart)
		}
	}
}
