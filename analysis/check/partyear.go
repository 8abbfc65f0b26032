package check

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// PartYears returns a grave note on each place whose annual deaths seem to end in a year that is only partly reported.
// That year has under three quarters of the fewest deaths of the five before it, and is four standard deviations short.
// The deaths of one cause may truly fall so far, and are not judged alone.
func PartYears(table *analysis.Table) (notes analysis.Notes) {
	mayBeOfOneCause := slices.ContainsFunc(table.Notes, func(n analysis.Note) bool { return n.Kind == analysis.OneCause })
	if table.Calendar != analysis.Annual || mayBeOfOneCause {
		return nil
	}
	var places []analysis.Place
	strata, causeOf := map[analysis.Place][]analysis.Series{}, table.OneCause()
	for _, sum := range table.Sums(false, false) {
		base := sum.Place.Base()
		if strata[base] == nil {
			places = append(places, base)
		}
		strata[base] = append(strata[base], sum.Series)
	}
	for _, place := range places {
		own := strata[place]
		if len(own) == 1 && causeOf(own[0].Place) != "" {
			continue
		}
		if year := lastKnownYear(own); isPartOfYear(own, year) {
			text := fmt.Sprintf("the deaths of %d look incomplete, as they are far below those of the years before. "+
				"If they are, that year's rates are too low and its life expectancy too high.", year)
			notes = append(notes, analysis.Note{
				Place: place, Years: analysis.Year(year), Text: text, Kind: analysis.Unfinished, IsGrave: true,
			})
		}
	}
	return notes
}

func lastKnownYear(strata []analysis.Series) (year int) {
	for _, s := range strata {
		for _, p := range s.Points {
			if !math.IsNaN(p.Deaths) {
				year = max(year, p.Year)
			}
		}
	}
	return year
}

// isPartOfYear compares a year with each earlier one, in the strata that have both.
func isPartOfYear(strata []analysis.Series, year int) bool {
	const least, recent = 3, 5
	compared := 0
	for earlier := year - recent; earlier < year; earlier++ {
		var before, last float64
		for _, s := range strata {
			then, now := s.At(analysis.Time{Year: earlier, Period: 1}), s.At(analysis.Time{Year: year, Period: 1})
			if !math.IsNaN(then.Deaths + now.Deaths) {
				before += then.Deaths
				last += now.Deaths
			}
		}
		if before+last == 0 {
			continue
		}
		if last >= min(0.75*before, before-4*math.Sqrt(before)) {
			return false
		}
		compared++
	}
	return compared >= least
}
