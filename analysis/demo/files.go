package demo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
)

// STMFOutput returns a country's [Weekly] data as a file in the layout of STMF's output.
func STMFOutput(place analysis.Place) []byte {
	scale := append(analysis.OpenScale(0, 15, 65, 75, 85), analysis.AllAges)
	table := Weekly().Select(analysis.Selection{Places: []analysis.Place{place}}).WithBothSexes().Regroup(scale)
	file := []byte("#Simulated by Graunt: a fictional country\nCountryCode,Year,Week,Sex,D0_14,D15_64,D65_74,D75_84,D85p,DTotal,R0_14,R15_64,R65_74,R75_84,R85p,RTotal\n")
	letters := map[analysis.Sex]string{analysis.Female: "f", analysis.Male: "m", analysis.BothSexes: "b"}
	for _, total := range table.Select(analysis.Selection{Ages: scale[len(scale)-1:]}).Series {
		for _, week := range total.Points {
			file = fmt.Appendf(file, "%s,%d,%d,%s", place, week.Year, week.Period, letters[total.Sex])
			var rates []byte
			for _, age := range scale {
				s, _ := table.Find(analysis.Stratum{Place: place, Sex: total.Sex, Age: age})
				p := s.At(week.Time)
				file, rates = fmt.Appendf(file, ",%g", p.Deaths), fmt.Appendf(rates, ",%.8g", 52*p.Deaths/p.Population)
			}
			file = append(append(file, rates...), '\n')
		}
	}
	return file
}

// OfficeTable returns the [Weekly] deaths of three places in 2015–2021 as a statistics office might
// ship them: a title, semicolons, a column for each week, labels that are not repeated, and a footnote.
func OfficeTable() []byte {
	years := analysis.Years{First: 2015, Last: 2021}
	table := Weekly().Select(analysis.Selection{Places: Places()[:3],
		Years: years}).Regroup(analysis.OpenScale(0, 65, 85))
	weeks := table.Calendar.Periods(years)
	file := []byte("Deaths by region, sex, age and week\n\nRegion;Sex;Age")
	for _, week := range weeks {
		file = fmt.Appendf(file, ";%dW%02d", week.Year, week.Period)
	}
	var above analysis.Stratum
	for _, s := range table.Series {
		var region, sex string
		if s.Place != above.Place {
			region = s.Place.Name()
		}
		if s.Sex != above.Sex {
			sex = s.Sex.Label()
		}
		above = s.Stratum
		file = fmt.Appendf(file, "\n%s;%s;%s years", region, sex, s.Age)
		for _, week := range weeks {
			file = append(file, strings.Replace(fmt.Sprint(";", s.At(week).Deaths), "NaN", "..", 1)...)
		}
	}
	return append(file, "\n\nSimulated by Graunt. The places are fictional.\n"...)
}

// HeatWave returns a file of a town's deaths on each day of
// 2014–2019. They are raised by 40% from 22 July to 4 August 2019.
func HeatWave() []byte {
	heat := analysis.DateRange{First: analysis.Date(2019, time.July, 22), Last: analysis.Date(2019, time.August, 4)}
	random := rand.NewPCG(2019, 7)
	file := []byte("date,deaths\n")
	for day := analysis.Date(2014, time.January, 1); day.Year() <= 2019; day = day.AddDate(0, 0, 1) {
		mean := 60 * math.Exp(0.12*math.Cos(2*math.Pi*(analysis.DecimalYear(day)-0.05)))
		if heat.Contains(day) {
			mean *= 1.4
		}
		file = fmt.Appendf(file, "%s,%g\n", day.Format(time.DateOnly), distuv.Poisson{Lambda: mean, Src: random}.Rand())
	}
	return file
}

// AnnualTable returns a place's [Annual] deaths and exposures as a plain table.
func AnnualTable(place analysis.Place) []byte {
	file := []byte("place,sex,age,year,deaths,exposure\n")
	for _, s := range Annual().Only(place).Series {
		for _, p := range s.Points {
			file = fmt.Appendf(file, "%s,%s,%s,%d,%g,%.1f\n", place, s.Sex, s.Age, p.Year, p.Deaths, p.Population)
		}
	}
	return file
}
