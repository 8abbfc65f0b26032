package check

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"example.org/graunt/analysis"
)

// ceiling is a death rate per person-year that no population of the ages has kept up for a year.
// French men aged 20–24 had about 0.1 in 1914–1915, and Iceland's infants about 1 in 1846.
func ceiling(age analysis.AgeGroup) float64 {
	switch {
	case age.From >= 100:
		return math.Inf(1)
	case age.From >= 85:
		return 3
	case age.From >= 65 || age.To <= 5:
		return 1.5
	}
	return 0.4
}

// UsualRate returns a rough death rate per person-year of the ages today, right to a factor of about three.
func UsualRate(age analysis.AgeGroup) float64 {
	var deaths, people float64
	for x := age.From; x < min(max(age.To, age.From+1), max(105, age.From+1)); x++ {
		senescent := 0.00004 * math.Exp(0.092*float64(x))
		alive := math.Exp(-senescent / 0.092)
		rate := 0.0003 + senescent
		if x == 0 {
			rate += 0.005
		}
		deaths += alive * rate
		people += alive
	}
	return deaths / people
}

// lived is what a series has of deaths with a population, and of deaths without.
type lived struct {
	deaths, personYears, years float64
	orphans                    float64
	orphanYears                analysis.Years
}

func livedIn(s analysis.Series) lived {
	var sum lived
	var deaths, people, periods float64 // apart from the struct, so that they stay in registers
	for _, p := range s.Points {
		switch {
		case math.IsNaN(p.Deaths) || p.Period == analysis.UnknownPeriod:
		case !math.IsNaN(p.Population):
			deaths += p.Deaths
			people += p.Population
			periods++
		case p.Deaths > 0:
			if sum.orphans == 0 {
				sum.orphanYears.First = p.Year
			}
			sum.orphans += p.Deaths
			sum.orphanYears.Last = p.Year
		}
	}
	periodsInYear := float64(s.Calendar.PeriodsIn(2019))
	sum.deaths, sum.personYears, sum.years = deaths, people/periodsInYear, periods/periodsInYear
	return sum
}

// Rates compares deaths with their populations, over all of each stratum's periods. It returns an
// error for a rate that no human population has had, and notes on odd rates and on deaths without a population.
func Rates(table *analysis.Table) (analysis.Notes, error) {
	var notes analysis.Notes
	usual := map[analysis.AgeGroup]float64{}
	for _, strata := range byPlace(table.Series) {
		var deaths, expected float64
		var lacking []analysis.Series
		for _, s := range strata {
			if s.Age == analysis.UnknownAge {
				continue
			}
			sum := livedIn(s)
			// Five standard errors spare small counts, and a short time may be one disaster.
			if sum.deaths-5*math.Sqrt(sum.deaths) > ceiling(s.Age)*sum.personYears/min(sum.years, 1) {
				return nil, errImpossible(s, sum)
			}
			if usual[s.Age] == 0 {
				usual[s.Age] = UsualRate(s.Age)
			}
			deaths += sum.deaths
			expected += usual[s.Age] * sum.personYears
			if sum.orphans > 0 && sum.years > 0 {
				lacking = append(lacking, s)
			}
		}
		place := strata[0].Place
		if text := oddRate(deaths, expected, place); text != "" {
			notes = append(notes, analysis.Note{Place: place, Text: text})
		}
		if len(lacking) > 0 {
			years := livedIn(lacking[0]).orphanYears
			text := fmt.Sprintf("some deaths of %s have no population, and count in no rate.", years)
			notes = append(notes, analysis.Note{Place: place, Years: years, Text: text})
		}
	}
	return notes, nil
}

func oddRate(deaths, expected float64, place analysis.Place) string {
	const enough = 100
	switch {
	case deaths > enough && deaths > 8*expected:
		return "the death rates are many times those usual today; check that the population counts people, " +
			"and not person-years."
	case expected > enough && deaths < expected/25 && place == place.Base():
		return "the death rates are far below any of all causes; unless the deaths are of one cause, check the units."
	}
	return ""
}

func errImpossible(s analysis.Series, sum lived) error {
	rate := sum.deaths / sum.personYears
	cause := "the population may be in thousands: multiply it, or name its column population (thousands)"
	switch times := rate / UsualRate(s.Age); {
	case sum.personYears == 0:
		return fmt.Errorf("%s has %.0f deaths and a population of 0; leave a missing population empty",
			s.Name(), sum.deaths)
	case s.Calendar != analysis.Annual && times < 4*float64(s.Calendar.PeriodsIn(2019)):
		cause = "the population may be person-years: pass --column exposure=HEADER. If it is in thousands, multiply it"
	case times > 30_000:
		cause = strings.ReplaceAll(cause, "thousands", "millions")
	case times < 200:
		cause = "the columns may be swapped, or the population be that of another place, age or unit"
	}
	return fmt.Errorf("%s has an implausible %.3g deaths per person and year, which no population has had; %s",
		s.Name(), rate, cause)
}

// refusePercentages knows fractions that add up to 100 in most years, over a series' periods or over a place's ages.
func refusePercentages(table *analysis.Table) error {
	type key struct {
		analysis.Stratum
		analysis.Time
	}
	overTime, overAges, hasFractions := map[key]float64{}, map[key]float64{}, false
	seen := 0
	for _, s := range table.Series {
		for _, p := range s.Points {
			if p.Deaths > 100 {
				return nil
			}
			hasFractions = hasFractions || p.Deaths > math.Trunc(p.Deaths)
		}
		// Percentages show their fractions at once, so a large table of whole counts needs no more.
		if seen += len(s.Points); seen > 10_000 && !hasFractions {
			return nil
		}
	}
	if !hasFractions {
		return nil
	}
	for _, s := range table.Series {
		for _, p := range s.Points {
			if !math.IsNaN(p.Deaths) && p.Deaths != 100 {
				overTime[key{s.Stratum, analysis.Time{Year: p.Year}}] += p.Deaths
				overAges[key{analysis.Stratum{Place: s.Place, Sex: s.Sex}, p.Time}] += p.Deaths
			}
		}
	}
	for _, sums := range []map[key]float64{overTime, overAges} {
		hundreds := 0
		for _, sum := range sums {
			if math.Abs(sum-100) < 1 {
				hundreds++
			}
		}
		if 3*hundreds > 2*len(sums) {
			return errors.New("the deaths are fractions that add up to 100, so they are percentages; give the counts")
		}
	}
	return nil
}
