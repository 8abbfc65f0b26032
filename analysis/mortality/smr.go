package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/smallarea"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/suggest"
)

// SMR asks for the observed deaths over those expected at a reference's rates. Its fields are the flags of graunt smr.
type SMR struct {
	// Reference is a place in the data, STRATUM=VALUE, or a file of deaths and population by age.
	// It is empty if a column has the role expected.
	Reference string
	// By is place,sex if it is empty.
	By string
	// Interval is exact if it is empty, or byar.
	Interval string
	// Smooth pulls each place's ratio towards the mean of all, the more the fewer deaths it expects. The
	// chart is then a funnel.
	Smooth bool
}

type ratios = []standard.Yearly[standard.SMR]

// SMR computes the standardised mortality ratios of each calendar year.
func (d Data) SMR(q SMR) Result {
	return resultOf(func() (a answer, err error) {
		interval := standard.CountInterval(lower(q.Interval))
		if err = interval.Validate(); (q.Reference == "") == (d.headerOf(read.Expected) == "") {
			err = errors.New("give either --reference, or a column of expected deaths with --column expected=HEADER")
		}
		if err != nil {
			return a, intake.Refuse(err)
		}
		compute := d.againstReference
		if q.Reference == "" {
			compute = d.againstColumn
		}
		all, table, reference, err := compute(q, interval)
		if err != nil {
			return a, err
		}
		if a.notes = table.Notes.Lines(); len(all) == 0 {
			return a, errNothing("no SMR could be computed", a.notes)
		}
		a.table = func() *exhibit.Table { return view.SMRs(all...) }
		a.figure = func() (*exhibit.Figure, error) { return view.Draw(a.table(), "smr", "SMR") }
		if q.Smooth {
			areas, notes := smoothed(all, table, reference)
			a.notes = append(a.notes, notes.Lines()...)
			a.table = func() *exhibit.Table { return view.SmoothedSMRs(areas...) }
			a.figure = func() (*exhibit.Figure, error) { return view.Funnel(areas...) }
		}
		return a, nil
	})
}

// againstReference returns the ratios, their table with all notes, and the reference's places.
func (d Data) againstReference(q SMR, interval standard.CountInterval) (ratios, *analysis.Table, []analysis.Place, error) {
	table, err := d.annual(q.By)
	if err != nil {
		return nil, nil, nil, err
	}
	reference, err := d.reference(table, q.Reference)
	if err != nil {
		return nil, nil, nil, err
	}
	all, notes, err := standard.IndirectAll(table, reference, interval)
	if err != nil {
		return nil, nil, nil, fmt.Errorf("%s: %w", q.Reference, err)
	}
	table = table.WithSeries(table.Series)
	table.Notes.Merge(notes)
	return all, table, reference.Places(), nil
}

func (d Data) againstColumn(q SMR, interval standard.CountInterval) (all ratios, table *analysis.Table,
	_ []analysis.Place, err error) {
	values, err := d.valuesOf(read.Expected)
	if err != nil {
		return nil, nil, nil, err
	}
	expected, errExpected := values.yearly(q.By)
	table, err = d.ignoring(read.Expected).yearly(q.By)
	if err = cmp.Or(err, errExpected); err != nil {
		return nil, nil, nil, err
	}
	table = table.WithSeries(table.Series)
	table.Notes.Merge(table.EachYear("SMR", func(place analysis.Place, sex analysis.Sex, year int,
		_ analysis.Counts) error {
		ratio := standard.NewSMR(totalOf(table, place, sex, year).Deaths, totalOf(expected, place, sex, year).Deaths,
			interval)
		if math.IsNaN(ratio.Value) {
			return errors.New("the deaths are missing, or none are expected")
		}
		all = append(all, standard.Yearly[standard.SMR]{Place: place, Sex: sex, Year: year, Result: ratio})
		return nil
	}))
	return all, table, nil, nil
}

// smoothed fits each sex, year and stratum of the user's own apart. A whole or a reference is no area.
func smoothed(all ratios, table *analysis.Table, reference []analysis.Place) (areas []view.Area, notes analysis.Notes) {
	isWhole, peers := table.Wholes(), map[string][]int{}
	var order []string
	for i, r := range all {
		areas = append(areas, view.Area{Yearly: r, Smoothed: analysis.MissingEstimate(), Exceedance: math.NaN()})
		if key := fmt.Sprint(r.Sex, r.Year, r.Place.Own()); !isWhole(r.Place, analysis.PlacePart) &&
			!slices.Contains(reference, r.Place) && r.Result.Expected > 0 {
			if peers[key] = append(peers[key], i); len(peers[key]) == 1 {
				order = append(order, key)
			}
		}
	}
	for _, key := range order {
		counts := make([]smallarea.Area, len(peers[key]))
		for k, i := range peers[key] {
			counts[k] = smallarea.Area{Observed: all[i].Result.Observed, Expected: all[i].Result.Expected}
		}
		prior, err := smallarea.Fit(counts)
		if err != nil {
			notes.Add("", "Some ratios are not smoothed, since %v.", err)
			continue
		}
		if first := all[peers[key][0]]; math.IsInf(prior.Shape, 1) {
			notes.Add("", "In %d the areas vary no more than by chance (sex %s), so each gets their common ratio, "+
				"with no interval.", first.Year, first.Sex)
		}
		funnel := smallarea.NewFunnel(counts)
		for k, i := range peers[key] {
			areas[i].Smoothed, areas[i].Exceedance = prior.Smooth(counts[k])
			areas[i].Funnel = &funnel
		}
	}
	return areas, notes
}

func (d Data) reference(table *analysis.Table, words string) (*analysis.Table, error) {
	named, _ := analysis.ParsePlace(words)
	stratum, value, _ := strings.Cut(words, "=")
	var names []string
	var places []analysis.Place
	for _, place := range table.Places() {
		base := place.Base()
		names = append(names, base.Name())
		if base == named || analysis.FoldLabel(string(base)) == analysis.FoldLabel(words) ||
			value != "" && analysis.FoldLabel(place.Value(stratum)) == analysis.FoldLabel(value) {
			places = append(places, place)
		}
	}
	if len(places) > 0 {
		return table.Only(places...), nil
	}
	if _, err := os.Stat(words); err != nil {
		return nil, fmt.Errorf("%q is neither a file nor a place in the data; %s",
			words, suggest.Hint(words, slices.Compact(names)))
	}
	reference, err := read.Files(words)
	if err != nil {
		return nil, err
	}
	for _, name := range table.Hierarchy().SamePopulation {
		if !slices.Contains(analysis.OwnNames(reference.Places()...), name) {
			return nil, fmt.Errorf("%s: the reference is not by %s, so its rates are not those of each value", words, name)
		}
	}
	return reference.SpreadUnknown().CalendarYears().WithBothSexes(), nil
}
