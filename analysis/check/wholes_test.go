package check_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/internal/testenv"
)

// world has places that are each the sum of some districts, which
// die by chance alone. Its text is "DE1=ab DE11=a DE12=b".
func world(text string, calendar analysis.Calendar, rounding float64) *analysis.Table {
	random := rand.New(rand.NewPCG(4, 5))
	builder := analysis.NewBuilder(calendar)
	for _, at := range calendar.Periods(analysis.Years{First: 2018, Last: 2019}) {
		deaths := map[rune]float64{}
		for _, district := range "abcdefgh" {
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
			point := analysis.Point{Time: at, Deaths: rounding * math.Round(sum/rounding), Population: math.NaN()}
			builder.Add(analysis.Stratum{Place: place, Sex: analysis.BothSexes, Age: analysis.AllAges}, point)
		}
	}
	return testenv.Must(builder.Table())
}

func TestAWholeIsNeverAddedToItsParts(t *testing.T) {
	for _, c := range []struct {
		places   string
		calendar analysis.Calendar
		rounding float64
		want     string
	}{
		{"DEU=abcd DE1=ab DE11=a DE12=b DE2=cd", analysis.Annual, 1, "DE11 DE12 DE2"},
		{"DE3=a DE30=a DE300=a", analysis.Annual, 1, "DE300"},
		{"USA=abcdef Texas=a Ohio=b CAN=g", analysis.Annual, 1, "CAN USA"},
		{"GBR=abc GB-SCT=a GB-EAW=b GB-NIR=c", analysis.Annual, 1, "GB-EAW GB-NIR GB-SCT"},
		{"World=abcdef NOR=a SWE=b", analysis.Annual, 1, "NOR SWE"},
		{"Realm=abc Hill=a Dale=b Moor=c", analysis.Annual, 1, "Dale Hill Moor"},
		{"Realm=abcd North=ab South=cd Hill=a Dale=b Moor=c Fen=d", analysis.Annual, 1, "Realm"},
		{"Realm=abcd North=ab South=cd Hill=a Dale=b Moor=c Fen=d Abroad=h",
			analysis.ISOWeeks, 5, "Abroad Dale Fen Hill Moor"},
		{"Hill=a Dale=b Coast=z", analysis.ISOWeeks, 1, "Coast Dale Hill"},
		{"NOR/All_causes=abc NOR/cancer=a", analysis.Annual, 1, "NOR/All causes"},
		{"NOR/both=ab NOR/cancer=a NOR/heart=b", analysis.Monthly, 1, "NOR/cancer NOR/heart"},
	} {
		table := world(c.places, c.calendar, c.rounding)
		disjoint := check.Disjoint(table)
		var names []string
		for _, place := range disjoint.Places() {
			names = append(names, strings.TrimSuffix(fmt.Sprint(place.Base(), "/", place.Value("cause")), "/total"))
		}
		slices.Sort(names)
		isSilent := len(disjoint.Notes) == 0 && len(disjoint.Series) < len(table.Series)
		if got := strings.Join(names, " "); got != c.want || isSilent {
			t.Errorf("%s leaves %s, with the notes %v; want %s", c.places, got, disjoint.Notes, c.want)
		}
	}
}

func TestACountryBesideUnknownPlacesGetsANote(t *testing.T) {
	if notes := check.Disjoint(world("JPN=abcdef Tokyo=a", analysis.Annual,
		1)).Notes; !strings.Contains(fmt.Sprint(notes), "counts twice") {
		t.Error(notes)
	}
}
