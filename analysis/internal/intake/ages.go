package intake

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
)

// Bands returns the groups that start at some rising ages, and at 0.
func Bands(bounds []int) (analysis.AgeScale, error) {
	if len(bounds) == 0 {
		return nil, nil
	}
	if bounds[0] != 0 {
		bounds = append([]int{0}, bounds...)
	}
	bands := analysis.OpenScale(bounds...)
	if bands.Validate() != nil {
		return nil, Refuse(fmt.Errorf("the ages %v are not rising bounds, such as 0,65,85", bounds))
	}
	return bands, nil
}

// CheckBands returns an error if a bound lies within one of the table's groups, which do not overlap.
func CheckBands(table *analysis.Table, bands analysis.AgeScale) error {
	for _, s := range table.Series {
		isIn := func(band analysis.AgeGroup) bool { return band.Contains(s.Age) }
		if len(bands) > 0 && !slices.ContainsFunc(bands, isIn) {
			return errCut(bands, s.Stratum)
		}
	}
	return nil
}

func errCut(wanted analysis.AgeScale, s analysis.Stratum) error {
	return fmt.Errorf("the ages %s cut the group %s of %s; choose among the bounds of the data",
		wanted.Label(), s.Age.Label(), s.Place.Name())
}

// Regroup sums each place to the bands, as far as its own ages reach. Totals and unknown ages stay as they are.
func Regroup(table *analysis.Table, bands analysis.AgeScale) (*analysis.Table, error) {
	if len(bands) == 0 {
		return table, nil
	}
	regrouped := table.WithSeries(nil)
	var notes analysis.Notes
	for own := range table.ByPlace() {
		place, ages := own.Series[0].Place, own.Ages()
		if len(ages) == 0 {
			return nil, errCut(bands, own.Series[0].Stratum)
		}
		within := clipped(bands, ages)
		for _, band := range within {
			if _, ok := ages.Tile(band); ok {
				continue
			}
			if cut := slices.IndexFunc(ages, func(g analysis.AgeGroup) bool { return isCut(g, band) }); cut >= 0 {
				return nil, errCut(bands, analysis.Stratum{Place: place, Age: ages[cut]})
			}
		}
		summed := own.RegroupEach(within)
		if lacksPeriods(summed, own, within) {
			text := "some periods lack an age within " + within.Label() + ", and that group is then missing; " +
				"if an age without a row had no deaths, pass --zeros."
			notes = append(notes, analysis.Note{Place: place, Text: text})
		}
		series := slices.DeleteFunc(slices.Clone(own.Series), func(s analysis.Series) bool {
			_, isSummed := summed.Find(s.Stratum)
			return isSummed || s.Age != analysis.AllAges && s.Age != analysis.UnknownAge
		})
		series = append(series, summed.Series...)
		slices.SortFunc(series, func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
		regrouped.Series = append(regrouped.Series, series...)
	}
	regrouped.Notes.Merge(notes)
	return regrouped, nil
}

func isCut(g, by analysis.AgeGroup) bool { return !by.Contains(g) && g.From < by.To && by.From < g.To }

// clipped returns the bands from the youngest of some ages to the oldest.
func clipped(bands, ages analysis.AgeScale) analysis.AgeScale {
	end := 0
	for _, g := range ages {
		end = max(end, g.To)
	}
	var within analysis.AgeScale
	for _, band := range bands {
		if band.From, band.To = max(band.From, ages[0].From), min(band.To, end); band.From < band.To {
			within = append(within, band)
		}
	}
	return within
}

// lacksPeriods reports a band that has fewer periods than one of the groups within it.
func lacksPeriods(summed, own *analysis.Table, bands analysis.AgeScale) bool {
	return slices.ContainsFunc(own.Series, func(s analysis.Series) bool {
		band, _ := summed.Find(analysis.Parts{Place: true, Sex: true, Age: true, Ages: bands,
			Own: analysis.OwnNames(s.Place)}.Of(s.Stratum))
		return slices.Contains(bands, band.Age) && len(band.Points) < len(s.Points)
	})
}
