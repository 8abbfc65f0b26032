package read_test

import (
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func TestDailyTraps(t *testing.T) {
	day := analysis.Date(2020, 3, 4)
	ecdc := testenv.Must(read.Daily(input("x.csv", `dateRep,day,month,year,cases,deaths,countriesAndTerritories,geoId,countryterritoryCode,popData2019
04/03/2020,4,3,2020,1,-2,Namibia,NA,NAM,2494524
01/03/2020,1,3,2020,9,5,Namibia,NA,NAM,2494524
`)))
	testenv.Near(t, "deaths after a correction", ecdc.Deaths["NAM"].SoFar(day), 3, 0)
	testenv.Near(t, "deaths on a day without a row", ecdc.Deaths["NAM"].SoFar(day.AddDate(0, 0, -1)), 5, 0)
	jhu := testenv.Must(read.Daily(input("x.csv", `Province/State,Country/Region,Lat,Long,3/3/20,3/4/20
Reunion,France,0,0,1,1
,France,0,0,10,20
Victoria,Australia,0,0,1,2
Tasmania,Australia,0,0,3,4
`)))
	testenv.Near(t, "a country with its own row", jhu.Cases["FRA"].At(day), 20, 0)
	testenv.Near(t, "a country in provinces", jhu.Cases["AUS"].At(day), 6, 0)
	oxford := testenv.Must(read.Daily(input("x.csv", "CountryCode,Jurisdiction,03Mar2020,04Mar2020\nGBR,NAT_TOTAL,11,NA\nGBR,STATE_TOTAL,50,50\n")))
	testenv.Near(t, "national stringency", oxford.Stringency["GBR"].Values[0], 11, 0)
	testenv.Near(t, "missing stringency", oxford.Stringency["GBR"].At(day), math.NaN(), 0)
}

func TestDates(t *testing.T) {
	readDates := func(column string) (last string, err error) {
		err = read.Records(input("x.csv", "date;n\n"+strings.ReplaceAll(column, "|", ";1\n")+";1\n"), []string{"date"}, func(r read.Record) {
			last = r.Date("date").Format("2006-01-02")
		})
		return last, err
	}
	for _, column := range []string{"2020-03-04", "2020/3/4 00:00:00", "20200304", "13/01/2020|04/03/2020", "1/13/20|3/4/20", "04.03.2020",
		"4 March 2020", "Wed, Mar 4th, 2020", "04-Mar-20", "43894", "2020-03-04T00:00:00Z"} {
		if got, err := readDates(column); got != "2020-03-04" || err != nil {
			t.Errorf("%s: %s, %v", column, got, err)
		}
	}
	for column, want := range map[string]string{"04/03/2020": "day or the month first", "13/01/2020|01/13/2020": "x.csv:3: column date", "2020-02-30": "not a date"} {
		if _, err := readDates(column); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", column, err)
		}
	}
}
