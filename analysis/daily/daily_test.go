package daily_test

import (
	"fmt"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
)

func ExampleLagged() {
	cases := daily.FromDays(map[time.Time]float64{
		analysis.Date(2020, 3, 3): 5, analysis.Date(2020, 3, 6): 7, analysis.Date(2020, 3, 9): -2, analysis.Date(2020, 3, 15): 1,
	}).Cumulative()
	for week := 12; week <= 15; week++ {
		fmt.Print(cases.Gain(daily.Lagged(analysis.ISOWeeks, analysis.Time{Year: 2020, Period: week}, 3)), " ")
	}
	// Output: 0 12 -1 NaN
}
