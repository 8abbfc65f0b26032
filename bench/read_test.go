package bench

import (
	"fmt"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

// weeklyFile has the strata and weeks of simulate.R, with a row for each week or else a column.
func weeklyFile(places int, isWide bool) []byte {
	weeks := analysis.ISOWeeks.Periods(analysis.Years{First: 2015, Last: 2020})
	file := []byte("place,sex,age,year,week,deaths,population")
	if isWide {
		file = []byte("place,sex,age")
		for _, week := range weeks {
			file = append(append(file, ','), analysis.ISOWeeks.Format(week)...)
		}
	}
	for stratum := range 10 * places {
		labels := fmt.Sprintf("\nRegion%04d,%s,%s", stratum/10,
			[]string{"female", "male"}[stratum/5%2], analysis.OpenScale(0, 15, 65, 75, 85)[stratum%5])
		for i, week := range weeks {
			deaths := int(float64(1+stratum%5*stratum%5*4) * (1 + noise(stratum+i)/2))
			switch {
			case !isWide:
				file = fmt.Appendf(file, "%s,%d,%d,%d,%d", labels,
					week.Year, week.Period, deaths, 30_000+17*stratum+3*i)
			case i == 0:
				file = fmt.Appendf(file, "%s,%d", labels, deaths)
			default:
				file = fmt.Appendf(file, ",%d", deaths)
			}
		}
	}
	return append(file, '\n')
}

func benchmarkRead(b *testing.B, content []byte) {
	b.Helper()
	b.ReportAllocs()
	for b.Loop() {
		testenv.Must(read.Parse(read.Input{Name: "deaths.csv", Content: content}))
	}
}

func BenchmarkPlain(b *testing.B) { benchmarkRead(b, weeklyFile(300, false)) }

func BenchmarkWide(b *testing.B) {
	for _, places := range []int{300, 3000} {
		b.Run(fmt.Sprint(places), func(b *testing.B) { benchmarkRead(b, weeklyFile(places, true)) })
	}
}
