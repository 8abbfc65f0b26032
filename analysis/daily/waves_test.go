package daily_test

import (
	"fmt"
	"math"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
)

func ExampleSeries_Trough() {
	deaths := daily.Series{First: analysis.Date(2020, 1, 1)}
	for day := range 200 { // peaks on days 50 and 150
		deaths.Values = append(deaths.Values, math.Round(1e4*(1-math.Cos(2*math.Pi*float64(day)/100))))
	}
	trough, ok := deaths.Cumulative().Trough(deaths.Day(199))
	_, early := deaths.Cumulative().Trough(deaths.Day(90))
	fmt.Println(trough.Format(time.DateOnly), trough.Equal(deaths.Day(100)), ok, early)
	// Output: 2020-04-10 true true false
}
