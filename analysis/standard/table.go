package standard

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Yearly is a result for one place, sex and year.
type Yearly[T any] struct {
	Place  analysis.Place
	Sex    analysis.Sex
	Year   int
	Result T
}

var errIncomplete = errors.New("an age group lacks its deaths or its population")

// DirectAll standardises each place, sex and year of an annual table. Groups
// finer than the standard's are summed to them. The notes say which have no rate, and why.
func DirectAll(table *analysis.Table, standard Population, interval Interval) ([]Yearly[Rate], analysis.Notes) {
	var rates []Yearly[Rate]
	var partial analysis.Notes
	notes := table.EachYear("standardised rate", func(place analysis.Place, sex analysis.Sex, year int, counts analysis.Counts) error {
		if len(counts) == 0 || counts[0].Age == analysis.AllAges {
			return errors.New("the deaths are not by age; with a total alone, compute an SMR")
		}
		if coarser, err := counts.Regroup(sharedAges(counts.Ages(), standard.Ages)); err == nil && len(coarser) > 0 && coarser[len(coarser)-1].Age.To == counts[len(counts)-1].Age.To {
			counts = coarser
		}
		rate, err := Direct(counts, standard, interval)
		if err == nil && math.IsNaN(rate.Value) {
			err = errIncomplete
		}
		if err != nil {
			return err
		}
		if _, whole := counts.Ages().Tile(analysis.AllAges); !whole {
			text := fmt.Sprintf("the rate covers the ages %s only, with the standard cut to them.", counts.Ages().Label())
			partial = append(partial, analysis.Note{Place: place, Text: text})
		}
		rates = append(rates, Yearly[Rate]{place, sex, year, rate})
		return nil
	})
	notes.Merge(partial)
	return rates, notes
}

// IndirectAll returns the SMR of each place, sex and year of an annual table,
// against the reference's rates for that sex and year. The reference has one
// place; if it has one year only, that serves for all. Deaths may be a total over ages.
// A reference with several values of a stratum of the user's own, such as the cause, gives each its own rates.
func IndirectAll(table, reference *analysis.Table, interval CountInterval) ([]Yearly[SMR], analysis.Notes, error) {
	if err := cmp.Or(table.NeedAnnual(), reference.NeedAnnual()); err != nil {
		return nil, nil, err
	}
	counterpart, err := counterparts(reference, table)
	if err != nil {
		return nil, nil, err
	}
	people, years := table.AnnualPopulation(), reference.Years()
	var ratios []Yearly[SMR]
	notes := table.EachYear("SMR", func(place analysis.Place, sex analysis.Sex, year int, counts analysis.Counts) error {
		at := analysis.Time{Year: year, Period: 1}
		own := people.Counts(place, sex, at)
		if years.Len() == 1 {
			at.Year = years.First
		}
		rates := reference.Counts(counterpart(place), sex, at)
		if !rates.IsComplete() {
			return errors.New("the reference has no rates for that sex and year")
		}
		if len(counts) > 1 {
			own = counts
		}
		if len(own) > 0 && len(counts) > 0 && (own[0].Age.From != counts[0].Age.From || own[len(own)-1].Age.To != counts[len(counts)-1].Age.To) {
			return errors.New("the deaths and the population cover different ages")
		}
		expected, err := Expected(own, rates)
		observed := 0.0
		for _, c := range counts {
			observed += c.Deaths
		}
		if err == nil && (len(counts) == 0 || math.IsNaN(observed+expected)) {
			err = errIncomplete
		}
		if err == nil {
			ratios = append(ratios, Yearly[SMR]{place, sex, year, NewSMR(observed, expected, interval)})
		}
		return err
	})
	return ratios, notes, nil
}

// counterparts returns what gives each place its place in the reference. That keeps
// the reference's base or value wherever it has only one, and otherwise takes the place's own.
func counterparts(reference, table *analysis.Table) (func(analysis.Place) analysis.Place, error) {
	places := reference.Places()
	if len(places) == 0 {
		return nil, errors.New("the reference must be one place, and has 0")
	}
	fixed := places[0]
	for _, place := range places {
		fixed = fixed.Shared(place)
	}
	names := analysis.OwnNames(places...)
	hasOneBase := fixed.Base() == places[0].Base() && fixed.Base() == places[len(places)-1].Base()
	if !hasOneBase && fixed.Own() == nil || len(places) > 1 && analysis.OwnNames(table.Places()...) == nil {
		return nil, fmt.Errorf("the reference must be one place, and has %d", len(places))
	}
	return func(place analysis.Place) analysis.Place {
		counterpart := place.Base()
		if hasOneBase {
			counterpart = fixed.Base()
		}
		for _, name := range names {
			if slices.Contains(analysis.OwnNames(fixed), name) {
				counterpart = counterpart.With(name, fixed.Value(name))
			} else {
				counterpart = counterpart.With(name, place.Value(name))
			}
		}
		return counterpart
	}, nil
}

// sharedAges returns the narrowest groups that both scales can be summed to, from the start of the first.
func sharedAges(own, other analysis.AgeScale) analysis.AgeScale {
	var shared analysis.AgeScale
	from := own[0].From
	for _, g := range own {
		g.From = from
		if _, ok := other.Tile(g); ok {
			shared, from = append(shared, g), g.To
		}
	}
	return shared
}
