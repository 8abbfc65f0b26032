package demo

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
)

// cause has the death rate at age 70 in 2012, its growth with age and with time, and the size of its winter peak.
type cause struct {
	name                       string
	rate, ageing, trend, waves float64
}

var causes = []cause{
	{"Cancer", 0.006, 0.06, -0.012, 0.02},
	{"Circulatory", 0.005, 0.11, -0.03, 0.15},
	{"Respiratory", 0.0015, 0.11, -0.005, 0.4},
	{"Other", 0.004, 0.09, 0.005, 0.08},
}

// regions have their people, their mortality against the nation's, and their share of the epidemic.
var regions = []struct {
	name                      string
	people, frailty, epidemic float64
}{
	{"Coast", 1.4e6, 0.92, 0.6}, {"Lakes", 0.6e6, 1, 0.3}, {"Uplands", 0.9e6, 1.15, 1}, {"Valley", 2.1e6, 1.04, 1.5},
}

// CauseTable returns a file of the deaths of four fictional regions in each month of 2012–2021, by cause and age.
// Every row repeats its population, and All causes stands among the causes. An epidemic starts in March 2020.
func CauseTable() []byte {
	random := stream(causeDeaths, 0, 0)
	ages := analysis.OpenScale(0, 45, 65, 75, 85)
	shares, typicalAges := []float64{0.54, 0.26, 0.11, 0.065, 0.025}, []float64{30, 56, 70, 80, 89}
	file := []byte("Deaths by region, cause, age and month (simulated by Graunt)\n\n" +
		"Region;Cause;Age;Year;Month;Deaths;Population\n")
	for _, region := range regions {
		for a, age := range ages {
			for _, month := range analysis.Monthly.Periods(analysis.Years{First: 2012, Last: 2021}) {
				t := analysis.Monthly.DecimalYear(month)
				people := math.Round(region.people * shares[a] * (1 + 0.004*float64(a*(month.Year-2012))))
				personYears := people * float64(analysis.Monthly.Dates(month).Days()) / 365.25
				row := func(name string, deaths float64) {
					file = fmt.Appendf(file, "%s;%s;%s;%d;%d;%.0f;%.0f\n",
						region.name, name, age, month.Year, month.Period, deaths, people)
				}
				var all float64
				for _, c := range causes {
					season := c.waves * math.Cos(2*math.Pi*(t-0.05))
					rate := region.frailty * c.rate * math.Exp(c.ageing*(typicalAges[a]-70)+c.trend*(t-2012)+season)
					if c.waves > 0.3 {
						rate *= 1 + region.epidemic*epidemicWaves(t)
					}
					deaths := distuv.Poisson{Lambda: rate * personYears, Src: random}.Rand()
					all += deaths
					row(c.name, deaths)
				}
				row("All causes", all)
			}
		}
	}
	return file
}

func epidemicWaves(t float64) float64 {
	wave := func(peak, width float64) float64 { return math.Exp(-(t - peak) * (t - peak) / (2 * width * width)) }
	return 5*wave(2020.28, 0.06) + 3*wave(2020.97, 0.09)
}
