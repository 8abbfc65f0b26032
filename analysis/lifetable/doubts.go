package lifetable

import (
	"fmt"
	"math"

	"example.org/graunt/analysis"
)

// refuseLosses lets only a few of the very oldest, who hardly move life expectancy, drop out for lack of a number.
func refuseLosses(counts analysis.Counts) error {
	var deaths float64
	for _, c := range counts {
		lacksPeople := c.Deaths > 0 && math.IsNaN(c.Exposure)
		switch {
		case c.Age.From >= 100, c.Age.From >= 90 && c.Deaths < 0.03*deaths:
		case lacksPeople:
			return fmt.Errorf("the deaths at age %s have no population; give it, or one open group for the oldest ages",
				c.Age)
		case c.Exposure > 0 && math.IsNaN(c.Deaths):
			return fmt.Errorf("the deaths at age %s are missing; give them, or one open group for the oldest ages",
				c.Age)
		}
		deaths += c.Deaths
	}
	return nil
}

// refuseImmortals knows rates that rise with age as people's do, and are all far too low.
// It spares small counts, where a few lucky years at the top can give any value.
func refuseImmortals(counts analysis.Counts, t *Table) error {
	const longestLife, enoughDeaths = 115, 10
	var young, old analysis.Count
	for _, c := range counts {
		sum := &young
		if c.Age.From >= 60 {
			sum = &old
		}
		sum.Deaths += c.Deaths
		sum.Exposure += c.Exposure
	}
	isHuman := old.Deaths >= enoughDeaths && old.Rate() > 5*young.Rate() && young.Exposure > old.Exposure
	if first := t.Rows[0]; !isHuman || float64(first.Age.From)+first.E.Value <= longestLife || old.Rate() > 0.01 {
		return nil
	}
	return fmt.Errorf("the rates give a life of over %d years: "+
		"the deaths must be those of a whole year and of all causes, "+
		"and the population in people (Table.CalendarYears sums weeks)", longestLife)
}

// wideFrom is the width beyond which deaths do not fall near the middle of their group.
const wideFrom = 10

// noteCoarseAges says how far wide groups can put life expectancy off. Its allowances
// hold nineteen in twenty of the errors in the Human Mortality Database's tables of 2000–2019.
func noteCoarseAges(t *Table) {
	widest, open := t.Rows[0].Age, t.Rows[len(t.Rows)-1].Age
	for _, r := range t.Rows {
		if !r.Age.IsOpen() && (widest.IsOpen() || r.Age.Width() > widest.Width()) {
			widest = r.Age
		}
	}
	var low, high float64
	if !widest.IsOpen() && widest.Width() > wideFrom {
		low = math.Ceil(2*math.Pow(float64(widest.Width())/26, 2)) / 2
	}
	if open.From < 80 {
		high = math.Ceil(2 * math.Exp(float64(75-open.From)/8))
	}
	switch {
	case open.From < 60:
		t.Notes.Add("", "the open group %s is so wide that life expectancy may be decades off; use narrower ages.",
			open)
	case high > 0:
		t.Notes.Add("", "the ages are coarse, with the open group %s: life expectancy may be up to %g years off, "+
			"which its interval does not allow for; use narrower ages.", open, max(low, high))
	case low > 0:
		t.Notes.Add("", "the ages are coarse, with the wide group %s: life expectancy may be up to %g years off, "+
			"most likely too low, "+
			"which its interval does not allow for; use narrower ages.", widest, low)
	}
}
