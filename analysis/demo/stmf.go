package demo

import (
	"fmt"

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
