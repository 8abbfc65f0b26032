package lifetable

import (
	"math"
	"sort"

	"example.org/graunt/analysis"
)

// Standard gives the years that a death at each age is taken to lose.
type Standard struct {
	// Ages rise. Between them the Years are interpolated, and beyond them held constant.
	Ages, Years []float64
}

// WHO returns the standard of the WHO's Global Health Estimates (Martinez et
// al. 2019, doi 10.1093/ije/dyy254), at the middle of the ages 0, 1–4, 5–9, …, 100–104.
func WHO() Standard {
	s := Standard{Ages: []float64{0.5, 3}, Years: []float64{91.85, 89.01, 84.52, 79.53, 74.54, 69.57, 64.60, 59.63, 54.67, 49.73, 44.81,
		39.92, 35.06, 30.25, 25.49, 20.85, 16.47, 12.48, 9.07, 6.31, 3.94, 1.77}}
	for age := 7.5; len(s.Ages) < len(s.Years); age += 5 {
		s.Ages = append(s.Ages, age)
	}
	return s
}

// Standard returns the table's own life expectancies as a standard.
func (t *Table) Standard() Standard {
	var s Standard
	for _, r := range t.Rows {
		s.Ages, s.Years = append(s.Ages, float64(r.Age.From)), append(s.Years, r.E.Value)
	}
	return s
}

// Of returns the years lost by a death in the middle of the group. For an open
// group that is 2.5 years in, which overstates the loss if it starts well before 100.
func (s Standard) Of(age analysis.AgeGroup) float64 {
	if len(s.Ages) == 0 || len(s.Ages) != len(s.Years) {
		return math.NaN()
	}
	x := float64(age.From+age.To) / 2
	if age.IsOpen() {
		x = float64(age.From) + 2.5
	}
	switch i := sort.SearchFloat64s(s.Ages, x); i {
	case 0:
		return s.Years[0]
	case len(s.Ages):
		return s.Years[i-1]
	default:
		return s.Years[i-1] + (s.Years[i]-s.Years[i-1])*(x-s.Ages[i-1])/(s.Ages[i]-s.Ages[i-1])
	}
}

// Loss turns death rates into years of life lost per 100,000 people.
type Loss []float64

// NewLoss returns the loss within a band of ages, per 100,000 of that band's
// own population: Σ rate × exposure × standard / Σ exposure. Use
// analysis.AllAges for everyone. A group that straddles the band's edge makes the loss NaN.
func NewLoss(counts analysis.Counts, band analysis.AgeGroup, standard Standard) Loss {
	loss := make(Loss, len(counts))
	var people float64
	for i, c := range counts {
		if band.Contains(c.Age) {
			loss[i], people = 100_000*c.Exposure*standard.Of(c.Age), people+c.Exposure
		} else if c.Age.From < band.To && band.From < c.Age.To {
			people = math.NaN()
		}
	}
	for i := range loss {
		loss[i] /= people
	}
	return loss
}

// At returns the years lost at the given rates. An age of no weight needs no rate.
func (l Loss) At(rates []float64) float64 {
	if len(l) == 0 {
		return math.NaN()
	}
	var sum float64
	for i, weight := range l {
		if weight != 0 {
			sum += weight * rates[i]
		}
	}
	return sum
}

// YearsLost returns the counts' own years of life lost; see [NewLoss].
func YearsLost(counts analysis.Counts, band analysis.AgeGroup, standard Standard) float64 {
	return NewLoss(counts, band, standard).At(counts.Rates())
}
