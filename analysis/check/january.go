package check

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// CountedOn is the day of the year on which a population was counted.
type CountedOn string

// The days that are not the middle of the year.
const (
	FirstOfJanuary CountedOn = "1 January"
	LastOfDecember CountedOn = "31 December"
)

// MeanPopulation turns an annual table's populations on one day into each year's mean: that of
// its first day and its last. Where one of the two is lacking, the change of the year beside it stands in.
func MeanPopulation(table *analysis.Table, day CountedOn) *analysis.Table {
	step := 1
	if day == LastOfDecember {
		step = -1
	}
	out := table.Map(func(s analysis.Series) analysis.Series {
		counted := s
		s.Points = slices.Clone(s.Points)
		for i, p := range counted.Points {
			in := func(year int) float64 { return counted.At(analysis.Time{Year: year, Period: 1}).Population }
			switch other, beside := in(p.Year+step), in(p.Year-step); {
			case !math.IsNaN(other):
				s.Points[i].Population = (p.Population + other) / 2
			case !math.IsNaN(beside):
				s.Points[i].Population = max(p.Population+(p.Population-beside)/2, p.Population/2)
			}
		}
		return s
	})
	if table.Years().Len() == 1 {
		out.Notes.Add("",
			"The population is that of %s, which stands in for the year's mean; with %d too, it would be that mean.",
			day, table.Years().First+step)
	} else {
		out.Notes.Add("", "The populations are those of %s, so a year has the mean of its start and its end, "+
			"extrapolated where one is lacking.", day)
	}
	return out
}
