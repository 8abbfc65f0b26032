// Package lifetable builds period life tables on any age scale, decomposes
// differences in life expectancy, and counts years of life lost.
package lifetable

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Radix is the number alive at a table's first age.
const Radix = 100_000

// Row is one age group, in the usual notation: the death rate M, the years A
// lived in the group by those who die in it, the probability of death Q, the
// survivors L to its start, the deaths D, and the person-years lived in it and above it.
type Row struct {
	Age                        analysis.AgeGroup
	M, A, Q, L, D, Lived, Left float64
	// E is the life expectancy at the group's start, with Chiang's interval.
	E analysis.Estimate
	// Disparity, or e†, is the life expectancy that is lost at death, on average, by those who reach the group.
	Disparity float64
}

// Table is a life table.
type Table struct {
	Rows []Row
	// Notes say what was done about sparse ages, and how far off coarse ones may be. They name no place.
	Notes analysis.Notes
}

// Expectancy returns the life expectancy at an age that starts a group. It is missing at any other.
func (t *Table) Expectancy(age int) analysis.Estimate {
	if i := slices.IndexFunc(t.Rows, func(r Row) bool { return r.Age.From == age }); i >= 0 {
		return t.Rows[i].E
	}
	return analysis.MissingEstimate()
}

// ErrIncomplete says that deaths or exposures are missing below the oldest ages.
var ErrIncomplete = errors.New("deaths or exposures are missing or zero below the oldest ages")

// oldestFrom is the age from which groups without data are merged into the open one.
const oldestFrom = 80

// New returns the life table of the counts, which must follow one another
// without a gap and end in an open group.
//
// A closed group of width n has q = nm / (1 + (n − a)m); the open one has q = 1
// and a = 1/m. If the oldest groups have no exposure, or the open one no deaths,
// they are merged downwards, with a note. The interval of e is Chiang's, with
// Silcocks' term 1/(deaths·m²) for a group in which all die.
//
// The counts are those of a year. It is an error if they give a life longer than any population's, as a week's do.
func New(counts analysis.Counts, options Options) (*Table, error) {
	if err := checkAges(counts.Ages()); err != nil {
		return nil, err
	}
	if err := options.Validate(); err != nil {
		return nil, err
	}
	t := &Table{}
	counts, err := closeTop(counts, &t.Notes)
	if err != nil {
		return nil, err
	}
	t.Rows = make([]Row, len(counts))
	alive := float64(Radix)
	for i, c := range counts {
		m := c.Rate()
		a, q := options.step(c.Age, m, counts[0].Rate())
		if q == 1 && !c.Age.IsOpen() && alive > 0 {
			t.Notes.Add("", "a death rate at an old age is too high for its group's width, so the probability of death there is set to 1.")
		}
		t.Rows[i] = Row{Age: c.Age, M: m, A: a, Q: q, L: alive, D: alive * q, Lived: alive * lived(c.Age, a, q)}
		alive -= t.Rows[i].D
	}
	// Going down from the top needs no division by the survivors, who may be none.
	var e, variance, left, disparity float64
	for i, c := range slices.Backward(counts) {
		r := &t.Rows[i]
		switch {
		case r.Q == 1:
			variance = 1 / (c.Deaths * r.M * r.M)
		case c.Deaths > 0:
			gain := float64(c.Age.Width()) - r.A + e
			variance = gain*gain*r.Q*r.Q*(1-r.Q)/c.Deaths + (1-r.Q)*(1-r.Q)*variance
		}
		next := e
		e, left = lived(c.Age, r.A, r.Q)+(1-r.Q)*e, left+r.Lived
		lost := e
		if r.Q < 1 {
			lost += (next - e) * r.A / float64(c.Age.Width())
		}
		disparity = r.Q*lost + (1-r.Q)*disparity
		r.Disparity = disparity
		r.Left, r.E = left, analysis.NormalEstimate(e, math.Sqrt(variance))
		r.E.Lower = max(r.E.Lower, 0)
	}
	if err := refuseImmortals(counts, t); err != nil {
		return nil, err
	}
	noteCoarseAges(t)
	return t, nil
}

// lived is the years spent in a group by each who enters it.
func lived(age analysis.AgeGroup, a, q float64) float64 {
	return a*q + float64(age.Width())*(1-q)
}

// Expectancy returns the life expectancy at the first age, from rates alone. It
// checks nothing and allocates nothing, for use in searches and simulations.
func Expectancy(ages analysis.AgeScale, rates []float64, options Options) float64 {
	var e float64
	for i, age := range slices.Backward(ages) {
		a, q := options.step(age, rates[i], rates[0])
		e = lived(age, a, q) + (1-q)*e
	}
	return e
}

func checkAges(ages analysis.AgeScale) error {
	if len(ages) == 0 {
		return ErrIncomplete
	}
	if err := ages.Validate(); err != nil {
		return err
	}
	for i := 1; i < len(ages); i++ {
		if ages[i].From != ages[i-1].To {
			return fmt.Errorf("the ages between %s and %s are missing; write a group with both its ends, as in 1-4", ages[i-1], ages[i])
		}
	}
	if last := ages[len(ages)-1]; !last.IsOpen() {
		return fmt.Errorf("the last age group, %s, is not open; write it as %d+ if it is", last, last.From)
	}
	return nil
}

// closeTop merges the oldest groups until every group has a rate, and the open one a positive rate.
func closeTop(counts analysis.Counts, notes *analysis.Notes) (analysis.Counts, error) {
	last := len(counts) - 1
	from := slices.IndexFunc(counts, func(c analysis.Count) bool { return !(c.Exposure > 0 && c.Deaths >= 0) })
	switch {
	case from < 0:
		from = last
	case counts[from].Age.From < oldestFrom:
		return nil, ErrIncomplete
	}
	if err := refuseLosses(counts); err != nil {
		return nil, err
	}
	for ; from >= 0; from-- {
		open := analysis.Count{Age: analysis.AgeGroup{From: counts[from].Age.From, To: analysis.OpenEnd}}
		for _, c := range counts[from:] {
			if math.IsNaN(c.Deaths + c.Exposure) {
				notes.Add("", "old ages whose deaths or exposure are missing take no part in the open group's rate.")
				continue
			}
			open.Deaths += c.Deaths
			open.Exposure += c.Exposure
		}
		if open.Deaths > 0 && open.Exposure > 0 {
			if from < last {
				notes.Add("", "the oldest ages have no deaths or no exposure, so the open group starts earlier.")
			}
			return append(slices.Clone(counts[:from]), open), nil
		}
	}
	return nil, errors.New("there are no deaths at any age, so life expectancy has no finite estimate")
}
